// Panning and zooming a drawing. A plain wheel is left to scroll the page.
"use strict";

/** Changes `camera`, whose x and y are in pixels at zoom 1, and tells a click from the end of a drag. */
function steer(element, layer, camera, { redraw, click, hover }) {
  let [pressed, dragged] = [null, false];

  function zoomBy(factor, offset = { x: 0, y: 0 }) {
    const zoom = clamped(camera.zoom * factor, 1, 12);
    for (const axis of ["x", "y"])
      camera[axis] = zoom > 1 ? camera[axis] + offset[axis] * (1 / zoom - 1 / camera.zoom) : 0;
    camera.zoom = zoom;
    redraw();
  }

  const button = (sign, label, factor) =>
    tag("button", { title: label, "aria-label": label, onclick: () => zoomBy(factor) }, sign);
  element.append(
    tag("div", { class: "zoom" }, button("+", "Zoom in", 1.5), button("−", "Zoom out", 1 / 1.5)),
  );

  layer.onwheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const box = layer.getBoundingClientRect();
    const offset = {
      x: event.clientX - box.left - box.width / 2,
      y: event.clientY - box.top - box.height / 2,
    };
    zoomBy(Math.exp(-clamped(event.deltaY, -30, 30) / 100), offset);
  };
  layer.onpointerdown = (event) => {
    if (event.button || event.target.closest(".clickable")) return;
    [pressed, dragged] = [event, false];
    layer.setPointerCapture(event.pointerId);
  };
  layer.onpointermove = (event) => {
    if (!pressed) return hover(event);
    const [dx, dy] = [event.clientX - pressed.clientX, event.clientY - pressed.clientY];
    if (!dragged && Math.hypot(dx, dy) < 4) return;
    [camera.x, camera.y] = [camera.x + dx / camera.zoom, camera.y + dy / camera.zoom];
    [pressed, dragged] = [event, true];
    redraw();
  };
  layer.onpointerup = (event) => {
    if (pressed && !dragged) click(event);
    pressed = null;
  };
  layer.onpointercancel = () => (pressed = null);
}
