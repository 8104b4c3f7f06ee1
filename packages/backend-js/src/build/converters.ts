/** What the generated readers and writers of exports share: their declarations, and the general converter behind them. */
import { type Form, formsWithin } from "@shapec/ir";
import type { Unit } from "../emit/unit.ts";
import * as js from "../tree/index.ts";
import { textOfFunction } from "../tree/print.ts";
import type { ModuleInterface } from "./signature.ts";

export class Converters {
  private readonly names = new Map<string, js.Expression>();

  constructor(
    readonly unit: Unit,
    readonly declared: ModuleInterface,
  ) {}

  get count(): number {
    return this.names.size;
  }

  /** A function of one value, declared the first time that `identity` is asked for. Its body may ask for it again. */
  declare(identity: string, hint: string, bodyFor: (value: js.Local) => js.Statement[]): js.Expression {
    let named = this.names.get(identity);
    if (!named) {
      const [name, value] = [this.unit.names.fresh(hint, "$"), js.constant("value")];
      named = js.name(name);
      this.names.set(identity, named);
      const body = bodyFor(value);
      this.unit.declarations.push(textOfFunction({ name, label: name, site: undefined, params: [value], body }));
    }
    return named;
  }

  /** A function's form says how to convert its own arguments, which only the general converter does. */
  holdsFunction(form: Form): boolean {
    return [...formsWithin([form], this.declared.named)].some(({ kind }) => kind === "function");
  }

  readGenerally(value: js.Expression, form: Form, where: string): js.Expression {
    return js.method(this.boundary(), "read", js.Does.Act, value, js.list([this.constantOf(form), js.literal(where)]));
  }

  writeGenerally(value: js.Expression, form: Form): js.Expression {
    return js.method(this.boundary(), "write", js.Does.Act, value, this.constantOf(form));
  }

  /** By the number that a `RecordForm` has for it. */
  defaultOf(index: js.Expression): js.Expression | undefined {
    const { defaults } = this.declared;
    return defaults && this.unit.invoke("share", js.call(this.unit.nameOf(defaults), [index]));
  }

  private constantOf(form: Form): js.Expression {
    return js.name(this.unit.hoisted("form", JSON.stringify(form)));
  }

  private boundary(): js.Expression {
    const { unit, declared } = this;
    let named = this.names.get("boundary");
    if (!named) {
      const forms = js.construct(js.name("Map"), js.name(unit.hoisted("forms", JSON.stringify([...declared.named]))));
      const args = [js.name("$launcher"), forms, this.makers(), js.literal(declared.richResults === true)];
      named = unit.constant("boundary", js.construct(unit.runtime("Boundary"), js.list(args)));
      this.names.set("boundary", named);
    }
    return named;
  }

  /** A `Makers`. The function of the defaults exists whenever a native may arrive. */
  private makers(): js.Expression {
    const { signatures, named } = this.declared;
    const defaultOf = this.defaultOf(js.name("$index"));
    if (!defaultOf) return js.object([], []);
    const roots = signatures.flatMap(({ params, result }) => [result, ...params.map(({ form }) => form)]);
    const kinds = new Set(Array.from(formsWithin(roots, named), ({ kind }) => kind));
    const natives = (["date", "duration", "table"] as const).filter((kind) => kinds.has(kind));
    const makers = natives.map((kind) => this.unit.runtime(`${kind}From`));
    return js.object(["defaultOf", ...natives], [js.arrow(["$index"], defaultOf), ...makers]);
  }
}

export function forEachElement(
  array: js.Expression,
  bodyFor: (element: js.Expression, at: js.Expression) => js.Statement[],
): js.Statement[] {
  const [at, element, count] = [js.variable("i"), js.constant("element"), js.constant("count")];
  const next = js.define(at, js.infix(at, "+", js.literal(1)));
  const body = [js.define(element, js.element(array, at)), ...bodyFor(element, at), next];
  return [
    js.define(count, js.member(array, "length")),
    js.define(at, js.ZERO),
    js.loop("while", js.compare(at, "<", count), body),
  ];
}

/** Statements that return a new array. */
export function mapElements(array: js.Expression, convert: (element: js.Expression) => js.Expression): js.Statement[] {
  const items = js.constant("items");
  return [
    js.define(items, js.construct(js.name("Array"), js.member(array, "length"))),
    ...forEachElement(array, (element, at) => [js.evaluate(js.assign(js.element(items, at), convert(element)))]),
    js.give(items),
  ];
}
