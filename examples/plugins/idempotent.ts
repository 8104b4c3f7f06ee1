// Turns f(f(x)) into f(x) where f's metadata says `idempotent: true`.
import { effects, type FunctionPass, type Plugin, resolve } from "shapec";

const dropSecondCall: FunctionPass = {
  name: "idempotent",
  description: "drops the second of two nested calls of an idempotent function",
  preserves: [effects],
  run(fn, { facts, analyses, editor, remarks }) {
    for (const block of fn.blocks) {
      for (const outer of block.insts) {
        if (outer.op !== "call" || outer.args.length !== 1) continue;
        const item = facts.itemOf.get(outer.attr);
        const inner = resolve(outer.args[0]);
        if (item?.metadata.idempotent !== true || inner.op !== "call" || inner.attr !== outer.attr) continue;
        // The metadata speaks only of the result. Whether the call does anything else is inferred.
        if (!analyses.get(effects).isRepeatable(outer)) {
          remarks?.missed(outer.span, `kept this call: \`${item.name}\` has effects`);
        } else if (editor.replace(outer, inner)) {
          remarks?.applied(outer.span, `dropped this call: \`${item.name}\` is idempotent`);
        }
      }
    }
  },
};

export default {
  name: "idempotent",
  metadata: { idempotent: "bool" },
  passes: [{ at: "early", pass: dropSecondCall }],
} satisfies Plugin;
