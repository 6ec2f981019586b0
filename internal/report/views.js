// The views that Default:: asks for: only the first rows, or all with searching and sorting.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const make = (name, properties) => Object.assign(document.createElement(name), properties);

  const shorten = (table, count) => {
    const rows = all("tbody tr", table);
    const later = rows.slice(count);
    if (!later.length) return;
    const button = make("button", { className: "rest", textContent: `Show all ${rows.length.toLocaleString()} rows` });
    for (const row of later) row.classList.add("later");
    button.onclick = () => {
      for (const row of later) row.classList.remove("later");
      button.remove();
    };
    table.parentElement.after(button);
  };

  // Totals are hidden while they are not those of the rows in view.
  const addSearch = (table) => {
    const box = make("input", { className: "search", type: "search", placeholder: "Search", ariaLabel: "Search the rows" });
    const texts = all("tbody tr", table).map((row) => [row, [...row.cells].map((cell) => cell.textContent).join("\t").toLowerCase()]);
    box.oninput = () => {
      const words = box.value.toLowerCase().split(" ").filter(Boolean);
      table.classList.toggle("searched", words.length > 0);
      for (const [row, text] of texts) row.classList.toggle("unmatched", !words.every((word) => text.includes(word)));
    };
    table.parentElement.before(box);
  };

  const columnOf = (cell) => (cell.previousElementSibling ? columnOf(cell.previousElementSibling) + cell.previousElementSibling.colSpan : 0);
  const sortKey = (row, column) => {
    let at = 0;
    const cell = [...row.cells].find((cell) => (at += cell.colSpan) > column);
    return { row, number: Number(cell?.dataset.value), text: cell?.textContent ?? "" };
  };
  const collator = new Intl.Collator(undefined, { numeric: true });
  const compare = (a, b) => isNaN(a.number) - isNaN(b.number) || a.number - b.number || collator.compare(a.text, b.text);

  // A click on a heading sorts up, the next down, and the third restores the report's order.
  const addSorting = (table) => {
    const rows = all("tbody tr", table);
    const headings = all("thead tr:last-child th:not([colspan])", table);
    for (const heading of headings) {
      Object.assign(heading, { ariaSort: "none", tabIndex: 0, onkeydown: (event) => event.key === "Enter" && heading.click() });
      heading.onclick = () => {
        const [order, sign] = { none: ["ascending", 1], ascending: ["descending", -1], descending: ["none", 0] }[heading.ariaSort];
        for (const other of headings) other.ariaSort = other === heading ? order : "none";
        table.classList.toggle("sorted", sign !== 0);
        const column = columnOf(heading);
        const keys = rows.map((row) => sortKey(row, column)).sort((a, b) => sign * compare(a, b));
        for (const { row } of keys) table.tBodies[0].append(row);
      };
    }
  };

  for (const table of all("table[data-view]")) {
    const view = Number(table.dataset.view);
    if (view > 0) shorten(table, view);
    else for (const add of [addSearch, addSorting]) add(table);
  }
})();
