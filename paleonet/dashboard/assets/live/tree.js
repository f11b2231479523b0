// A family's tree against the steps: in colour up to the slider, and grey beyond it.
"use strict";

/** Per node, its row: proteins take one each, and a duplication lies midway between its drawn children. */
function treeRows(nodes) {
  const children = nodes.map(() => []);
  const size = nodes.map((node) => (node.left == null ? 1 : 0));
  const pending = [];
  nodes.forEach(({ parent }, number) => {
    (parent < 0 ? pending : children[parent]).push(number);
    if (parent >= 0) size[parent] += size[number];
  });
  const rows = [];
  let count = 0;
  while (pending.length) {
    const number = pending.pop();
    if (!children[number].length) rows[number] = count++;
    pending.push(...children[number].sort((a, b) => size[b] - size[a]));
  }
  children.forEach(([a, b], number) => (rows[number] ??= (rows[a] + rows[b ?? a]) / 2));
  return { rows, count };
}

function intervalText({ step_low, step_high }) {
  return step_low == null ? "" : `90%: ${formatted(step_low)} to ${formatted(step_high)}`;
}

function treeFigure(element, { nodes, mark, symbols }) {
  for (const [name, label] of symbols) moment.labels.set(name, label);
  const [TOP, FOOT, LEFT, LEAST_PITCH] = [6, 36, 8, 10.5];
  const look = mark ?? { ...OTHER_FAMILIES, colour: "#7d8898" };
  const { rows, count } = treeRows(nodes);
  const layer = newLayer(element);
  const widest = Math.max(
    ...nodes
      .filter((node) => node.left == null)
      .map((node) => textWidth(shortened(labelOf(node.name), 18), 11, 700)),
  );
  let targets = [];

  function draw() {
    // Every protein has room for its name, so a large family scrolls.
    const height = Math.max(element.clientHeight, Math.ceil(count * LEAST_PITCH) + 2 * TOP + FOOT);
    const [scrolls, first] = [height > element.clientHeight, !layer.firstChild];
    layer.style.overflowY = scrolls ? "scroll" : "";
    const width = layer.clientWidth;
    const bottom = height - FOOT;
    const pitch = (bottom - 2 * TOP) / count;
    const x = (step) =>
      LEFT + (Math.min(step, moment.last) / Math.max(moment.last, 1)) * (width - LEFT - widest - 12);
    const y = (number) => TOP + (rows[number] + 0.5) * pitch;
    const [line, radius] = [selectedLine(nodes), clamped(pitch * 0.36, 2, 4.5)];
    const all = [...nodes.keys()];
    const branches = (numbers, step, attributes) => {
      const pieces = numbers
        .filter((number) => nodes[number].since <= step)
        .map((number) => {
          const { since, until, parent } = nodes[number];
          return `M${x(since)} ${y(parent < 0 ? number : parent)}V${y(number)}H${x(Math.min(until, step))}`;
        });
      return shape("path", { d: pieces.join(""), fill: "none", "stroke-linejoin": "round", ...attributes });
    };
    const thickness = clamped(pitch / 5, 0.7, 2);
    const bars = all
      .filter((number) => nodes[number].step_low != null)
      .map((number) => {
        return [nodes[number].step_low, nodes[number].step_high].map((step) => ({
          x: x(step),
          y: y(number),
        }));
      });
    targets = all.map((number) => ({ x: x(nodes[number].until), y: y(number), radius, node: nodes[number] }));
    const living = all.filter((number) => isAlive(nodes[number]));
    const cursors = living.map((number) => ({
      x: x(moment.step),
      y: y(number),
      radius,
      node: nodes[number],
    }));
    const isChosen = (number) => nodes[number].name === moment.selected;
    const name = (number) => {
      const attributes = {
        "font-size": clamped(pitch, 9.5, 11),
        class: "clickable",
        onclick: () => selectLineage(nodes[number].name),
      };
      const stress = isChosen(number) ? { fill: INK, "font-weight": 700 } : {};
      return words(x(moment.last) + 8, y(number) + 3.5, shortened(labelOf(nodes[number].name), 18), {
        ...attributes,
        ...stress,
      });
    };
    layer.replaceChildren(
      picture(
        width,
        height,
        `The tree of family ${nodes[0].family_label ?? nodes[0].family}`,
        stepAxis(x, 0, bottom),
        segments(bars, {
          stroke: look.colour,
          opacity: 0.25,
          "stroke-width": clamped(pitch * 0.6, 2, 8),
          "stroke-linecap": "round",
        }),
        branches(all, moment.last, { stroke: "#bfc7d2", "stroke-width": thickness }),
        branches(all, moment.step, { stroke: darker(look.colour, 0.88), "stroke-width": thickness }),
        branches([...line], moment.last, { stroke: INK, "stroke-width": thickness + 0.6 }),
        // Gaps in the branches that no gene tree attests.
        segments(
          all
            .filter((number) => nodes[number].attested_since > nodes[number].since)
            .map((number) => {
              const { since, until, attested_since } = nodes[number];
              return [since, Math.min(until, attested_since)].map((step) => ({ x: x(step), y: y(number) }));
            }),
          { stroke: "white", "stroke-width": thickness + 1, "stroke-dasharray": "4 3" },
        ),
        targets
          .filter(({ node }) => node.left != null)
          .map((point) => {
            const fill = point.node.until <= moment.step ? darker(look.colour, 0.88) : "#b4bcc8";
            return shape("circle", { cx: point.x, cy: point.y, r: radius * 0.7, fill });
          }),
        shape("path", { d: `M${x(moment.step)} 0V${bottom}`, stroke: INK, class: "cursor" }),
        cursors.map(({ x, y, node }) => {
          const doubt = node.attested_since > moment.step && { fill: "white", "stroke-dasharray": "2 1.5" };
          return marker(look, x, y, radius, { class: "living", ...doubt });
        }),
        all.filter((number) => nodes[number].left == null).map(name),
      ),
    );
    if (scrolls) {
      const more = words(width - 2, 32, `↕ all ${formatted(count)}`, { "text-anchor": "end", "font-size": 11 });
      layer.append(shape("svg", { width, height: FOOT, class: "foot" }, stepAxis(x, 0, 0), more));
      if (first && all.some(isChosen)) layer.scrollTop = y(all.find(isChosen)) - (element.clientHeight - FOOT) / 2;
    }
    targets.push(...cursors);
  }

  layer.onpointermove = (event) => {
    const node = pointed(event, layer.firstChild, targets)?.node;
    layer.style.cursor = node ? "pointer" : "";
    const fate =
      node?.left == null
        ? ["Alive today"]
        : [`Duplicates at step ${formatted(node.until)}`, intervalText(node), ageText(node.until)];
    showTooltip(event, node && labelOf(node.name), ...fate);
  };
  layer.onclick = (event) => {
    const node = !event.target.closest(".clickable") && pointed(event, layer.firstChild, targets)?.node;
    if (node) selectLineage(node.name);
  };
  return { draw, update: draw, subtitle: momentText };
}
