/** The IR's invariants, executable. Everything that reads the IR may rely on what is checked here. */
import { NO_SPAN, type Span } from "../source/span.ts";
import { layoutOf } from "../values/record.ts";
import type { Value } from "../values/value.ts";
import { Dominators } from "./cfg.ts";
import { type Block, type Func, type Inst, isOpen, type Operand, paramsOf } from "./function.ts";
import { findLoops } from "./loops.ts";
import { MAIN, type Module } from "./module.ts";
import { OPS } from "./ops.ts";
import { forEachClosureIn } from "./references.ts";

interface Violation {
  readonly message: string;
  readonly span: Span;
}

type Report = (message: string, span: Span) => void;

/** How many arguments the built-in of this name takes; undefined if there is none. This package knows of none itself. */
export type Builtins = (name: string) => { readonly minArgs: number; readonly maxArgs: number } | undefined;

/** Without `builtins`, their names and arguments are taken on trust. */
export function verifyModule(module: Module, builtins?: Builtins): Violation[] {
  const violations: Violation[] = [];
  const report: Report = (message, span) => violations.push({ message, span });
  const main = module.functions.get(MAIN);
  if (!main || paramsOf(main).length > 0) report(`there is no @${MAIN} without parameters`, main?.span ?? NO_SPAN);
  for (const [method, byType] of module.methods) {
    for (const name of byType.values()) {
      if (!module.functions.has(name)) report(`method ${method} is @${name}, which does not exist`, NO_SPAN);
    }
  }
  for (const { initial, span } of module.globals.values()) {
    if (initial) checkConstant(module, initial.attr, span, report);
  }
  for (const [name, fn] of module.functions) {
    if (name !== fn.name) report(`@${fn.name} is listed as @${name}`, fn.span);
    for (const violation of verifyFunction(module, fn, builtins)) violations.push(violation);
  }
  return violations;
}

export function verifyFunction(module: Module, fn: Func, builtins?: Builtins): Violation[] {
  const violations: Violation[] = [];
  const report: Report = (message, span) => violations.push({ message: `in @${fn.name}: ${message}`, span });
  checkEdges(fn, report);
  // Dominance means nothing on a malformed graph.
  if (violations.length > 0) return violations;
  checkValues(module, fn, builtins, report);
  checkImmutables(module, fn, report);
  return violations;
}

function checkEdges(fn: Func, report: Report): void {
  const reached = new Set<Block>([fn.blocks[0]]);
  const ids = new Set<number>();
  fn.blocks.forEach((block, index) => {
    const { op, edges, span } = block.exit;
    if (block.index !== index || !reached.has(block)) report(`b${block.id} is unreachable or out of order`, span);
    if (ids.has(block.id) || block.id >= fn.blockCount) report(`b${block.id} has no id of its own`, span);
    ids.add(block.id);
    if (isOpen(block)) report(`b${block.id} has no exit`, fn.span);
    if (edges.length !== (op === "jump" ? 1 : op === "branch" ? 2 : 0)) report(`${op} has ${edges.length} edges`, span);
    for (const { target, args } of edges) {
      reached.add(target);
      if (fn.blocks[target.index] !== target) report(`b${target.id} is not in the function`, span);
      else if (target.index === 0) report("an edge leads to the entry block", span);
      else if (args.length !== target.params.length) {
        report(`b${target.id} takes ${target.params.length} arguments, not ${args.length}`, span);
      }
    }
  });
}

function checkValues(module: Module, fn: Func, builtins: Builtins | undefined, report: Report): void {
  const dominators = new Dominators(fn);
  const defined = new Array<Operand | undefined>(fn.valueCount);
  const home = new Int32Array(fn.valueCount);
  for (const block of fn.blocks) {
    const define = (value: Operand): void => {
      if (!(value.id >= 0 && value.id < fn.valueCount) || defined[value.id]) {
        report(`%${value.id} has no id of its own`, value.span);
      }
      if (value.replacement) report(`%${value.id} was replaced but is still there`, value.span);
      defined[value.id] = value;
      home[value.id] = block.index;
    };
    // Dominators come earlier in reverse postorder, so a valid use follows its definition in this walk.
    const use = (operand: Operand, span: Span): void => {
      if (operand.op === "const") checkConstant(module, operand.attr, span, report);
      else if (defined[operand.id] !== operand || !dominators.dominates(home[operand.id], block.index)) {
        report(`%${operand.id} is used where its definition may not have run`, span);
      }
    };
    block.params.forEach(define);
    for (const inst of block.insts) {
      for (const arg of inst.args) use(arg, inst.span);
      const fault = faultOfForm(inst) ?? faultOfTarget(module, inst, builtins);
      if (fault) report(fault, inst.span);
      define(inst);
    }
    const { value, edges, span } = block.exit;
    use(value, span);
    for (const { target, args } of edges) {
      for (const arg of args) use(arg, span);
      if (target.index <= block.index && !dominators.dominates(target.index, block.index)) {
        report(`the loop at b${target.id} has more than one entry`, span);
      }
    }
  }
}

/** What the instruction's row in `OPS` demands. */
function faultOfForm(inst: Inst): string | undefined {
  const { op, attr } = inst;
  if (!Object.hasOwn(OPS, op) || OPS[op] === OPS.const || OPS[op] === OPS.param)
    return `there is no operation \`${op}\``;
  const { attribute, minOperands, maxOperands } = OPS[op];
  if (attribute === undefined) {
    if (attr !== undefined) return `${op} takes no attribute`;
  } else if (attribute !== "layout") {
    if (typeof attr !== "string") return `${op} needs a name as its attribute`;
  } else if (typeof attr !== "object" || !attr?.keys || attr !== layoutOf(attr.type, attr.variant, attr.keys)) {
    return `${op} needs a layout as its attribute, taken from another instruction or a constant`;
  }
  return faultOfCount(inst, minOperands, maxOperands);
}

/** What the thing that the attribute names demands. */
function faultOfTarget(module: Module, inst: Inst, builtins: Builtins | undefined): string | undefined {
  switch (inst.op) {
    case "record":
      return faultOfCount(inst, inst.attr.keys.length, inst.attr.keys.length);
    case "call":
    case "closure": {
      const callee = module.functions.get(inst.attr);
      if (!callee || callee.name === MAIN) return `there is no function @${inst.attr} to call`;
      return faultOfCount(inst, inst.op === "call" ? paramsOf(callee).length : 0, paramsOf(callee).length);
    }
    case "builtin": {
      if (!builtins) return undefined;
      const builtin = builtins(inst.attr);
      return builtin ? faultOfCount(inst, builtin.minArgs, builtin.maxArgs) : `there is no built-in \`${inst.attr}\``;
    }
    case "get_global":
    case "set_global":
      return module.globals.has(inst.attr) ? undefined : `there is no global @${inst.attr}`;
    default:
      return undefined;
  }
}

function faultOfCount({ op, attr, args: { length } }: Inst, least: number, most: number): string | undefined {
  if (length >= least && length <= most) return undefined;
  const wanted = least === most ? least : length < least ? `at least ${least}` : `at most ${most}`;
  return `${op === "builtin" ? `\`${attr}\`` : op} takes ${wanted} operands here, not ${length}`;
}

function checkConstant(module: Module, value: Value, span: Span, report: Report): void {
  forEachClosureIn(value, ({ name, captures }) => {
    const callee = module.functions.get(name);
    if (!callee || name === MAIN) report(`there is no function @${name} to call`, span);
    else if (captures.length > paramsOf(callee).length) report(`@${name} has too many captures`, span);
  });
}

function checkImmutables(module: Module, fn: Func, report: Report): void {
  const loops = fn.name === MAIN ? findLoops(fn) : undefined;
  const set = new Set<string>();
  for (const block of fn.blocks) {
    for (const inst of block.insts) {
      if (inst.op !== "set_global" || module.globals.get(inst.attr)?.mutable !== false) continue;
      if (!loops || loops.of(block) || set.has(inst.attr) || module.globals.get(inst.attr)?.initial) {
        report(`@${inst.attr} is immutable, but may be set twice`, inst.span);
      }
      set.add(inst.attr);
    }
  }
}
