import { expect, test } from "vitest";
import { analyzed } from "../outcomes.ts";

function copies(body) {
  const source = `pub fn go(n: int) { var xs = [n]; var kept = []; for i in 0..n { ${body} }; [xs, kept] }`;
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
