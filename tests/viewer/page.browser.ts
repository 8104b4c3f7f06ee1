/** `npm run test:browser`. It needs Chromium or Chrome, on PATH or named by CHROMIUM. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { folder } from "../cli/built-cli.ts";
import { launchChromium } from "./chromium.ts";
import { MARKUP, NESTED, SAMPLE, TIERS, TRICKY } from "./samples.ts";

let browser: Browser;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** The test fails if the page has an error, or loads anything. */
async function view(files, flags = "", options = {}) {
  const { shapec, path } = folder(files);
  expect(shapec(`opt a.shape --html a.html -o a.sir ${flags}`.trim()).status).toBe(0);
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 }, offline: true, ...options });
  page.setDefaultTimeout(10_000);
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

test("it follows the system's colours, switches, and remembers that", async () => {
  const page = await view({ "a.shape": SAMPLE }, "", { colorScheme: "dark" });
  const red = async () => Number(/\d+/.exec((await backgrounds(page.locator("body")))[0])[0]);
  expect(await red()).toBeLessThan(40);
  await page.click("#theme");
  expect(await red()).toBeGreaterThan(220);
  await page.reload();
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

test("a remark stands in the function that was rewritten, and an inlined function links to where it went", async () => {
  const page = await view({ "a.shape": TIERS }, "--function tier");
  expect(await page.textContent("#notice")).toMatch(/^tier was inlined into (low, high|high, low)\.$/);
  expect(await page.textContent("#remarks")).not.toContain("applied");
  await page.click("#notice a:text-is('high')");
  await expect.poll(() => page.inputValue("#search")).toBe("high");
  const remarks = await page.textContent("#remarks");
  expect(remarks).toMatch(/line 3\s*applied\s*sccp/);
  expect(remarks).toContain("line 6");
  expect(remarks).not.toContain("line 5");
});

test("a clicked line lights every row that was inlined through it, and brings them into view", async () => {
  const page = await view({ "a.shape": NESTED }, "--function outer", { viewport: { width: 900, height: 800 } });
  const line = page.locator("#source .row", { hasText: "step4(n) + 105" });
  await line.click();
  const [colour] = await backgrounds(line);
  const rows = page
    .locator("#versions .column")
    .last()
    .locator(".row", { hasText: /, (7|10\d)$/ });
  expect((await backgrounds(rows)).map((each) => each === colour)).toEqual([..."111111000"].map((bit) => bit === "1"));
  const visible = await page.evaluate(() => {
    const lit = [...document.querySelectorAll('#versions .row[data-lines~="5"]')];
    return lit.filter((row) => {
      const { x, y } = row.getBoundingClientRect();
      return row.contains(document.elementFromPoint(x + 20, y + 9));
    }).length;
  });
  expect(visible).toBeGreaterThanOrEqual(6);
});

test("a followed parameter keeps its number when another becomes a constant", async () => {
  const text =
    "fn walk(step: int, n: int) -> int { if n < 1 { 0 } else { walk(step, n - step) + n } }\npub fn go(n: int) { walk(2, n) }";
  const page = await view({ "a.shape": text }, "--function walk");
  await column(page, "start").locator('[data-id="%1"]').first().click();
  const after = column(page, "propagate-arguments");
  expect(await after.locator(".row:not(.removed) .code").first().textContent()).toMatch(/^fn @walk\((%0, )?%1\)/);
  expect(await backgrounds(after.locator('.row:has-text("lt %1") [data-id="%1"]'))).not.toContain(CLEAR);
});

test("the keyboard chooses a line, a row, a value and a remark, and folds a column", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost");
  const press = async (keys) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
  };
  const tabTo = async (selector) => {
    for (let i = 0; i < 60 && !(await page.locator(`${selector}:focus`).count()); i++) await press("Tab");
  };
  const chosen = page.locator(".list:focus .cursor");
  const choose = async (text) => {
    expect([await chosen.textContent(), await backgrounds(chosen)]).toEqual([expect.stringContaining(text), [CLEAR]]);
    await press("Enter");
    expect(await backgrounds(chosen)).not.toEqual([CLEAR]);
    await press("Escape");
  };
  await tabTo("#source .list");
  await press("ArrowDown ArrowDown ArrowDown");
  await choose("let gross");
  await press("Tab Tab End Home ArrowDown ArrowDown");
  await choose("@clamp(250, 100)");
  await press("ArrowDown ArrowRight ArrowRight");
  await choose("%0");
  await press("Shift+Tab Enter");
  expect(await column(page, "start").locator(".heading").getAttribute("aria-expanded")).toBe("false");
  await tabTo("#remarks .list");
  await choose("folded the call");
});

test.each([1400, 640, 375])("at %i pixels, remarks wrap and no panel is squeezed or cut off", async (width) => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost", { viewport: { width, height: 800 } });
  const overflowOf = (selector) => page.locator(selector).evaluate((each) => each.scrollWidth - each.clientWidth);
  expect([await overflowOf("html"), await overflowOf("#remarks .list")]).toEqual([0, 0]);
  const boxes = [];
  for (const id of ["source", "versions", "facts", "remarks", "times"])
    boxes.push(await page.locator(`#${id}`).boundingBox());
  for (const box of boxes) expect([box.width > 300, box.height > 60]).toEqual([true, true]);
  const isStacked = boxes.slice(1).every(({ y }, i) => y >= boxes[i].y + boxes[i].height);
  expect(isStacked).toBe(width < 800);
});

test("in the dark, all text has a contrast of 4.5, also under each highlight", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost", { colorScheme: "dark" });
  for (const line of [1, 2, 3, 4, 9]) await page.locator("#source .row").nth(line).click();
  const faint = await page.evaluate(() => {
    const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
    const luminance = (layers) => {
      for (const [colour, alpha] of layers) {
        Object.assign(pen, { fillStyle: colour, globalAlpha: alpha }).fillRect(0, 0, 1, 1);
      }
      const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map((c) => ((c / 255 + 0.055) / 1.055) ** 2.4);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const hasText = (each) => [...each.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
    return [...document.querySelectorAll(":is(header, main, footer) *")].filter(hasText).flatMap((each) => {
      const styles = [];
      for (let at = each; at; at = at.parentElement) styles.unshift(getComputedStyle(at));
      const behind = styles.map((style) => [style.backgroundColor, 1]);
      const ink = [styles.at(-1).color, styles.reduce((alpha, style) => alpha * style.opacity, 1)];
      return luminance([...behind, ink]) / luminance(behind) < 4.5 ? `${each.className} ${each.textContent}` : [];
    });
  });
  expect(faint).toEqual([]);
});

test("hiding removed rows keeps folds, and what is on the screen", async () => {
  const body = Array.from({ length: 300 }, (_, i) => `  print(x + ${i} * 2)\n`).join("");
  const page = await view({ "a.shape": `pub fn long(x: int) {\n${body}}` }, "--function long");
  await column(page, "start").locator(".heading").click();
  await column(page, "sccp")
    .locator(".list")
    .evaluate((list) => list.scrollTo(0, 18 * 450));
  const row = column(page, "sccp").locator(".row", { hasText: /%0, 300$/ });
  const before = await row.boundingBox();
  await page.uncheck("#show-removed");
  expect(await column(page, "start").getAttribute("class")).toContain("folded");
  expect(Math.abs((await row.boundingBox()).y - before.y)).toBeLessThan(40);
});

test("an unknown address says so, and search takes the IR's spelling and the top level", async () => {
  const page = await view({ "a.shape": SAMPLE });
  await page.evaluate(() => {
    location.hash = "#%<b>gone";
  });
  await expect.poll(() => page.textContent("#notice")).toMatch(/^There is no function %.*gone/);
  await pick(page, "@cost");
  expect(await page.inputValue("#search")).toBe("cost");
  expect(await page.textContent("#notice")).not.toContain("no function");
  await pick(page, "top level");
  expect(await page.inputValue("#search")).toBe("module.main");
});

test("a line of another function leads there, with the line lit", async () => {
  const page = await view({ "a.shape": SAMPLE });
  await page.locator("#source .row", { hasText: "let gross" }).click();
  expect(await page.inputValue("#search")).toBe("cost");
  expect(await backgrounds(column(page, "start").locator(".row", { hasText: "imul %0" }))).not.toContain(CLEAR);
});

test("blocks show where they are reached from and their loop, and a branch's target is scrolled to", async () => {
  const text = `pub fn walk(n) {\n  for i in 0..n {\n    if i == 3 { continue }\n${"    print(i)\n".repeat(90)}  }\n  print("end")\n}\n`;
  const page = await view({ "a.shape": text }, "--function walk");
  const start = column(page, "start");
  const notes = await texts(start.locator(".row > .comment"));
  expect(notes.filter((note) => /← b0 b\d+.*, loop$/.test(note))).toHaveLength(1);
  expect(notes.filter((note) => /in loop b1$/.test(note)).length).toBeGreaterThan(1);
  await start.locator(".row", { hasText: "branch" }).first().locator(".block").last().click();
  const { y } = await start.locator(".row", { hasText: '"end"' }).boundingBox();
  expect(y).toBeLessThan(650);
});

test("the link to a caller lands on the copy", async () => {
  const page = await view({ "a.shape": NESTED }, "--function step8");
  await page.click("#notice a:text-is('outer')");
  await expect.poll(() => page.inputValue("#search")).toBe("outer");
  const copy = column(page, "inline").locator(".row", { hasText: "108" }).first();
  const { x, y } = await copy.boundingBox();
  expect([x > 0 && x < 1300, y > 0 && y < 650]).toEqual([true, true]);
  expect(await backgrounds(copy)).not.toEqual(await backgrounds(column(page, "inline").locator(".row").first()));
});

test.each(["search", "top", "times"])("a function may be called %s, as a part of the page is", async (name) => {
  const page = await view({ "a.shape": `pub fn ${name}(x) { x }\n` }, "", { viewport: { width: 500, height: 400 } });
  await page.evaluate((hash) => {
    location.hash = hash;
  }, name);
  await expect.poll(() => page.inputValue("#search")).toBe(name);
  await expect.poll(() => page.evaluate(() => [location.hash, scrollY])).toEqual([`#@${name}`, 0]);
  await page.reload();
  expect([await page.inputValue("#search"), await page.isHidden("#choices")]).toEqual([name, true]);
});

test("after going back, the box for removed rows agrees with the view", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost");
  const agrees = async () =>
    (await page.isChecked("#show-removed")) === (await page.locator(".row.removed").count()) > 0;
  await pick(page, "clamp");
  await page.uncheck("#show-removed");
  await page.goBack();
  await expect.poll(agrees).toBe(true);
  await page.goto("about:blank");
  await page.goBack();
  await expect.poll(agrees).toBe(true);
});

test("the keyboard brings its column into view, and works while text is selected", async () => {
  const page = await view({ "a.shape": SAMPLE }, "--function cost", { viewport: { width: 1000, height: 700 } });
  await page.locator("#versions .heading").first().focus();
  for (let presses = 1; presses < 2 * (await page.locator("#versions .column").count()); presses++) {
    await page.keyboard.press("Tab");
    const { x, width } = await page.locator(".column:focus-within").boundingBox();
    expect(x + width).toBeLessThanOrEqual(1000);
  }
  await page.evaluate(() => getSelection().selectAllChildren(document.querySelector("h1")));
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  expect(await page.textContent("#highlights")).toContain("%0");
});

test("the IR's spelling names a function, a remark says what was folded, and remarks cost no pass time", async () => {
  const page = await view({ "a.shape": "pub fn sma(x) { x + 6 * 7 }" }, "--function @sma");
  expect(await page.textContent("#remarks")).toContain("folded `6 * 7` to 42");
  expect(await page.textContent("#times")).not.toContain("explain-copies");
});
