/**
 * `npm run test:editor`. It installs the packaged extension in code-server (on PATH, or named by CODE_SERVER) and uses
 * it through Chromium. With PICTURE set, it saves a screenshot there: the README's, or that of a failure.
 */
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Page } from "playwright-core";
import { afterEach, beforeAll, expect, test } from "vitest";
import { findProgram, launchChromium } from "../../../tests/viewer/chromium.ts";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "shapec-editor-"));
const workspace = join(scratch, "prices");
// biome-ignore lint/suspicious/noTemplateCurlyInString: the editor's own syntax for a variable, which must stay text
const AWKWARD = "${env:HOME} $(touch made) `x` ; 'y'";
const FILES = {
  "data/User/settings.json": JSON.stringify({
    "workbench.startupEditor": "none",
    "workbench.colorTheme": "Default Light Modern",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "chat.disableAIFeatures": true,
    "editor.minimap.enabled": false,
    "editor.stickyScroll.enabled": false,
    "editor.hover.above": false,
    "editor.formatOnSave": true,
    "files.autoSave": "off",
    "security.workspace.trust.startupPrompt": "never",
    "terminal.integrated.gpuAcceleration": "off",
    "extensions.autoCheckUpdates": false,
  }),
  // Stands for Shape's own extension, which claims the same language.
  "extensions/other.other-1.0.0/package.json": JSON.stringify({
    name: "other",
    publisher: "other",
    version: "1.0.0",
    engines: { vscode: "*" },
    contributes: { languages: [{ id: "shape", extensions: [".shape"] }] },
  }),
  "prices/lenses.shape": `${readFileSync(join(root, "examples/lenses.shape"), "utf8")}print(reprot("NEXT"))\n`,
  "prices/tasks.shape": `annotation lens(title, command) {
  metadata() { { code_lens: [{ title: title, command: command, arguments: ["${AWKWARD}"] }] } }
}
@lens("Echo", "shapec.run") @lens("Bound", "shape.runBacktest") @lens("Unbound", "workbench.action.closeAllEditors")
fn echo(text) { "got " + text }
`,
  "prices/units.shape": "pub type Length { metres: number }\npub fn doubled(l: Length) -> number { l.metres * 2.0 }\n",
  "prices/walk.shape": "from units use { Length, doubled }\nlet way=Length{metres:2.0}\nprint( doubled(way) )\n",
  "prices/.vscode/settings.json": JSON.stringify({ "shapec.commands": { "shape.runBacktest": "backtest" } }),
  "prices/.vscode/tasks.json": JSON.stringify({
    version: "2.0.0",
    tasks: [{ label: "backtest", type: "shell", command: "printenv SHAPEC_LENS > lens.json", problemMatcher: [] }],
  }),
};

let page: Page;

beforeAll(async () => {
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(scratch, name)), { recursive: true });
    writeFileSync(join(scratch, name), text);
  }
  const codeServer = findProgram("CODE_SERVER", ["code-server"]);
  const places = ["config", "user-data-dir", "extensions-dir"].map(
    (flag, i) => `--${flag}=${join(scratch, ["config.yaml", "data", "extensions"][i])}`,
  );
  // Without a gallery the editor asks no other machine about extensions.
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
  // code-server needs a newer Node than shapec does, and brings it.
  env.PATH = `${dirname(codeServer)}${delimiter}${env.PATH}`;
  const vsix = join(scratch, "shapec.vsix");
  execFileSync(process.execPath, [join(root, "scripts/package-vscode.mjs"), vsix]);
  execFileSync(codeServer, [...places, "--install-extension", vsix], { env });
  expect(`${execFileSync(codeServer, [...places, "--list-extensions"], { env })}`).toMatch(
    /other.other\nshapec.shapec/,
  );

  const quiet = ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  const server = spawn(codeServer, [...places, ...quiet], { env, detached: true });
  const address = await new Promise((found, failed) => {
    server.stdout.on("data", (chunk) => /http:\/\/127.0.0.1:\d+/.exec(chunk)?.forEach(found));
    server.on("exit", (status) => failed(new Error(`code-server ended with status ${status}`)));
  });
  const browser = await launchChromium();
  page = await browser.newPage({ viewport: { width: 1000, height: 900 } });
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => route.abort(),
  );
  await page.goto(`${address}/?folder=${encodeURIComponent(workspace)}`);
  return async () => {
    await browser.close();
    process.kill(-server.pid);
    rmSync(scratch, { recursive: true, maxRetries: 5 });
  };
}, 300_000);

afterEach(async ({ task }) => {
  if (task.result?.state === "fail" && process.env.PICTURE) await page.screenshot({ path: process.env.PICTURE });
});

async function command(name) {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${name}`);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: name }).first().click();
}
const open = (name) => page.locator(".explorer-item", { hasText: name }).dblclick();
const lens = (title) => page.locator(".codelens-decoration a", { hasText: title });
const textOf = async (selector) =>
  (await page.locator(selector).allTextContents()).join("\n").replaceAll("\u00a0", " ");
const shows = (selector) => expect.poll(() => textOf(selector), { timeout: 30_000 });
const word = (line, text) => page.locator(".view-line", { hasText: line }).getByText(text, { exact: true });

test("an untrusted workspace gets colours, and no analysis", async () => {
  await open("lenses.shape");
  await word("let fast", "average").waitFor();
  await shows(".statusbar").toContain("Restricted Mode");
  await command("Restart the language server");
  await page.waitForTimeout(5000);
  expect(await page.locator(".codelens-decoration a, .squiggly-error").count()).toBe(0);
});

test("once it is trusted, a mistake is shown, and its quick fix mends it", async () => {
  await command("Manage Workspace Trust");
  await page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await page.getByText("You trust this folder").waitFor();
  await page
    .getByRole("button", { name: /^Close/ })
    .last()
    .click();
  await page.locator(".squiggly-error").waitFor();
  await word("NEXT", "reprot").hover();
  await shows(".monaco-hover").toContain("did you mean `report`?");
  await word("NEXT", "reprot").click();
  await page.keyboard.press("Control+.");
  await shows(".action-widget").toContain("report");
  await page.keyboard.press("Enter");
  await page.locator(".squiggly-error").waitFor({ state: "detached" });
});

test("calls have hints, a lens runs its function, and a hover gives the verdict", async () => {
  await shows(".view-lines").toMatch(/average\(prices, 2\).?warmup: 3/);
  await lens("Run with ACME").click();
  await shows(".xterm-rows").toContain("ACME: fast 13.0, slow 12.0");
  await command("Toggle Primary Side Bar Visibility");
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(":25:1");
  await page.keyboard.press("Enter");
  await word("let slow", "average").hover();
  await shows(".monaco-hover").toMatch(/warmup: 5.*Purity: verified/s);
  if (process.env.PICTURE) await page.screenshot({ path: process.env.PICTURE });
  await command("Toggle Primary Side Bar Visibility");
});

test("a lens's arguments stay data, in a run and in a bound task", async () => {
  await open("tasks.shape");
  await lens("Echo").click();
  await shows(".xterm-rows").toContain(`got ${AWKWARD}`);
  await lens(/^Bound/).click();
  await expect
    .poll(() => JSON.parse(readFileSync(join(workspace, "lens.json"), "utf8")), { timeout: 30_000 })
    .toEqual({ file: join(workspace, "tasks.shape"), name: "echo", arguments: [AWKWARD] });
  expect(existsSync(join(workspace, "made"))).toBe(false);
});

test("an unbound command says how to bind it, and is not the editor's to carry out", async () => {
  await lens("Unbound").click();
  await shows(".notifications-toasts").toContain('"shapec.commands": { "workbench.action.closeAllEditors"');
  expect(await lens("Unbound").isVisible()).toBe(true);
});

test("a field is completed, a function is renamed across files, and saving formats", async () => {
  await open("walk.shape");
  await word("print", "doubled").click();
  await page.keyboard.press("Control+End");
  await page.keyboard.type("way.me");
  await shows(".suggest-widget").toContain("metres");
  await page.keyboard.press("Enter");
  await word("print", "doubled").click();
  await page.keyboard.press("F2");
  await page.locator(".rename-box input").fill("twice");
  await page.keyboard.press("Enter");
  await word("print", "twice").waitFor();
  await page.keyboard.press("Control+s");
  const saved = (name) => expect.poll(() => readFileSync(join(workspace, name), "utf8"), { timeout: 30_000 });
  await saved("walk.shape").toBe(
    "from units use { Length, twice }\nlet way = Length { metres: 2.0 }\nprint(twice(way))\nway.metres\n",
  );
  await saved("units.shape").toContain("pub fn twice(");
});
