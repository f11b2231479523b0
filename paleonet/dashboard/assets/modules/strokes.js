// Drawing interactions, self-interactions too, and finding the one under the pointer.

import { choice, pick } from "./choice.js";

/** @typedef {[number, number, ...unknown[]]} Edge Two positions among the nodes, and more. */

/** The circle of a self-interaction, which rests on its node. @param {Disc} node */
function loopOf({ x, y, radius, away = { x: 1, y: 0 } }) {
  // It keeps out of the label's way.
  const [dx, dy] = 3 * Math.abs(away.x) >= Math.abs(away.y) ? [0, away.y > 0 ? 1 : -1] : [1, 0];
  return { x: x + dx * radius * 1.35, y: y + dy * radius * 1.35, radius: radius * 0.95 };
}

/**
 * @param {Edge[]} edges
 * @param {Disc[]} points
 * @param {Attributes} look
 */
export function strokes(edges, points, look) {
  const place = (/** @type {Point} */ { x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const pieces = edges.map(([a, b]) => {
    if (a !== b) return `M${place(points[a])}L${place(points[b])}`;
    const { x, y, radius } = loopOf(points[a]);
    return `M${place({ x, y: y + radius })}a${radius.toFixed(1)} ${radius.toFixed(1)} 0 1 1 0.1 0`;
  });
  return shape("path", { d: pieces.join(""), fill: "none", ...look });
}

/**
 * One path for each class, the most probable on top.
 * @param {[number, number, number | null, ...unknown[]][]} edges
 * @param {Disc[]} points
 * @param {ProbabilityClass[]} classes
 */
export function probableStrokes(edges, points, classes, { scale = 1, opacity = 0.9 } = {}) {
  return classes.map((own) => {
    const members = edges.filter(([, , p]) => classes.findLast(({ least }) => (p ?? 0) >= least) === own);
    const look = { stroke: own.colour, "stroke-width": own.width * scale, opacity, class: "edges" };
    return strokes(members, points, look);
  });
}

/**
 * The node at a place, or else the nearest interaction within reach.
 * @template {Edge} E
 * @param {Point} at
 * @param {Disc[]} points
 * @param {E[]} edges
 * @returns {{ node?: number, edge?: E }}
 */
export function under(at, points, edges) {
  const from = (/** @type {Point} */ { x, y }) => Math.hypot(x - at.x, y - at.y);
  const node = points.findIndex((point) => from(point) <= point.radius + 1);
  if (node >= 0) return { node };
  let [edge, least] = [/** @type {E | undefined} */ (undefined), 5];
  for (const each of edges) {
    const [a, b] = [points[each[0]], points[each[1]]];
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const share = clamped(((at.x - a.x) * dx + (at.y - a.y) * dy) / (dx * dx + dy * dy), 0, 1);
    const distance =
      a === b ? Math.abs(from(loopOf(a)) - loopOf(a).radius) : from({ x: a.x + share * dx, y: a.y + share * dy });
    if (distance < least) [edge, least] = [each, distance];
  }
  return { edge };
}

/** @param {{ name: string }[]} nodes @param {{ node?: number, edge?: Edge }} found by `under` */
export function pickUnder(nodes, { node, edge }) {
  pick(...(edge ? [edge[0], edge[1]] : node == null ? [] : [node]).map((end) => nodes[end].name));
}

/**
 * @param {MouseEvent} event
 * @param {Element} element
 */
export function placeOf(event, element) {
  const box = element.getBoundingClientRect();
  return { x: event.clientX - box.left, y: event.clientY - box.top };
}

/**
 * A glow under the picked genes, and under those of `edges` that are the picked pair or the picked gene's.
 * @param {{ name: string }[]} nodes
 * @param {Disc[]} points
 * @param {Edge[]} edges
 */
export function pickedGlow(nodes, points, edges) {
  const [a, b] = [choice().a, choice().b].map((name) => nodes.findIndex((node) => node.name === name));
  if (a < 0) return [];
  const lit = edges.filter(([x, y]) => (x === a && (b < 0 || y === b)) || (y === a && (b < 0 || x === b)));
  const ends = b < 0 ? [points[a]] : [points[a], points[b]];
  return [
    strokes(lit, points, { stroke: "#ffd24d", "stroke-width": b < 0 ? 5 : 8, opacity: 0.85, class: "picked" }),
    ...ends.map(({ x, y, radius }) => shape("circle", { cx: x, cy: y, r: radius + 4, fill: "#ffd24d" })),
  ];
}
