import { transformSync } from "esbuild";
import ts from "typescript";
import { expect, test } from "vitest";
import { PRELUDE, withPlainLoops } from "../build/plain-loops/index.mjs";

/** The body of a function, and what the rewritten text must no longer hold; or null if it must be left alone. */
const CASES = [
  [
    "const out = []; outer: for (const x of xs) for (const y of xs) { if (y > x) continue outer; out.push(y) } return out",
    " of ",
  ],
  [
    "const out = []; for (const [i, [a, , b = 9]] of [[1, 2, 3], [4, 5]].entries()) out.push(i, a, b); return out",
    "entries",
  ],
  ["const work = [3]; for (const n of work) if (n > 0) work.push(n - 1); return work", " of "],
  ["const [a, b] = [xs.pop(), xs.pop()]; const [c, d] = xs; return [a, b, c, d]", "const ["],
  ["const k = 2; return xs.map((x, i) => ({ x, k, sum: xs.filter((y) => y < x + i).length }))", "=>"],
  ["return [xs.some((x) => x > 4), xs.every((x) => x > 1), xs.find((x) => x > 3), xs.findIndex((x) => x > 9)]", "=>"],
  ["const out = []; xs.forEach((x) => { if (x === 1) return; out.push(x); xs.push(x) }); return out", "=>"],
  [
    "const holes = new Array<number>(4); holes[2] = 1; return [holes.map((x) => x + 1), holes.findIndex((x) => !x)]",
    "=>",
  ],
  ["class A { k = 3; f() { return xs.map((x) => x * this.k) } } return new A().f()", "=>"],
  ["let k = 1; k++; const scaled = xs.map((x) => x * k); k = 0; return scaled", "=>"],
  ["const k = 2; if (xs.length > 0) return Array.from(xs, (x) => x * k); return []", "xs, (x)"],
  ["class A { k = 3; f(n: number) { return n > 0 && [() => n * this.k] } } return (new A().f(2) || [])[0]()", "[() =>"],
  ["const k = 2; if (k > 2) return ''; const twice = () => k * 2; return twice.name + twice()", "''; const twice = ("],
  ["let k = 1; if (k > 2) return 0; const read = () => k; k = 2; return read()", null],
  ["if (xs.length < 1) return 0; const count = (n: number): number => n && 1 + count(n - 1); return count(3)", null],
  ["const early = make(); const k = 1; function make() { return xs && (() => k) } return early()", null],
  ["let sum = 0; xs.forEach((x) => { sum += x }); return sum", null],
  ["let a = 0; let b = 1; xs.forEach(() => { [a, b] = [b, a + b] }); return a", null],
  ["let n = 0; const count = () => n++; return xs.map(() => count() + n)", null],
  ["let k = 1; const readers = xs.map(() => () => k); k = 2; return readers[0]()", null],
  ["const early = ([] as number[]).some((x) => x > late); const late = 1; return early", null],
  ["const [first, ...rest] = xs; const [letter] = new Set('ab'); return [first, rest, letter]", null],
  ["return Uint8Array.of(200).map((x) => x * 2)", null],
];

const sourceOf = (body) => `export function run(xs: number[]) { ${body} }`;
const paths = CASES.map((_, i) => `/case${i}.ts`);
const options = { strict: true, lib: ["lib.es2023.d.ts"], types: [] };
const host = ts.createCompilerHost(options, true);
const { readFile } = host;
host.readFile = (path) => (paths.includes(path) ? sourceOf(CASES[paths.indexOf(path)][0]) : readFile(path));
const program = ts.createProgram(paths, options, host);

function resultOf(source) {
  const module = { exports: {} };
  new Function("module", transformSync(source, { loader: "ts", format: "cjs" }).code)(module);
  return module.exports.run([3, 1, 4, 1, 5]);
}

test.each(CASES.map((each, i) => [...each, paths[i]]))("means the same: %s", (body, gone, path) => {
  const rewritten = withPlainLoops(program.getSourceFile(path), program.getTypeChecker());
  if (gone) expect(rewritten).not.toContain(gone);
  else expect(rewritten).toBe(sourceOf(body));
  expect(resultOf(PRELUDE + rewritten)).toStrictEqual(resultOf(sourceOf(body)));
});
