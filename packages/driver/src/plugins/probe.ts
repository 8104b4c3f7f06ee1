/** Holds a rewritten module to the original, in the interpreter: its top level, and calls of its `pub` functions. */
import { type Budgets, failureToDiagnostic, Machine } from "@shapec/consteval";
import { freeze, MAIN, type Module, type Value } from "@shapec/ir";
import type { Lowered } from "@shapec/lower";
import { interfaceOf } from "../engines/signatures.ts";
import { type Behaviour, type Difference, differenceOf, isConclusive } from "../trials/behaviour.ts";
import { exactText } from "../trials/exact-text.ts";
import { ArgumentMaker, type Choices } from "./arguments.ts";

/** A miscompiled loop must fail the test, and not hang it. */
const TOP_LEVEL: Budgets = { steps: 50_000_000, depth: 10_000, size: 50_000_000 };

/** Many made-up arguments ask for more work than anyone would wait for. Such a call proves nothing. */
const CALL: Budgets = { steps: 100_000, depth: 1000, size: 100_000 };

/** A pass may make code somewhat slower without being wrong. */
const REWRITTEN_CALL: Budgets = { steps: 2_000_000, depth: 10_000, size: 2_000_000 };

interface Call {
  readonly name: string;
  readonly maker: ArgumentMaker;
  readonly choices: Choices;
}

export interface Mismatch {
  /** "it" for the top level, or a call as text. */
  readonly subject: string;
  readonly difference: Difference;
}

export class Probe {
  readonly topLevel: Behaviour;
  private readonly original: Runner;
  private readonly calls: (readonly [Call, Behaviour])[] = [];

  constructor(module: Module, lowered: Lowered | undefined, inputs: number) {
    this.original = new Runner(module, CALL);
    this.topLevel = this.original.start();
    if (inputs === 0) return;
    const { signatures, named } = interfaceOf(module, lowered);
    if (signatures.length === 0) throw new Error("`inputs` are for `pub` functions, and the program has none");
    if (this.topLevel.ending.kind !== "gives") return;
    for (const { fn, params } of signatures) {
      const maker = new ArgumentMaker(
        params.map(({ form }) => form),
        named,
      );
      for (const choices of maker.samples(inputs)) {
        const call = { name: fn.name, maker, choices };
        const behaviour = this.original.call(call);
        if (isConclusive(behaviour)) this.calls.push([call, behaviour]);
      }
    }
  }

  /** The first thing that the module does otherwise, with its arguments made as simple as they can be. */
  mismatchIn(module: Module): Mismatch | undefined {
    const runner = new Runner(module, REWRITTEN_CALL);
    const atTop = differenceOf(this.topLevel, runner.start());
    if (atTop) return { subject: "it", difference: atTop };
    const [call] = this.calls.find(([each, expected]) => differenceOf(expected, runner.call(each))) ?? [];
    if (!call) return undefined;
    const differenceAt = (choices: Choices): Difference | undefined => {
      const expected = this.original.call({ ...call, choices });
      return isConclusive(expected) ? differenceOf(expected, runner.call({ ...call, choices })) : undefined;
    };
    const choices = call.maker.shrink(call.choices, (each) => differenceAt(each) !== undefined);
    const args = call.maker.valuesOf(choices).map(exactText).join(", ");
    return { subject: `${call.name}(${args.slice(0, 300)})`, difference: differenceAt(choices) as Difference };
  }
}

/** Each call starts from the state that the top level leaves. */
class Runner {
  private output: string[] = [];
  private machine: Machine | undefined = undefined;
  /** The machine reads these at each call. */
  private readonly budgets = { ...TOP_LEVEL };
  private readonly hasState: boolean;

  constructor(
    private readonly module: Module,
    private readonly callBudgets: Budgets,
  ) {
    const makesCells = [...module.functions.values()].some(({ blocks }) =>
      blocks.some(({ insts }) => insts.some(({ op }) => op.includes("cell"))),
    );
    this.hasState = makesCells || [...module.globals.values()].some(({ mutable }) => mutable);
  }

  start(): Behaviour {
    const print = (line: string): void => void this.output.push(line);
    this.machine = new Machine(this.module, { print, budgets: this.budgets, caching: {} });
    return this.run(MAIN, [], TOP_LEVEL);
  }

  call({ name, maker, choices }: Call): Behaviour {
    if (this.hasState) this.start();
    const args = maker.valuesOf(choices);
    for (const arg of args) freeze(arg);
    return this.run(name, args, this.callBudgets);
  }

  private run(name: string, args: readonly Value[], budgets: Budgets): Behaviour {
    Object.assign(this.budgets, budgets);
    const output: string[] = [];
    this.output = output;
    if (!this.module.functions.has(name))
      return { output, ending: { kind: "crashes", message: `\`${name}\` is gone`, pass: undefined } };
    const outcome = (this.machine as Machine).call(name, args);
    if (outcome.kind === "value") return { output, ending: { kind: "gives", value: outcome.value } };
    return { output, ending: { kind: "fails", failure: failureToDiagnostic(outcome) } };
  }
}
