// The network at the slider's step. Every lineage has one place for life; twins part from their parent's.
"use strict";

/** The positions in `nodes` of the selected lineage, its ancestors and its descendants. */
function selectedLine(nodes) {
  const chosen = nodes.findIndex((node) => node.name === moment.selected);
  if (chosen < 0) return new Set();
  const line = new Set([chosen]);
  for (let number = chosen - 1; number >= 0; number--) if (line.has(nodes[number].parent)) line.add(number);
  for (let number = nodes[chosen].parent; number >= 0; number = nodes[number].parent) line.add(number);
  return line;
}

function networkFigure(element, { nodes, edges, marks, whole, classes, asked }) {
  const [HEAD, PARTING_MILLISECONDS] = [22, 240];
  const markOf = markFinder(marks);
  const layer = newLayer(element, "draggable");
  const liveEdges = () => edges.filter(([, , since, until]) => isAlive({ since, until }));
  const today = nodes.filter((node) => node.left == null).length;
  const isUnattested = (node) => node.attested_since > moment.step;
  const UNKNOWN = { stroke: "#8d99a8", "stroke-width": 0.9, "stroke-dasharray": "1.5 3" };
  const HOLLOW = { fill: "white", "stroke-dasharray": "2 1.5", "stroke-width": 1.2 };
  const focus = new Set(asked);
  const camera = { zoom: 1, x: 0, y: 0 };
  let [points, drawnStep, animation] = [[], moment.step, 0];

  /** The last duplication among the drawn lineages, up to the slider's step. */
  function latestDuplication() {
    const step = moment.stops.findLast((stop) => stop <= moment.step);
    return nodes.findIndex((node) => node.until === step);
  }

  function placeNodes(shown, width, height, latest, parted) {
    const degree = nodes.map(() => 0);
    for (const [a, b] of shown) [degree[a], degree[b]] = [degree[a] + 1, degree[b] + 1];
    const { unit, at } = fitting(nodes, width, height, 22);
    // Early on there are few lineages, and room to draw them larger.
    const spare = Math.min((today / nodes.filter(isAlive).length) ** 0.25, 1.5);
    const size = clamped(unit * Math.sqrt(camera.zoom) * spare * 0.46, 2.2, 8);
    return nodes.map((node, number) => {
      if (!isAlive(node)) return null;
      const [to, from] = [at(node), at(latest >= 0 && node.parent === latest ? nodes[latest] : node)];
      const [x, y] = [
        ["x", width],
        ["y", height],
      ].map(([axis, room]) => {
        const position = from[axis] + (to[axis] - from[axis]) * parted;
        return room / 2 + (position - room / 2 + camera[axis]) * camera.zoom;
      });
      const radius = size * Math.min(0.75 + 0.11 * Math.sqrt(degree[number]), 1.45);
      return { x, y, radius, node, number, degree: degree[number] };
    });
  }

  function heading(width, shown, latest) {
    const counts = `${counted(points.length, "protein")} · ${counted(shown.length, "interaction")}`;
    const likely = shown.filter((edge) => moment.probability(edge[4]) > 0.5).length;
    const weighed = moment.periods && moment.step < moment.last;
    const title = counts + (whole ? "" : " shown") + (weighed ? `, ${formatted(likely)} probable` : "");
    const parts = [words(0, 13, title, { fill: INK, "font-weight": 700, class: "counts" })];
    if (latest >= 0) {
      const { name, left, right, until } = nodes[latest];
      const [parent, one, other] = [name, left, right].map((each) => shortened(labelOf(each), 22));
      const step = `Step ${formatted(until)}`;
      const room = width - textWidth(title, 12, 700) - 30;
      const wordings = [`${step}: ${parent} → ${one} + ${other}`, `${step}: ${one} + ${other}`];
      const event = wordings.find((text) => textWidth(text) <= room) ?? step;
      parts.push(words(width, 13, event, { "text-anchor": "end", fill: INK, class: "latest" }));
      parts.push(glow(width - textWidth(event) - 12, 9, 6));
    }
    return parts;
  }

  function glow(x, y, r) {
    return shape("circle", {
      cx: x,
      cy: y,
      r,
      fill: "#ffe9a8",
      stroke: INK,
      "stroke-width": 1.4,
      class: "twin",
    });
  }

  /** The same at every step, so that the drawing keeps its size. */
  function meanings() {
    const hollow = { label: "no gene tree support", symbol: (x, y) => marker(OTHER_FAMILIES, x, y, 5, HOLLOW) };
    const loop = (x, y) =>
      shape("g", {}, shape("circle", { cx: x, cy: y - 3, r: 3.2, fill: "none", stroke: INK }), marker(OTHER_FAMILIES, x, y + 2, 4));
    return [
      ...(moment.periods ? [...probabilityEntries(classes), strokeEntry("unknown", UNKNOWN)] : []),
      ...(nodes.some((node) => node.attested_since > node.since) ? [hollow] : []),
      ...(nodes.some((node) => node.self_interacting) ? [{ label: "binds itself today", symbol: loop }] : []),
    ];
  }

  /** Before today, each interaction by its probability if the history has any. */
  function strokes(some, placed, look) {
    const ends = (own) => own.map(([a, b]) => [placed[a], placed[b]]);
    if (!moment.periods || moment.step === moment.last) return segments(ends(some), look);
    const classOf = (edge) => edge[4] && classes.findLast(({ least }) => moment.probability(edge[4]) >= least);
    return [null, ...classes].map((own) => {
      const stroke = own ? { stroke: own.colour, "stroke-width": own.width * 0.8 } : UNKNOWN;
      const members = some.filter((edge) => classOf(edge) === own);
      const opacity = Math.min(look.opacity * 1.8, 1);
      return segments(ends(members), { ...look, ...stroke, opacity, "data-least": own?.least });
    });
  }

  function draw(parted = 1) {
    const width = element.clientWidth;
    const key = legend(element, familyEntries(marks, nodes, (family) => selectLineage("", family)), meanings());
    const height = key.top - HEAD;
    const [shown, latest, line] = [liveEdges(), latestDuplication(), selectedLine(nodes)];
    const placed = placeNodes(shown, width, height, latest, parted);
    points = placed.filter(Boolean);
    const twins = points.filter(({ node }) => latest >= 0 && node.parent === latest);
    const chosen = points.filter(({ number }) => line.has(number));
    const stressed = new Set((chosen.length ? chosen : twins).map(({ number }) => number));
    const touching = shown.filter(([a, b]) => stressed.has(a) || stressed.has(b));
    const near = new Set([...stressed, ...touching.flatMap(([a, b]) => [a, b])]);
    const faded = (point) => chosen.length > 0 && !near.has(point.number) && !twins.includes(point) && !focus.has(point.node.name);
    const faintness = clamped(6 / Math.sqrt(shown.length), 0.06, 0.6) * (chosen.length ? 0.55 : 1);
    const named = points.filter(({ node }) => focus.has(node.name)).slice(0, 40);
    const strong = new Set([...(chosen.length <= 4 ? chosen : []), ...named, ...twins]);
    const others = points
      .filter((point) => !strong.has(point) && !faded(point))
      .sort((a, b) => b.degree - a.degree);
    const inView = others.filter(({ x, y }) => x > 0 && x < width && y > 0 && y < height);
    const room =
      (width * height * camera.zoom ** 3) / (points.length <= 40 || chosen.length ? 12_000 : 32_000);
    const wanted = [...strong, ...inView.slice(0, room)];

    const scene = shape(
      "svg",
      { y: HEAD, width, height },
      territories(
        marks,
        points,
        (point) => point.node.family,
        Math.max(...points.map((point) => point.radius)) + 6,
      ),
      strokes(shown, placed, { stroke: "#5b6b80", opacity: faintness, "stroke-width": 0.9, class: "edges" }),
      strokes(touching, placed, {
        stroke: INK,
        opacity: clamped(2.8 / Math.sqrt(touching.length), 0.25, 0.8),
        "stroke-width": 1.2,
      }),
      twins.map(({ x, y, radius }) => glow(x, y, radius + 5)),
      points
        .filter(({ node }) => node.self_interacting)
        .map((point) => {
          // The history does not follow self-interactions back, so before today they are only possible.
          const look = { stroke: moment.step < moment.last ? "#8d99a8" : INK };
          const place = { cx: point.x, cy: point.y - 1.3 * point.radius, r: 0.85 * point.radius };
          return shape("circle", { ...place, ...look, fill: "none", opacity: faded(point) ? 0.2 : 0.8, class: "loop" });
        }),
      points.map((point) => {
        const { x, y, radius, node } = point;
        const ring = line.has(point.number) ? { stroke: INK, "stroke-width": 2.5, class: "selected" } : {};
        const doubt = isUnattested(node) ? { ...HOLLOW, "data-unattested": "" } : {};
        const attributes = { opacity: faded(point) ? 0.3 : null, "data-name": node.name, ...doubt, ...ring };
        return marker(markOf(node.family), x, y, radius + (line.has(point.number) ? 1.5 : 0), attributes);
      }),
      labels(
        wanted.map((point) => ({ point, name: labelOf(point.node.name), strong: strong.has(point) })),
        points,
        width,
        height,
      ),
    );
    paint(layer, `The network at ${momentText()}`, scene, heading(width, shown, latest), key.drawn);
    element.dataset.step = moment.step;
  }

  function update() {
    cancelAnimationFrame(animation);
    const justNext = moment.stops.filter((stop) => drawnStep < stop && stop <= moment.step).length === 1;
    drawnStep = moment.step;
    if (!justNext || nodes.length > 600 || matchMedia("(prefers-reduced-motion)").matches) return draw();
    const start = performance.now();
    const frame = () => {
      const elapsed = Math.min((performance.now() - start) / PARTING_MILLISECONDS, 1);
      draw(1 - (1 - elapsed) ** 3);
      if (elapsed < 1) animation = requestAnimationFrame(frame);
    };
    frame();
  }

  const pointAt = (event) =>
    pointed({ clientX: event.clientX, clientY: event.clientY - HEAD }, layer, points);
  steer(element, layer, camera, {
    redraw: draw,
    click(event) {
      const point = pointAt(event);
      if (point) selectLineage(point.node.name);
      else if (moment.selected) clearSelection();
    },
    hover(event) {
      const point = pointAt(event);
      layer.style.cursor = point ? "pointer" : "";
      if (!point) return showTooltip(event, null);
      const partners = counted(point.degree, "partner") + (whole ? "" : " shown");
      const family = point.node.family_label ?? point.node.family;
      const doubt = isUnattested(point.node) ? "No gene tree shows that it existed then" : "";
      showTooltip(event, labelOf(point.node.name), `Family ${family}`, partners, doubt);
    },
  });

  return {
    draw,
    update,
    remove: () => cancelAnimationFrame(animation),
    subtitle: momentText,
    table: () => ({
      columns: ["a", "b", "label_a", "label_b", "probability"],
      rows: liveEdges().map(([a, b, , , line]) => [
        ...[a, b].map((end) => nodes[end].name),
        ...[a, b].map((end) => nodes[end].label ?? nodes[end].name),
        moment.probability(line),
      ]),
    }),
    parameters: () => ({
      step: moment.step,
      ...(whole ? {} : { lineages: nodes.filter(isAlive).map((node) => node.name) }),
    }),
  };
}
