/**
 * Replaces a record or small array that does not escape by its parts, through joins and loops too.
 *
 *   %2 = record #P{x, y}(%0, %1)
 *   %3 = set_field x(%2, 5)          =>   return %1
 *   %4 = field y(%3)
 *   return %4
 *
 * Values that flow into one another form a web. A web is taken if all of it has one shape and it is only taken apart,
 * updated or returned. Sound because collections are values, without identity, and each operation is replaced only by
 * what its definition gave on that shape. A web that escapes is left whole: its parts would gain a second holder, and
 * updating them in place would become copying.
 */
import {
  addParam,
  type Block,
  constant,
  type Func,
  type Inst,
  NONE,
  newInst,
  normalize,
  type Operand,
  partsOf,
} from "@shapec/ir";
import { census } from "../analyses/census.ts";
import { type Folder, localFolder } from "../analyses/constants/folder.ts";
import { MAX_PARTS, type Shape, shapeOf } from "../analyses/constants/lattice.ts";
import { isStructural, isUpdate, runOnShape } from "../analyses/constants/structure.ts";
import { effects } from "../analyses/effects/effects.ts";
import type { FunctionPass, PassContext } from "../api/pass.ts";

const MAX_NESTING = 4;

export const scalarReplace: FunctionPass = {
  name: "scalar-replace",
  description: "replaces records and small arrays that do not escape by their parts",
  preserves: [effects],
  run(fn: Func, { analyses, editor }: PassContext): void {
    if (!analyses.of(census, fn).hasStructural) return;
    // Taking a record apart frees the records that it held.
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      const folder = analyses.get(localFolder);
      const shapes = new Webs(fn, folder).take(editor.rewrite);
      if (shapes.size === 0) return;
      replaceWebs(fn, shapes, folder);
      normalize(fn);
    }
  },
};

function builtShape(operand: Operand): Shape | undefined {
  if (operand.op === "const") return shapeOf(operand.attr);
  if (operand.args.length > MAX_PARTS) return undefined;
  return operand.op === "record" ? operand.attr : operand.op === "array" ? operand.args.length : undefined;
}

function widthOf(shape: Shape): number {
  return typeof shape === "number" ? shape : shape.keys.length;
}

/** Whether the instruction's result is its first operand, perhaps with a part changed. */
function continuesWeb(inst: Inst): boolean {
  return isUpdate(inst) || inst.op === "items" || (inst.op === "builtin" && inst.attr === ".expect");
}

class Web {
  parent: Web = this;
  shape: Shape | undefined = undefined;
  isSpoilt = false;
  isTakenApart = false;
  isTaken: boolean | undefined = undefined;

  root(): Web {
    let web: Web = this;
    while (web.parent !== web) {
      web.parent = web.parent.parent;
      web = web.parent;
    }
    return web;
  }

  admit(shape: Shape | undefined): void {
    this.isSpoilt ||= shape === undefined || (this.shape ?? shape) !== shape;
    this.shape = shape;
  }
}

class Webs {
  private readonly webs = new Map<Operand, Web>();

  constructor(fn: Func, folder: Folder) {
    const flows: [Operand, Operand][] = [];
    for (const { index, params, insts, exit } of fn.blocks) {
      if (index > 0) for (const param of params) this.webs.set(param, new Web());
      for (const inst of insts) {
        const flowsOn = continuesWeb(inst);
        if (flowsOn || builtShape(inst) !== undefined) this.webs.set(inst, new Web());
        if (flowsOn) flows.push([inst.args[0], inst]);
      }
      for (const { target, args } of exit.edges)
        for (const [i, arg] of args.entries()) flows.push([arg, target.params[i]]);
    }
    for (const [from, to] of flows) {
      const source = this.of(from);
      if (source) source.parent = this.of(to) as Web;
    }
    for (const [from, to] of flows)
      if (!this.webs.has(from)) this.of(to)?.admit(from.op === "const" ? shapeOf(from.attr) : undefined);
    for (const [value, web] of this.webs)
      if (value.op === "record" || value.op === "array") web.root().admit(builtShape(value));
    for (const { insts, exit } of fn.blocks) {
      for (const inst of insts) this.checkUses(inst, folder);
      const web = exit.op === "return" ? undefined : this.of(exit.value);
      if (web) web.isSpoilt = true;
    }
  }

  /** The shape of each value in a web that can be replaced, and that `allow` lets be. */
  take(allow: () => boolean): Map<Operand, Shape> {
    const shapes = new Map<Operand, Shape>();
    for (const [value, member] of this.webs) {
      const web = member.root();
      if (web.shape === undefined) continue;
      web.isTaken ??= !web.isSpoilt && web.isTakenApart && allow();
      if (web.isTaken) shapes.set(value, web.shape);
    }
    return shapes;
  }

  private of(value: Operand): Web | undefined {
    return this.webs.get(value)?.root();
  }

  private checkUses(inst: Inst, folder: Folder): void {
    for (const [i, arg] of inst.args.entries()) {
      // A constant belongs to no web, but an update of it does.
      const web = this.of(arg) ?? (i === 0 && continuesWeb(inst) ? this.of(inst) : undefined);
      if (!web || web.isSpoilt || web.shape === undefined) continue;
      const parts = new Array<Operand>(widthOf(web.shape)).fill(NONE);
      const result =
        i === 0 && isStructural(inst) ? runOnShape(inst, web.shape, parts, inst.args.slice(1), folder) : undefined;
      web.isSpoilt =
        !result ||
        (result.op === "built" ? result.shape !== web.shape : false) ||
        (result.op === "built") !== continuesWeb(inst);
      web.isTakenApart = true;
    }
  }
}

function replaceWebs(fn: Func, shapes: ReadonlyMap<Operand, Shape>, folder: Folder): void {
  const parts = new Map<Operand, readonly Operand[]>();
  const partsFor = (value: Operand): readonly Operand[] =>
    value.op === "const" ? (partsOf(value.attr) ?? []).map(constant) : (parts.get(value) ?? value.args);
  const split = new Map<Block, number[]>();
  for (const block of fn.blocks) {
    for (const [position, param] of [...block.params].entries()) {
      const shape = shapes.get(param);
      if (shape === undefined) continue;
      const nameOf = (i: number): string | undefined =>
        param.name && `${param.name}_${typeof shape === "number" ? i : shape.keys[i]}`;
      parts.set(
        param,
        Array.from({ length: widthOf(shape) }, (_, i) => addParam(fn, block, param.span, nameOf(i))),
      );
      split
        .set(block, split.get(block) ?? [])
        .get(block)
        ?.push(position);
    }
  }
  for (const block of fn.blocks) {
    for (const inst of block.insts) {
      const whole = inst.args[0];
      const shape = isStructural(inst) ? (shapes.get(whole) ?? shapes.get(inst)) : undefined;
      if (shape === undefined) continue;
      const result = runOnShape(inst, shape, partsFor(whole), inst.args.slice(1), folder);
      if (!result) throw new Error(`\`${inst.op}\` gave two results on one shape`);
      if (result.op === "built") parts.set(inst, result.parts);
      else inst.replacement = result;
    }
    const { exit } = block;
    for (const edge of exit.edges) {
      const positions = split.get(edge.target);
      if (positions) edge.args = [...edge.args, ...positions.flatMap((position) => partsFor(edge.args[position]))];
    }
    const shape = shapes.get(exit.value);
    if (shape !== undefined) {
      const args = [...partsFor(exit.value)];
      const { span } = exit.value;
      exit.value =
        typeof shape === "number"
          ? newInst(fn, "array", undefined, args, span)
          : newInst(fn, "record", shape, args, span);
      block.insts.push(exit.value);
    }
  }
  for (const value of shapes.keys()) value.replacement = NONE;
}
