import { analyze, baselineOf, draft, Project } from "@shapec/driver/tooling";
import { expect, test } from "vitest";
import { filesInMemory } from "../../packages/driver/src/files/file-system.ts";

const BODIES = ["x + 1", 'x + "a".trimm()', "x +", "missing(x)", "NEXT(x)", 'NEXT("a")', "NEXT(x, x)"];
const HEADS = [
  "pub fn fN(x: int) -> int",
  "pub fn fN(x: string) -> int",
  "pub fn fN(x)",
  "fn fN(x: int) -> int",
  "pub fn gone(x: int) -> int",
];

function moduleText(n, head, body) {
  const text = `use m${n + 1}\n${HEADS[head]} { ${BODIES[body]} }\n`
    .replace("fN", `f${n}`)
    .replace("NEXT", `m${n + 1}::f${n + 1}`);
  return n < 4 ? text : "pub fn f4(x: int) -> int { x }\n";
}

function compiled(texts) {
  const options = { project: new Project(filesInMemory(texts)), findMistakes: true };
  return [{ path: "main.shape", content: "use m0\nprint(m0::f0(1))" }, options];
}

const fresh = () => Object.fromEntries([0, 1, 2, 3, 4].map((n) => [`m${n}.shape`, moduleText(n, 0, 4)]));

test("an edit of a body costs its own module, and one of a signature its importer too", () => {
  const texts = fresh();
  const baseline = baselineOf(analyze(...compiled(texts)), 0);
  const redone = (text) => draft(...compiled({ ...texts, "m2.shape": text }), baseline).redone.map(({ path }) => path);
  expect(redone(moduleText(2, 0, 0))).toEqual(["m2.shape"]);
  expect(redone(moduleText(2, 1, 0))).toEqual(["m2.shape", "m1.shape"]);
});

test("after any sequence of edits, a draft has the errors of a cold start, and no warning that it lacks", () => {
  let seed = 7;
  const below = (n) => {
    seed = (seed * 48271) % 2147483647;
    return seed % n;
  };
  const texts = fresh();
  let baseline = baselineOf(analyze(...compiled(texts)), 0);
  const errors = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === "error");
  for (let edit = 0; edit < 200; edit++) {
    const n = below(4);
    texts[`m${n}.shape`] = below(2) ? moduleText(n, 0, 4) : moduleText(n, below(HEADS.length), below(BODIES.length));
    const drafted = draft(...compiled(texts), baseline);
    const cold = analyze(...compiled(texts));
    expect(errors(drafted)).toEqual(errors(cold));
    // Where a mismatch must fail, the passes say that instead.
    const lines = ({ diagnostics }) => diagnostics.map(({ file, line }) => `${file}:${line}`);
    if (errors(cold).length === 0) expect(lines(cold)).toEqual(expect.arrayContaining(lines(drafted)));
    baseline = drafted.baseline;
  }
});
