// The nodes and relationships that a query of the console returned.

import { placeOf, strokes, under } from "./strokes.js";

const MOST_NAMED = 40;

/** @typedef {Record<string, unknown>} Properties */

/** @param {Properties} properties */
function described(properties) {
  const lines = Object.entries(properties).map(([key, value]) => `${key}: ${shortened(String(value), 60)}`);
  return lines.length > 14 ? [...lines.slice(0, 14), "…"] : lines;
}

/** @param {Disc} from @param {Disc} to */
function arrowhead(from, to) {
  const angle = Math.atan2(to.y - from.y, to.x - from.x);
  const back = (/** @type {number} */ length, /** @type {number} */ turn) =>
    `${to.x - length * Math.cos(angle + turn)} ${to.y - length * Math.sin(angle + turn)}`;
  const [length, turn] = [2.1 * to.radius, 0.2];
  return `M${back(to.radius, 0)}L${back(length, turn)}L${back(length, -turn)}Z`;
}

/**
 * @param {HTMLElement} element
 * @param {{
 *   nodes: (Point & { label: string, kind: string, properties: Properties })[],
 *   edges: [number, number, string, Properties][],
 *   marks: Mark[],
 * }} data
 * @returns {Figure}
 */
export function graphFigure(element, { nodes, edges, marks }) {
  const layer = newLayer(element, "draggable");
  const camera = { zoom: 1, x: 0, y: 0 };
  const markOf = (/** @type {string} */ kind) =>
    marks.find(({ name }) => name === kind) ?? { name: kind, colour: "#c3c9d2", shape: "circle" };
  /** @type {Disc[]} */
  let points = [];

  function draw() {
    const width = element.clientWidth;
    const key = legend(element, marks.map((mark) => ({ label: mark.name, symbol: (x, y) => marker(mark, x, y, 5) })));
    const height = key.top;
    const { unit, at } = fitting(nodes, width - 100, height, 30);
    points = nodes.map(at).map(({ x, y }) => ({
      x: width / 2 + (x + 50 - width / 2 + camera.x) * camera.zoom,
      y: height / 2 + (y - height / 2 + camera.y) * camera.zoom,
      radius: clamped(unit * Math.sqrt(camera.zoom) * 0.35, 3, 9),
    }));
    // A label goes on the side that has the fewest lines.
    for (const [own, other] of edges.flatMap(([a, b]) => (a === b ? [] : [[points[a], points[b]], [points[b], points[a]]]))) {
      const [{ x, y }, length] = [own.away ?? { x: 0, y: 0 }, Math.hypot(own.x - other.x, own.y - other.y)];
      own.away = { x: x + (own.x - other.x) / length, y: y + (own.y - other.y) / length };
    }
    const between = edges.filter(([a, b]) => a !== b);
    const types = (between.length <= MOST_NAMED ? between : []).flatMap(([a, b, type]) => {
      const [from, to] = [points[a], points[b]];
      if (Math.hypot(to.x - from.x, to.y - from.y) < textWidth(type, 9) + 40) return [];
      const [x, y] = [(from.x + to.x) / 2, (from.y + to.y) / 2];
      const transform = `rotate(${(Math.atan((to.y - from.y) / (to.x - from.x)) * 180) / Math.PI} ${x} ${y})`;
      return words(x, y - 3, type, { "font-size": 9, "text-anchor": "middle", transform });
    });
    const scene = shape(
      "svg",
      { width, height },
      strokes(edges, points, { stroke: "#8d99a8", class: "edges" }),
      shape("path", { d: between.map(([a, b]) => arrowhead(points[a], points[b])).join(""), fill: "#8d99a8" }),
      types,
      points.map(({ x, y, radius }, i) => marker(markOf(nodes[i].kind), x, y, radius, { "data-name": nodes[i].label })),
      labels(points.map((point, i) => ({ point, name: nodes[i].label, strong: false })), points, width, height),
    );
    paint(layer, "The result as a graph", scene, key.drawn);
  }

  /** @param {MouseEvent} event */
  function hover(event) {
    const { node, edge } = under(placeOf(event, layer), points, edges);
    if (edge) showTooltip(event, edge[2], ...described(edge[3]));
    else if (node == null) showTooltip(event, null);
    else showTooltip(event, `${nodes[node].label} (${nodes[node].kind})`, ...described(nodes[node].properties));
  }

  steer(element, layer, camera, { redraw: draw, click: hover, hover });
  return { draw };
}
