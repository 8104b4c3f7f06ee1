/** What a cache needs to know of its function's code: how much a call costs, and all that a result depends on. */
import {
  Boxed,
  Closure,
  type Func,
  fieldsOf,
  type Inst,
  isRecord,
  type Module,
  OPS,
  type Operand,
  printConstant,
  type Value,
} from "@shapec/ir";
import { behaviourOf, builtinDefinition } from "@shapec/stdlib";
import { sha256 } from "@shapec/stdlib/launch";

/** In steps. What a built-in or a call through a value does beyond its counted work is a guess. */
const COSTS = { plain: 1, arithmetic: 5, allocation: 10, unknown: 40, recursion: 1000 };

/** A call that is found to cost this much is worth any lookup. */
const ENOUGH_COST = 1000;

/** The work of one call, without the turns of its loops and the calls of memoized functions, which are counted. */
export function callCostOf(module: Module, root: Func): number {
  let cost = 0;
  const running = new Set<Func>();
  const visit = (fn: Func): void => {
    running.add(fn);
    for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
      if (cost >= ENOUGH_COST) break;
      cost += costOf(inst);
      const callee = inst.op === "call" ? module.functions.get(inst.attr) : undefined;
      if (!callee || callee.memoized) continue;
      if (running.has(callee)) cost += COSTS.recursion;
      else visit(callee);
    }
    running.delete(fn);
  };
  visit(root);
  return Math.max(cost, 1);
}

function costOf(inst: Inst): number {
  if (inst.op === "call") return COSTS.arithmetic;
  if (inst.op === "builtin") {
    const returns = builtinDefinition(inst.attr)?.resultKinds;
    const isArithmetic = returns?.every((kind) => ["int", "number", "bool", "series"].includes(kind));
    return isArithmetic && !/^\.\w+\./.test(inst.attr) ? COSTS.arithmetic : COSTS.unknown;
  }
  if (OPS[inst.op].calls || inst.op === "format") return COSTS.unknown;
  return OPS[inst.op].allocates ? COSTS.allocation : COSTS.plain;
}

/** Whether the function has asked for its cache, or has it for its recursion. */
export function originOfCache({ hints }: Func): "requested" | "inferred" {
  return hints.cacheable ? "requested" : "inferred";
}

/** Results are kept between runs only for a function that has asked for its cache. */
export function isStored({ memoized, hints }: Func): boolean {
  return memoized && hints.cacheable === true;
}

export interface Dependencies {
  readonly digest: string;
  /** The module variables that the code reads, in the order in which the digest numbers them. */
  readonly variables: readonly string[];
}

/**
 * A digest of all the code that the function can reach. Functions, variables and values are numbered as they are met,
 * so neither names nor places in the source count.
 */
export function dependenciesOf(module: Module, root: Func, version: string): Dependencies {
  const [functions, variables, methods] = [new Numbering(), new Numbering(), new Numbering()];
  functions.of(root.name);

  const constantText = (value: Value): string => {
    // A built-in may be told the name of a method to look for.
    if (typeof value === "string" && module.methods.has(value)) methods.of(value);
    if (Array.isArray(value)) return `[${value.map(constantText)}]`;
    if (isRecord(value)) return `${JSON.stringify(value.layout)}(${fieldsOf(value).map(constantText)})`;
    if (value instanceof Closure) return `@${functions.of(value.name)}(${value.captures.map(constantText)})`;
    if (value instanceof Boxed && value.literal) return `${value.type}(${value.literal().map(constantText)})`;
    return printConstant(value);
  };
  const attributeText = (inst: Inst): string => {
    for (const name of behaviourOf(inst)?.dispatches ?? []) methods.of(name);
    if (inst.op === "call" || inst.op === "closure") return `@${functions.of(inst.attr)}`;
    if (inst.op === "get_global" || inst.op === "set_global") return `$${variables.of(inst.attr)}`;
    if (inst.op !== "method") return JSON.stringify(inst.attr ?? null);
    methods.of(inst.attr);
    return JSON.stringify([inst.attr, module.fieldNames.has(inst.attr)]);
  };

  const lines = [version];
  for (let nextFunction = 0, nextMethod = 0; nextFunction < functions.names.length; ) {
    const values = new Numbering<Operand>();
    const list = (operands: readonly Operand[]): string =>
      operands.map((each) => (each.op === "const" ? constantText(each.attr) : `%${values.of(each)}`)).join(" ");
    lines.push("fn");
    for (const { params, insts, exit } of (module.functions.get(functions.names[nextFunction++]) as Func).blocks) {
      lines.push(`block ${list(params)}`);
      for (const inst of insts) lines.push(`${list([inst])} = ${inst.op} ${attributeText(inst)} ${list(inst.args)}`);
      lines.push(
        `${exit.op} ${list([exit.value])} ${exit.edges.map(({ target, args }) => `b${target.index}(${list(args)})`)}`,
      );
    }
    for (; nextMethod < methods.names.length; nextMethod++) {
      const name = methods.names[nextMethod];
      for (const [type, fn] of [...(module.methods.get(name) ?? [])].sort())
        lines.push(`method ${JSON.stringify([name, type])} @${functions.of(fn)}`);
    }
  }
  return { digest: sha256(lines.join("\n")), variables: variables.names };
}

class Numbering<T = string> {
  readonly names: T[] = [];
  private readonly numbers = new Map<T, number>();

  of(name: T): number {
    if (!this.numbers.has(name)) this.numbers.set(name, this.names.push(name) - 1);
    return this.numbers.get(name) as number;
  }
}
