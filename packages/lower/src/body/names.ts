/** Names and paths in expressions. */

import { Float, help, type Note, note, suggestion } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import {
  enumsWithVariant,
  localsAt,
  reportNotAssociated,
  resolvePath,
  suggest,
  type VariableSymbol,
  valueNamed,
} from "@shapec/resolve";
import type { Name, Path } from "@shapec/syntax";
import { NUMBER, type StaticType } from "../model/static-type.ts";
import { typeOfSymbol } from "../model/written-type.ts";
import { valueOfSymbol } from "./adapters.ts";
import { lowerVariant } from "./aggregates.ts";
import { type Body, literal, NONE_VALUE, type Typed } from "./body.ts";
import { comptimeField, lowerIn } from "./members.ts";
import { findVariable, moduleVariable, readVariable } from "./variables.ts";

export function lowerName(b: Body, name: Name): Typed {
  const variable = findVariable(b, name);
  if (variable) return readVariable(b, variable, name);
  const symbol = valueNamed(b.namespace, name.name);
  if (symbol) return valueOfSymbol(b, symbol, name);
  if (name.name === "NaN" || name.name === "Infinity") return literal(new Float(Number(name.name)), NUMBER);
  return reportUndefined(b, name, "variable");
}

export function lowerPath(b: Body, path: Path): Typed {
  const resolved = resolvePath(b.namespace, path.segments);
  switch (resolved.kind) {
    case "variable":
      return readPathVariable(b, resolved, path);
    case "variant":
      return lowerVariant(b, resolved, [], path);
    case "none":
      return NONE_VALUE;
    case "associated": {
      const type = typeOfSymbol(resolved.owner);
      const fixed = comptimeField(type, resolved.name.name);
      if (fixed) return lowerIn(b, fixed.namespace, fixed.value);
      const method = b.program.methods.get(resolved.name.name)?.get(type.name);
      return method ? valueOfSymbol(b, method, path) : lacksMember(b, type, resolved.name);
    }
    default:
      return valueOfSymbol(b, resolved, path);
  }
}

export function readPathVariable(b: Body, symbol: VariableSymbol, path: Path): Typed {
  const name = path.segments[path.segments.length - 1];
  const variable = moduleVariable(b, symbol, name);
  if (variable) return readVariable(b, variable, path);
  return b.error("undefined-name", `\`${symbol.name}\` is used before its declaration`, name, [
    note("it is declared here", symbol.declaration),
  ]);
}

export function lacksMember(b: Body, type: StaticType, name: Name): Typed {
  reportNotAssociated(b.namespace, type.symbol?.kind === "enum" ? type.symbol : type.name, name);
  return b.broken(name);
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
    namesOfLocals(namespace, written),
    namespace.visibleNames("variables"),
    namespace.visibleNames("values"),
    program.host.freeBuiltins.keys(),
  );
  const owners = enumsWithVariant(namespace, name);
  if (owners.length === 0) return similar;
  const path = `${owners[0].decl.name.name}::${name}`;
  return [suggestion(`did you mean \`${path}\`?`, written, path)];
}

/** A generator, so that nothing is searched once suggestions have stopped. */
function* namesOfLocals(namespace: Namespace, place: Name): Iterable<string> {
  for (const { name } of localsAt(namespace, place)) yield name;
}
