// What the tests share: a browser, a served copy of an example, and the command line's figures for it. $V4 is the program.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, before } from "node:test";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const v4 = process.env.V4 ?? "v4";
const examples = join(fileURLToPath(import.meta.url), "../../../../../../examples");
const patience = 30_000;
export const wide = { width: 1440, height: 860 };
export const narrow = { width: 390, height: 780 };

let browser;
before(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
after(() => browser.close());

/** Serves a file from a copy of an example, or from some files, and opens its page. The test fails if the page logs an error. */
export async function open(t, { example, files = {}, file, viewport = wide }) {
  const dir = mkdtempSync(join(tmpdir(), "workbench-"));
  if (example) cpSync(join(examples, example), dir, { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  const server = spawn(v4, ["serve", file, "--no-open"], { cwd: dir, stdio: ["ignore", "pipe", "ignore"] });
  const context = await browser.newContext({ viewport, permissions: ["clipboard-read", "clipboard-write"] });
  const errors = [];
  t.after(async () => {
    await context.close();
    server.kill();
    rmSync(dir, { recursive: true });
    assert.deepEqual(errors, []);
  });
  const [address] = await once(createInterface(server.stdout), "line", { signal: AbortSignal.timeout(patience) });
  const page = await context.newPage();
  page.setDefaultTimeout(patience);
  page.on("pageerror", (error) => errors.push(error.stack));
  page.on("console", (line) => line.type() === "error" && !line.text().startsWith("Failed to load") && errors.push(line.text()));
  page.on("request", (request) => request.url().startsWith(address) || request.url().startsWith("blob:") || errors.push(request.url()));
  await page.goto(address);
  return new Bench(page, server, dir, file);
}

/** Repeats a check until it passes, as the page follows a click only when the server has answered. */
export async function soon(check) {
  for (const end = Date.now() + patience; ; await pause(40)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

/** The words of each line of a report, without its rules and blank lines. */
export function wordsOf(text) {
  return text
    .split("\n")
    .map((line) => line.trim().split(/\s+/).join(" "))
    .filter((line) => !/^[- ]*$/.test(line));
}

class Bench {
  constructor(page, server, dir, file) {
    Object.assign(this, { page, server, dir, file });
  }

  read(name) {
    return readFileSync(join(this.dir, name), "utf8");
  }

  write(name, content) {
    writeFileSync(join(this.dir, name), content);
  }

  /** What the command line prints for a command after the program. It runs in a copy of the folder, with some files replaced. */
  printed(command, files = {}) {
    const copy = mkdtempSync(join(tmpdir(), "workbench-"));
    try {
      cpSync(this.dir, copy, { recursive: true });
      const isProgram = this.file.endsWith(".v4");
      const main = isProgram ? this.file : "main.v4";
      const program = isProgram ? this.read(main) : `Set Strict\nLoad "${this.file}" As Records`;
      const all = { ...files, [main]: `${program}\nEval Echo("@@")\n${command}\n` };
      for (const [name, content] of Object.entries(all)) writeFileSync(join(copy, name), content);
      return execFileSync(v4, [main], { cwd: copy, encoding: "utf8", maxBuffer: 1 << 28, stdio: "pipe" }).split("@@\n")[1];
    } finally {
      rmSync(copy, { recursive: true });
    }
  }

  /** The rows of a Show's report. */
  report(command, files) {
    const text = this.printed(command, files);
    return wordsOf(text.slice(text.search(/^-+( +-+)*$/m)));
  }

  /** The rows on screen, as a report has them: without the keys that only repeat. */
  rows() {
    return this.page.locator(".grid :is(tbody, tfoot) tr:not(.blank)").evaluateAll((rows) =>
      rows.map((row) =>
        [...row.cells]
          .map((cell) => (cell.querySelector(".repeats") ? "" : cell.textContent))
          .filter(Boolean)
          .join(" "),
      ),
    );
  }

  command() {
    return this.page.getByLabel("Show command").innerText();
  }

  /** Checks that the page has this command, and the figures that the command line gives for it. */
  async shows(command) {
    await soon(async () => assert.equal(await this.command(), command));
    const report = this.report(command);
    await this.settled();
    await soon(async () => assert.deepEqual(await this.rows(), report));
  }

  async type(command) {
    await this.page.getByLabel("Show command").press("ControlOrMeta+a");
    await this.page.keyboard.insertText(command);
    await this.page.keyboard.press("Enter");
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async pick(menu, choice) {
    await this.button(menu).click();
    await this.page.getByRole("dialog").getByRole("button", { name: choice, exact: true }).click();
  }

  figure(text) {
    return this.page.locator(".grid td").getByText(text, { exact: true }).first();
  }

  async sees(selector, text) {
    await this.page.locator(selector).filter({ hasText: text }).first().waitFor();
  }

  async settled() {
    await soon(async () => assert.equal(await this.page.locator("[aria-busy=true]").count(), 0));
  }

  /** With $SCREENSHOTS set to a folder, saves the screen there: wide and narrow, light and dark. */
  async picture(name) {
    const folder = process.env.SCREENSHOTS;
    if (!folder) return;
    mkdirSync(folder, { recursive: true });
    const own = this.page.viewportSize();
    for (const [size, viewport] of Object.entries({ wide, narrow })) {
      await this.page.setViewportSize(viewport);
      for (const colorScheme of ["dark", "light"]) {
        await this.page.emulateMedia({ colorScheme });
        await pause(400);
        await this.page.screenshot({ path: join(folder, `${name}-${size}-${colorScheme}.png`) });
      }
    }
    await this.page.setViewportSize(own);
  }
}
