/** What the reference says of a program. */
import { SourceFile } from "@shapec/ir";
import { type FunctionDecl, parseFile, type TypeExpr } from "@shapec/syntax";
import { Evaluator } from "./reference/evaluator.ts";
import { isList, Stop, show, type Value } from "./reference/values.ts";

export interface Expectation {
  /** What is printed, and then the value if there is one. */
  readonly lines: readonly string[];
  readonly ending: "finished" | Stop["kind"];
  readonly reason?: string;
}

/** A call of a built module's export from JavaScript. */
export interface ExpectedCall extends Expectation {
  readonly name: string;
  readonly args: readonly unknown[];
}

const MAX_SHOWN = 1000;

export function valueLine(shown: string): string {
  return `value ${shown.slice(0, MAX_SHOWN)}`;
}

/** Scalars and arrays of them; other values have forms of their own in JavaScript, which other tests pin. */
export function plainLine(value: unknown): string {
  const plain = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(plain);
    if (typeof part === "bigint" || typeof part === "number") return `${Number(part)}`;
    return typeof part === "boolean" ? part : "";
  };
  return valueLine(JSON.stringify(plain(value)));
}

const ARGUMENTS: Record<string, readonly Value[] | undefined> = {
  int: [2n, 0n, 3n, 1n],
  number: [0.5, 2, -0, 1e16],
  bool: [true, false],
  string: ["a", "", "né"],
  "Array<int>": [[1n, 2n], [0n]],
  "Array<Array<int>>": [[[1n], [2n, 3n]]],
};

function spelling(type: TypeExpr | undefined): string {
  if (type?.kind !== "namedType") return "";
  return type.args.length > 0 ? `${type.name}<${type.args.map(spelling).join(", ")}>` : type.name;
}

function toJs(value: Value): unknown {
  return isList(value) ? value.map(toJs) : typeof value === "bigint" ? Number(value) : value;
}

export class Reference {
  private readonly evaluator: Evaluator;
  private readonly exported: FunctionDecl[];
  private lines: string[] = [];

  constructor(text: string) {
    const { tree } = parseFile(new SourceFile("random.shape", text));
    this.evaluator = new Evaluator(tree, (line) => this.lines.push(line));
    this.exported = tree.items.filter((item): item is FunctionDecl => item.kind === "function" && item.isPublic);
  }

  topLevel(): Expectation {
    return this.observe(() => valueLine(show(this.evaluator.run())));
  }

  /** After the top level: each export that takes plain data, three times, going on after failures. */
  *calls(): Generator<ExpectedCall> {
    for (let round = 0; round < 3; round++) {
      for (const { name, params } of this.exported) {
        const samples = params.map(({ type }) => ARGUMENTS[spelling(type)]);
        const args = samples.flatMap((options, i) => (options ? [options[((round >> 1) + i) % options.length]] : []));
        if (args.length < params.length) continue;
        const expected = this.observe(() => plainLine(this.evaluator.callNamed(name.name, args)));
        if (expected.ending === "undecided" || expected.ending === "slow") return;
        yield { ...expected, name: name.name, args: args.map(toJs) };
      }
    }
  }

  private observe(work: () => string): Expectation {
    this.lines = [];
    try {
      const last = work();
      return { lines: [...this.lines, last], ending: "finished" };
    } catch (thrown) {
      if (!(thrown instanceof Stop)) throw thrown;
      return { lines: this.lines, ending: thrown.kind, reason: thrown.reason };
    }
  }
}
