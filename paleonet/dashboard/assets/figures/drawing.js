// What all figures are drawn with. Text only ever enters the page as text nodes, never as markup.
// Looks are set as attributes and not in the style sheet, so that a downloaded image stands alone.
"use strict";

const INK = "#1d2733";
const MUTED = "#5b6776";
const RULE = "#c5ccd6";
const FONT = "Inter, 'Helvetica Neue', Helvetica, Arial, sans-serif";
const OTHER_FAMILIES = { name: "other families", colour: "#c3c9d2", shape: "circle" };

function furnish(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith("on")) node.addEventListener(key.slice(2), value);
    else if (value != null && value !== false) node.setAttribute(key, value);
  }
  for (const child of children.flat(2)) if (child != null && child !== false) node.append(child);
  return node;
}

function tag(name, attributes = {}, ...children) {
  return furnish(document.createElement(name), attributes, children);
}

function shape(name, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);
}

function picture(width, height, description, ...children) {
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  return shape("svg", { ...size, role: "img", "aria-label": description, "font-family": FONT }, ...children);
}

/** A drawing lies in a layer of its figure, and fills it. */
function newLayer(element, more = "") {
  const layer = element.appendChild(tag("div", { class: `layer ${more}` }));
  layer.onpointerleave = (event) => showTooltip(event, null);
  return layer;
}

function paint(layer, description, ...children) {
  layer.replaceChildren(picture(layer.clientWidth, layer.clientHeight, description, ...children));
}

function words(x, y, content, attributes = {}) {
  return shape("text", { x, y, "font-size": 12, fill: MUTED, ...attributes }, content);
}

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(content, size = 12, weight = 400) {
  ruler.font = `${weight} ${size}px ${FONT}`;
  return ruler.measureText(content).width;
}

function shortened(content, most = 24) {
  const letters = [...content];
  // Relatives' names differ at their ends.
  const tail = Math.floor(most / 2);
  return letters.length > most
    ? [...letters.slice(0, most - tail - 1), "…", ...letters.slice(-tail)].join("")
    : content;
}

function formatted(value) {
  const digits =
    Number.isInteger(value) || Math.abs(value) >= 100
      ? { maximumFractionDigits: 0 }
      : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits);
}

function counted(count, noun) {
  return `${formatted(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function clamped(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

function darker(colour, share = 0.72) {
  const channels = [1, 3, 5].map((at) => Math.round(parseInt(colour.slice(at, at + 2), 16) * share));
  return `rgb(${channels})`;
}

/** A function from a family's name to its colour and shape. */
function markFinder(marks) {
  const byName = new Map(marks.map((mark) => [mark.name, mark]));
  return (family) => byName.get(family) ?? OTHER_FAMILIES;
}

function marker(mark, x, y, radius, attributes = {}) {
  const look = { fill: mark.colour, stroke: darker(mark.colour), "stroke-width": 0.9, ...attributes };
  if (mark.shape === "circle") return shape("circle", { cx: x, cy: y, r: radius, ...look });
  const half = radius * 0.9;
  return shape("rect", {
    x: x - half,
    y: y - half,
    width: 2 * half,
    height: 2 * half,
    rx: half / 4,
    ...look,
  });
}

function segments(pairs, attributes) {
  const place = (point) => `${point.x.toFixed(1)} ${point.y.toFixed(1)}`;
  const d = pairs.map(([a, b]) => `M${place(a)}L${place(b)}`).join("");
  return shape("path", { d, fill: "none", ...attributes });
}

/** The convex hull, by Andrew's monotone chain. */
function hull(points) {
  const sorted = [...points].sort((a, b) => a.x - b.x || a.y - b.y);
  const turnsLeft = (a, b, c) => (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
  return [sorted, [...sorted].reverse()].flatMap((half) => {
    const chain = [];
    for (const point of half) {
      while (chain.length > 1 && !turnsLeft(chain.at(-2), chain.at(-1), point)) chain.pop();
      chain.push(point);
    }
    return chain;
  });
}

/** A wash of each marked family's colour behind its points. */
function territories(marks, points, familyOf, margin) {
  return marks.map(({ name, colour }) => {
    const corners = hull(points.filter((point) => familyOf(point) === name));
    const look = {
      fill: colour,
      stroke: colour,
      "stroke-width": 2 * margin,
      "stroke-linejoin": "round",
      "stroke-linecap": "round",
    };
    const d = `M${corners.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}Z`;
    return corners.length > 0 && shape("path", { d, opacity: 0.11, ...look });
  });
}

/** The foot of a figure. Each list of entries { label, symbol(x, y), onclick } starts a row, and wraps. */
function legend(element, ...lists) {
  let [x, y] = [0, -9];
  const rows = lists.flatMap((entries) =>
    entries.map(({ label, symbol, onclick, indent = 16 }, i) => {
      const length = indent + textWidth(shortened(label), 11.5) + 13;
      if (!i || x + length > element.clientWidth) [x, y] = [0, y + 19];
      const entry = shape("g", onclick ? { onclick, class: "clickable" } : {}, symbol(x + 6, y));
      entry.append(words(x + indent, y + 4, shortened(label), { "font-size": 11.5 }));
      x += length;
      return entry;
    }),
  );
  const top = element.clientHeight - y - 10;
  return { drawn: shape("g", { transform: `translate(0 ${top})` }, rows), top, height: y + 10 };
}

function strokeEntry(label, look) {
  return { label, indent: 26, symbol: (x, y) => shape("path", { d: `M${x - 5} ${y}h20`, ...look }) };
}

function probabilityEntries(classes) {
  const entries = classes.map(({ least, colour, width }, i) =>
    strokeEntry(`${least}–${classes[i + 1]?.least ?? 1}`, { stroke: colour, "stroke-width": width }),
  );
  return [{ label: "Probability", indent: 0, symbol: () => null }, ...entries];
}

function familyEntries(marks, nodes, onclick) {
  const markOf = markFinder(marks);
  const others = nodes.some((node) => markOf(node.family) === OTHER_FAMILIES) ? [OTHER_FAMILIES] : [];
  return [...marks, ...others].map((mark) => ({
    label: mark.label ?? mark.name,
    symbol: (x, y) => marker(mark, x, y, 5),
    onclick: onclick && mark !== OTHER_FAMILIES && (() => onclick(mark.name)),
  }));
}

/** A function from a node to its point in a box. A layout may stretch a little to fill it. */
function fitting(nodes, width, height, margin) {
  const [across, down] = [
    ["x", width],
    ["y", height],
  ].map(([axis, room]) => {
    const values = nodes.map((node) => node[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return { middle: (least + most) / 2, scale: Math.min((room - 2 * margin) / (most - least), 60) };
  });
  const unit = Math.min(across.scale, down.scale);
  const along = (axis, value) => (value - axis.middle) * Math.min(axis.scale, 1.6 * unit);
  const area = Math.min(across.scale, 1.6 * unit) * Math.min(down.scale, 1.6 * unit);
  return {
    unit: Math.min(Math.sqrt(area), 1.15 * unit),
    at: (node) => ({ x: width / 2 + along(across, node.x), y: height / 2 + along(down, node.y) }),
  };
}

/**
 * Labels for `wanted`, in order, each where it covers no other label and none of `points`.
 * One that is `strong` may cover points. One that finds no place is left out.
 * A point may have a direction `away`, which its label then prefers.
 */
function labels(wanted, points, width, height) {
  const taken = [];
  const meets = (box, other) =>
    box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3];
  const discs = points.map(({ x, y, radius }) => [x - radius, y - radius, x + radius, y + radius]);
  return wanted.flatMap(({ point, name, strong }) => {
    const [content, size, weight] = [shortened(name), strong ? 12.5 : 10.5, strong ? 700 : 400];
    const [length, gap] = [textWidth(content, size, weight), point.radius + (strong ? 6 : 2.5)];
    const corners = [
      [gap, -size / 2],
      [-gap - length, -size / 2],
      [-length / 2, -gap - size],
      [-length / 2, gap],
    ];
    const { x: outX, y: outY } = point.away ?? { x: 0, y: 0 };
    const outward = ([dx, dy]) => 3 * outX * Math.sign(dx + length / 2) + outY * Math.sign(dy + size / 2);
    corners.sort((a, b) => outward(b) - outward(a));
    const free = corners
      .map(([dx, dy]) => [point.x + dx, point.y + dy, point.x + dx + length, point.y + dy + size])
      .filter((box) => box[0] > 0 && box[1] > 0 && box[2] < width && box[3] < height)
      .filter((box) => !taken.some((other) => meets(box, other)))
      .map((box) => ({ box, covered: discs.filter((disc) => meets(box, disc)).length }))
      .sort((a, b) => a.covered - b.covered)[0];
    if (!free || (free.covered && !strong)) return [];
    taken.push(free.box);
    const write = (look) =>
      words(free.box[0], free.box[3] - 2, content, { "font-size": size, "font-weight": weight, ...look });
    // The halo is a copy underneath, because slide programs ignore paint-order.
    const halo = write({
      fill: "white",
      stroke: "white",
      "stroke-width": 3.5,
      "stroke-linejoin": "round",
      opacity: 0.9,
    });
    return [halo, write({ fill: strong ? INK : "#3d4856" })];
  });
}

/** The one of `points` under the pointer, if any. */
function pointed(event, element, points) {
  const box = element.getBoundingClientRect();
  const distance = (point) =>
    Math.hypot(point.x + box.left - event.clientX, point.y + box.top - event.clientY);
  return points
    .filter((point) => distance(point) < point.radius + 5)
    .sort((a, b) => distance(a) - distance(b))[0];
}

const tooltip = tag("div", { class: "tooltip", hidden: "" });

function showTooltip(event, title, ...lines) {
  tooltip.hidden = title == null;
  if (tooltip.hidden) return;
  tooltip.replaceChildren(tag("strong", {}, title), ...lines.map((line) => tag("div", {}, line)));
  document.body.append(tooltip);
  tooltip.style.left = `${Math.min(event.clientX + 14, innerWidth - tooltip.offsetWidth - 20)}px`;
  tooltip.style.top = `${event.clientY + 16}px`;
}
