// The buttons of a figure: its image, its data and its Cypher.
"use strict";

const PNG_SCALE = 3;

/** As `paleonet.tables.delimited`: text that a spreadsheet would run gets an apostrophe in front. */
function csvText({ columns, rows }) {
  const cell = (value) => {
    let content = typeof value === "object" && value ? JSON.stringify(value) : String(value ?? "");
    if (typeof value === "string")
      content = content.replaceAll("\r", "\n").replace(/^(?=\s*[=+\-@]|\t)/, "'");
    return /[",\n]/.test(content) ? `"${content.replaceAll('"', '""')}"` : content;
  };
  return [columns, ...rows].map((row) => row.map(cell).join(",") + "\n").join("");
}

function saveFile(name, blob) {
  const href = URL.createObjectURL(blob);
  tag("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** What the page says of a figure: its caption without what is to be clicked, and the view's notices. */
function remarks(element) {
  const caption = element.closest(".card").querySelector(":scope > .caption")?.cloneNode(true);
  for (const part of caption?.querySelectorAll("a, .hint") ?? []) part.remove();
  const notices = [...document.querySelectorAll(".notice.warning")].map((notice) => [notice.textContent, "#a23b00"]);
  return [[caption?.textContent ?? "", MUTED], ...notices];
}

function wrapped(content, width) {
  const lines = [];
  for (const word of content.split(/\s+/).filter(Boolean)) {
    if (lines.length && textWidth(`${lines.at(-1)} ${word}`) <= width) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

/** The figure on white, under its title and above its remarks. */
async function titledImage(element, figure) {
  const drawn = (await figure.image?.()) ?? element.querySelector("svg").cloneNode(true);
  const [width, height] = ["width", "height"].map((side) => Math.ceil(drawn.getAttribute(side)));
  const title = [figure.data.title, figure.subtitle?.()].filter(Boolean).join(", ");
  const room = Math.max(width, Math.ceil(textWidth(title, 15, 700)));
  const lines = remarks(element).flatMap(([text, fill]) => wrapped(text, room).map((line) => [line, fill]));
  const whole = picture(
    room + 32,
    height + 60 + 16 * lines.length,
    title,
    shape("rect", { width: "100%", height: "100%", fill: "white" }),
    words(16, 28, title, { "font-size": 15, "font-weight": 700, fill: INK }),
    shape("g", { transform: "translate(16 42)" }, drawn),
    lines.map(([line, fill], i) => words(16, height + 62 + 16 * i, line, { fill })),
  );
  return new Blob([new XMLSerializer().serializeToString(whole)], { type: "image/svg+xml" });
}

async function rasterized(vector) {
  const image = tag("img", { src: URL.createObjectURL(vector) });
  await image.decode();
  const canvas = tag("canvas", { width: image.width * PNG_SCALE, height: image.height * PNG_SCALE });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

function showCypher(figure) {
  const { cypher, note } = figure.data.source;
  const parameters = JSON.stringify({ ...figure.data.source.parameters, ...figure.parameters?.() });
  const target = `/cypher?${new URLSearchParams({ cypher, parameters })}`;
  const dismiss = () => dialog.close();
  const dialog = tag(
    "dialog",
    { onclose: () => dialog.remove(), onclick: (event) => event.target === dialog && dismiss() },
    tag(
      "div",
      {},
      tag("h2", {}, `The Cypher behind “${figure.data.title}”`),
      note && tag("p", { class: "notice" }, note),
      tag("pre", { class: "cypher" }, cypher),
      tag("p", { class: "caption" }, "Parameters"),
      tag("pre", { class: "parameters" }, parameters),
      tag(
        "div",
        { class: "run" },
        window.dash_clientside &&
          tag("a", { href: target, class: "primary", onclick: dismiss }, "Open in the console"),
        tag("button", { onclick: dismiss }, "Close"),
      ),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
}

addEventListener("click", async (event) => {
  const button = event.target.closest?.("[data-tool]");
  if (!button) return;
  const element = button.closest(".card").querySelector(".figure");
  const [figure, tool] = [mounted.get(element), button.dataset.tool];
  if (tool === "cypher") return showCypher(figure);
  const step = figure.parameters?.().step;
  const name = `paleonet-${figure.data.name}${step == null ? "" : `-step-${step}`}.${tool}`;
  if (tool === "csv") {
    return saveFile(name, new Blob([csvText(figure.table?.() ?? figure.data.table)], { type: "text/csv" }));
  }
  const vector = await titledImage(element, figure);
  saveFile(name, tool === "svg" ? vector : await rasterized(vector));
});
