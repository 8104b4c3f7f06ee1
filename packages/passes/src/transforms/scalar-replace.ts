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
  type Block,
  contents,
  type Editor,
  type Evaluator,
  effects,
  evaluator,
  type Func,
  type FunctionPass,
  OPS,
  type Op,
  type Operand,
  type PassContext,
} from "../plugin-interface.ts";
import { continuesWeb, type Shape, Webs, widthOf } from "./shared/webs.ts";

const MAX_NESTING = 4;

const SHALLOW = (Object.keys(OPS) as Op[]).filter((op) => OPS[op].shallow);

export const scalarReplace: FunctionPass = {
  name: "scalar-replace",
  description: "replaces records and small arrays that do not escape by their parts",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const { analyses, editor, remarks } = context;
    const found = analyses.of(contents, fn);
    if (!found.has("record") && !found.has("array") && !SHALLOW.some((op) => found.has(op))) return;
    // Taking a record apart frees the records that it held.
    for (let depth = 0; depth < MAX_NESTING; depth++) {
      const evaluation = analyses.get(evaluator);
      const shapes = new Webs(fn, evaluation, context).replaceable();
      if (!shapes || !editor.rewrite(() => replaceWebs(fn, shapes, evaluation, editor))) return;
      for (const { op, span } of remarks ? shapes.keys() : []) {
        if (op === "record" || op === "array") remarks?.applied(span, `replaced this ${op} by its parts`);
      }
      editor.sweep();
    }
  },
};

function replaceWebs(fn: Func, shapes: ReadonlyMap<Operand, Shape>, evaluation: Evaluator, editor: Editor): void {
  const parts = new Map<Operand, readonly Operand[]>();
  const partsFor = (value: Operand): readonly Operand[] =>
    parts.get(value) ?? evaluation.aggregateOf(value)?.parts ?? [];
  const split = new Map<Block, number[]>();
  for (const block of fn.blocks) {
    for (let position = 0, count = block.params.length; position < count; position++) {
      const param = block.params[position];
      const shape = shapes.get(param);
      if (shape === undefined) continue;
      const nameOf = (i: number): string | undefined =>
        param.name && `${param.name}_${typeof shape === "number" ? i : shape.keys[i]}`;
      parts.set(
        param,
        Array.from({ length: widthOf(shape) }, (_, i) => editor.addParam(block, param.span, nameOf(i))),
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
      const shape = shapes.get(whole) ?? (continuesWeb(inst) ? shapes.get(inst) : undefined);
      if (shape === undefined) continue;
      const result = evaluation.evaluateOn(inst, { op: "aggregate", shape, parts: partsFor(whole) });
      if (!result) throw new Error(`\`${inst.op}\` gave two results on one shape`);
      if (result.op === "aggregate") parts.set(inst, result.parts);
      else editor.replace(inst, result);
    }
    const { exit } = block;
    for (const edge of exit.edges) {
      const positions = split.get(edge.target);
      if (positions) edge.args = [...edge.args, ...positions.flatMap((position) => partsFor(edge.args[position]))];
    }
    const shape = shapes.get(exit.value);
    if (shape !== undefined) {
      const args = partsFor(exit.value);
      const { insert } = editor.atEnd(block, exit.value);
      exit.value = typeof shape === "number" ? insert("array", args) : insert("record", shape, args);
    }
  }
  for (const value of shapes.keys()) editor.remove(value);
}
