/** A type's name as the argument of a reader, as in `parse(text, Quote)`. */
import { Closure, constant, formsWithin, layoutOfForm, makeRecord, type Operand } from "@shapec/ir";
import { type BuiltinHint, wordsOf } from "@shapec/resolve";
import type { Expr } from "@shapec/syntax";
import type { Body } from "./body.ts";
import { defaultsBody, finishDefaults, nativeSamples, returnDefaults, returnIf } from "./field-defaults.ts";
import { FormMaker } from "./forms.ts";
import { findVariable } from "./variables.ts";

/** Which parameter of the built-in takes a type's name, or -1. */
export function typeParameterOf({ overloads }: BuiltinHint): number {
  return overloads.at(-1)?.params.findIndex(({ type }) => type.kind === "named" && type.name === "Type") ?? -1;
}

/** A type's name as an argument: the function that `stdlib/src/typed/description.ts` explains. */
export function typeArgument(outer: Body, node: Expr): Operand | undefined {
  const { namespace, environment } = outer;
  const isName = node.kind === "name" && !outer.sees(node) && !findVariable(outer, node);
  const symbol =
    node.kind === "path"
      ? namespace.findPath("types", wordsOf(node.segments))
      : isName
        ? namespace.find("types", node.name)
        : undefined;
  if (!symbol || symbol.kind === "opaque" || symbol.kind === "trait") return undefined;
  const maker = new FormMaker();
  const root = maker.ofSymbol(symbol);
  maker.finish();
  const b = defaultsBody(environment, namespace, node);
  b.expanding.push(...outer.expanding);
  const index = returnDefaults(b, maker.defaults, node);
  const forms = [...formsWithin([root], maker.named)];
  const records = forms.flatMap((form) => ("records" in form ? form.records : []));
  const blanks = records.map((record) =>
    constant(
      makeRecord(
        layoutOfForm(record),
        record.keys.map(() => null),
      ),
    ),
  );
  const text = constant(JSON.stringify([root, ...maker.named]));
  returnIf(b, index, -1, node, () => b.op("array", [text, ...blanks, ...nativeSamples(b, forms, node)], node));
  return constant(new Closure(finishDefaults(b, node), []));
}
