// The checks of report-page.sh, run on the page in the frame.
onload = async () => {
  const frame = document.querySelector("iframe");
  const view = frame.contentWindow;
  let page = frame.contentDocument;
  const failures = [];
  let count = 0;
  const check = (what, holds) => (count++, holds || failures.push(what));
  const all = (selector) => [...page.querySelectorAll(selector)];
  const shown = (selector) => all(selector).filter((element) => element.getClientRects().length > 0);
  const box = (element) => element.getBoundingClientRect();
  const number = (cell) => Number(cell.textContent.replaceAll(",", ""));
  const load = async (name, width) => {
    await new Promise((onload) => Object.assign(frame, { onload, width, src: name }));
    page = frame.contentDocument;
  };
  const total = Number(document.body.dataset.total);

  try {
    const rows = shown("tbody tr");
    check("nine details and three subtotals", rows.length === 12 && shown(".recap").length === 3);
    check("the total is the data's", number(shown("tfoot td")[2]) === total);
    check("figures stand at the right", rows.every((row) => view.getComputedStyle(row.cells[2]).textAlign === "right"));
    const color = (sign) => view.getComputedStyle(rows.map((row) => row.cells[5]).find((cell) => cell.textContent[0] === sign)).color;
    check("the colour depends on the value", color("-") !== color("+"));
    check("markup shows as text", rows[2].cells[1].innerText.startsWith("<img src=x") && all("td img, td b").length === 0 && !view.ran);
    check("nothing is fetched", all("[src], link").length === 0);

    const bars = shown(".bar rect");
    const size = (bar) => box(bar).width * box(bar).height;
    const sales = shown(".recap").map((row) => number(row.cells[2]));
    check("a bar for each region and series", bars.length === 6);
    check("bars are to scale", Math.abs(size(bars[0]) / size(bars[2]) - sales[0] / sales[2]) < 0.02);
    check("a slice for each region", shown(".pie path").length === 3);

    view.scrollTo(0, view.scrollY + box(rows[2]).top);
    check("the heading stays in view", Math.abs(box(shown("thead")[0]).top) < 1);
    shown(".fold")[0].click();
    check("a group folds", shown("tbody tr").length === 9);

    all(".sheets a")[1].click();
    check("the second sheet has the months", shown("tbody tr").length === 12 && shown("tbody td")[0].textContent === "Jan");
    check("the cross-tabulation adds up", number(shown("tfoot td").at(-1)) === total);
    check("a point for each month and region", shown(".line circle").length === 36);

    await load("sales.html?phone", 360);
    check("a wide table pins its first column", shown(".pinned").length === 14 && shown(".more").length === 1);
    check("a phone does not scroll sideways", page.documentElement.scrollWidth <= view.innerWidth);

    await load("view4.html", 1200);
    check("a short view has four rows", shown("tbody tr").length === 4);
    shown(".rest")[0].click();
    check("its button shows the rest", shown("tbody tr").length === 12);

    await load("view-1.html", 1200);
    const variances = () => shown("tbody tr").map((row) => number(row.cells[4]));
    shown("th")[4].click();
    check("a heading sorts the details by value", variances().length === 9 && variances().every((v, i, list) => !i || list[i - 1] <= v));
    Object.assign(shown(".search")[0], { value: "europe" }).oninput();
    check("a search hides other rows, and the total", shown("tbody tr").length === 3 && shown("tfoot").length === 0);
  } catch (error) {
    failures.push(String(error));
  }
  document.querySelector("pre").textContent = failures.length ? "failed: " + failures.join("; ") : `passed ${count} checks`;
};
