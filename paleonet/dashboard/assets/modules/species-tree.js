// The species tree, whose inner nodes lead to their networks.

const [ROW, MOST_HEIGHT, CHOSEN] = [28, 240, "#e69f00"];

/** @param {string} name @param {number} room @param {number} weight */
function fitted(name, room, weight) {
  let most = 16;
  while (most > 4 && textWidth(shortened(name, most), 12, weight) > room) most--;
  return shortened(name, most);
}

/**
 * @param {HTMLElement} element
 * @param {{
 *   ancestors: { name: string, species: string[], inner: string[], interactions: number, link: string }[],
 *   species: string[],
 *   descendants: string[],
 *   chosen: string,
 * }} data `species` are in the order drawn.
 * @returns {Figure}
 */
export function speciesTreeFigure(element, { ancestors, species, descendants, chosen }) {
  const byName = new Map(ancestors.map((node) => [node.name, node]));
  const root = ancestors.find(({ name }) => ancestors.every(({ inner }) => !inner.includes(name))) ?? ancestors[0];
  const children = (/** @type {typeof root} */ node) => node.inner.flatMap((name) => byName.get(name) ?? []);
  /** @type {(node: typeof root) => number} */
  const depth = (node) => 1 + Math.max(0, ...children(node).map(depth));
  element.style.maxHeight = `${MOST_HEIGHT}px`;

  function draw() {
    const tips = Math.max(...species.map((name) => textWidth(shortened(name, 16), 12, 700))) + 10;
    const longest = Math.max(...ancestors.map(({ name }) => textWidth(shortened(name, 16), 12, 700))) + 18;
    const width = Math.max(element.clientWidth, depth(root) * Math.min(longest, 70) + tips + 30);
    const stem = Math.min(textWidth(shortened(root.name, 16), 12, 700) + 12, (width - tips) * 0.55);
    const pitch = (width - tips - stem) / (depth(root) - 0.82);
    const tip = (/** @type {string} */ name) => ({ x: width - tips, y: (species.indexOf(name) + 0.5) * ROW + 6 });
    /** @type {SVGElement[][]} */
    const [branches, marks] = [[], []];

    /** @type {(node: typeof root, level: number, within: boolean) => Point} */
    function place(node, level, within) {
      const lit = within || node.name === chosen;
      const ends = [...node.species.map(tip), ...children(node).map((child) => place(child, level + 1, lit))];
      const [x, y] = [stem + level * pitch, (ends[0].y + ends[ends.length - 1].y) / 2];
      const d = ends.map((end) => `M${x} ${y}V${end.y}H${end.x}`).join("") + (level ? "" : `M0 ${y}H${x}`);
      branches.unshift(shape("path", { d, fill: "none", stroke: lit ? INK : RULE, "stroke-width": 1.6 }));
      const own = node.name === chosen;
      const name = fitted(node.name, (level ? pitch : stem) - 9, own ? 700 : 400);
      marks.push(
        shape(
          "a",
          { href: node.link, "data-keep": "threshold", "aria-current": own && "true", "aria-label": node.name },
          shape("title", {}, `${node.name}: ${counted(node.interactions, "probable interaction")}`),
          shape("circle", { cx: x, cy: y, r: own ? 7 : 6, fill: own ? CHOSEN : "white", stroke: own ? INK : "#0067a3", "stroke-width": 1.6 }),
          words(x - 9, y - 5, name, { "text-anchor": "end", fill: own ? INK : "#0067a3", "font-weight": own ? 700 : 400 }),
        ),
      );
      return { x, y };
    }

    place(root, 0, false);
    const names = species.map((name) => {
      const { x, y } = tip(name);
      return words(x + 5, y + 4, shortened(name, 16), { fill: descendants.includes(name) ? INK : "#9aa6b5" });
    });
    const drawn = picture(width, species.length * ROW + 6, "The species tree", branches, marks, names);
    drawn.setAttribute("role", "group");
    element.replaceChildren(drawn);
  }

  draw();
  return { draw };
}
