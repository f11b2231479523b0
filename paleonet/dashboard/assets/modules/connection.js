// Says so when the server does not answer, of which Dash tells only the browser's console.

const banner = tag("p", { class: "notice error connection", role: "alert" });

/** @param {number} status 0 for no answer */
function problem(status) {
  const command = document.querySelector("header .place")?.getAttribute("data-command") ?? "`paleonet serve`";
  return status
    ? `The dashboard’s server answered with error ${status}. See its terminal, and reload this page.`
    : `The dashboard’s server does not answer. Start it again with ${command}, and reload this page.`;
}

new PerformanceObserver((list) => {
  for (const request of /** @type {PerformanceResourceTiming[]} */ (list.getEntries())) {
    if (!request.name.startsWith(location.origin)) continue;
    // Not every browser gives the status.
    const status = request.responseStatus ?? (request.responseStart && 200);
    if (status && status < 400) banner.remove();
    else document.body.appendChild(banner).textContent = problem(status);
  }
}).observe({ type: "resource" });
