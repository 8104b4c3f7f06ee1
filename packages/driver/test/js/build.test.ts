import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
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
pub fn delete(anything) { [anything, anything.type()] }
`;
  const consumer = `
import { bumped, checked, delete as kind, half, mirror, type Point, quotient, shifted, twice } from "./out.mjs";
const points: Point[] = shifted([{ x: half(1), y: quotient(4) }], 1);
const result = checked(null);
export const all: [Point[], number | string, Map<string, number>, unknown] = [
  points,
  "Ok" in result ? result.Ok : result.Err,
  bumped(new Map(), "k"),
  kind(twice((x) => x + 1, 0)),
];
mirror({ Fork: ["Leaf", { Named: { name: "n" } }] });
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
