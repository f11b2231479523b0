// A small picture of today's network.
"use strict";

function thumbnailFigure(element, { nodes, edges, marks, proteins }) {
  const layer = newLayer(element);
  const markOf = markFinder(marks);

  function draw() {
    const [width, height] = [element.clientWidth, element.clientHeight];
    const { unit, at } = fitting(nodes, width, height, 22);
    const points = nodes.map((node) => ({ ...at(node), family: node.family }));
    const radius = clamped(unit * 0.5, 2, 6);
    const extent = `${formatted(nodes.length)} of ${formatted(proteins)} proteins`;
    paint(
      layer,
      "Today’s network",
      territories(marks, points, (point) => point.family, radius + 5),
      segments(
        edges.map(([a, b]) => [points[a], points[b]]),
        { stroke: "#5b6b80", opacity: 0.25, "stroke-width": 0.6 },
      ),
      points.map(({ x, y, family }) => marker(markOf(family), x, y, radius, { "stroke-width": 0.5 })),
      nodes.length < proteins &&
        words(width - 8, height - 6, extent, { "text-anchor": "end", "font-size": 10.5 }),
    );
  }

  return { draw };
}
