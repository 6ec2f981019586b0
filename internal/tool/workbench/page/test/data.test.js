import assert from "node:assert/strict";
import { test } from "node:test";
import { open, soon } from "./bench.js";

test("a bare CSV file opens on its figures", async (t) => {
  const b = await open(t, { example: "first", file: "sales.csv" });
  await b.shows("Show Qty Records=Total(Records..) By Region");
  await b.picture("csv");
  await b.page.getByRole("link", { name: "Records 7" }).click();
  await b.figure("sales.csv:3").click();
  await b.sees(".fields", "Hinges");
});

test("markup in the data stays text", async (t) => {
  const name = '<img src=x onerror="window.ran=1"><b>&amp;</b>';
  const cell = `"${name.replaceAll('"', '""')}"`;
  const files = {
    "model.v4": 'Set Strict\nLoad "sales.csv" As Sale\nRules "rates.csv" For Sale Gives Rate\nShow Qty By Name Chart Pie\n',
    "sales.csv": `Name,Qty\n${cell},3\nplain\u0001,4\n`,
    "rates.csv": `Name,Rate\n,1\n${cell},2\n`,
  };
  const b = await open(t, { files, file: "model.v4" });
  const isText = async (selector) => {
    await b.sees(selector, name);
    assert.equal(await b.page.locator(".screen img").count(), 0);
    assert.equal(await b.page.evaluate(() => window.ran), undefined);
  };
  await isText(".chart");
  await isText(".grid td");
  await b.pick("Add a filter", "Name");
  await b.page.getByRole("checkbox", { name }).check();
  await b.button("Apply").click();
  await isText(".chip");
  await b.settled();
  await b.figure("3").click();
  await isText(".subject");
  await b.page.getByRole("link", { name: "Rules" }).click();
  await isText(".rules td");
});

test("100,000 rows scroll, and an axis of 100,000 values is searched", async (t) => {
  const customers = Array.from({ length: 100_000 }, (_, i) => `C${String(i).padStart(6, "0")}`);
  const lines = customers.map((customer, i) => `${customer},Z${i % 7},${(i * 7919) % 10007}`);
  const b = await open(t, { files: { "big.csv": `Customer,Zone,Qty\n${lines.join("\n")}\n` }, file: "big.csv" });
  const report = b.report("Show Qty By Customer");
  await b.type("Show Qty By Customer");
  await b.sees(".aside", "100,000 rows");
  const hasRows = (wanted) =>
    soon(async () => {
      const rows = await b.rows();
      const start = report.indexOf(rows[0]);
      assert.ok(rows.length < 100 && rows.includes(report[wanted]), `rows from ${rows[0]}`);
      assert.deepEqual(rows, [...report.slice(start, start + rows.length - 1), report.at(-1)]);
    });
  await hasRows(0);
  await b.page.locator(".grid").evaluate((frame) => frame.scrollTo(0, frame.scrollHeight / 2));
  await hasRows(50_000);
  await b.picture("long");
  await b.page.getByRole("grid").press("End");
  await hasRows(99_999);
  await b.page.getByRole("grid").press("ArrowUp");
  await b.page.getByRole("grid").press("ArrowRight");
  await b.page.getByRole("grid").press("Enter");
  await b.sees(".subject", "Customer is C099999");

  await b.pick("Add a filter", "Customer");
  await b.sees(".pager", "1–100 of 100,000");
  await b.picture("long-axis");
  await b.page.getByLabel("Search Customer").fill("87654");
  await b.page.getByRole("checkbox", { name: "C087654" }).check();
  await b.button("Apply").click();
  await b.shows("Show Qty By Customer Where Customer:C087654");

  await b.type("Show Qty By Zone");
  await b.pick("Choose what goes across", "Customer");
  await b.sees("[role=alert]", "put that axis after By");
  await b.button("Remove Customer").click();
  await b.shows("Show Qty By Zone");
});

test("a table taller than a browser allows still reaches its last row", async (t) => {
  const lines = Array.from({ length: 400_000 }, (_, i) => `${i + 1},1`);
  const b = await open(t, { files: { "big.csv": `Id,Qty\n${lines.join("\n")}\n` }, file: "big.csv" });
  await b.sees(".aside", "400,000 rows");
  await b.page.locator(".grid").evaluate((frame) => frame.scrollTo(0, frame.scrollHeight));
  const last = b.figure("big.csv:400001");
  await last.waitFor();
  const [row, frame] = [await last.boundingBox(), await b.page.locator(".grid").boundingBox()];
  assert.ok(row.y > frame.y && row.y + row.height <= frame.y + frame.height, "the last row is in view");
});

test("a very wide table shows its columns some at a time", async (t) => {
  const lines = Array.from({ length: 200 }, (_, i) => `K${1000 + i},Z${i % 2},${i}`);
  const b = await open(t, { files: { "wide.csv": `Key,Zone,Qty\n${lines.join("\n")}\n` }, file: "wide.csv" });
  await b.type("Show Qty By Zone Across Key");
  await b.page.getByRole("button", { name: "120 of 202 columns" }).click();
  await b.shows("Show Qty By Zone Across Key");
  await b.page.locator(".grid.more").waitFor();
});
