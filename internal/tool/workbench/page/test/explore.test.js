import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { narrow, open, soon } from "./bench.js";

const commission = { example: "commission", file: "commission.v4" };
const monthEnd = { example: "month-end", file: "close.v4" };
const first = { example: "first", file: "main.v4" };

test("the program's Shows are views, and write no file", async (t) => {
  const b = await open(t, monthEnd);
  const statement = "Show Name Actual Budget Variance LastYear YearToDate By Code Where UMonth:#m# NoTotals";
  await b.shows(`${statement} Title "Profit and loss, in euros"`);
  await b.sees(".chip", "Month is 2025-03");
  await b.picture("hierarchy");
  await b.page.getByRole("link", { name: "Offices" }).click();
  await b.shows('Show Actual Budget By Office Across UMonth Where UYear:2025 Title "Offices"');
  await b.picture("across");
  await b.page.getByRole("link", { name: "Trend" }).click();
  await b.page.locator(".chart.line svg").first().waitFor();
  await b.picture("chart");
  assert.throws(() => b.read("close.xlsx"), /ENOENT/);
});

test("lists make a Show, which Back and a bookmark bring again", async (t) => {
  const b = await open(t, commission);
  await b.shows('Show Deal Amount Commission By Team Rep Title "Commission, January to June 2025"');
  await b.picture("explore");
  await b.button("Remove Deal").click();
  await b.button("Remove Amount").click();
  await b.button("Remove Rep").click();
  await b.pick("Add a measure", "Proposed");
  await b.pick("Add rows", "Product");
  await b.button("Group by Product first").click();
  await b.pick("Choose what goes across", "Quarter");
  const pivot = "Show Commission Proposed By Product Team Across UQuarter";
  await b.shows(pivot);

  await b.pick("Add a filter", "Rep");
  await b.page.getByRole("checkbox", { name: "N1" }).check();
  await b.page.getByRole("checkbox", { name: "S2" }).check();
  await b.picture("filter");
  await b.button("Apply").click();
  await b.shows(`${pivot} Where Rep:N1,S2`);
  await b.button("Change Rep is N1 or S2").click();
  await b.page.getByRole("checkbox", { name: "N1" }).uncheck();
  await b.button("Apply").click();
  await b.pick("Add a filter", "Month");
  await b.page.getByRole("checkbox", { name: "2025-05" }).check();
  await b.page.getByRole("checkbox", { name: "2025-02" }).check();
  await b.button("All from 2025-02 to 2025-05").click();
  await b.shows(`${pivot} Where Rep:S2 UMonth:202502..202505`);

  await b.page.goBack();
  await b.page.reload();
  await b.shows(`${pivot} Where Rep:S2`);
  await b.button("Copy").click();
  assert.equal(await b.page.evaluate(() => navigator.clipboard.readText()), `${pivot} Where Rep:S2`);
});

test("a scenario is a filter", async (t) => {
  const b = await open(t, commission);
  await b.pick("Add a filter", "Scenario");
  await b.page.getByRole("checkbox", { name: "Proposal" }).check();
  await b.button("Apply").click();
  await b.shows("Show Deal Amount Commission By Team Rep Where Scenario:Proposal");
});

test("a pivot without rows is a total, and a list can become a pivot", async (t) => {
  const b = await open(t, commission);
  await b.button("Remove Rep").click();
  await b.button("Remove Team").click();
  await b.shows("Show Deal=Total(Deal..) Amount Commission");
  await b.page.getByRole("link", { name: "Deal 40" }).click();
  await b.sees(".grid td", "deals.csv:2");
  await b.pick("Add a field", "Earned");
  await b.sees(".grid th", "Earned");
  await b.picture("list");
  await b.pick("Add rows", "Team");
  await b.shows("Show Deal Amount Earned By Team");
});

test("headings sort, and Top keeps the first rows", async (t) => {
  const b = await open(t, first);
  const pivot = "Show Revenue By Region Across UMonth";
  await b.button("2025-03").click();
  await b.shows(`${pivot} Sort [Revenue | UMonth:202503]`);
  await b.button("Total").click();
  await b.shows(`${pivot} Sort Revenue`);
  await b.page.keyboard.press("Enter"); // the heading has kept the focus
  await b.shows(`${pivot} Sort Revenue Ascending`);
  await b.button("Total").click();
  await b.shows(pivot);
  await b.type("Show Revenue By Day");
  await b.pick("Add rows", "Top 5");
  await b.shows("Show Revenue By Day Top 5");
});

test("subtotals and hierarchies fold", async (t) => {
  const b = await open(t, monthEnd);
  const statement = b.report("Show Name Actual Budget Variance LastYear YearToDate By Code Where UMonth:#m# NoTotals");
  await b.button("Fold 30").click();
  await soon(async () => assert.deepEqual(await b.rows(), statement.toSpliced(2, 3)));

  await b.type("Show Actual By Office UYear");
  await b.shows("Show Actual By Office UYear");
  await b.button("Fold all").click();
  const offices = b.report("Show Actual By Office");
  await soon(async () => assert.deepEqual(await b.rows(), offices));
  await b.button("Unfold Lyon").click();
  const years = b.report("Show Actual By Office UYear");
  await soon(async () => assert.deepEqual(await b.rows(), [offices[0], ...years.slice(3)]));
});

test("a chart has the table's figures, and the downloads are the command line's", async (t) => {
  const b = await open(t, first);
  await b.type("Show Revenue By Region");
  await b.shows("Show Revenue By Region");
  await b.button("Bar").click();
  const tips = b.report("Show Revenue By Region NoTotals").map((row) => row.replace(" ", " · Revenue: "));
  await soon(async () => assert.deepEqual(await b.page.locator(".chart rect title").allTextContents(), tips));
  await b.button("Pie").click();
  await b.sees(".pie .shares", "915.60");
  assert.notEqual(
    await b.page
      .locator(".shares i")
      .first()
      .evaluate((i) => i.style.background),
    "",
  );
  await b.picture("pie");
  await b.button("Table").click();
  await b.shows("Show Revenue By Region");

  const saved = async (name) => {
    const [download] = await Promise.all([b.page.waitForEvent("download"), b.button(name).click()]);
    return { name: download.suggestedFilename(), content: readFileSync(await download.path()) };
  };
  const csv = await saved("Download as CSV");
  assert.equal(csv.name, "Revenue by Region.csv");
  assert.equal(csv.content.toString(), b.printed("Show Revenue By Region To CSV"));
  const book = await saved("Download as Excel");
  assert.equal(book.name, "Revenue by Region.xlsx");
  assert.match(b.printed('Load "got.xlsx" As Got\nShow Got To CSV', { "got.xlsx": book.content }), /East,915.6\nNorth,474\nWest,715\n/);
});

test("loading, errors and empty results say what they are", async (t) => {
  const b = await open(t, first);
  await b.shows("Show Revenue By Region Across UMonth");
  await b.type("Show Revenue By Regoin");
  await b.sees("[role=alert]", "did you mean Region?");
  assert.deepEqual(await b.rows(), []);
  await b.picture("error");
  await b.type('Show Revenue By Region To "out.csv"');
  await b.sees("[role=alert]", "can only read the model");
  await b.type("Show Revenue By Product Where Region:Eest");
  await b.sees(".nothing", "No rows");
  await b.sees(".warn", "did you mean East?");
  await b.picture("nothing");

  const held = [];
  await b.page.route("**/api/show", (route) => held.push(route));
  await b.page.goto(b.page.url().split("#")[0]);
  await b.sees(".result .loading", "Working it out");
  await b.picture("loading");
  await soon(() => held[0].continue());
  await b.shows("Show Revenue By Region Across UMonth");
});

test("the keyboard alone picks, moves and asks why", async (t) => {
  const b = await open(t, first);
  const { keyboard } = b.page;
  const press = async (...keys) => {
    for (const key of keys) await keyboard.press(key);
  };
  const tabTo = async (label) => {
    for (let i = 0; i < 40; i++) {
      await keyboard.press("Tab");
      if ((await b.page.evaluate(() => document.activeElement.ariaLabel)) === label) return;
    }
    assert.fail(`Tab never reaches ${label}`);
  };
  await b.shows("Show Revenue By Region Across UMonth");
  await tabTo("Add rows");
  await press("Enter");
  await b.picture("menu");
  await keyboard.type("prod");
  await press("Enter");
  await b.shows("Show Revenue By Region Product Across UMonth");
  await tabTo("Revenue by Region, Product and Month");
  await press("ArrowDown", "ArrowRight", "ArrowRight", "ArrowRight", "Enter");
  await b.sees(".subject", "Region is East · Product is Brackets · Month is 2025-04");
  await press("Escape");
  await b.page.locator("[role=grid]:focus").waitFor();
  await press("End", "Enter");
  await b.sees(".subject output", "1,053.60");
});

test("a narrow screen has it all, and never scrolls sideways", async (t) => {
  const b = await open(t, { ...monthEnd, viewport: narrow });
  const fits = async () => {
    await b.settled();
    assert.equal(await b.page.evaluate(() => document.documentElement.scrollWidth), narrow.width);
  };
  await b.pick("Add rows", "Office");
  await b.sees(".grid th", "Office");
  await fits();
  await b.page.goBack();
  await b.figure("-1,911").click();
  await b.sees(".node", "[Variance]");
  await fits();
  await b.page.goBack();
  await b.page.getByRole("link", { name: "Rules" }).click();
  await b.sees(".rules td", "rates.csv:2");
  await fits();
});
