// A list of genes, pasted or from a file. The file is read here, and only its text is sent.

/** The list goes into the URL, which the server takes up to a size. */
const MOST_CHARACTERS = 40_000;

/** The same view, about other genes. @param {string} focus */
function visitFocus(focus) {
  const [now, kept] = [new URL(currentUrl(), location.href), new URLSearchParams()];
  const names = now.pathname === "/history" ? ["history", "labels", "ancestor"] : ["ancestor", "threshold"];
  for (const [name, value] of now.searchParams) if (names.includes(name)) kept.set(name, value);
  kept.set("focus", focus);
  visit(`${now.pathname}?${kept}`);
}

addEventListener("findgenes", (event) => visitFocus(/** @type {CustomEvent} */ (event).detail));

/** @param {File} file */
async function textOf(file) {
  const bytes = new Uint8Array(await file.slice(0, 4 * MOST_CHARACTERS).arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[String(bytes.slice(0, 2))];
  return new TextDecoder(encoding ?? "utf-8").decode(bytes);
}

/**
 * @param {HTMLElement} element
 * @returns {Figure}
 */
export function geneListFigure(element) {
  const text = tag("textarea", { rows: 9, spellcheck: "false", "aria-label": "Genes", placeholder: "FUS3\nKSS1\nSTE7" });
  text.value = new URLSearchParams(location.search).getAll("focus").join("\n");
  const problem = tag("p", { role: "alert", hidden: "" });

  /** @param {string} list */
  function show(list) {
    problem.textContent = list.includes("\0")
      ? "This file is not a list of names: save it as text, with one name a line."
      : list.length > MOST_CHARACTERS
        ? `The list is over ${formatted(MOST_CHARACTERS)} characters: shorten it, or use paleonet export.`
        : list.trim()
          ? ""
          : "The list is empty.";
    problem.hidden = !problem.textContent;
    problem.className = problem.hidden ? "" : "notice error";
    if (problem.hidden) visitFocus(list.trim());
  }

  const onchange = async () => file.files?.[0] && show(await textOf(file.files[0]));
  const file = tag("input", { type: "file", "aria-label": "A file of genes", onchange });
  const menu = tag(
    "div",
    { class: "menu" },
    tag("p", {}, "Symbols or identifiers in any case, one a line or parted by commas or spaces."),
    text,
    problem,
    tag("div", { class: "run" }, tag("button", { class: "primary", onclick: () => show(text.value) }, "Show"), file),
  );
  element.append(tag("details", {}, tag("summary", {}, "Gene list"), menu));
  return {};
}
