/**
 * Turns a spread with a few new fields into updates, which are made in place if the old object dies there.
 *
 *   %1 = builtin .merge(#{}, %0)              %1 = builtin .plain(%0)
 *   %2 = field xs(%0)                         %2 = field xs(%1)
 *   %3 = push %2, 7                    =>     %3 = push %2, 7
 *   %4 = record #{xs}(%3)                     %5 = set_field xs(%1, %3)
 *   %5 = builtin .merge(%1, %4)
 *
 * Sound because `.plain` gives and fails as the first merge does, and has the same fields as its operand. Setting a field
 * of a plain object cannot fail, keeps the place of an old key and puts a new one last, as merging does.
 */
import {
  contents,
  dominators,
  effects,
  evaluator,
  type Func,
  type FunctionPass,
  type Inst,
  type Operand,
  type PassContext,
  resolve,
} from "../plugin-interface.ts";

/** Each key that is new makes another object, so many are merged faster at once. */
const MAX_FIELDS = 8;

const WRITES_NOTHING: ReadonlySet<string> = new Set(["may-fail", "may-diverge", "reads-state", "reads-world"]);

export const spreadUpdates: FunctionPass = {
  name: "spread-updates",
  description: "turns a spread of an object with new fields into updates",
  preserves: [effects],
  run(fn: Func, context: PassContext): void {
    const { analyses, editor } = context;
    if (!analyses.of(contents, fn).has("builtin") || !fn.blocks.some(({ insts }) => insts.some(isMerge))) return;
    for (const { insts } of fn.blocks) if (insts.some(isMerge)) mergeReads(insts, context);
    const tree = analyses.of(dominators, fn);
    /** By the object that was spread. */
    const copies = new Map<Operand, { readonly plain: Operand; readonly block: number }>();
    for (const index of tree.preorder()) {
      for (const inst of fn.blocks[index].insts) {
        if (inst.op === "field") {
          const copy = copies.get(resolve(inst.args[0]));
          // Read from the copy, the field does not keep the old object alive.
          if (copy && tree.dominates(copy.block, index) && editor.rewrite()) inst.args[0] = copy.plain;
        } else if (isMerge(inst) && !update(inst, context) && isEmptyObject(inst.args[0], context)) {
          const source = resolve(inst.args[1]);
          editor.rewrite(() => {
            const plain = editor.before(inst).insert("builtin", ".plain", [source]);
            editor.replace(inst, plain);
            copies.set(source, { plain, block: index });
          });
        }
      }
    }
  },
};

function isMerge({ op, attr }: Operand): boolean {
  return op === "builtin" && attr === ".merge";
}

/** A variable that is spread is read again for its fields. Until something may write to it, one read does for all. */
function mergeReads(insts: readonly Inst[], { analyses, editor }: PassContext): void {
  const spread = new Set(insts.filter(isMerge).map(({ args }) => args[1]));
  const reads = new Map<string | Operand, Inst>();
  for (const inst of insts) {
    if (inst.op === "get_global" || inst.op === "load") {
      const variable = inst.attr ?? inst.args[0];
      const earlier = reads.get(variable);
      if (earlier) editor.replace(inst, earlier);
      else if (spread.has(inst)) reads.set(variable, inst);
    } else if (
      reads.size > 0 &&
      !analyses
        .get(effects)
        .of(inst)
        .every((effect) => WRITES_NOTHING.has(effect))
    ) {
      reads.clear();
    }
  }
}

function isEmptyObject(value: Operand, { analyses }: PassContext): boolean {
  const shape = analyses.get(evaluator).aggregateOf(value)?.shape;
  return typeof shape === "object" && shape.keys.length === 0;
}

function isPlainObject(value: Operand): boolean {
  let source = resolve(value);
  for (let i = 0; source.op === "set_field" && i < MAX_FIELDS; i++) source = resolve(source.args[0]);
  return isMerge(source) || (source.op === "builtin" && source.attr === ".plain");
}

/** Whether the merge has become updates. */
function update(merge: Inst, { analyses, editor, remarks }: PassContext): boolean {
  const { shape, parts = [] } = analyses.get(evaluator).aggregateOf(resolve(merge.args[1])) ?? {};
  if (typeof shape !== "object" || !isPlainObject(merge.args[0])) return false;
  if (parts.length > MAX_FIELDS) {
    remarks?.missed(merge.span, `did not turn this spread into updates: it sets more than ${MAX_FIELDS} fields`);
    return false;
  }
  return editor.rewrite(() => {
    const { insert } = editor.before(merge);
    const object = shape.keys.reduce((whole, key, i) => insert("set_field", key, [whole, parts[i]]), merge.args[0]);
    editor.replace(merge, object);
    remarks?.applied(merge.span, "turned this spread into updates");
  });
}
