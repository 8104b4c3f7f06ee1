import { expect, test } from "vitest";
import * as fromSource from "../../packages/driver/src/index.ts";
import { observeWith, shipped } from "../shipped.ts";
import { Reference } from "./expectation.ts";
import { caseOf } from "./search.ts";
import { LOOSE, sourcesOf } from "./sources.ts";

test("the bundle compiles and runs random programs as the source does", () => {
  let compared = 0;
  for (let seed = 1001; seed <= 1060; seed++) {
    const [text, plan] = caseOf(seed);
    if (!text.startsWith(LOOSE) && new Reference(text).topLevel().ending === "slow") continue;
    const { main, files } = sourcesOf(text);
    const options = { ...plan.options, files };
    const found = observeWith(shipped, main, options);
    expect(found, `seed ${seed}`).toEqual(observeWith(fromSource, main, options));
    expect(found.outputs[1], `seed ${seed}`).toEqual(found.outputs[0]);
    compared++;
  }
  expect(compared).toBeGreaterThan(50);
}, 180_000);
