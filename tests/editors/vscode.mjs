// Uses the extension as a person would, and takes a screenshot at each step.
// Arguments: code-server's log, the project folder, Chromium, and a folder for the screenshots.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const { chromium, errors } = createRequire(new URL("../../editors/vscode/", import.meta.url))("playwright-core");
const [log, project, executablePath, pictures] = process.argv.slice(2);

const PATIENCE = 120_000;
/** For a wait within an attempt, which is made afresh if the wait runs out. */
const briefly = { timeout: 15_000 };

async function eventually(what, attempt) {
  for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(500)) {
    try {
      const result = await attempt();
      if (result) {
        return result;
      }
    } catch (failure) {
      if (!(failure instanceof errors.TimeoutError)) {
        throw failure;
      }
    }
  }
  assert.fail(`gave up waiting for ${what}`);
}

const address = await eventually("code-server", () => /http:\/\/127\.0\.0\.1:\d+/.exec(readFileSync(log, "utf8"))?.[0]);
// Nothing but code-server is to be reached, whatever the page or the browser would like to fetch.
const args = ["--no-sandbox", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
const browser = await chromium.launch({ executablePath, args });
const page = await browser.newPage({ viewport: { width: 800, height: 660 } });
page.setDefaultTimeout(PATIENCE);

const picture = (name) => page.screenshot({ path: join(pictures, `${name}.png`) });
const statusBar = (text) => page.locator(".statusbar-item", { hasText: text }).waitFor();
const squiggles = (count) =>
  eventually(`${count} squiggles`, async () => (await page.locator(".squiggly-warning").count()) === count);

/** The palette closes if anything takes the focus, and lists only the commands that there were when it opened. */
async function command(title) {
  const row = page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
  await eventually(`the command ${title}`, async () => {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${title}`, briefly);
    await row.waitFor(briefly);
    return true;
  });
  await row.click();
}

/** The middle of the first character of a piece of the source. */
function locate(piece) {
  return page.evaluate((wanted) => {
    for (const line of document.querySelectorAll(".editor-instance .view-line")) {
      let offset = line.textContent.replaceAll("\u00a0", " ").indexOf(wanted);
      const nodes = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      while (offset >= 0 && nodes.nextNode()) {
        if (offset < nodes.currentNode.length) {
          const range = new Range();
          range.setStart(nodes.currentNode, offset);
          range.setEnd(nodes.currentNode, offset + 1);
          const box = range.getBoundingClientRect();
          return [box.x + box.width / 2, box.y + box.height / 2];
        }
        offset -= nodes.currentNode.length;
      }
    }
  }, piece);
}

const shown = (piece) => eventually(`${piece} in the editor`, () => locate(piece));

async function hover(piece, expected, name) {
  await eventually(`a hover on ${piece} that matches ${expected}`, async () => {
    await page.mouse.move(700, 5);
    await page.keyboard.press("Escape");
    await page.mouse.move(...(await shown(piece)), { steps: 3 });
    await page.locator(".monaco-hover:visible").first().waitFor({ timeout: 3000 });
    await sleep(900);
    return expected.test((await page.locator(".monaco-hover:visible").allInnerTexts()).join().replaceAll("\u00a0", " "));
  });
  await picture(name);
  await page.mouse.move(700, 5);
  await page.keyboard.press("Escape");
}

/** A lens that moves the line, or new diagnostics, can leave the menu closed or without the fix. */
async function quickFix(piece, title, name) {
  const rows = page.locator(".action-widget .monaco-list-row");
  const row = rows.filter({ hasText: title });
  await eventually(`the quick fix ${title}`, async () => {
    await page.keyboard.press("Escape");
    await page.mouse.click(...(await shown(piece)));
    await page.keyboard.press("Control+.");
    await row.waitFor(briefly);
    await picture(name);
    for (let left = await rows.count(); left > 0; left--) {
      if ((await row.getAttribute("class", briefly)).includes("focused")) {
        return true;
      }
      await page.keyboard.press("ArrowDown");
    }
  });
  await page.keyboard.press("Enter");
}

async function refuseTrustThenGrantIt() {
  await page.goto(`${address}/?folder=${encodeURIComponent(project)}`);
  await page.locator(".explorer-item", { hasText: "sensor.c" }).click();
  await page.locator(".notification-toast", { hasText: "The boundwise server was not found" }).waitFor();
  await picture("untrusted");
  await page.locator(".statusbar-item", { hasText: "Restricted Mode" }).click();
  await page.getByRole("button", { name: /^Trust(,|$)/ }).click();
  await page.locator(".workspace-trust-editor.trusted").waitFor();
  await command("View: Close Editor");
  await statusBar(/\d+\/\d+ proved/);
  await command("Notifications: Clear All Notifications");
  await page.keyboard.press("Control+b");
}

async function readTheResults() {
  await squiggles(2);
  await page.locator(".codelens-decoration", { hasText: "proved" }).first().waitFor();
  await hover("while", /Loop invariant.*0 <= low/s, "loop");
  await hover("limits[mid]", /In bounds: .*mid.*Certified/s, "access");
  await hover("gains[channel]", /Not known to hold: channel < 8/, "alarm");
  await hover("level_of", /checks proved/, "function");
}

async function fixTheAlarms() {
  await quickFix("gains[channel]", "Insert assert(channel < 8)", "quick-fix");
  await shown("assert(channel < 8);");
  await page.keyboard.press("Control+s");
  await squiggles(1);
  await page.locator(".codelens-decoration", { hasText: /requires\schannel/ }).waitFor();
  await quickFix("total / count", "Suppress division-by-zero", "suppress");
  await shown("TODO: say why");
  // Typing replaces the placeholder only once the snippet has selected it.
  await page.locator(".editor-instance .selected-text").first().waitFor();
  await page.keyboard.type("never empty");
  await page.keyboard.press("Control+s");
  await eventually("the save", () => readFileSync(join(project, "sensor.c"), "utf8").includes("never empty"));
  await squiggles(0);
}

async function useTheCommands() {
  await command("boundwise: Toggle Loop Invariants");
  await shown("invariant: ");
  await command("boundwise: Analyse This File Deeper");
  await statusBar("proved (deep)");
  await picture("fixed");
  await command("boundwise: Restart Server");
  await statusBar(/proved\s*$/);
  await command("boundwise: Show IR");
  await page.locator(".editor-instance").nth(1).locator(".view-line", { hasText: "limits" }).first().waitFor();
  await picture("ir");
}

try {
  for (const step of [refuseTrustThenGrantIt, readTheResults, fixTheAlarms, useTheCommands]) {
    await step();
  }
} catch (failure) {
  await picture("failure");
  throw failure;
} finally {
  await browser.close();
}
