import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./bench.js";

test("the page follows the files, and keeps the last good model", async (t) => {
  const b = await open(t, { example: "first", file: "main.v4" });
  const view = "Show Revenue By Region Across UMonth";
  await b.shows(view);
  b.write("sales.csv", `${b.read("sales.csv")}2025-05-02,South,Bolts,1000,2.50\n`);
  await b.shows(view);
  b.write("discounts.csv", b.read("discounts.csv").replace("5%", "7%"));
  await b.shows(view);

  const good = await b.rows();
  const program = b.read("main.v4");
  b.write("main.v4", program.replace("For Sale", "For Sael"));
  await b.sees("[role=alert]", "main.v4:3");
  await b.settled();
  assert.deepEqual(await b.rows(), good);
  await b.picture("live-error");
  b.write("main.v4", program.replace("By Region", "By Product"));
  await b.shows("Show Revenue By Product Across UMonth");
  assert.equal(await b.page.getByRole("alert").count(), 0);

  b.server.kill();
  await b.sees("[role=alert]", "Is v4 serve still running?");
});

test("a program that has never run shows its error, and then its model", async (t) => {
  const b = await open(t, { files: { "model.v4": 'Load "later.csv" As Sale\n' }, file: "model.v4" });
  await b.sees("[role=alert]", "later.csv");
  await b.picture("never-run");
  b.write("later.csv", "Region,Qty\nEast,1\nEast,2\nWest,4\n");
  await b.shows("Show Qty Sale=Total(Sale..) By Region");
});
