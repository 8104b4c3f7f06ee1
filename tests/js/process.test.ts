/** A running program and the process around it: its stack, its heap and its output, under `run` and when built. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { run, toJson } from "../../packages/driver/src/index.ts";
import { cli, fine, folder } from "../cli/built-cli.ts";
import { compiled } from "../outcomes.ts";

const DEPTH = "fn depth(n: int) -> int { if n == 0 { 0 } else { [depth(n - 1)][0] + 1 } }\n";

describe.each(["js", "interpreter"])("the %s engine", (engine) => {
  const observe = (source, options = {}) => {
    const lines = [];
    const result = run(compiled(source, { optLevel: 0 }), { engine, print: (line) => lines.push(line), ...options });
    return { lines, ending: result._tag === "Left" ? result.left : toJson(result.right) };
  };

  test.each([
    ["a callback", "fn down(n) { if n == 0 { 0 } else { [n].map(|m| down(m - 1) + 1)[0] } }\ndown(20000)"],
    [
      "an overload",
      `type N { n: int }
impl Add for N { method add(other) { if other.n == 0 { self } else { N { n: self.n + 1 } + N { n: other.n - 1 } } } }
(N { n: 0 } + N { n: 20000 }).n`,
    ],
    [
      "Display",
      `type N { n: int }
impl Display for N { method display() { if self.n == 0 { "" } else { f"{N { n: self.n - 1 }}." } } }
f"{N { n: 20000 }}".len()`,
    ],
  ])("recurses deeply through %s, and has each effect once", (_, source) => {
    const place = folder();
    const log = `use std::core::file\nfile::append(${JSON.stringify(join(place.path, "log"))}, "started")\nprint("once")\n`;
    expect(observe(log + source)).toEqual({ lines: ["once"], ending: 20000 });
    expect(place.read("log")).toBe("started");
  });

  test("locates a failure, and passes lines of any length, from the large stack", () => {
    const source = `fn down(n) { if n == 0 { print("é😀".repeat(50000))\n print("")\n 1 / n } else { [n].map(|m| down(m - 1)) } }\ndown(2)`;
    const { lines, ending } = observe(source);
    expect(lines).toEqual(["é😀".repeat(50000), ""]);
    expect(ending).toMatchObject({ message: "division by zero", line: 3, column: 2 });
    expect(ending.notes.map(({ line }) => line)).toEqual([3, 3, 3, 3, 4]);
  });

  test("lets an error of `print` through, and runs again afterwards", () => {
    const source = "fn down(n) { print(n)\n [n].map(|m| if m > 0 { down(m - 1) } else { 0 }).len() }\ndown(1)";
    const print = () => {
      throw new Error("mine");
    };
    expect(() => observe(source, { print })).toThrow("mine");
    expect(observe(source)).toEqual({ lines: ["1", "0"], ending: 1 });
  });

  test("has arguments and `exit`, and can be denied a service", () => {
    expect(observe("use std::core::env\nenv::args().slice(1)", { args: ["a"] }).ending).toEqual(["a"]);
    expect(observe('print("a")\nexit(3)\nprint("b")')).toMatchObject({ lines: ["a"], ending: { code: "exit" } });
    for (const deny of [["random"], "all"])
      expect(observe("from std::core::random use { random }\nrandom()", { deny }).ending.message).toContain("denied");
    expect(() => observe("1", { deny: ["file"] })).toThrow('there is no service "file"');
  });
});

describe.each(["run", "built"])("output and memory, %s", (mode) => {
  function program(source) {
    const place = folder({ "main.shape": source });
    if (mode === "built") expect(place.shapec("build main.shape -o main.mjs").status).toBe(0);
    const args = mode === "run" ? [cli, "run", "main.shape"] : ["main.mjs"];
    return (...flags) => {
      const child = spawn(process.execPath, [...flags, ...args], {
        cwd: place.path,
        timeout: 40_000,
        killSignal: "SIGKILL",
      });
      const texts = { stdout: "", stderr: "" };
      for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (texts[name] += chunk));
      return { child, texts, ended: once(child, "close").then(([status, signal]) => ({ status, signal, ...texts })) };
    };
  }

  test("a burst of lines survives an interrupt", async () => {
    const source = "for i in 0..1500 { print(i) }\nvar n = 0\nwhile true { n = (n + 1) % 7 }";
    const { child, ended } = program(source)();
    await once(child.stdout, "data");
    setTimeout(() => child.kill("SIGINT"), 500);
    expect(await ended).toMatchObject({
      signal: "SIGINT",
      stdout: expect.stringMatching(/^0\n.*\n1499\n$/s),
      stderr: "",
    });
  });

  test("a closed pipe ends a program on the large stack", async () => {
    const { child, ended } = program(`${DEPTH}while true { print(depth(50000)) }`)();
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stdout: expect.stringMatching(/^50000\n/), stderr: "" });
  });

  test("a full heap is a limit, after the output", async () => {
    const source =
      'enum List { Nil, Cons(int, List) }\nprint("started")\nvar l = List::Nil\nvar i = 0\nwhile i < 1000000000 { l = List::Cons(i, l)\n i += 1 }\nprint(l)';
    const { ended } = program(source)("--max-old-space-size=48");
    expect(await ended).toMatchObject({
      status: 1,
      stdout: "started\n",
      stderr: expect.stringContaining("error[limit]: out of memory"),
    });
  });
});

describe("run --call", () => {
  const source = `type Point { x: number }
print("top")
fn scaled(points: HashMap<string, Point>, by: int = 4) { points.get("a").x / by }
fn greet(name) { print(name) }`;

  test("calls any function of the file after the top level, with JSON read by its types", () => {
    const { shapec } = folder({ "a.shape": source });
    expect(shapec(["run", "a.shape", "--call", "scaled", "--", '{"a": {"x": 2}}'])).toEqual(fine("top\n0.5\n"));
    expect(shapec('run a.shape --engine interpreter --call greet -- "-x"')).toEqual(fine("top\n-x\n"));
  });

  test.each([
    ["absent", "no function `absent`"],
    ["greet -- word", "is not JSON"],
    ["scaled -- 1", "scaled(points): the JSON value should be an object, but is 1"],
  ])("runs nothing for --call %s", (words, message) => {
    const result = folder({ "a.shape": source }).shapec(`run a.shape --call ${words}`);
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });
});
