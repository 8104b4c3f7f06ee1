import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { buildSync } from "esbuild";
import ts from "typescript";
import { beforeAll, describe, expect, test } from "vitest";
import { fine, folder } from "../cli/built-cli.ts";

function built(source, others = {}) {
  const place = folder({ "main.shape": source, ...others });
  expect(place.shapec("build main.shape -o out.mjs").status).toBe(0);
  const node = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: place.path, encoding: "utf8" });
    return { status, stdout, stderr };
  };
  /** Runs statements with the module as `m`, and `attempt` for what throws. */
  const script = (text) =>
    node(
      "--input-type=module",
      "-e",
      `import * as m from "./out.mjs"; import { deepStrictEqual as same } from "node:assert";
       const attempt = (body) => { try { body() } catch (error) { return error } };\n${text}`,
    );
  return { ...place, node, script };
}

const DEPTH = "pub fn depth(n: int) -> int { if n == 0 { 0 } else { [depth(n - 1)][0] + 1 } }\n";

describe("a built program", () => {
  test("runs under plain node, and carries only the runtime that it uses", () => {
    const { node, read } = built('var s = "a"\nfor i in 0..2 { s = s + s\n print(s.toUpperCase()) }');
    expect(node("out.mjs")).toEqual(fine("AA\nAAAA\n"));
    expect(read("out.mjs")).toContain("function stringToUpperCase");
    expect(read("out.mjs")).not.toMatch(/stringToLowerCase|PriorityQueue|^import /m);
  });

  test("reports a failure with its place and calls, after its output", () => {
    const { node } = built("fn ratio(a, b) { a / b }\nfor n in [1, 0] {\n  print(ratio(4, n))\n}");
    expect(node("out.mjs")).toEqual({
      status: 1,
      stdout: "4\n",
      stderr: "error[runtime]: division by zero\n --> main.shape:1:18\nnote: in `ratio`, called from main.shape:3:9\n",
    });
  });

  test("recurses deeply, and ends runaway recursion with an error", () => {
    const { node } = built(`${DEPTH}fn endless(n) { 1 + endless(n + 1) }\nprint(1)\nprint(depth(50000))\nendless(0)`);
    expect(node("out.mjs")).toMatchObject({
      status: 1,
      stdout: "1\n50000\n",
      stderr: expect.stringContaining("stack overflow"),
    });
  });

  test("under a bundler starts the application once, and throws its failure", () => {
    const app = `console.log("application");
const { depth } = await import("./out.mjs");
console.log(depth(50000));
await import("./failing.mjs").catch((error) => console.log(error.name, error.message));`;
    const { node, path, shapec } = built(DEPTH, { "app.mjs": app, "failing.shape": "for n in [0] { print(1 / n) }" });
    shapec("build failing.shape -o failing.mjs");
    const entryPoints = [join(path, "app.mjs")];
    buildSync({ entryPoints, bundle: true, minify: true, format: "esm", outfile: join(path, "bundle.mjs") });
    expect(node("bundle.mjs")).toEqual(fine("application\n50000\nShapeError division by zero\n"));
  });

  test("names its source by URL, and renames an export that would make it a promise", () => {
    const { shapec, read, shell } = folder({ "a #1/b?.shape": "pub fn then(x: int) -> int { x + 1 }" });
    expect(shapec(["build", "a #1/b?.shape", "-o", "out.mjs"]).stderr).toContain("`then` is exported as `then_`");
    expect(JSON.parse(read("out.mjs.map")).sources).toEqual(["a%20%231/b%3F.shape"]);
    expect(shell(`"$NODE" -e 'import("./out.mjs").then((m) => console.log(m.then_(1)))'`)).toEqual(fine("2\n"));
  });

  test("has a source map that leads to the Shape line", () => {
    const { read } = built("pub fn first(x: int) -> int { x }\n\npub fn root(x: number) -> number {\n  sqrt(x)\n}");
    const lines = read("out.mjs").split("\n");
    const at = lines.findIndex((line) => line.includes("Math.sqrt(x)"));
    const map = new TraceMap(read("out.mjs.map"));
    expect(originalPositionFor(map, { line: at + 1, column: lines[at].indexOf("Math") })).toMatchObject({
      source: "main.shape",
      line: 4,
    });
    expect(lines.at(-2)).toBe("//# sourceMappingURL=out.mjs.map");
  });
});

describe("exports", () => {
  const source = `${DEPTH}
/// A place */ in the plane.
type Point { x: number, y: number }
enum Tree { Leaf, One(number), Fork(Tree, Tree), Named { name: string } }
pub fn half(x: number) -> number { x / 2 }
pub fn quotient(a: int, b: int = 2) -> int { a / b }
pub fn shifted(points: Array<Point>, by: number) -> Array<Point> { points.map(|p| Point { x: p.x + by, y: p.y }) }
pub fn shown(xs: Array<number>, tree: Tree) -> string { f"{xs} {tree}" }
pub fn mirror(tree: Tree) -> Tree { match tree { Tree::Fork(a, b) => Tree::Fork(mirror(b), mirror(a)), other => other } }
pub fn checked(n: Option<int>) -> Result<int, string> { if n == None { Err("none") } else { Ok(n) } }
pub fn bumped(counts: HashMap<string, int>, key: string) -> HashMap<string, int> { counts.set(key, (counts.get(key) ?? 0) + 1) }
pub fn zeroed(xs: Array<int>) -> Array<int> { xs[0] = 0\n xs }
pub fn twice(f: (int) => int, x: int) -> int { f(f(x)) }
pub fn divider(a: int) { |b| a / b }
pub fn halvers() -> { all: Array<(number) => number> } { { all: [|x| x / 2] } }
pub fn tower(n: int) -> Tree { var t = Tree::Leaf\n for i in 0..n { t = Tree::Fork(Tree::Leaf, t) }\n t }
pub fn height(tree: Tree) -> int { match tree { Tree::Fork(_, b) => 1 + height(b), _ => 0 } }
pub fn named(o: { a: int, b?: string }) -> int { o.a }
annotation cached() { metadata() { { pure: true, cacheable: true } } }
@cached fn boxed(run) { { run: run } }
pub fn fire(run) { boxed(run).run() }
pub fn delete(anything) { [anything, anything.type()] }
`;
  const consumer = `
import { bumped, checked, delete as kind, half, mirror, named, type Point, quotient, shifted, twice, zeroed } from "./out.mjs";
const points: Point[] = shifted([{ x: half(1), y: quotient(4) }], 1);
const result = checked(null);
export const all: [Point[], number | string, Map<string, number>, unknown] = [
  points,
  "Ok" in result ? result.Ok : result.Err,
  bumped(new Map(), "k"),
  kind(twice((x) => x + 1, 0)),
];
mirror({ Fork: ["Leaf", { Named: { name: "n" } }] });
named({ a: 1n });
zeroed(new Int32Array(2));
zeroed([1] as const);
bumped({ k: 1 }, "k");
checked();
// @ts-expect-error
half("1");
// @ts-expect-error
mirror("Fork");
// @ts-expect-error
shifted([{ x: 1 }], 1);
`;
  let library: ReturnType<typeof built>;
  beforeAll(() => {
    library = built(source, { "consumer.mts": consumer });
  });

  test("take and give natural values", () => {
    const result = library.script(`
same([m.half(5), m.quotient(5), m.quotient(9, 3), m.twice((x) => x * 3, 2)], [2.5, 2, 3, 18]);
same(m.shifted([{ x: 1, y: 2 }], 0.5), [{ x: 1.5, y: 2 }]);
same(m.shown(new Float64Array([1]), { Fork: [{ One: 2 }, "Leaf"] }), "[1.0] Fork(One(2.0), Leaf)");
same(m.mirror({ Fork: ["Leaf", { Named: { name: "n" } }] }), { Fork: [{ Named: { name: "n" } }, "Leaf"] });
same([m.checked(null), m.checked(3)], [{ Err: "none" }, { Ok: 3 }]);
same(m.bumped(new Map([["k", 1]]), "k"), new Map([["k", 2]]));
same([m.delete(1), m.delete(1.5), m.delete({ a: [null] })], [[1, "int"], [1.5, "number"], [{ a: [null] }, "object"]]);
same([m.divider(6)(2), attempt(() => m.divider(6)(0)).name], [3, "ShapeError"]);
const mine = [1, 2];
same([m.zeroed(mine), mine], [[0, 2], [1, 2]]);
same(m.depth(50000), 50000);`);
    expect(result).toEqual(fine(""));
  });

  test("convert deep values and returned functions, and leave a callback's error and identity alone", () => {
    const result = library.script(`
same([m.height(m.tower(20000)), m.halvers().all[0](5)], [20000, 2.5]);
const mine = new RangeError("Invalid length");
same(attempt(() => m.twice(() => { throw mine }, 1)) === mine, true);
same([m.fire(() => 1), m.fire(() => 2)], [1, 2]);
const ring = { Fork: [] };
ring.Fork.push(ring, ring);
same(attempt(() => m.height(ring)).message, "height(tree): the value contains itself");`);
    expect(result).toEqual(fine(""));
  });

  test("recurse deeply on the module's state, and never have an effect twice", () => {
    const { script } = built(`${DEPTH}print("ready")
var base = depth(50000)
let step = [|n| n + 1]
pub fn raise() -> int { base += 1\n base }
pub fn above(n: int) -> int { if n == 50000 { print("down") }\n if n == 0 { base } else { step[0](above(n - 1)) } }
pub fn counted(n: int) -> int { base += 1\n depth(n) }`);
    const text = "console.log(m.raise(), m.above(50000), attempt(() => m.counted(50000)).message, m.raise())";
    expect(script(text)).toEqual(fine("ready\ndown\n50001 100001 stack overflow: calls are nested too deeply 50003\n"));
  });

  test("refuse arguments of another type, and throw failures as errors", () => {
    const result = library.script(`
console.log(String(attempt(() => m.quotient(1.5))));
console.log(String(attempt(() => m.shifted([{ x: 1 }], 1))));
const { name, code, message, shapeStack } = attempt(() => m.quotient(1, 0));
console.log(name, code, message, shapeStack);`);
    expect(result.stdout.split("\n")).toEqual([
      "TypeError: quotient(a): expected an integer, got 1.5",
      "TypeError: shifted(points).y: expected a number, got undefined",
      "ShapeError runtime division by zero [ 'main.shape:7:46' ]",
      "",
    ]);
  });

  test("have declarations that a consumer type-checks against", () => {
    const options = { strict: true, noEmit: true, module: ts.ModuleKind.NodeNext, types: [], lib: ["lib.es2022.d.ts"] };
    const program = ts.createProgram([join(library.path, "consumer.mts")], options);
    expect(ts.getPreEmitDiagnostics(program).map(({ messageText }) => messageText)).toEqual([]);
    expect(library.read("out.d.mts")).toContain("/** A place *\\/ in the plane. */");
  });

  test("share the module's state, which the top level sets up once", () => {
    const { script } = built('var count = 10\nprint("ready")\npub fn next() -> int { count += 1\n count }');
    expect(script("console.log(m.next(), m.next())")).toEqual(fine("ready\n11 12\n"));
  });
});

describe("what JavaScript can reach", () => {
  test("a struct deep in an argument keeps its Display", () => {
    const { script } = built(`type Tag { id: int }
      impl Display for Tag { method display() -> string { f"#{self.id}" } }
      pub fn show(tags: HashMap<string, Array<Tag>>) -> string { f"{tags.get("k")[0]}" }`);
    expect(script("console.log(m.show({ k: [{ id: 7 }] }))")).toEqual(fine("#7\n"));
  });

  test("a function in a field of an argument can be called", () => {
    const { script } = built(`type Store { get: (int) => int }
      pub fn start(job) { job.begin(2) }
      pub fn first(stores: Array<Store>) { stores.map(|each| each.get(1)) }`);
    const calls = "console.log(m.start({ begin: (n) => n * 2 }), m.first([{ get: (n) => n + 4 }]))";
    expect(script(calls)).toEqual(fine("4 [ 5 ]\n"));
  });

  test("a function that is handed to a callback sees what a recursive top level has set", () => {
    const { script } = built(`${DEPTH}var base = 0
      for i in 0..3 { base += depth(i) }
      pub fn visit(take: (any) => any) { take(|x| x + base); 0 }`);
    expect(script("m.visit((f) => console.log(f(10)))")).toEqual(fine("13\n"));
  });

  test("a variable below an exit stays unset", () => {
    const { script } = built(`use std::core::env
      fn stop(n) { if n > 0 { stop(n - 1) } else if !env::has("NOT_SET_ANYWHERE") { exit(0) } }
      stop(1)
      let LIMIT = [1, 2].map(|x| x * 2).length
      pub fn limit() { LIMIT }`);
    expect(script("console.log(attempt(m.limit).message)").stdout).toContain("before it is initialized");
  });
});
