// The selected lineage: when it lived, its line of ancestors, and its partners at the slider's step.
"use strict";

function lineageFigure(element, { line, partners, marks, symbols }) {
  for (const [name, label] of symbols) moment.labels.set(name, label);
  const [own, parent] = [line.at(-1), line.at(-2)];
  const markOf = markFinder(marks);
  const livePartners = () =>
    partners.rows
      .filter(([, , , since, until]) => isAlive({ since, until }))
      .map((row) => [...row.slice(0, -1), moment.probability(row.at(-1))]);

  function chip(name, family, attributes = {}) {
    const swatch = shape("svg", { viewBox: "0 0 10 10" }, marker(markOf(family), 5, 5, 4.3));
    return tag(
      "button",
      { title: name, onclick: () => selectLineage(name), ...attributes },
      swatch,
      shortened(labelOf(name)),
    );
  }

  function duplication(node) {
    const onclick = () => goToStep(node.until);
    const jump = tag("button", { class: "jump", onclick }, `step ${formatted(node.until)}`);
    const interval = intervalText(node);
    return [jump, interval && ` (${interval})`, epochText(node.until) && `, ${epochText(node.until)}`];
  }

  /** The most probable first, each with its probability. */
  function partnerChips(found) {
    if (!moment.periods || moment.step === moment.last) return found.map(([, name, family]) => chip(name, family));
    return found
      .sort((a, b) => (b.at(-1) ?? -1) - (a.at(-1) ?? -1))
      .map((row) => {
        const probability = row.at(-1) == null ? "?" : Math.min(row.at(-1), 0.99).toFixed(2);
        return chip(row[1], row[2], { "data-probability": probability });
      });
  }

  function caveat(living) {
    if (!(living?.attested_since > moment.step)) return false;
    const never = own.attested_since === moment.last && !parent;
    const text = never
      ? "No gene tree relates it to another protein, so nothing shows that it existed before today."
      : `Its gene tree reaches back only to step ${formatted(Math.min(...line.filter((node) => node.attested_since < node.until).map((node) => node.attested_since)))}.`;
    return fact("No support", tag("span", { class: "caveat" }, text));
  }

  const fact = (term, ...content) => [tag("dt", {}, term), tag("dd", {}, ...content)];

  function update() {
    const [living, found] = [line.find(isAlive), livePartners()];
    const whose = living && living !== own ? ` of its ancestor ${labelOf(living.name)}` : "";
    const summary = living
      ? `${formatted(found.length)}${whose} at step ${formatted(moment.step)}`
      : `none, as it has duplicated by step ${formatted(moment.step)}`;
    const ancestors = line.map((node) => {
      const title = `Steps ${formatted(node.since)} to ${formatted(node.until - 1)}`;
      return chip(node.name, node.family, { title, class: node === living && "chosen" });
    });
    const facts = [
      caveat(living),
      fact("Born", parent ? duplication(parent) : own.attested_since ? "not known" : "in the seed graph"),
      own.left != null && fact("Duplicates", duplication(own)),
      own.left != null && fact("Into", chip(own.left, own.family), chip(own.right, own.family)),
      parent && fact("Lineage", tag("div", { class: "ancestors" }, ancestors)),
      fact(
        "Partners",
        summary,
        tag("div", { class: "partners" }, partnerChips(found)),
      ),
    ];
    element.replaceChildren(tag("dl", {}, facts));
    const current = element.querySelector(".chosen");
    if (current)
      current.parentNode.scrollLeft =
        current.offsetLeft + current.offsetWidth - current.parentNode.clientWidth;
  }

  update();
  return {
    update,
    table: () => ({
      columns: ["ancestor", "partner", "family", "since", "until", "label", "partner_label", "probability"],
      rows: livePartners(),
    }),
    parameters: () => ({ step: moment.step }),
  };
}
