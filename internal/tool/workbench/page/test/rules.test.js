import assert from "node:assert/strict";
import { test } from "node:test";
import { open, soon } from "./bench.js";

test("a rule table has its Audit", async (t) => {
  const b = await open(t, { example: "commission", file: "commission.v4" });
  await b.page.getByRole("link", { name: "Rules" }).click();
  await b.sees(".findings", "Never used: plan.xlsx:8");
  const rows = await b.page
    .locator(".rules tbody tr")
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.querySelector("input")?.value ?? cell.textContent).join(",")));
  const audit = b.printed("Audit Deal.Rate To CSV").replaceAll('"', "").trim().split("\n").slice(1);
  assert.deepEqual(rows.slice(0, audit.length), audit);
  assert.equal(rows.length, 9);
  await b.picture("rules");
  await b.page.getByLabel("Search the rules").fill("no such thing");
  await b.sees(".nothing", "No rule has that");
});

test("a what-if shows base, new and difference, and writes no file", async (t) => {
  const b = await open(t, { example: "first", file: "main.v4" });
  const rules = b.read("discounts.csv");
  const changed = { "discounts.csv": rules.replace("8%", "21%") };
  const view = "Show Revenue By Region Across UMonth";
  await b.page.getByRole("link", { name: "Rules" }).click();
  const result = b.page.getByLabel("Result of discounts.csv:4");
  await result.fill("lots");
  await result.press("Enter");
  await b.sees("[role=alert]", "want a number");
  await result.fill("21%");
  await result.press("Enter");

  // East has 120 at 2.50 in March, and 150 at 4.20 in April, of which 13% more is given away.
  await soon(async () => assert.equal((await b.rows())[0], "East 336.00 297.00 -39.00 579.60 497.70 -81.90 915.60 794.70 -120.90"));
  await b.picture("what-if");
  await b.page.getByRole("link", { name: "Explore" }).click();
  await b.page.reload();
  await b.figure("915.60").click();
  await b.sees(".node", "2 records at 0.08");
  await b.figure("794.70").click();
  await b.sees(".node", "2 records at 0.21:");
  await b.picture("what-if-why");
  await b.button("Close").click();

  await b.button("New").click();
  const expected = b.report(view, changed);
  await soon(async () => assert.deepEqual(await b.rows(), expected));
  await b.button("Base").click();
  await b.shows(view);
  assert.equal(b.read("discounts.csv"), rules);

  b.write("discounts.csv", rules.replace("East", "West,100,9%\nEast"));
  await b.sees("[role=alert]", "the rule at discounts.csv:4 is now");
  await b.button("Reset").click();
  await b.shows(view);
});
