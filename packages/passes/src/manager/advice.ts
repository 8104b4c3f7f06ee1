/** Some of a plugin's mistakes throw before any check can see them. This turns those errors into advice. */
import type { PassContext } from "../api/pass.ts";

/** By the function of the interface in which the error was thrown. */
const CALLS: readonly (readonly [thrownIn: RegExp, advice: string])[] = [
  [
    /^\s+at (?:\S+\.)?(?:warning|error)\d* /m,
    "the call is `warning(code, message, span)` or `error(code, message, span)`",
  ],
  [/^\s+at (?:\S+\.)?note\d* /m, "the call is `note(message, span)`"],
  [
    /^\s+at (?:\S+\.)?(?:newInst|copyInst)\d* /m,
    "the call is `newInst(fn, op, attr, args, span)`; `editor.before(inst).insert(op, args)` is simpler",
  ],
];

export function adviceFor({ name, message, stack = "" }: Error, context: PassContext): string | undefined {
  if (message.startsWith("[Immer]")) return "the facts never change: copy what you want to keep";
  if (name !== "TypeError") return undefined;
  if (/\breport\.\w+ is not a function/.test(message)) return "the call is `report(warning(code, message, span))`";
  const [, owner, method] = /\b(editor|analyses|remarks)\??\.(\w+) is not a function/.exec(message) ?? [];
  if (owner) {
    const methods = Object.keys(context[owner as "editor" | "analyses" | "remarks"] ?? {});
    return `\`${owner}\` has no \`${method}\`; it has ${methods.join(", ")}`;
  }
  const innermost = stack.split("\n", 4).join("\n");
  return CALLS.find(([thrownIn]) => thrownIn.test(innermost))?.[1];
}
