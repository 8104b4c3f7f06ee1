/**
 * Finds what a program can reach but shapec cannot run, so that `run` and `build` can say so before they start.
 * It reads the module before the optional passes, which keeps the warnings the same at every level.
 */
import {
  type Diagnostic,
  type Func,
  forEachClosureIn,
  forEachMention,
  type Inst,
  MAIN,
  type Module,
  note,
  type Span,
  warning,
} from "@shapec/ir";
import { unsupportedFunctions } from "@shapec/runtime/code";
import { behaviourOf } from "@shapec/stdlib";

/** Where a program may be entered: at its top level, or also at the functions that it exports. */
export type EntryPoints = "top level" | "exports";

/** One for each place, but none where `known` already has a warning of this kind. */
export function unsupportedWarnings(module: Module, entries: EntryPoints, known: readonly Diagnostic[]): Diagnostic[] {
  const functions = [...module.functions.values()];
  if (!functions.some(({ blocks }) => blocks.some(({ insts }) => insts.some(unsupportedName)))) return [];
  const roots = functions.filter((fn) => fn.name === MAIN || (fn.exported && entries === "exports"));
  const placeOf = ({ file, line, column }: Diagnostic): string => `${file}:${line}:${column}`;
  const warned = new Set(known.filter(({ code }) => code === "unsupported").map(placeOf));
  const warnings: Diagnostic[] = [];
  for (const [fn, mention] of firstMentions(module, roots)) {
    for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
      const what = unsupportedName(inst);
      if (what === undefined) continue;
      const notes = mention ? [note(`\`${fn.label}\` is reached from here`, mention)] : [];
      const found = warning("unsupported", `running this fails: ${what} is not supported by shapec`, inst.span, notes);
      if (!warned.has(placeOf(found))) warnings.push(found);
      warned.add(placeOf(found));
    }
  }
  return warnings;
}

let refusing: ReadonlySet<string> | undefined;

function unsupportedName(inst: Inst): string | undefined {
  if (inst.op === "opaque") return inst.attr;
  refusing ??= new Set(Object.keys(unsupportedFunctions.table()));
  return inst.op === "builtin" && refusing.has(inst.attr) ? `\`${inst.attr}\`` : undefined;
}

/** Each function with the first place that mentions it. A method counts as mentioned wherever its name is. */
function firstMentions(module: Module, roots: readonly Func[]): Map<Func, Span | undefined> {
  const reached = new Map<Func, Span | undefined>(roots.map((fn) => [fn, undefined]));
  const methods = new Set<string>();
  const reach = (name: string, span: Span): void => {
    const fn = module.functions.get(name) as Func;
    if (!reached.has(fn)) reached.set(fn, span);
  };
  for (const fn of reached.keys()) {
    forEachMention(fn, (name, _kind, span) => reach(name, span));
    for (const inst of fn.blocks.flatMap(({ insts }) => insts)) {
      const initial = inst.op === "get_global" ? module.globals.get(inst.attr)?.initial : undefined;
      if (initial) forEachClosureIn(initial.attr, ({ name }) => reach(name, inst.span));
      for (const method of methodsCalledBy(inst)) {
        if (!methods.has(method)) module.methods.get(method)?.forEach((name) => void reach(name, inst.span));
        methods.add(method);
      }
    }
  }
  return reached;
}

function methodsCalledBy(inst: Inst): readonly string[] {
  const dispatches = behaviourOf(inst)?.dispatches ?? [];
  return inst.op === "method" ? [inst.attr, ...dispatches] : dispatches;
}
