import assert from "node:assert/strict";
import { test } from "node:test";
import { open, soon, wordsOf } from "./bench.js";

/** Checks the panel's tree against the command line's, whose first line has the points that the panel has above the tree. */
async function explains(b, question) {
  const printed = wordsOf(
    b
      .printed(`Why ${question}`)
      .replace(/[├└│]/g, "")
      .replace(/ \| [^\]]*/, ""),
  );
  const want = printed.filter((line) => !line.startsWith("Depth and Rows"));
  await soon(async () =>
    assert.deepEqual(
      (await b.page.locator(".node").allInnerTexts()).map((text) => wordsOf(text).join(" ")),
      want,
    ),
  );
}

test("a figure opens its Why, then its records, then a record's rules", async (t) => {
  const b = await open(t, { example: "commission", file: "commission.v4" });
  await b.figure("11,112").click();
  await explains(b, "[Commission | Team:North Rep:N3]");
  await b.picture("why");
  await b.button("Show more detail").click();
  await explains(b, "[Commission | Team:North Rep:N3] Depth 8 Rows 20");

  await b.page.getByRole("button", { name: "7 records of Deal" }).click();
  const records = b.printed("Show Deal Earned Signed Rep Product Amount Rate RateRule Where Rep:N3 To CSV").trim().split("\n").slice(1);
  const listed = () =>
    b.page.locator(".panel tbody tr").evaluateAll((rows) =>
      rows.map((row) =>
        [...row.cells]
          .slice(1)
          .map((cell) => cell.textContent.replace(",", ""))
          .join(","),
      ),
    );
  await soon(async () => assert.deepEqual(await listed(), records));
  await b.picture("records");

  await b.button("deals.csv:34").click();
  const [, winner, losers] = /(plan.xlsx:\d+) .*; beats (.*)/.exec(b.printed("Why [Deal:33 Rate]"));
  await b.sees(".contest .won", winner);
  assert.deepEqual((await b.page.locator(".contest li:not(.won) a").allTextContents()).sort(), losers.split(", ").sort());
  await b.picture("record");

  await b.page.getByRole("link", { name: winner }).click();
  await soon(async () => assert.deepEqual(await b.page.locator(".rules td:first-child").allTextContents(), [winner]));
});

test("a Why goes through several measures, and is in the address", async (t) => {
  const b = await open(t, { example: "month-end", file: "close.v4" });
  await b.figure("-1,911").click();
  await b.page.reload();
  await explains(b, "[Variance | Code:6300 UMonth:202503]");
  await b.sees(".subject", "Code is 6300 · Month is 2025-03");
  await b.picture("why-variance");
  await b.page.getByRole("link", { name: "rates.csv:5" }).click();
  await b.sees(".rules td", "Currency GBP, From 2025-03-01");
  await b.page.goBack();

  await b.type("Show Actual");
  await b.figure(b.report("Show Actual")[0]).click();
  await b.page.getByRole("button", { name: "67 records of Posting" }).click();
  await b.button("Next page").click();
  await b.sees(".pager", "51–67 of 67");
  assert.equal(await b.page.locator(".panel tbody td").first().innerText(), "ledger.csv:52");
});
