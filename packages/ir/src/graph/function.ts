/**
 * Functions of basic blocks with block parameters. An operand points straight at its definition; every definition has
 * a dense id, so that analyses keep their results in arrays. All operands have the same fields in the same order, which
 * keeps the JavaScript engine's property accesses monomorphic: make them only with the functions here.
 */
import { NO_SPAN, type Span } from "../source/span.ts";
import { freeze, sameConstant } from "../values/constant.ts";
import type { Layout } from "../values/record.ts";
import type { Value } from "../values/value.ts";
import { appended } from "./lists.ts";
import type { LayoutOp, NamedOp, Op, PlainOp } from "./ops.ts";

export type ValueId = number & { readonly brand: "ValueId" };
export type FuncId = number & { readonly brand: "FuncId" };
export type BlockId = number & { readonly brand: "BlockId" };

/** A call that was inlined. Failures rebuild the Shape call stack from these, so it is the same at every level. */
export interface InlinedCall {
  /** The label of the function that was called. */
  readonly callee: string;
  readonly span: Span;
  /** Where the call itself had been inlined to. */
  readonly inlinedAt: InlinedCall | undefined;
}

interface Node<Kind, Attribute> {
  /** Below the function's `valueCount`, and stable from pass to pass; -1 for a constant. */
  id: ValueId;
  readonly op: Kind;
  readonly attr: Attribute;
  args: Operand[];
  readonly span: Span;
  inlinedAt: InlinedCall | undefined;
  /** The source variable that first held the value. */
  name: string | undefined;
  /** @internal Set to delete this definition: `normalize` removes it and points its uses here. */
  replacement: Operand | undefined;
}

/** Belongs to no block or function, and never changes. */
export type Const = Node<"const", Value>;
export type Param = Node<"param", undefined>;
export type Inst = Node<PlainOp, undefined> | Node<NamedOp, string> | Node<LayoutOp, Layout>;
export type Operand = Const | Param | Inst;

export interface Edge {
  target: Block;
  /** One for each parameter of the target. */
  args: Operand[];
}

/**
 * `jump`: one edge. `branch`: the first edge if `value` is truthy, else the second.
 * `return`: gives `value`. `fail`: ends the program with the message `value`.
 */
export interface Exit {
  readonly op: "jump" | "branch" | "return" | "fail";
  /** None for a jump. */
  value: Operand;
  readonly edges: readonly Edge[];
  readonly span: Span;
  inlinedAt: InlinedCall | undefined;
}

export interface Block {
  /** Below the function's `blockCount`, and stable from pass to pass. */
  id: BlockId;
  /** The block's place in `blocks`. An edge to an index that is not greater closes a loop. */
  index: number;
  params: Param[];
  insts: Inst[];
  exit: Exit;
}

/** What a function's metadata says to the optimizer. `pure` is a claim until it has been checked. */
export interface Hints {
  readonly pure?: boolean;
  readonly cacheable?: boolean;
  readonly inline?: boolean;
  readonly specialize?: boolean;
}

export interface Func {
  /** @internal Dense in the module once a pass manager has seen it; -1 before. */
  id: FuncId;
  /** Unique in the module. */
  readonly name: string;
  /** What messages and call stacks call it. */
  readonly label: string;
  readonly span: Span;
  /** Whether code outside the module may call it. */
  exported: boolean;
  /** In reverse postorder, all reachable. The first is the entry: no edge leads to it, and it has the parameters. */
  blocks: Block[];
  valueCount: number;
  blockCount: number;
  hints: Hints;
  /** Whether it remembers its results by their arguments. */
  memoized: boolean;
}

const NO_ARGS: Operand[] = [];
const NO_EDGES: readonly Edge[] = [];

function node(id: number, op: Operand["op"], attr: Operand["attr"], args: Operand[], span: Span): Operand {
  return { id, op, attr, args, span, inlinedAt: undefined, name: undefined, replacement: undefined } as Operand;
}

/** Most literals are small ints, so each of those is made once. The whole table would cost each start a collection. */
const smallInts = new Array<Const | undefined>(1 << 8);
const SMALL_INTS = 1 << 14;

function newConstant(value: Value): Const {
  return node(-1, "const", value, NO_ARGS, NO_SPAN) as Const;
}

export const NONE: Const = newConstant(null);
export const TRUE: Const = newConstant(true);
export const FALSE: Const = newConstant(false);

/** The value must have a literal: see `literalSize`. */
export function constant(value: Value): Const {
  if (typeof value === "number" && value >= 0 && value < SMALL_INTS) {
    if (value >= smallInts.length) smallInts.length = SMALL_INTS;
    smallInts[value] ??= newConstant(value);
    return smallInts[value];
  }
  if (typeof value === "boolean") return value ? TRUE : FALSE;
  if (value === null) return NONE;
  if (typeof value === "object") freeze(value);
  return newConstant(value);
}

/** Whether both are one definition, or constants that no program can tell apart. */
export function sameOperand(a: Operand, b: Operand): boolean {
  return a === b || (a.op === "const" && b.op === "const" && sameConstant(a.attr, b.attr));
}

export function newFunction(name: string, label: string, span: Span): Func {
  const fn: Func = {
    id: -1 as FuncId,
    name,
    label,
    span,
    exported: false,
    blocks: [],
    valueCount: 0,
    blockCount: 0,
    hints: {},
    memoized: false,
  };
  fn.blocks = [newBlock(fn)];
  return fn;
}

const OPEN: Exit = returnExit(NONE, NO_SPAN);

/** A block joins `blocks` when `normalize` finds an edge to it. Until its exit is set, it returns None. */
export function newBlock(fn: Func): Block {
  return { id: fn.blockCount++ as BlockId, index: -1, params: [], insts: [], exit: OPEN };
}

export function isOpen(block: Block): boolean {
  return block.exit === OPEN;
}

export function addParam(fn: Func, block: Block, span: Span, name?: string): Param {
  const param = node(fn.valueCount++, "param", undefined, NO_ARGS, span) as Param;
  param.name = name;
  block.params = appended(block.params, param);
  return param;
}

/** The caller puts the instruction in a block. */
export function newInst(fn: Func, op: PlainOp, attr: undefined, args: Operand[], span: Span): Inst;
export function newInst(fn: Func, op: NamedOp, attr: string, args: Operand[], span: Span): Inst;
export function newInst(fn: Func, op: LayoutOp, attr: Layout, args: Operand[], span: Span): Inst;
export function newInst(fn: Func, op: Op, attr: Inst["attr"], args: Operand[], span: Span): Inst {
  return node(fn.valueCount++, op, attr, args, span) as Inst;
}

/** The same operation at the same place in the source, on other operands. */
export function copyInst(fn: Func, inst: Inst, args: Operand[]): Inst {
  const copy = node(fn.valueCount++, inst.op, inst.attr, args, inst.span) as Inst;
  copy.inlinedAt = inst.inlinedAt;
  copy.name = inst.name;
  return copy;
}

export function newExit(op: Exit["op"], value: Operand, edges: readonly Edge[], span: Span): Exit {
  return { op, value, edges, span, inlinedAt: undefined };
}

export function newEdge(target: Block, args: Operand[]): Edge {
  return { target, args };
}

export function jumpExit(target: Block, args: Operand[], span: Span): Exit {
  return newExit("jump", NONE, [newEdge(target, args)], span);
}

export function branchExit(condition: Operand, then: Block, otherwise: Block, span: Span): Exit {
  return newExit("branch", condition, [newEdge(then, []), newEdge(otherwise, [])], span);
}

export function returnExit(value: Operand, span: Span): Exit {
  return newExit("return", value, NO_EDGES, span);
}

export function failExit(message: Operand, span: Span): Exit {
  return newExit("fail", message, NO_EDGES, span);
}

export function paramsOf(fn: Func): readonly Param[] {
  return fn.blocks[0].params;
}

/** Instructions and exits. */
export function sizeOf(fn: Func): number {
  let size = 0;
  for (const block of fn.blocks) size += block.insts.length + 1;
  return size;
}

/** Visits every use of a value in the block: by its instructions, its exit and its edges. */
export function forEachUse(block: Block, visit: (operand: Operand) => void): void {
  for (const inst of block.insts) for (const arg of inst.args) visit(arg);
  visit(block.exit.value);
  for (const edge of block.exit.edges) for (const arg of edge.args) visit(arg);
}
