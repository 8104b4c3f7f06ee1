import { expect, test } from "vitest";
import { run } from "../../packages/driver/src/api.ts";
import { compiled } from "../outcomes.ts";
import { generate, UNRELATED } from "./programs.ts";

const COUNT = Number(process.env.PURITY_PROGRAMS ?? 30);
const seeds = Array.from({ length: COUNT }, (_, seed) => seed);

function execute(text, optLevel) {
  const compilation = compiled(text, { optLevel, verifyEach: false });
  const lines = [];
  const result = run(compilation, { engine: "interpreter", print: (line) => lines.push(line) });
  return { purity: compilation.facts.purity, lines, failed: result._tag === "Left" };
}

/** The functions that printed, or changed a variable, between the marks around their calls. */
function withEffects(lines) {
  const found = new Set();
  let open = {};
  for (const line of lines) {
    const [mark, name, changes, ticks] = line.split(" ");
    if (mark === "<") open = { name, changes, ticks };
    else if (mark !== ">") found.add(open.name);
    else {
      if (changes !== open.changes || ticks - open.ticks !== 1) found.add(name);
      open = {};
    }
  }
  found.delete(undefined);
  return found;
}

test("a verified function shows no effect when it gets arguments of its declared types", { timeout: 600_000 }, () => {
  const seen = { verified: 0, effects: 0, failed: 0 };
  for (const seed of seeds) {
    const { text, functions } = generate(seed);
    const { purity, lines, failed } = execute(text, 0);
    const verified = functions.filter((name) => purity.get(name).verdict === "verified");
    const loud = withEffects(lines);
    expect(
      verified.filter((name) => loud.has(name)),
      `seed ${seed}`,
    ).toEqual([]);
    seen.verified += verified.length;
    seen.effects += loud.size;
    seen.failed += Number(failed);
  }
  expect(seen.verified).toBeGreaterThan(2 * COUNT);
  expect(seen.effects).toBeGreaterThan(COUNT / 3);
  expect(seen.failed).toBeLessThan(COUNT / 10);
});

test("unrelated definitions change no verdict, before or after the rest", { timeout: 600_000 }, () => {
  for (const seed of seeds) {
    const { text, functions } = generate(seed);
    const verdicts = (source) => {
      const { purity } = compiled(source, { optLevel: 0, verifyEach: false }).facts;
      return functions.map((name) => `${name} ${purity.get(name).verdict}`);
    };
    expect(verdicts(seed % 2 ? text + UNRELATED : UNRELATED + text), `seed ${seed}`).toEqual(verdicts(text));
  }
});

test("no optimization goes wrong when arguments are not of their declared types", { timeout: 600_000 }, () => {
  for (const seed of seeds.slice(0, COUNT / 3)) {
    const { text } = generate(seed, { lies: true });
    expect(execute(text, 2).lines, `seed ${seed}`).toEqual(execute(text, 0).lines);
  }
});
