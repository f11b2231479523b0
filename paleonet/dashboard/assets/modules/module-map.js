// An ancestor's network, with each module in a disc of its own.

import { atThreshold, choice, isProbable, probabilityText } from "./choice.js";
import { pickedGlow, pickUnder, placeOf, probableStrokes, strokes, under } from "./strokes.js";

/**
 * @param {HTMLElement} element
 * @param {{
 *   nodes: (Point & { name: string, label: string, group: number })[],
 *   edges: [number, number, number][],
 *   groups: (Disc & { label: string, colour: string, module?: string })[],
 *   classes: ProbabilityClass[],
 *   ancestor: string,
 * }} data
 * @returns {Figure}
 */
export function moduleMapFigure(element, { nodes, edges, groups, classes, ancestor }) {
  const layer = newLayer(element, "draggable");
  const [lines, hovered, count] = [shape("g"), shape("g"), words(0, 14, "", { "text-anchor": "end", class: "counts" })];
  const camera = { zoom: 1, x: 0, y: 0 };
  const shown = () => edges.filter(([, , probability]) => isProbable(probability));
  /** @type {Disc[]} */
  let points = [];
  let scale = 1;

  function update() {
    const drawn = shown();
    const inside = drawn.filter(([a, b]) => nodes[a].group === nodes[b].group);
    const across = drawn.filter(([a, b]) => nodes[a].group !== nodes[b].group);
    const faint = clamped(3 / Math.sqrt(across.length), 0.08, 0.5);
    lines.replaceChildren(
      ...probableStrokes(across, points, classes, { scale, opacity: faint }),
      ...pickedGlow(nodes, points, drawn),
      ...probableStrokes(inside, points, classes, { scale, opacity: clamped(17 / Math.sqrt(inside.length), 0.55, 0.9) }),
    );
    count.textContent = `${counted(drawn.length, "interaction")} shown`;
    element.dataset.threshold = String(choice().threshold);
  }

  /** A function from a place in the layout to the screen, and the pixels between neighbours. */
  function projection(/** @type {number} */ width, /** @type {number} */ height) {
    const [across, down] = /** @type {const} */ (["x", "y"]).map((axis) => {
      const least = Math.min(...groups.map((group) => group[axis] - group.radius));
      const most = Math.max(...groups.map((group) => group[axis] + group.radius));
      return { middle: (least + most) / 2, extent: most - least };
    });
    const unit = Math.min((width - 40) / across.extent, (height - 26) / down.extent, 90);
    const wide = Math.min((width - 40) / across.extent, 1.25 * unit);
    const at = (/** @type {Point} */ { x, y }) => ({
      x: width / 2 + ((x - across.middle) * wide + camera.x) * camera.zoom,
      y: height / 2 + 9 + ((y - down.middle) * unit + camera.y) * camera.zoom,
    });
    return { at, unit: unit * camera.zoom, wide: wide * camera.zoom };
  }

  function draw() {
    const width = element.clientWidth;
    const key = legend(element, probabilityEntries(classes));
    const height = key.top;
    const { at, unit, wide } = projection(width, height);
    scale = clamped(unit / 45, 0.4, 1.2);
    points = nodes.map((node) => ({
      ...at(node),
      radius: clamped(unit * 0.15, 2, 7),
      away: { x: node.x - groups[node.group].x, y: node.y - groups[node.group].y },
    }));
    const discs = groups.map((group) => {
      const { x, y } = at(group);
      const look = { fill: group.colour, "fill-opacity": 0.1, stroke: group.colour, "stroke-opacity": 0.35 };
      return shape("ellipse", { cx: x, cy: y, rx: group.radius * wide, ry: group.radius * unit, ...look });
    });
    const titles = groups.map((group) => {
      const size = clamped(unit * 0.45, 9, 13);
      const { x, y } = at({ x: group.x, y: group.y - group.radius });
      const text = shortened(group.label, Math.max(8, Math.floor(((2 * group.radius + 0.9) * wide) / size / 0.56)));
      const font = { "text-anchor": "middle", "font-size": size, "font-weight": 700 };
      const target = `/ancestors?${new URLSearchParams({ ancestor, module: group.module ?? "" })}`;
      const link = group.module ? { href: target, class: "clickable", "data-keep": "threshold" } : {};
      const half = textWidth(text, size, 700) / 2;
      // Labels keep off these, which cover the title.
      const cover = Array.from({ length: Math.ceil(half / 5) + 1 }, (_, i) => ({ x: x - half + 10 * i, y: y - 8, radius: 6 }));
      const drawn = shape(
        group.module ? "a" : "g",
        link,
        words(x, y - 4, text, { ...font, stroke: "white", "stroke-width": 4, "stroke-linejoin": "round" }),
        words(x, y - 4, text, { ...font, fill: darker(group.colour, 0.75) }),
      );
      return { drawn, cover };
    });
    const inView = points
      .map((point, i) => ({ point, name: nodes[i].label, strong: false }))
      .filter(({ point: { x, y } }) => unit > 18 && x > 0 && x < width && y > 0 && y < height);
    const obstacles = [...inView.map(({ point }) => point), ...titles.flatMap(({ cover }) => cover)];
    const scene = shape(
      "svg",
      { width, height },
      discs,
      lines,
      hovered,
      points.map(({ x, y, radius }, i) => {
        const mark = { name: "", colour: groups[nodes[i].group].colour, shape: "circle" };
        return marker(mark, x, y, radius, { "data-name": nodes[i].name });
      }),
      labels(inView, obstacles, width, height),
      titles.map(({ drawn }) => drawn),
    );
    count.setAttribute("x", String(width));
    key.drawn.append(count);
    paint(layer, `The network of ${ancestor}`, scene, key.drawn);
    hovered.replaceChildren();
    update();
  }

  steer(element, layer, camera, {
    redraw: draw,
    click: (event) => pickUnder(nodes, under(placeOf(event, layer), points, shown())),
    hover(event) {
      const drawn = shown();
      const { node, edge } = under(placeOf(event, layer), points, drawn);
      const lit = edge ? [edge] : drawn.filter(([a, b]) => a === node || b === node);
      hovered.replaceChildren(strokes(lit, points, { stroke: "#d55e00", "stroke-width": 2 }));
      layer.style.cursor = edge || node != null ? "pointer" : "";
      if (edge) {
        const title = `${nodes[edge[0]].label} – ${nodes[edge[1]].label}`;
        showTooltip(event, title, `Probability ${probabilityText(edge[2])}`);
      } else if (node == null) showTooltip(event, null);
      else showTooltip(event, nodes[node].label, groups[nodes[node].group].label, `${counted(lit.length, "interaction")} shown`);
    },
  });

  return {
    draw,
    update,
    ...atThreshold,
    table: () => ({
      columns: ["a", "b", "label_a", "label_b", "probability"],
      rows: shown().map(([a, b, p]) => [nodes[a].name, nodes[b].name, nodes[a].label, nodes[b].label, p]),
    }),
  };
}
