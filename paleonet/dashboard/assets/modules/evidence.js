// Why a pair is believed: who has it today, in which species and screen, and from which papers.

import { fateOf, probabilityText } from "./choice.js";

const [MOST_PAPERS, MOST_NAMES] = [8, 12];

/** @param {string[]} names */
function listed(names) {
  const more = names.length - MOST_NAMES;
  return names.slice(0, MOST_NAMES).join(", ") + (more > 0 ? ` and ${formatted(more)} more` : "");
}

/** @param {string} href @param {string} text */
function outside(href, text) {
  return tag("a", { href, target: "_blank", rel: "noreferrer" }, text);
}

/** @param {string} publication */
function paper(publication) {
  const [, database, id] = /^(pubmed|doi):(.+)$/.exec(publication) ?? [];
  if (database === "pubmed") return outside(`https://pubmed.ncbi.nlm.nih.gov/${encodeURIComponent(id)}/`, `PMID ${id}`);
  return id ? outside(`https://doi.org/${id.split("/").map(encodeURIComponent).join("/")}`, publication) : tag("span", {}, publication);
}

/** A PSI-MI term leads to its definition. @param {string} code @param {string} name */
function method(code, name) {
  const number = /^MI:(\d{4})$/.exec(code)?.[1];
  if (!number) return tag("span", {}, name);
  return outside(`http://purl.obolibrary.org/obo/MI_${number}`, name === code ? `method ${code}` : name);
}

/** @param {any[]} row of the query `reports` */
function report([, a, b, labelA, labelB, publications, methods, score, screen, methodNames]) {
  const papers = /** @type {string[]} */ (publications ?? []);
  return tag(
    "li",
    {},
    tag("strong", { title: `${a} – ${b}` }, a === b ? `${labelA} with itself` : `${labelA} – ${labelB}`),
    tag("span", {}, `in ${screen}`),
    papers.slice(0, MOST_PAPERS).map(paper),
    papers.length > MOST_PAPERS && tag("span", {}, `and ${formatted(papers.length - MOST_PAPERS)} more`),
    !papers.length && tag("span", {}, "no paper on record"),
    /** @type {string[]} */ (methods ?? []).map((code, i) => method(code, methodNames[i])),
    score != null && tag("span", {}, `score ${formatted(score)}`),
  );
}

/**
 * @param {HTMLElement} element
 * @param {{
 *   table: Table,
 *   ancestor: string,
 *   probability: number | null,
 *   shared: string[],
 *   genes: { label: string, traced: boolean }[],
 *   species: { name: string, status: string, living: string[][] }[],
 * }} data
 * @returns {Figure}
 */
export function evidenceFigure(element, { table, ancestor, probability, shared, genes, species }) {
  const untraced = [...new Set(genes.filter(({ traced }) => !traced).map(({ label }) => label))];

  /** @param {(typeof species)[number]} own */
  function detail({ name, status, living }) {
    if (status === "reported") return tag("ul", {}, table.rows.filter((row) => row[0] === name).map(report));
    const missing = [...new Set(genes.filter((_, i) => !living[i].length).map(({ label }) => label))];
    const [one, other] = living.map(listed);
    let text = `Not reported, though its network has ${one === other ? one : `${one} and ${other}`}.`;
    if (status === "never tested") {
      text = missing.length
        ? `Its network has no protein from ${missing.join(" or ")}.`
        : "Its network has no self-interactions at all.";
    }
    return tag("p", {}, text);
  }

  function verdict() {
    if (untraced.length) return [`No tree traces ${untraced.join(" or ")} to ${ancestor}, so its past is unknown.`];
    if (probability == null) return [`Too improbable in ${ancestor} to be stored.`];
    return [tag("strong", {}, probabilityText(probability)), ` probability in ${ancestor}`];
  }

  function update() {
    const sections = species.map((own) => {
      const fate = fateOf(probability, own.status, !untraced.length) ?? own.status;
      const badge = tag("span", { class: "badge", "data-fate": fate }, fate);
      return tag("section", {}, tag("h3", {}, own.name, badge), detail(own));
    });
    const indirect =
      probability != null &&
      !table.rows.length &&
      "No descendant is reported to have it, so it rests on relatives’ interactions and on shared partners. ";
    const context = shared.length > 0 && `In ${ancestor} both probably bound ${listed(shared)}.`;
    element.replaceChildren(
      tag("p", { class: "verdict" }, verdict()),
      ...sections,
      tag("p", { class: "caption" }, indirect, context),
    );
  }

  update();
  return { update };
}
