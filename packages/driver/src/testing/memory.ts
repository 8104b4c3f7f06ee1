/** Remembers the tests that passed. One with no effects must pass again for as long as the code that it reaches is the same. */
import { dependenciesOf } from "@shapec/caching";
import { type Func, forEachClosureIn, literalSize, MAIN, printConstant, type Value } from "@shapec/ir";
import type { PassManager } from "@shapec/passes";
import { type ResultFolder, sha256 } from "@shapec/stdlib/launch";

const MAX_CONSTANT = 10_000;
const STATE = ["reads-state", "writes-state"];

/**
 * For each test, a digest of all that it depends on; undefined if it has effects. The module must be as it was written,
 * so that a change elsewhere, which may change what is inlined here, does not count.
 */
export function fingerprints(passes: PassManager, tests: readonly Func[], setting: string): (string | undefined)[] {
  const { module, facts } = passes;
  const main = module.functions.get(MAIN) as Func;
  const [ofMain, ...purities] = passes.puritiesOf([main, ...tests]);
  const initialOf = (name: string): string => {
    const initial = module.globals.get(name)?.initial;
    return initial ? printConstant(initial.attr) : "";
  };
  let topLevel: string | undefined;
  return tests.map((fn, i) => {
    if (purities[i].verdict !== "verified") return undefined;
    const { digest, variables } = dependenciesOf(module, fn, setting);
    const values = variables.map((name) => textOf(facts.constants.get(name)));
    if (!values.includes(undefined)) return sha256(JSON.stringify([digest, values]));
    // A variable that the top level computes is as good as a constant, unless the top level looks outside.
    if (!ofMain.effects.every((effect) => STATE.includes(effect))) return undefined;
    if (topLevel === undefined) {
      const whole = dependenciesOf(module, main, setting);
      topLevel = JSON.stringify([whole, whole.variables.map(initialOf)]);
    }
    return sha256(JSON.stringify([digest, variables, variables.map(initialOf), topLevel]));
  });
}

/** A function's name says nothing of its code, so a value that holds one has no text. */
function textOf(value: Value | undefined): string | undefined {
  if (value === undefined || literalSize(value, MAX_CONSTANT) > MAX_CONSTANT) return undefined;
  let holdsFunction = false;
  forEachClosureIn(value, () => {
    holdsFunction = true;
  });
  return holdsFunction ? undefined : printConstant(value);
}

export class TestMemory {
  constructor(private readonly folder: ResultFolder) {}

  hasPassed(fingerprint: string): boolean {
    return this.folder.read(entryOf(fingerprint)) === PASSED;
  }

  notePassed(fingerprint: string): void {
    this.folder.write(entryOf(fingerprint), PASSED);
  }
}

const PASSED = "passed";

function entryOf(key: string): { code: string; hash: number; key: string } {
  return { code: sha256("test"), hash: 0, key };
}
