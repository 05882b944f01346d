// Sorts a report's tables in place. The live pages sort on the server, which has every row.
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
