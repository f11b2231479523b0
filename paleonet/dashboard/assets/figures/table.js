// A table that can be filtered, sorted and paged. Its download always has every row and column.
"use strict";

function tableFigure(element, { table: data, more = {}, shown, page: perPage = 8 }) {
  const table = {
    columns: [...data.columns, ...Object.keys(more)],
    rows: data.rows.map((row, i) => [...row, ...Object.values(more).map((column) => column[i])]),
  };
  const columns = shown.map((column) => {
    const [at, also] = column.keys.map((key) => table.columns.indexOf(key));
    return { ...column, at, also };
  });
  for (const column of columns) column.numeric = table.rows.some((row) => typeof row[column.at] === "number");
  for (const column of columns) column.whole = table.rows.every((row) => !(row[column.at] % 1));
  const plain = (value) => (typeof value === "object" && value ? JSON.stringify(value) : String(value ?? ""));
  let [first, filter, sorted, direction] = [0, "", null, 1];

  function cell(column, number) {
    const row = table.rows[number];
    const value = column.also == null ? row[column.at] : `${row[column.at]} – ${row[column.also]}`;
    let content = shortened(plain(value), 300);
    if (typeof value === "number") {
      const tiny = value && Math.abs(value) < 0.001;
      content = column.whole ? formatted(value) : tiny ? value.toExponential(2) : value.toFixed(3);
    }
    const inner = column.links ? tag("a", { href: column.links[number] }, content) : content;
    return tag("td", { class: column.numeric && "number", title: shortened(plain(value), 2000) }, inner);
  }

  function heading(column) {
    const onclick = () => {
      [direction, sorted, first] = [sorted === column ? -direction : 1, column, 0];
      show();
    };
    const order = sorted === column && (direction > 0 ? "ascending" : "descending");
    return tag(
      "th",
      { class: column.numeric && "number", "aria-sort": order },
      tag("button", { onclick }, column.label),
    );
  }

  function compare(a, b) {
    const [one, other] = [a, b].map((number) => table.rows[number][sorted.at]);
    if (one == null || other == null) return (one == null) - (other == null);
    const numbers = typeof one === "number" && typeof other === "number";
    return (
      direction * (numbers ? one - other : plain(one).localeCompare(plain(other), "en", { numeric: true }))
    );
  }

  function show() {
    const fits = (number) => table.rows[number].some((value) => plain(value).toLowerCase().includes(filter));
    const numbers = [...table.rows.keys()].filter(fits);
    if (sorted) numbers.sort(compare);
    const visible = numbers.slice(first, first + perPage);
    const rows = visible.map((number) =>
      tag(
        "tr",
        {},
        columns.map((column) => cell(column, number)),
      ),
    );
    body.replaceChildren(
      tag("table", {}, tag("thead", {}, tag("tr", {}, columns.map(heading))), tag("tbody", {}, rows)),
    );
    if (!rows.length) body.append(tag("p", { class: "caption" }, "No rows"));
    count.textContent = rows.length
      ? `${formatted(first + 1)} to ${formatted(first + rows.length)} of ${formatted(numbers.length)}`
      : "";
    [back.disabled, next.disabled] = [first === 0, first + perPage >= numbers.length];
  }

  const turning = (label, sign, pages) => {
    const onclick = () => {
      first += pages * perPage;
      show();
    };
    return tag("button", { "aria-label": label, onclick }, sign);
  };
  const oninput = (event) => {
    [filter, first] = [event.target.value.toLowerCase(), 0];
    show();
  };
  const [body, count] = [tag("div", { class: "rows" }), tag("span")];
  const [back, next] = [turning("Previous rows", "‹", -1), turning("Next rows", "›", 1)];
  const finder = tag("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter the rows",
    oninput,
  });
  furnish(element, {}, [
    body,
    table.rows.length > perPage && tag("div", { class: "pager" }, finder, count, back, next),
  ]);
  show();
  return {};
}
