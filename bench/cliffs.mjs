// Compiles and runs programs that are extreme in one direction, at one and at ten times the size, under a cap on
// memory and time. Each must print the right result, or be refused by a stated limit.
// usage: node bench/cliffs.mjs [NAME...]
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const CLI = resolve("dist/cli.js");
const HEAP_MIB = 2048;
const TIMEOUT_MS = 120_000;
/** Ten times the input may take this many times as long. */
const MAX_GROWTH = 20;

const times = (count, make, separator = "\n") => Array.from({ length: count }, (_, i) => make(i)).join(separator);
/** A value that no pass can know, so that the program is compiled and not just folded. */
const ONE = "let mut hidden = 0\nfn reveal() { hidden = hidden + 1\n hidden }\nlet one = reveal()\n";

const SHAPES = {
  sum: [20_000, (n) => [`${ONE}print(${times(n, () => "one", " + ")})`, n]],
  "constant-sum": [20_000, (n) => [`print(${times(n, () => "1", " + ")})`, n]],
  "else-if": [
    3_000,
    (n) => [
      `${ONE}fn f(x: int) -> int { ${times(n, (i) => `if x == ${i} { ${i * 2} }`, " else ")} else { -1 } }\nprint(f(${n - 2} + one))`,
      (n - 1) * 2,
    ],
  ],
  match: [
    3_000,
    (n) => [
      `${ONE}let r = match ${n - 2} + one { ${times(n, (i) => `${i} => ${i * 2},`)} _ => -1 }\nprint(r)`,
      (n - 1) * 2,
    ],
  ],
  "enum-match": [
    3_000,
    (n) => [
      `${ONE}enum E { ${times(n, (i) => `V${i}(int)`, ", ")} }\nfn f(e: E) { match e { ${times(n, (i) => `E::V${i}(v) => v + ${i},`)} } }\nprint([E::V0(0), E::V${n - 1}(one)].map(f)[one])`,
      n,
    ],
  ],
  // The next three are for the type checker.
  "undeclared-chain": [
    3_000,
    (n) => [
      `${ONE}${times(n, (i) => `fn f${i}(x) { if x.v > 0 { x.v } else { f${i + 1}({ v: x.v, inner: [x, x] }) + f${i + 1}({ v: 1.5 }) } }`)}\nfn f${n}(x) { 0 }\nprint(f0({ v: one }))`,
      1,
    ],
  ],
  "recursive-types": [
    3_000,
    (n) => [
      `${ONE}${times(n, (i) => `type T${i}<A> { v: A, next: Option<T${(i + 1) % n}<[A, A]>> }\nfn g${i}(t: T${i}<int>) { t.next?.next?.next?.v }`)}\nprint(g0(T0 { v: one, next: None }) ?? 7)`,
      7,
    ],
  ],
  "nested-values": [
    3_000,
    (n) => [
      `${ONE}let v0 = one\n${times(n, (i) => `let v${i + 1} = { a: [v${i}], b: || v${i} }`)}\nprint(v${n}.a.length)`,
      1,
    ],
  ],
  // Only the first 8,000 calls are made, since the call stack has a limit of its own.
  "call-chain": [
    8_000,
    (n) => [
      `${ONE}${times(n, (i) => `fn f${i}(x: int) -> int { if x >= 8000 { x } else { f${i + 1}(x + 1) } }`)}\nfn f${n}(x: int) -> int { x }\nprint(f0(one))`,
      8000,
    ],
  ],
  forwarders: [
    8_000,
    (n) => [
      `${ONE}fn f0(x) { x }\n${times(n, (i) => `pub fn f${i + 1}(x) { f${i}(x) + 1 }`)}\nprint(f7999(one))`,
      8000,
    ],
  ],
  array: [200_000, (n) => [`${ONE}let a = [${times(n, (i) => i % 10, ",")}]\nprint(a.length + a[one])`, n + 1]],
  "computed-array": [
    200_000,
    (n) => [`${ONE}let a = [${times(n, () => "one", ",")}]\nprint(a.length + a[one])`, n + 1],
  ],
  "long-function": [
    20_000,
    (n) => [
      `${ONE}fn f(v0: int) -> int {\n${times(n, (i) => `let v${i + 1} = v${i} + 1`)}\nv${n}\n}\nprint(f(one))`,
      n + 1,
    ],
  ],
  branches: [
    20_000,
    (n) => [
      `${ONE}fn f(x: int) -> int {\nlet mut t = 0\n${times(n, (i) => `if x < ${i + 2} { t = t + 1 }`)}\nt\n}\nprint(f(one))`,
      n,
    ],
  ],
  "loop-variables": [
    2_000,
    (n) => [
      `${ONE}fn f(x: int) -> int {\n${times(n, (i) => `let mut v${i} = 0`)}\nfor i in 0..x {\n${times(n, (i) => `v${i} = v${(i + 1) % n} + 1`)}\n}\nv${n - 1}\n}\nprint(f(one))`,
      2,
    ],
  ],
  loops: [
    5_000,
    (n) => [
      `${ONE}fn f(x: int) -> int {\nlet mut t = 0\n${times(n, () => "for i in 0..x { t = t + 1 }")}\nt\n}\nprint(f(one))`,
      n,
    ],
  ],
  pushes: [
    20_000,
    (n) => [`${ONE}let mut a = []\n${times(n, (i) => `a.push(${i < n / 2 ? i : "one"})`)}\nprint(a.length)`, n],
  ],
  closures: [
    5_000,
    (n) => [`${ONE}let mut t = 0\n${times(n, (i) => `let c${i} = || { t = t + one }\nc${i}()`)}\nprint(t)`, n],
  ],
  brackets: [100, (n) => [`${ONE}print(${"(".repeat(n)}one${")".repeat(n)})`, 1]],
  modules: [
    1_000,
    (n, folder) => {
      writeFileSync(join(folder, "shape.toml"), '[project]\nname = "chain"\n');
      writeFileSync(join(folder, "m0.shape"), "pub fn f0() { 1 }\n");
      for (let i = 1; i < n; i++) {
        writeFileSync(
          join(folder, `m${i}.shape`),
          `from m${i - 1} use { f${i - 1} }\npub fn f${i}() { f${i - 1}() + 1 }\n`,
        );
      }
      return [`from m${n - 1} use { f${n - 1} }\nprint(f${n - 1}())`, n];
    },
  ],
  "open-brackets": [1_000_000, (n) => ["[".repeat(n), undefined]],
};

const root = mkdtempSync(join(tmpdir(), "shapec-cliffs-"));
process.on("exit", () => rmSync(root, { recursive: true }));

function attempt(name, size, engine) {
  const folder = join(root, `${name}-${size}`);
  mkdirSync(folder, { recursive: true });
  const [source, expected] = SHAPES[name][1](size, folder);
  writeFileSync(join(folder, "main.shape"), source);
  const started = performance.now();
  const args = [`--max-old-space-size=${HEAP_MIB}`, CLI, "run", "main.shape", "--engine", engine];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    timeout: TIMEOUT_MS,
  });
  const seconds = (performance.now() - started) / 1000;
  if (status === 0 && stdout === `${expected}\n`) return { seconds, text: `${seconds.toFixed(2)} s` };
  if (status === 1 && stderr.includes("[limit]") && stderr.length < 2000)
    return { seconds, text: `limit, ${seconds.toFixed(2)} s` };
  process.exitCode = 1;
  return { seconds, text: `FAULT ${status ?? "killed"} ${(stderr || stdout).trim().slice(0, 100)}` };
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SHAPES)) {
  const [size] = SHAPES[name];
  const cells = ["interpreter", "js"].map((engine) => {
    const [small, large] = [size, size * 10].map((count) => attempt(name, count, engine));
    const steep = large.seconds > small.seconds * MAX_GROWTH;
    if (steep) process.exitCode = 1;
    return `${engine}: ${small.text}, then ${large.text}${steep ? " STEEP" : ""}`.padEnd(44);
  });
  console.log(`${name} ${size}`.padEnd(24), ...cells);
}
