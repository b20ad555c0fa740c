"use strict";

function duration(days) {
  const size = Math.abs(days);
  if (size < 2) return `${(24 * days).toFixed(0)}\u00a0h`;
  if (size < 365.25) return `${days.toFixed(size < 10 ? 1 : 0)}\u00a0d`;
  return `${(days / 365.25).toFixed(size < 3652.5 ? 1 : 0)}\u00a0yr`;
}

// Only one page of rows is ever in the document, so a table's length costs little.
function showTable(box) {
  const { columns, rows, pageRows } = JSON.parse(box.querySelector("script").textContent);
  const [search, pager, previous, next, status, head, body] = [
    "input", ".pager", ".previous", ".next", "output", "thead tr", "tbody",
  ].map((selector) => box.querySelector(selector));
  const isNumber = (column) => column.decimals !== null || column.digits !== null || column.unit !== null;
  // Whole numbers are ids and counts. Searching the others would match an id by chance.
  const searched = columns.map((column) => !isNumber(column) || column.decimals === 0);
  let ordered = rows.map((cells) => ({
    cells,
    text: cells.filter((_, index) => searched[index]).join("\n").toLowerCase(),
  }));
  let found = ordered;
  let first = 0;
  const choices = [];

  function offerChoice(column, index) {
    const counts = new Map();
    for (const cells of rows) if (cells[index] !== null) counts.set(cells[index], (counts.get(cells[index]) ?? 0) + 1);
    if (counts.size < 2) return;
    const menu = box.querySelector(".filters").appendChild(document.createElement("select"));
    menu.ariaLabel = column.title;
    menu.add(new Option(`Any ${column.title.toLowerCase()}`));
    for (const [value, count] of [...counts].sort((a, b) => b[1] - a[1])) {
      menu.add(new Option(`${value} (${count.toLocaleString("en")})`, value));
    }
    menu.addEventListener("change", filter);
    choices.push({ menu, index });
  }

  function cellText(value, column) {
    if (value === null) return "";
    if (!isNumber(column)) return value;
    if (column.unit === "days") return duration(value).replace("-", "−");
    if (column.unit === "share") return `${(100 * value).toFixed(0)}\u00a0%`;
    const inDigits = column.digits !== null && Math.abs(value) < 10 ** (column.digits - 1);
    const text = inDigits ? value.toPrecision(column.digits) : value.toFixed(column.decimals ?? 0);
    return text.replace("-", "−");
  }

  function draw() {
    body.replaceChildren();
    for (const { cells } of found.slice(first, first + pageRows)) {
      const row = body.insertRow();
      columns.forEach((column, index) => {
        const cell = row.insertCell();
        cell.textContent = cellText(cells[index], column);
        cell.className = isNumber(column) ? "number" : column.wide ? "wide" : "";
      });
    }
    const [from, to, all] = [first + 1, first + body.rows.length, found.length].map((n) => n.toLocaleString("en"));
    status.value = found.length ? `${from}–${to} of ${all}` : "No row matches";
    pager.hidden = found.length > 0 && found.length <= pageRows;
    previous.disabled = first === 0;
    next.disabled = first + pageRows >= found.length;
  }

  function filter() {
    const words = search.value.toLowerCase().split(/\s+/);
    const chosen = choices.filter(({ menu }) => menu.selectedIndex > 0).map(({ menu, index }) => [index, menu.value]);
    found = ordered.filter(({ cells, text }) =>
      chosen.every(([index, value]) => cells[index] === value) && words.every((word) => text.includes(word)));
    first = 0;
    draw();
  }

  function sortBy(index, heading) {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of head.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    // Dates need no collation, which takes several times as long.
    const plain = isNumber(columns[index]) || rows.every((cells) => /^\d{4}-\d\d-/.test(cells[index] ?? "0000-00-"));
    const compare = plain ? (a, b) => (a > b) - (a < b) : new Intl.Collator("en", { numeric: true }).compare;
    ordered.sort((left, right) => {
      const a = left.cells[index];
      const b = right.cells[index];
      // Blanks come last in either direction.
      return a === null || b === null ? (a === null) - (b === null) : sign * compare(a, b);
    });
    filter();
  }

  function turn(pages) {
    first += pages * pageRows;
    draw();
  }

  columns.forEach((column, index) => {
    const heading = head.appendChild(document.createElement("th"));
    heading.scope = "col";
    heading.className = isNumber(column) ? "number" : "";
    const button = heading.appendChild(document.createElement("button"));
    button.textContent = column.title;
    button.addEventListener("click", () => sortBy(index, heading));
    if (column.choice) offerChoice(column, index);
  });
  search.hidden = rows.length <= 10 && rows.length <= pageRows;
  search.addEventListener("input", filter);
  previous.addEventListener("click", () => turn(-1));
  next.addEventListener("click", () => turn(1));
  draw();
}

document.querySelectorAll(".table").forEach(showTable);
