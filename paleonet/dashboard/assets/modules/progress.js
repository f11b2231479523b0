// What the server is at, while it works out a comparison.

const MILLISECONDS = 400;

/**
 * @param {HTMLElement} element
 * @param {{ url: string }} data
 * @returns {Figure}
 */
export function progressFigure(element, { url }) {
  const [began, stage] = [performance.now(), tag("p", { role: "status" }, "Comparing the networks…")];
  element.append(stage, tag("progress"));

  async function ask() {
    if (!element.isConnected) return;
    const text = await fetch(url).then((answer) => answer.text(), () => null);
    if (text == null) return void element.replaceChildren("The comparison was interrupted.");
    if (text) stage.textContent = `${text}… ${Math.round((performance.now() - began) / 1000)} s`;
    setTimeout(ask, MILLISECONDS);
  }

  setTimeout(ask, MILLISECONDS);
  return {};
}
