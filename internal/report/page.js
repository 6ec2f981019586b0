// The page is whole without this script, which adds tabs, folding groups and pinned columns.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];

  const tabs = all(".sheets a");
  const show = (hash) => {
    const chosen = tabs.find((tab) => tab.hash === hash) ?? tabs[0];
    for (const tab of tabs) {
      tab.ariaCurrent = tab === chosen ? "page" : null;
      document.querySelector(tab.hash).classList.toggle("current", tab === chosen);
    }
  };
  for (const tab of tabs) {
    tab.onclick = (event) => {
      event.preventDefault();
      show(tab.hash);
      history.replaceState(null, "", tab.hash);
    };
  }
  document.body.classList.toggle("tabbed", tabs.length > 0);
  show(location.hash);
  addEventListener("hashchange", () => show(location.hash));

  // A table that fits scrolls with the page. A wider one scrolls in its frame, first columns pinned.
  // Its edge fades while there is more to see, so that a figure cut short is not taken for a whole one.
  const fade = (frame) => frame.classList.toggle("more", frame.scrollLeft + frame.clientWidth < frame.scrollWidth - 2);
  const fit = (frame) => {
    const table = frame.firstElementChild;
    const fits = table.offsetWidth <= frame.offsetWidth;
    frame.classList.toggle("fits", fits);
    fade(frame);
    if (fits) return;
    const places = [];
    for (const row of table.rows) {
      let left = 0;
      for (const cell of row.querySelectorAll(":scope > :first-child, :scope > .caption")) {
        if (left + cell.offsetWidth > frame.offsetWidth * 0.6) break;
        places.push([cell, left]);
        left += cell.offsetWidth;
      }
    }
    for (const cell of all(".pinned", table)) cell.classList.remove("pinned");
    for (const [cell, left] of places) {
      cell.classList.add("pinned");
      cell.style.left = left + "px";
    }
  };
  const sizes = new ResizeObserver((entries) => requestAnimationFrame(() => entries.forEach((entry) => fit(entry.target))));

  // A row's group is the run of deeper rows that it leads or follows.
  for (const table of all(".frame table")) {
    const rows = all("tbody tr, tfoot tr", table);
    const level = (row) => Number(row?.dataset.level ?? -1);
    const covers = new Map(); // for each row, how many folded groups hold it
    const cover = (row, change) => {
      covers.set(row, (covers.get(row) ?? 0) + change);
      row.hidden = covers.get(row) > 0;
    };
    rows.forEach((row, at) => {
      if (level(row) < 0 || !row.cells.length) return;
      const step = "follows" in row.dataset ? -1 : 1;
      const group = [];
      for (let i = at + step; level(rows[i]) > level(row); i += step) group.push(rows[i]);
      if (!group.length) return;
      const button = document.createElement("button");
      button.className = "fold";
      button.ariaLabel = "Show or hide the rows of this group";
      button.ariaExpanded = "true";
      button.onclick = (event) => {
        event.stopPropagation();
        const folding = button.ariaExpanded === "true";
        button.ariaExpanded = String(!folding);
        for (const member of group) cover(member, folding ? 1 : -1);
      };
      row.cells[0].prepend(button);
      table.classList.add("outline");
      if (group.every((member) => level(member) > Number(table.dataset.level))) button.click();
    });
  }

  for (const frame of all(".frame")) {
    fit(frame);
    sizes.observe(frame);
    frame.onscroll = () => fade(frame);
  }
})();
