/** Parallel maps give what one thread would, and workers really do take part. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { JobWorker } from "@shapec/stdlib/launch";
import { buildSync } from "esbuild";
import { afterEach, describe, expect, test, vi } from "vitest";
import { execute } from "../../packages/driver/src/engines/execute.ts";
import { emit, run, toJson } from "../../packages/driver/src/index.ts";
import { folder } from "../cli/built-cli.ts";
import { compiled } from "../outcomes.ts";
import { observe } from "./engines.ts";

const FORCED = { isForced: true, most: 3 };

afterEach(() => vi.restoreAllMocks());

/** Checks the program against the interpreter, and gives how many of the workers' answers had results and how many had not. */
function shared(source, optLevel = 2, threads = FORCED) {
  const answers = vi.spyOn(JobWorker.prototype, "nextAnswer");
  const lines = [];
  const { module } = compiled(source, { optLevel, verifyEach: false });
  const result = execute(module, "js", (line) => lines.push(line), { threads, staysOnThread: true });
  const seen = result._tag === "Left" ? { lines, failure: result.left } : { lines, value: toJson(result.right) };
  expect(seen).toEqual(observe(source, "interpreter", 0));
  const taken = answers.mock.results.filter(({ value }) => value?.results).length;
  return { ...seen, taken, refused: answers.mock.results.length - taken };
}

/** Keeps the optimizer from running the maps itself. */
const THREE = "let three = if DateTime.now().year() > 2000 { 3 } else { 4 }\n";

describe.each([0, 2])("at -O%i", (level) => {
  test("every kind of value goes there and back", () => {
    const source = `${THREE}type Cell { x: int, y: number }
enum Tree { Leaf, Node(Tree, int) }
fn kinds(n) {
  [n, n * 1.0, -0.0, 1 << 60, f"é{n}", 'c', 1.50D * n, 0..n, None, (), Ok(n), Tree::Node(Tree::Leaf, n), { a: n },
   range(0, 20), range(0, 20).map(|i| i / 4.0), [1.0, 2.0] * n, Deque().pushBack(n), 2h, DateTime.parse("2024-02-29"),
   HashMap().set(Cell { x: n, y: 2.0 }, [n]), Set().add(Set().add({ only: n }))]
}
let there = parallel_map(range(0, three), kinds)
let back = parallel_map(there, |all, i| [all, all[19].get(Cell { x: i, y: 2.0 })])
print(back)
print(there[1][19].has(Cell { x: 1, y: 2.0 }), there[2][20].has(Set().add({ only: 2 })), there[1][11] == kinds(1)[11])
let adders = parallel_map(range(0, three), |n| |m| n + m)
print(parallel_map(adders, |add| add(10)), parallel_filter(range(0, three), |n| n % 2))`;
    expect(shared(source, level)).toMatchObject({ taken: 15, refused: 0 });
  });

  test("captures and module variables are read as they are at each call", () => {
    const source = `${THREE}var table = range(0, 5000)
var scale = 1
fn look(i) { table[i] * scale }
fn rounds() {
  var own = range(0, 5000)
  for round in 0..three {
    print(parallel_map([0, 1], |i| look(i) + own[i]))
    table[0] += 10
    own[1] += 100
    scale += 1
  }
  var rows = [range(0, 5000), range(0, 5000)]
  for round in 0..three {
    let row = rows[0]
    let got = parallel_map([0, 1], |i| row)
    rows[0][0] += 1
    print(got[1][0], rows[0][0])
  }
}
rounds()`;
    expect(shared(source, level)).toMatchObject({ taken: 12, refused: 0 });
  });

  test("a large table in a module variable is read as it is held", () => {
    const source = `${THREE}var sieve = Array.filled(20000, false)
fn look(i) { [sieve[i], sieve[-1]] }
for round in 0..three {
  sieve[round] = true
  print(parallel_map([0, 2], |i| look(i)))
}`;
    expect(shared(source, level)).toMatchObject({ taken: 6, refused: 0 });
  });

  test("a write to a captured variable that only a worker finds is made in order", () => {
    const source = `${THREE}fn counter() { var n = 0\n || { n += 1\n n } }
let nexts = [counter(), counter()]
print(parallel_map(range(0, three), |i| nexts[i % 2]()))
fn main() {
  var level = 1
  let readers = parallel_map(range(0, three), |i| [|| level + i, || { level += 1 }])
  readers[0][1]()
  print(readers[2][0]())
}
main()`;
    expect(shared(source, level).lines).toEqual(["[1, 1, 2]", "4"]);
  });

  test("the failure is that of the lowest index, though a later element never ends", () => {
    const source = `${THREE}fn work(n) {
  if n == three { loop { } }
  10 / (n - 1) + 10 / (n - 2)
}
print(parallel_map(range(0, three + 1), |n| work(n)))`;
    expect(shared(source, level).failure).toMatchObject({ message: "division by zero", line: 4, column: 3 });
  });
});

test.each([
  ["prints", "print(parallel_map(range(0, three), |n| { print(n)\n n }))"],
  ["sets a module variable", "var n = 0\nfn next() { n += 1\n n }\nprint(parallel_map(range(0, three), |x| next()))"],
  ["holds an iterator", "let all = range(0, three).iter()\nprint(parallel_map([1, 2], |n| all.take(n).collect()))"],
  ["takes a lock", "let m = Mutex(0)\nprint(parallel_map(range(0, three), |n| { m.set(m.lock() + 1)\n m.lock() }))"],
])("a callback that %s runs in order", (_, source) => {
  const { taken, failure } = shared(THREE + source, 0);
  expect([taken, failure]).toEqual([0, undefined]);
});

test("cheap work starts no thread", () => {
  const posts = vi.spyOn(JobWorker.prototype, "post");
  expect(shared(`${THREE}parallel_map(range(0, three), |n| n + 1)`, 2, { most: 4 }).value).toEqual([1, 2, 3]);
  expect(posts).not.toHaveBeenCalled();
});

test("a worker that dies is an error", () => {
  const worker = new JobWorker("process.exit(1)", 4);
  expect(() => worker.nextAnswer()).toThrow(expect.objectContaining({ code: "limit" }));
});

test("a remark gives the path to the effect", () => {
  const source = `fn log(x) { print(x) }\nfn score(x) { log(x)\n x }\n${THREE}parallel_map(range(0, three), |x| score(x))`;
  const { remarks } = compiled(source, { optLevel: 1, remarks: true });
  expect(remarks.filter(({ pass }) => pass === "explain-threads")).toMatchObject([
    {
      line: 5,
      message: "stays on one thread: its callback calls `score`, which calls `log`, which calls `print` (line 1)",
    },
  ]);
});

test("the count of threads is checked", () => {
  expect(() => run(compiled("1"), { threads: 0 })).toThrow("threads must be a whole number from 1 to 1024, but is 0");
});

test("threads start from a module that a bundler has rewritten, and let the process end", () => {
  const source = `fn depth(n) { if n == 0 { 0 } else { [depth(n - 1)][0] + 1 } }
pub fn deep(n: int) -> int { depth(n) }
pub fn all(n: int) { parallel_map([n, n], |m| depth(m)) }`;
  const { code } = emit(compiled(source), { threads: 3 }).right;
  const place = folder({
    "lib.mjs": code.replaceAll('"most":3', '"most":3,"isForced":true'),
    "app.mjs": `import { all, deep } from "./lib.mjs";
let started = 0;
process.on("worker", () => started++);
process.on("exit", () => console.log(started));
console.log(all(100000).join(), deep(100000));`,
  });
  const [entry, outfile] = [join(place.path, "app.mjs"), join(place.path, "out.mjs")];
  const rewriting = { minify: true, keepNames: true, target: "es2020" };
  buildSync({ entryPoints: [entry], outfile, bundle: true, format: "esm", platform: "node", ...rewriting });
  // Two workers and the large stack.
  expect(execFileSync("node", [outfile], { encoding: "utf8" })).toBe("100000,100000 100000\n3\n");
});
