// Sorts and filters a report's tables in place. The live pages do both on the server, which has every row.
document.addEventListener("click", event => {
  const header = event.target.closest("th:has(button)");
  if (!header) return;
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of header.parentElement.cells) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const text = row => row.cells[header.cellIndex].textContent;
  const compare = (a, b) => header.classList.contains("number") ? a - b : a.localeCompare(b);
  body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || sign * compare(text(a), text(b))));
});

/** @param {HTMLTableRowElement} row @param {string} condition @param {string[]} names @returns {boolean} */
function meets(row, condition, names) {
  const parts = condition.toLowerCase().match(/^([^=!<>~]+)(==|!=|<=|>=|[=<>~])(.*)$/);
  if (!parts) return row.textContent.toLowerCase().includes(condition.toLowerCase());
  const cell = row.cells[names.indexOf(parts[1].trim())]?.textContent.toLowerCase() ?? "", wanted = parts[3].trim();
  const [a, b] = [parseFloat(cell), parseFloat(wanted)], same = cell === wanted || a === b;
  return { "=": same, "==": same, "!=": !same, "~": cell.includes(wanted), "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b }[parts[2]];
}

document.addEventListener("input", event => {
  const table = event.target.closest(".board").querySelector("table");
  const names = [...table.tHead.rows[0].cells].map(cell => cell.textContent);
  const conditions = event.target.value.split(",").map(condition => condition.trim());
  for (const row of table.tBodies[0].rows) row.hidden = !conditions.every(condition => meets(row, condition, names));
});
