// Who kept what at a duplication: the partners of both twins, and of each alone.

import { probabilityText } from "./choice.js";

const [TOP, BOX, GAP, LINE] = [30, 78, 14, 17];
/** A box holds the longest label with two probabilities. */
const LEAST_BOX = 250;
const [LEFT, BOTH, RIGHT] = ["#0072b2", "#33415c", "#d55e00"];

/**
 * @param {HTMLElement} element
 * @param {{ table: Table, twins: { name: string, label: string }[] }} data
 *   The table is that of the query `twins`.
 * @returns {Figure}
 */
export function twinsFigure(element, { table, twins }) {
  const rows = table.rows.map(([name, label, keptBy, attested, ...both]) => {
    const known = both.filter((probability) => probability != null);
    const numbers = known.map((probability) => probabilityText(probability).replace(" ", "")).join(" | ");
    return { name, label, keptBy, attested, numbers, best: Math.max(-1, ...known) };
  });
  const partners = rows.filter((row) => twins.every(({ name }) => name !== row.name));
  const [one, other] = twins.map(({ label }) => shortened(label));
  const groups = [
    { keptBy: "left", title: `Only ${one}`, colour: LEFT, owners: [0] },
    { keptBy: "both", title: "Both", colour: BOTH, owners: [0, 1] },
    { keptBy: "right", title: `Only ${other}`, colour: RIGHT, owners: [1] },
  ].map((group) => {
    const members = partners.filter(({ keptBy }) => keptBy === group.keptBy);
    return { ...group, members: members.sort((a, b) => b.best - a.best || a.label.localeCompare(b.label, "en", { numeric: true })) };
  });

  /** The members as lines of text in a box. @param {typeof partners} members @param {number} width */
  function flowed(members, width) {
    let [x, y] = [10, 38];
    const drawn = members.flatMap(({ name, label, attested, numbers }) => {
      const named = textWidth(shortened(label), 11.5) + 3;
      const length = named + textWidth(numbers, 10) + 9;
      if (x > 10 && x + length > width) [x, y] = [10, y + LINE];
      x += length;
      const look = attested === false ? { "font-style": "italic", fill: "#7d8898" } : { fill: INK };
      const action = { class: "clickable", onclick: () => selectLineage(name) };
      return [
        words(x - length, y, shortened(label), { "font-size": 11.5, ...look, ...action }),
        words(x - length + named, y, numbers, { "font-size": 10, class: "probability" }),
      ];
    });
    return { drawn, height: y + 10 };
  }

  function draw() {
    const width = element.clientWidth;
    const weights = groups.map(({ members }) => members.length + 1);
    const spare = width - 2 * GAP - 2 - 3 * LEAST_BOX;
    const widths = weights.map((weight) => LEAST_BOX + (spare * weight) / (weights[0] + weights[1] + weights[2]));
    const lefts = [1, 1 + widths[0] + GAP, 1 + widths[0] + widths[1] + 2 * GAP];
    const texts = groups.map(({ members }, i) => flowed(members, widths[i]));
    const height = Math.max(...texts.map((text) => text.height));
    const at = [lefts[1] - GAP / 2, lefts[2] - GAP / 2];
    const boxes = groups.map(({ keptBy, title, colour, owners, members }, i) => [
      owners.map((owner) => {
        const [from, to] = [at[owner], lefts[i] + widths[i] / 2];
        const d = `M${from} ${TOP}C${from} ${BOX - 14} ${to} ${TOP + 14} ${to} ${BOX}`;
        const thickness = clamped(1.5 * Math.sqrt(members.length), 1, 12);
        const look = { stroke: colour, "stroke-width": thickness, opacity: members.length ? 0.55 : 0 };
        return shape("path", { d, fill: "none", ...look });
      }),
      shape(
        "g",
        { transform: `translate(${lefts[i]} ${BOX})`, "data-kept-by": keptBy },
        shape("rect", { width: widths[i], height, rx: 7, fill: colour, "fill-opacity": 0.06, stroke: colour, "stroke-opacity": 0.4 }),
        words(10, 19, `${title}: ${formatted(members.length)}`, { "font-weight": 700, fill: darker(colour, 0.85) }),
        texts[i].drawn,
      ),
    ]);
    const bound = rows.find((row) => !partners.includes(row));
    const verdict = bound ? `the twins interact${bound.numbers && ` (${bound.numbers})`}` : "the twins do not interact";
    const look = bound ? { stroke: INK, "stroke-width": 2 } : { stroke: RULE, "stroke-dasharray": "3 3" };
    const heads = [LEFT, RIGHT].map((colour, i) => [
      marker({ name: "", colour, shape: "circle" }, at[i], TOP, 9),
      words(at[i] + (i ? 15 : -15), TOP + 2, i ? other : one, {
        "text-anchor": i ? "start" : "end",
        "font-size": 14,
        "font-weight": 700,
        fill: INK,
        class: "clickable",
        onclick: () => selectLineage(twins[i].name),
      }),
    ]);
    element.replaceChildren(
      picture(
        width,
        BOX + height + 2,
        `The partners of ${one} and ${other}`,
        boxes.flat(),
        shape("path", { d: `M${at[0]} ${TOP}H${at[1]}`, ...look }),
        words((at[0] + at[1]) / 2, TOP - 8, verdict, { "text-anchor": "middle" }),
        heads,
      ),
    );
  }

  draw();
  return { draw };
}
