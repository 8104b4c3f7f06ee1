import { expect, test } from "vitest";
import { analyzed } from "../outcomes.ts";

function copies(body) {
  return copiesIn(`pub fn go(n: int) { var xs = [n]; var kept = []; for i in 0..n { ${body} }; [xs, kept] }`);
}

function copiesIn(source) {
  const { passes } = analyzed(source, { remarks: true });
  passes.optimize();
  return passes.remarks.map(({ message }) => message).filter((message) => /^(copies|may copy)/.test(message));
}

test.each([
  ["xs.push(i); kept.push(xs)", "it is also stored here"],
  ["let old = xs; xs.push(i); print(old)", "its old value is used afterwards"],
  ["let seen = xs; kept.push(|| seen); xs.push(i)", "a closure that outlives the update holds it"],
])("a loop of `%s` is said to copy", (body, reason) => {
  expect(copies(body)).toEqual([`copies \`xs\` on every turn of a loop: ${reason}`]);
});

test("a loop that updates in place gets no remark", () => {
  expect(copies("xs.push(i); kept.push(xs.length)")).toEqual([]);
});

test.each([
  ["xs.push(xs.iter().chain([i]).take(1).count())", "`iter`"],
  ["xs = HashMap().getOrDefault(i, xs).push(i)", "`getOrDefault`"],
])("a loop of `%s` is said to copy because of a built-in", (body, name) => {
  expect(copies(body)).toEqual([expect.stringContaining(`${name} hands it out`)]);
});

function looping(first, body) {
  return copiesIn(`pub fn go(n: int) { var v = ${first}; var t = 0; for i in 0..n { ${body} }; [v, t] }`);
}

test.each([
  ["{ xs: [], k: n }", "v = v + { k: i }; v.xs = v.xs.push(i)", "`+` leaves it in the old object too"],
  ["{ xs: [], k: n }", "let { k, ...r } = v; v = { xs: r.xs.push(i), k: k }", "the rest pattern leaves it"],
  ["[n].concat([n])", "let [h, ...r] = v; t += h; v = r", "the rest pattern makes a new one"],
  ["[n]", "v = [i] + v", "`+` makes a new one"],
  ['"ab".repeat(n)', "for c in v { t += 1; if c == 'b' { break } }", "`for` lists all of it, and may leave early"],
  ["Set()", "v = v.add(i); for x in v { t += x; break }", "`for` lists all of it, and may leave early"],
])("from `%s`, a loop of `%s` is said to copy", (first, body, reason) => {
  expect(looping(first, body)).toEqual([expect.stringContaining(reason)]);
});

test.each([
  ["{ a: 0, k: n }", "v = v + { k: i }"],
  ["[n]", "v.push(i); t += v.slice(i, i + 1).length"],
  ['"ab".repeat(n)', "for c in v { if c == 'b' { t += 1 } }"],
  ["[n]", "v.push(i); for x in v { t += x; break }"],
])("from `%s`, a loop of `%s` gets no remark", (first, body) => {
  expect(looping(first, body)).toEqual([]);
});

test("a recursion counts as a loop", () => {
  const sum = "fn sum(xs: Array<int>) -> int { if xs.length == 0 { 0 } else { let [h, ...t] = xs; h + sum(t) } }";
  expect(copiesIn(`${sum}\npub fn go(xs: Array<int>) { sum(xs) }`)).toEqual([
    expect.stringContaining("the rest pattern makes a new one"),
  ]);
});

test("a variable that keeps the best so far, and is only read, is said to cost a copy", () => {
  const body = "xs.push(i); if xs.length > best.length { best = xs }";
  expect(copiesIn(`pub fn go(n: int) { var xs = []; var best = []; for i in 0..n { ${body} }; best.length }`)).toEqual([
    "may copy `xs` on every turn of a loop: another variable goes on holding it",
  ]);
});
