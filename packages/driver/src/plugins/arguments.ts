/**
 * Made-up arguments for a function. A value is built from a list of whole numbers, its choices, in which 0 always stands
 * for the simplest. So one way of shrinking, to lower and drop choices, serves every type.
 */

import {
  Char,
  Decimal,
  Float,
  type Form,
  INT_LIMIT,
  layoutOf,
  makeRecord,
  type NamedForms,
  type RecordForm,
  type Value,
} from "@shapec/ir";
import { HashMap, HashSet, share } from "@shapec/runtime/code";

/** Gives the next choice, which is below the bound. */
type Choose = (bound: number) => number;

export type Choices = readonly number[];

const INTS = [
  0,
  1,
  -1,
  2,
  -2,
  3,
  INT_LIMIT - 1,
  -INT_LIMIT,
  2 ** 31,
  2 ** 31 - 1,
  -(2 ** 31),
  2 ** 32,
  255,
  256,
  2 ** 24,
];
const NUMBERS = [0, 1, -1, Number.NaN, -0, 0.5, Infinity, -Infinity, 0.1, Number.MAX_VALUE, Number.MIN_VALUE, 2 ** 53];
const STRINGS = ["", "a", "b", "0", " ", "ab", "A", "é", "😀", "a,b", "\n", "1.5"];
const DECIMALS = [
  [0, 0],
  [1, 0],
  [-1, 0],
  [1, 1],
  [150, 2],
  [2 ** 52, 6],
];
const SMALL = 40;
const MAX_DEPTH = 4;
const MAX_LENGTH = 5;

const ANY: Form = { kind: "any" };
const UNDECLARED: readonly Form[] = [
  { kind: "int" },
  { kind: "number" },
  { kind: "string" },
  { kind: "bool" },
  { kind: "void" },
  { kind: "array", parts: [{ kind: "int" }] },
  { kind: "array", parts: [ANY] },
  { kind: "struct", records: [{ type: "", variant: "", keys: ["a"], fields: [ANY] }] },
];

export class ArgumentMaker {
  constructor(
    private readonly forms: readonly Form[],
    private readonly named: NamedForms,
  ) {}

  /** The choices of so many calls: the edge values, then their mixtures, then others. They are the same each time. */
  *samples(count: number): Generator<Choices> {
    let state = 0x2545f491;
    const random: Choose = (bound) => {
      state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
      return Math.floor((state / 2 ** 32) * bound);
    };
    for (let n = 0; n < (this.forms.length === 0 ? Math.min(count, 1) : count); n++) {
      const choices: number[] = [];
      // Types are not checked at run time, so a rewrite must also be right for a caller who breaks them.
      const breaksTypes = n >= INTS.length && n % 8 === 7;
      const pick: Choose = (bound) => {
        if (choices.length === 0) return Number(breaksTypes);
        if (n < INTS.length) return bound === UNDECLARED.length ? 0 : n % bound;
        // Most functions that declare nothing take numbers.
        if (bound === UNDECLARED.length) return random(n % 3 === 0 ? bound : 2);
        return random(n < count / 2 ? Math.min(bound, INTS.length) : bound);
      };
      this.build((bound) => choices[choices.push(pick(bound)) - 1]);
      yield choices;
    }
  }

  valuesOf(choices: Choices): Value[] {
    let next = 0;
    return this.build((bound) => (choices[next++] ?? 0) % bound);
  }

  /** The simplest choices for which it still fails. */
  shrink(choices: Choices, fails: (choices: Choices) => boolean): Choices {
    for (let best = choices; ; ) {
      const at = best.map((_, i) => i);
      const lowered = (value: number): number[] =>
        [...new Set([0, 1, 2, value >> 1, value - 1])].filter((each) => each >= 0 && each < value);
      const simpler = [
        // An element goes with its list's length lowered, and two equal arguments may have to stay equal.
        ...at.flatMap((i) =>
          [1, 2].map((length) =>
            best.toSpliced(i, length).map((each, j) => (j === i - 1 ? Math.max(0, each - 1) : each)),
          ),
        ),
        ...[...new Set(best)].flatMap((value) =>
          lowered(value).map((lower) => best.map((each) => (each === value ? lower : each))),
        ),
        ...at.flatMap((i) => lowered(best[i]).map((lower) => best.with(i, lower))),
      ].find(fails);
      if (!simpler) return best;
      best = simpler;
    }
  }

  private build(choose: Choose): Value[] {
    const breaksTypes = choose(2) === 1;
    return this.forms.map((form) => this.value(breaksTypes ? ANY : form, choose, 0));
  }

  private value(form: Form, choose: Choose, depth: number): Value {
    const among = <T>(items: readonly T[]): T => items[depth < MAX_DEPTH ? choose(items.length) : 0];
    const inner = (part: Form): Value => this.value(part, choose, depth + 1);
    const several = (parts: readonly Form[]): Value[] =>
      Array.from({ length: depth < MAX_DEPTH ? choose(MAX_LENGTH) : 0 }).flatMap(() => parts.map(inner));
    const edgeOr = (edges: readonly number[], step: number): number => {
      const choice = choose(edges.length + 2 * SMALL);
      const rest = choice - edges.length;
      return edges[choice] ?? (rest % 2 === 0 ? 1 : -1) * (4 + (rest >> 1)) * step;
    };
    // A type that must contain itself has no values.
    if (depth > 4 * MAX_DEPTH) return null;
    switch (form.kind) {
      case "void":
        return null;
      case "int":
        return edgeOr(INTS, 1);
      case "number":
        return new Float(edgeOr(NUMBERS, 0.75));
      case "bool":
        return choose(2) === 1;
      case "string":
        return among(STRINGS);
      case "char":
        return new Char(among(["a", "0", " ", "é"]));
      case "decimal": {
        const [units, scale] = among(DECIMALS);
        return new Decimal(BigInt(units), scale);
      }
      case "option":
        return among([false, true, true]) ? inner(form.parts[0]) : null;
      case "array":
        return several(form.parts);
      case "set":
        return new HashSet(
          new Map(
            several([{ kind: "int" }])
              .map((n) => keyOf(form.parts[0], n))
              .map((key) => [key, key]),
          ),
        );
      case "map":
        return new HashMap(
          new Map(several([{ kind: "int" }]).map((n) => [keyOf(form.parts[0], n), share(inner(form.parts[1]))])),
        );
      case "tuple":
        return form.parts.map(inner);
      case "union":
        return inner(among(form.parts));
      case "struct":
      case "enum": {
        const record: RecordForm | undefined = among(form.records.toSorted((a, b) => a.keys.length - b.keys.length));
        return record ? makeRecord(layoutOf(record.type, record.variant, record.keys), record.fields.map(inner)) : null;
      }
      case "named":
        return this.value(this.named.get(form.name) ?? ANY, choose, depth);
      default:
        return inner(among(UNDECLARED));
    }
  }
}

function keyOf({ kind }: Form, number: Value): number | string {
  return kind === "int" ? (number as number) : STRINGS[Math.abs(number as number) % STRINGS.length];
}
