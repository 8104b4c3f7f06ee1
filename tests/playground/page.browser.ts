/** `npm run test:browser`. */
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../viewer/chromium.ts";
import { SAMPLE, TRICKY } from "../viewer/samples.ts";
import { startPlayground } from "./server.ts";

let browser: Browser;
let server: Awaited<ReturnType<typeof startPlayground>>;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), startPlayground()]);
});
afterAll(async () => {
  server?.stop();
  await browser?.close();
});

const SLOW = { timeout: 30_000 };

/** The test fails if the page has an error, or asks anything of another server. */
async function open(state = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 800 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on(
    "request",
    (request) => request.url().replace("blob:", "").startsWith(server.url) || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${server.url}#${new URLSearchParams(state)}`);
  const shows = (selector) => expect.poll(() => page.locator(selector).innerText(), SLOW);
  const type = async (text) => {
    await page.click("#editor .cm-content");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
  };
  return { page, shows, type };
}

test("it shows metadata, verdicts, the IR after any pass, the viewer, the JavaScript and the output", async () => {
  const { page, shows } = await open({ code: SAMPLE });
  await shows("#metadata").toMatch(/cost[\s\S]*verified[\s\S]*lots \* 5[\s\S]*bps: 15/);
  await page.click("[role=tab]:text-is('IR')");
  await shows("#ir-text").toContain("print(3600)");
  await page.selectOption("#after", "0");
  await shows("#ir-text").toContain("call @clamp(250, 100)");
  await page.click("[role=tab]:text-is('JavaScript')");
  await shows("#javascript").toMatch(/function \w*cost/);
  await page.click("[role=tab]:text-is('Passes')");
  const viewer = page.frameLocator("iframe");
  await viewer.locator("#source .row", { hasText: "let size" }).click();
  await expect.poll(() => viewer.locator("#remarks").innerText(), SLOW).toContain("folded the call of `clamp` to 100");
  await page.selectOption("#level", "1");
  await expect.poll(() => viewer.locator("#times").innerText(), SLOW).not.toContain("inline");
  expect(await viewer.locator("#search").inputValue()).toBe("cost");
  await page.click("#run");
  await shows("#output").toBe("3600\n");
});

test("an error is underlined as it is typed, and the address keeps the program", async () => {
  const { page, shows, type } = await open();
  await shows("#problems").toBe("No problems.");
  await type('let total = "é & #1"\nprint(totl)');
  await shows("#problems").toMatch(/cannot find[\s\S]*main.shape:2:7/);
  await shows(".cm-lintRange-error").toBe("totl");
  await page.reload();
  await shows("#editor .cm-content").toContain('"é & #1"');
});

test("an endless program is stopped, and the next one runs without the network", async () => {
  const { page, shows, type } = await open({ code: "let mut n = 0\nwhile true { n = (n + 1) % 7; print(n) }" });
  await shows("#problems").toBe("No problems.");
  await page.context().setOffline(true);
  await page.click("#run");
  await shows("#output").toContain("not shown");
  await page.click("#stop");
  await shows("#status").toBe("stopped");
  await type(`print("${TRICKY}")\n6 * 7`);
  await page.keyboard.press("ControlOrMeta+Enter");
  await shows("#output").toBe(`${TRICKY}\n= 42`);
});

test.each(["js", "interpreter"])("%s reads the input, has the library, and places a failure", async (engine) => {
  const code = `use std::core::io\nuse std::core::yaml
print(yaml::parse(io::read_line())?)
fn part(n) { 1 / n }
print(part(len(io::read_line())))`;
  const { page, shows } = await open({ code, input: "[1, 2]" });
  await page.selectOption("#engine", engine);
  await page.click("#run");
  await shows("#output").toMatch(/^\[1, 2\]\n.*division by zero\n.*main.shape:4:14/);
});

test("every example runs", async () => {
  const { page, shows } = await open();
  for (const name of (await page.locator("#examples option").allTextContents()).slice(1)) {
    await page.selectOption("#examples", name);
    await page.click("#run");
    await shows("#status").toBe("done");
  }
});
