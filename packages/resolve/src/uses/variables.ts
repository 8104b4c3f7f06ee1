/** What a word means in an expression: a local, else a variable of the module, else a function or a built-in. */
import type { Span } from "@shapec/ir";
import type { Name } from "@shapec/syntax";
import type { Namespace } from "../model/namespace.ts";
import { CONSTRUCTORS, type Local, type ValueSymbol, type VariableSymbol } from "../model/symbols.ts";

/** What upstream provides without an import, and we only analyze. */
export const OPAQUE_NAMES: ReadonlySet<string> = new Set(
  `snapshot exit throw reflect mat is_data_row isDataRow data Snapshot Mutex Atomic Lazy Channel
   DateTime Instant Content Color Border ChartType Align`.split(/\s+/),
);

/** The variable that a name declares or uses. */
export function variableOf(namespace: Namespace, name: Name): Local | VariableSymbol | undefined {
  return namespace.bodies.localOf(name) ?? moduleVariableOf(namespace, name);
}

export function moduleVariableOf(namespace: Namespace, name: Name): VariableSymbol | undefined {
  const symbol = namespace.findVariable(name.name);
  if (!symbol || name === symbol.declaration) return symbol;
  // Until its `let`, the name may still mean a function or a built-in, as in `let sum = sum(xs)`.
  const isEarly = name.file === symbol.declaration.file && name.start < symbol.visibleFrom;
  const isTaken = isEarly && (namespace.findValue(name.name) || namespace.program.host.freeBuiltins.has(name.name));
  return isTaken ? undefined : symbol;
}

/** What a name means if it is not a variable. `Some`, `Ok` and `Err` count as built-ins. */
export function valueNamed(namespace: Namespace, word: string): ValueSymbol | undefined {
  const symbol = namespace.findValue(word);
  if (symbol) return symbol;
  if (CONSTRUCTORS.has(word) || namespace.program.host.freeBuiltins.has(word)) return { kind: "builtin", name: word };
  return OPAQUE_NAMES.has(word) || word.startsWith("__") ? { kind: "opaque", name: word } : undefined;
}

/** The locals that can be named at a place, outermost first. */
export function localsAt(namespace: Namespace, { file, start }: Span): Local[] {
  const visible = new Map<string, Local>();
  for (const local of namespace.bodies.allLocals()) {
    if (local.declaration.file !== file || start < local.visibleFrom || start > local.visibleTo) continue;
    if (local.visibleFrom >= (visible.get(local.name)?.visibleFrom ?? 0)) visible.set(local.name, local);
  }
  return [...visible.values()].sort((a, b) => a.visibleFrom - b.visibleFrom);
}
