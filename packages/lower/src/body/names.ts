/** Names and paths in expressions. */

import { Float, help, type Note, note, suggestion } from "@shapec/ir";
import type { Name, Path } from "@shapec/syntax";
import type { Namespace, Space, Spaces } from "../model/namespace.ts";
import { NUMBER, type Type } from "../model/static-type.ts";
import { listNames, suggest } from "../model/suggest.ts";
import {
  BROKEN,
  CONSTRUCTORS,
  type EnumSymbol,
  type TypeSymbol,
  type ValueSymbol,
  type VariantSymbol,
} from "../model/symbols.ts";
import { checkVisible, opaqueMember, reportMissingMember } from "../names/imports.ts";
import { warnIfMisspelled } from "../names/library.ts";
import { enumsWithVariant, typeOfSymbol } from "../names/resolve-type.ts";
import { valueOfSymbol } from "./adapters.ts";
import { lowerVariant } from "./aggregates.ts";
import { type Body, literal, NONE_VALUE, type Typed, type Variable } from "./body.ts";
import { comptimeField, lowerIn } from "./members.ts";
import { findVariable, moduleVariable, readVariable } from "./variables.ts";

/** What upstream provides without an import, and we only analyze. */
const OPAQUE_NAMES: ReadonlySet<string> = new Set(
  `snapshot exit throw reflect mat is_data_row isDataRow data Snapshot Mutex Atomic Lazy Channel
   DateTime Instant Content Color Border ChartType Align`.split(/\s+/),
);

/** What a path can name. `Some`, `Ok` and `Err` count as built-ins. */
type Resolved =
  | ValueSymbol
  | VariantSymbol
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "none" }
  /** `Type::name`, where that is not a variant. */
  | { readonly kind: "associated"; readonly type: Type; readonly name: Name };

/** What a name means if it is not a variable. */
export function findValue(b: Body, name: Name): ValueSymbol | undefined {
  const word = name.name;
  const symbol = b.namespace.findValue(word);
  if (symbol?.kind === "function") b.program.refer(name, symbol.decl.name, symbol.name);
  if (symbol) return symbol;
  if (CONSTRUCTORS.has(word) || b.program.host.freeBuiltins.has(word)) return { kind: "builtin", name: word };
  return OPAQUE_NAMES.has(word) || word.startsWith("__") ? { kind: "opaque", name: word } : undefined;
}

export function lowerName(b: Body, name: Name): Typed {
  const variable = findVariable(b, name);
  if (variable) {
    b.program.refer(name, variable.declaration);
    return readVariable(b, variable, name);
  }
  const symbol = findValue(b, name);
  if (symbol) return valueOfSymbol(b, symbol, name);
  if (b.namespace.library && name.name === "NaN") return literal(new Float(Number.NaN), NUMBER);
  return reportUndefined(b, name, "variable");
}

export function lowerPath(b: Body, path: Path): Typed {
  const resolved = resolvePath(b, path.segments);
  switch (resolved.kind) {
    case "variable":
      return readVariable(b, resolved.variable, path);
    case "variant":
      return lowerVariant(b, resolved, [], path);
    case "none":
      return NONE_VALUE;
    case "associated": {
      const fixed = comptimeField(resolved.type, resolved.name.name);
      if (fixed) return lowerIn(b, fixed.namespace, fixed.value);
      const method = b.program.methods.get(resolved.name.name)?.get(resolved.type.name);
      return method ? valueOfSymbol(b, method, path) : reportNotAssociated(b, resolved.type, resolved.name);
    }
    default:
      return valueOfSymbol(b, resolved, path);
  }
}

/** A path of two segments or more. */
export function resolvePath(b: Body, segments: readonly Name[]): Resolved {
  const last = segments[segments.length - 1];
  const owner = resolveOwner(b, segments.slice(0, -1));
  if (owner === "Option" || owner === "Result") {
    if (last.name === "None" && owner === "Option") return { kind: "none" };
    if (CONSTRUCTORS.has(last.name) && (last.name === "Some") === (owner === "Option")) {
      return { kind: "builtin", name: last.name };
    }
    b.program.error("unknown-variant", `\`${owner}\` has no variant \`${last.name}\``, last);
    return BROKEN;
  }
  if (owner === BROKEN) return BROKEN;
  if (owner.kind === "opaque") {
    const member = opaqueMember(b.namespace, owner, last.name);
    if (member.kind === "opaque") warnIfMisspelled(b.program, owner.name, last);
    return member;
  }
  if (owner.kind === "namespace") return resolveInModule(b, owner, last);
  const type = typeOfSymbol(owner);
  const variant = type.symbol?.kind === "enum" ? type.symbol.variants.get(last.name) : undefined;
  if (!variant) return { kind: "associated", type, name: last };
  b.program.refer(last, variant.decl.name);
  return variant;
}

function resolveInModule(b: Body, module: Namespace, name: Name): Resolved {
  const symbol = member(b, module, "variables", name);
  if (symbol) {
    const variable = moduleVariable(b, symbol, name);
    if (variable) return { kind: "variable", variable };
    b.program.error("undefined-name", `\`${symbol.name}\` is used before its declaration`, name, [
      note("it is declared here", symbol.declaration),
    ]);
    return BROKEN;
  }
  const value = member(b, module, "values", name);
  if (!value) reportMissingMember(module, name, ["values", "variables"]);
  return value ?? BROKEN;
}

function member<S extends Space>(b: Body, module: Namespace, space: S, name: Name): Spaces[S] | undefined {
  const found = module.members[space].get(name.name);
  if (!found) return undefined;
  if (!module.parent || space === "values" || space === "variables") checkVisible(b.namespace, module, name, found);
  b.program.refer(name, found.span, found.symbol.kind === "function" ? found.symbol.name : undefined);
  return found.symbol;
}

/** The module or type that the segments name. */
export function resolveOwner(b: Body, segments: readonly Name[]): Namespace | TypeSymbol | "Option" | "Result" {
  const [first] = segments;
  const word = first.name;
  const { namespace, program } = b;
  const type = namespace.find("types", word);
  const module = namespace.find("modules", word);
  let owner = module && (segments.length > 1 || type?.kind !== "enum") ? module : type;
  if (!owner) {
    if (segments.length === 1 && (word === "Option" || word === "Result")) return word;
    if (word === "std" || OPAQUE_NAMES.has(word)) owner = { kind: "opaque", name: word };
    else {
      const similar = suggest(program, first, namespace.visibleNames("types"), namespace.visibleNames("modules"));
      const advice = similar.length > 0 ? similar : [help(`if \`${word}\` is a module, import it with \`use\``)];
      program.error("undefined-name", `cannot find type or module \`${word}\``, first, advice);
      return BROKEN;
    }
  }
  if (owner.kind !== "namespace" && owner.kind !== "opaque") program.refer(first, owner.decl.name);
  for (const segment of segments.slice(1)) {
    if (owner.kind === "opaque") owner = { kind: "opaque", name: `${owner.name}::${segment.name}` };
    else if (owner.kind === "namespace") {
      const inner: Namespace | TypeSymbol | undefined =
        member(b, owner, "modules", segment) ?? member(b, owner, "types", segment);
      if (!inner) reportMissingMember(owner, segment, ["modules", "types"]);
      if (!inner) return BROKEN;
      owner = inner;
    } else {
      program.error("undefined-name", `\`${owner.decl.name.name}\` is a type, not a module`, segment);
      return BROKEN;
    }
  }
  return owner;
}

export function reportNotAssociated(b: Body, type: Type, name: Name): Typed {
  if (type.symbol?.kind === "enum") return reportUnknownVariant(b, type.symbol, name);
  const methods = [...b.program.methods].filter(([, byType]) => byType.has(type.name)).map(([method]) => method);
  const message = `${type.name === "" ? "this type" : `\`${type.name}\``} has no method \`${name.name}\``;
  return b.error("undefined-name", message, name, suggest(b.program, name, methods));
}

function reportUnknownVariant(b: Body, owner: EnumSymbol, name: Name): Typed {
  const variants = [...owner.variants.keys()];
  return b.error("unknown-variant", `enum \`${owner.decl.name.name}\` has no variant \`${name.name}\``, name, [
    note(variants.length > 0 ? `it has ${listNames(variants)}` : "it has none", owner.decl.name),
    ...suggest(b.program, name, variants),
  ]);
}

export function reportUndefined(b: Body, name: Name, what: "variable" | "function"): Typed {
  const message = `cannot find ${what} \`${name.name}\` in this scope`;
  return b.errorUnlessLenient("undefined-name", message, name, () => explainUndefined(b, name));
}

function explainUndefined(b: Body, written: Name): Note[] {
  const { name } = written;
  const { namespace, program } = b;
  const cause = b.environment.expander.explainUndefined(namespace, name);
  if (cause) return [cause];
  const later = namespace.findVariable(name);
  if (later && b.comptime) return [note("compile-time code cannot read this variable", later.declaration)];
  if (later && b.environment.moduleVariables.get(later)?.alias)
    return [note("a function cannot use this reference", later.declaration)];
  if (later) return [note("it is declared later, here", later.declaration), help("move the declaration above its use")];
  if (name === "self") return [note("`self` exists only in the methods of `impl`, `extend` and `trait` blocks")];
  if (namespace.find("modules", name)) return [help(`\`${name}\` is a module; write \`${name}::member\``)];
  if (namespace.findValue(name)) return [note(`\`${name}\` is a function`)];
  if (namespace.find("types", name)) return [note(`\`${name}\` is a type, not a value`)];
  if (b.outer && b.fn.label === name) return [help("a nested function cannot call itself; move it to the top level")];
  if (b.comptime && namespace.items.some((item) => item.kind === "function" && item.name.name === name)) {
    return [help("declare it with `comptime fn` to call it at compile time")];
  }
  const similar = suggest(
    program,
    written,
    b.localNames(),
    namespace.visibleNames("variables"),
    namespace.visibleNames("values"),
    program.host.freeBuiltins.keys(),
  );
  const owners = enumsWithVariant(namespace, name);
  if (owners.length === 0) return similar;
  const path = `${owners[0].decl.name.name}::${name}`;
  return [suggestion(`did you mean \`${path}\`?`, written, path)];
}
