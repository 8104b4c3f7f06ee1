// Warns at each call of a function whose metadata has a `deprecated` key.
//   shapec check examples/plugins/deprecated.shape --plugin examples/plugins/deprecated.ts
import { type FunctionPass, note, type Plugin, warning } from "shapec";

const warnDeprecated: FunctionPass = {
  name: "deprecated",
  description: "warns at calls of functions whose metadata says `deprecated`",
  run(fn, { facts, report }) {
    // Deprecated code may call other deprecated code, and itself.
    if (facts.itemOf.get(fn.name)?.metadata.deprecated) return;
    for (const block of fn.blocks) {
      for (const inst of block.insts) {
        const item = inst.op === "call" ? facts.itemOf.get(inst.attr) : undefined;
        const advice = item?.metadata.deprecated;
        if (!item || !advice) continue;
        const message = `\`${item.name}\` is deprecated${typeof advice === "string" ? `: ${advice}` : ""}`;
        report(warning("deprecated", message, inst.span, [note("it is declared here", item.nameSpan)]));
      }
    }
  },
};

export default { name: "deprecated", passes: [{ at: "check", pass: warnDeprecated }] } satisfies Plugin;
