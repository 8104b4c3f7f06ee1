import { help, note } from "@shapec/ir";
import type { Expander } from "../body/environment.ts";
import { isComptimeBuiltin, lowerComptime, lowerComptimeCall, lowerDirective } from "./comptime.ts";
import { specialize } from "./expand.ts";
import { lowerAnnotated, lowerAnnotatedAwait, lowerAnnotatedValue } from "./expressions.ts";
import { lowerMetadataOf } from "./metadata-of.ts";
import type { Expansion } from "./state.ts";

export function expanderOf(expansion: Expansion): Expander {
  return {
    lowerComptime: (b, node) => lowerComptime(expansion, b, node),
    lowerComptimeCall: (b, name, node) => lowerComptimeCall(expansion, b, name, node),
    lowerMetadataOf: (b, node) => lowerMetadataOf(expansion, b, node),
    lowerDirective: (b, node) => lowerDirective(expansion, b, node),
    lowerAnnotated: (b, node) => lowerAnnotated(expansion, b, node),
    lowerAnnotatedAwait: (b, node, operand) => lowerAnnotatedAwait(expansion, b, node, operand),
    lowerAnnotatedValue: (b, node, value) => lowerAnnotatedValue(expansion, b, node, value),
    specialize: (caller, symbol, leading, site) => specialize(expansion, caller, symbol, leading, site),
    explainUndefined(namespace, name) {
      const removal = expansion.removed.get(namespace.qualify(name));
      if (removal) return note(`\`${name}\` was removed by this annotation`, removal);
      if (name === "metadata_of") return help("`metadata_of` is no value: call it on a name, as in `metadata_of(ema)`");
      if (!isComptimeBuiltin(name)) return undefined;
      return help(`\`${name}\` can be called only in compile-time code, such as \`comptime { }\``);
    },
  };
}
