/** `npm run test:browser`. It needs Chromium or Chrome, on PATH or named by CHROMIUM. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folder } from "../cli/built-cli.ts";
import { MARKUP, SAMPLE, TRICKY } from "./samples.ts";

let browser: Browser;

beforeAll(async () => {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = (process.env.PATH ?? "").split(delimiter).flatMap((place) => names.map((name) => join(place, name)));
  const executablePath = process.env.CHROMIUM || onPath.find(existsSync);
  if (!executablePath) throw new Error("there is no chromium on PATH; install it, or set CHROMIUM to a browser's path");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  browser = await chromium.launch({ executablePath, args });
});
afterAll(() => browser?.close());

/** The test fails if the page has an error, or loads anything. */
async function view(files, flags = "", options = {}) {
  const { shapec, path } = folder(files);
  expect(shapec(`opt a.shape --html a.html -o a.sir ${flags}`.trim()).status).toBe(0);
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 }, offline: true, ...options });
  const url = pathToFileURL(join(path, "a.html")).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

const column = (page, pass) => page.locator(".column", { has: page.locator(`h2:text-is("${pass}")`) }).first();
const texts = (locator) => locator.allTextContents();
const backgrounds = (locator) =>
  locator.evaluateAll((all) => all.map((each) => getComputedStyle(each).backgroundColor));
const CLEAR = "rgba(0, 0, 0, 0)";

async function pick(page, query) {
  await page.keyboard.press("/");
  await page.keyboard.type(query);
  await page.keyboard.press("Enter");
}

test("it shows the source and each pass side by side, with changes, remarks, metadata and times", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost");
  expect((await texts(page.locator(".column h2"))).slice(0, 4)).toEqual(["source", "start", "metadata", "sccp"]);
  const [start, sccp] = [await column(page, "start").boundingBox(), await column(page, "sccp").boundingBox()];
  expect([sccp.y, sccp.x > start.x]).toEqual([start.y, true]);
  expect(await texts(column(page, "sccp").locator(".removed .code"))).toEqual(["  %2 = call @clamp(250, 100)"]);
  expect(await texts(column(page, "sccp").locator(".changed .code"))).toEqual(["  %3 = imul %0, 100"]);
  expect(await column(page, "inline").locator(".added").count()).toBeGreaterThan(0);
  expect(await page.textContent("#remarks")).toContain("folded the call of `clamp` to 100");
  expect(await page.textContent("#facts")).toMatch(/verified.*bpslots \* 5.*line 16bps: 15/);
  expect(await page.textContent("#times")).toMatch(/sccp×\d[\d.]+ ms/);
  await page.uncheck("#show-removed");
  expect(await page.locator(".row.removed").count()).toBe(0);
  await column(page, "start").locator(".heading").click();
  expect((await column(page, "start").boundingBox()).width).toBeLessThan(50);
});

test("clicking a value highlights it in every column, and no other", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost");
  const value = page.locator('[data-id="%3"]');
  await value.first().click();
  expect(await page.locator(".column", { has: value }).count()).toBe(await page.locator("#versions .column").count());
  expect(await backgrounds(value)).not.toContain(CLEAR);
  expect(new Set(await backgrounds(page.locator('[data-id]:not([data-id="%3"])')))).toEqual(new Set([CLEAR]));
  await value.first().click();
  expect(new Set(await backgrounds(value))).toEqual(new Set([CLEAR]));
});

test("clicking a source line highlights its instructions, also those that were inlined at it", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost");
  const line = page.locator("#source .row", { hasText: "gross * clamp" });
  await line.click();
  const [colour] = await backgrounds(line);
  const rowIn = (pass, hasText) => backgrounds(column(page, pass).locator(".row", { hasText }));
  expect(colour).not.toBe(CLEAR);
  expect(await rowIn("start", "@clamp(%1, 10)")).toEqual([colour]);
  expect(await rowIn("inline", "gt %1, 10")).toEqual([colour]);
  expect(await rowIn("start", "@clamp(250")).toEqual([CLEAR]);
  await page.keyboard.press("Escape");
  expect(await backgrounds(line)).toEqual([CLEAR]);
});

test("the picker finds a function, also of an imported file, and the address remembers it", async () => {
  const page = await view({ "a.shape": "from lib use { cost }\ncost(1, 2)", "lib.shape": SAMPLE });
  await pick(page, "LIB cla");
  expect(await page.inputValue("#search")).toBe("lib::clamp");
  await page.reload();
  expect(await page.textContent("#source")).toMatch(/lib\.shape.* 5fn clamp\(x: int/);
  expect(await page.locator(".heading").last().textContent()).toMatch(/drop-unused.*removed/);
  await page.goBack();
  await expect.poll(() => page.inputValue("#search")).toBe("module.main");
});

test("the user's text stays text", async () => {
  const page = await view({ "a.shape": MARKUP }, "--function quoted");
  for (const place of ["#source", "#versions", "#facts"]) expect(await page.textContent(place)).toContain(TRICKY);
  expect(await page.locator("script").count()).toBe(2);
  expect(await page.locator(".row b").count()).toBe(0);
  expect(await column(page, "start").locator('[data-id="%0"]').count()).toBe(2);
});

test("it follows the system's colours, and switches", async () => {
  const page = await view({ "a.shape": SAMPLE }, "", { colorScheme: "dark" });
  const red = async () => Number(/\d+/.exec((await backgrounds(page.locator("body")))[0])[0]);
  expect(await red()).toBeLessThan(40);
  await page.click("#theme");
  expect(await red()).toBeGreaterThan(220);
});

test("a huge function among thousands is drawn only near the screen", async () => {
  const many = Array.from({ length: 3000 }, (_, i) => `pub fn small${i}(x: int) { x + ${i} * 2 }\n`).join("");
  const body = Array.from({ length: 10_000 }, (_, i) => `  print(x + ${i} * 2)\n`).join("");
  const page = await view({ "a.shape": `${many}pub fn huge(x: int) {\n${body}}\n` });
  await pick(page, "huge");
  await page.locator("#source .list").evaluate((list) => list.scrollTo(0, list.scrollHeight));
  await page.locator("#source .row", { hasText: "x + 9999 * 2" }).click();
  const folded = column(page, "sccp").locator(".changed", { hasText: "%0, 19998" });
  await folded.waitFor();
  expect((await folded.boundingBox()).y).toBeLessThan(800);
  expect(await page.locator(".row").count()).toBeLessThan(3000);
});
