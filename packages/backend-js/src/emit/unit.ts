/** What the functions of one program share: names, constants, and the parts of the runtime that they use. */
import { analyzeOwnership, type Ownership } from "@shapec/consteval";
import {
  Char,
  Closure,
  type Const,
  Decimal,
  Float,
  type Func,
  fieldsOf,
  isRecord,
  type Layout,
  MAIN,
  type Module,
  paramsOf,
  type Value,
} from "@shapec/ir";
import { ANYTHING, type Fact, type FunctionKinds, fieldPart, K, type Kinds, partOf, type Target } from "@shapec/passes";
import * as runtime from "../support/index.ts";
import { Names, reservedWords } from "./names.ts";
import { Sites } from "./sites.ts";
import { key, member, numeral, quote } from "./syntax.ts";

export type RuntimeName = keyof typeof runtime;

export class Unit {
  readonly sites = new Sites();
  readonly ownership: Ownership;
  readonly names: Names;
  readonly used = new Set<RuntimeName>();
  /** Declarations of the back end's own, each after those that it needs. */
  readonly declarations: string[] = [];
  private readonly declared = new Map<unknown, string>();
  private readonly functionNames = new Map<Func, string>();
  readonly globalNames = new Map<string, string>();

  constructor(
    readonly module: Module,
    readonly kinds: Kinds,
  ) {
    const reserved = new Set(reservedWords());
    this.names = new Names((name) => reserved.has(name) || Object.hasOwn(runtime, name));
    this.ownership = analyzeOwnership(module);
    for (const fn of module.functions.values()) {
      if (kinds.functions.has(fn))
        this.functionNames.set(fn, this.names.fresh(fn.name === MAIN ? "topLevel" : fn.name));
    }
    for (const name of kinds.globals.keys()) this.globalNames.set(name, this.names.fresh(name));
  }

  use(name: RuntimeName): string {
    this.used.add(name);
    return name;
  }

  call(name: RuntimeName, ...args: string[]): string {
    return `${this.use(name)}(${args.join(", ")})`;
  }

  functionNamed(name: string): Func {
    return this.module.functions.get(name) as Func;
  }

  nameOf(fn: Func): string {
    return this.functionNames.get(fn) as string;
  }

  kindsOf(fn: Func): FunctionKinds {
    return this.kinds.functions.get(fn) as FunctionKinds;
  }

  /**
   * Declares a module constant the first time that `identity` is asked for. Like all at that level it is a `var`: V8
   * checks each use of an outer `const` for being too early, and then keeps the numbers of a running loop boxed.
   */
  declare(identity: unknown, hint: string, value: () => string): string {
    let name = this.declared.get(identity);
    if (name === undefined) {
      const text = value();
      name = this.names.fresh(hint, "$");
      this.declared.set(identity, name);
      this.declarations.push(`var ${name} = ${text};`);
    }
    return name;
  }

  /** Turns a value that is held as `from` says into one that is held as `to` says. */
  convert(text: string, from: Fact, to: Fact): string {
    if (!(from.kinds & to.kinds & K.Float) || from.bare === to.bare) return text;
    if (from.bare) return this.call("box", text);
    return from.kinds === K.Float ? member(text, "value") : this.call("unbox", text);
  }

  /** Missing arguments are None, and extra ones are dropped. */
  callFunction(fn: Func, args: readonly { text: string; fact: Fact }[], to: Fact): string {
    const kinds = this.kindsOf(fn);
    const texts = paramsOf(fn).map((param, i) =>
      args[i] ? this.convert(args[i].text, args[i].fact, kinds.of(param)) : "null",
    );
    return this.convert(`${this.nameOf(fn)}(${texts.join(", ")})`, kinds.result, to);
  }

  layout(layout: Layout): string {
    const { type, variant, keys } = layout;
    return this.declare(layout, variant || type || "object", () =>
      this.call("layoutOf", quote(type), quote(variant), `[${keys.map(quote).join(", ")}]`),
    );
  }

  /** All records of a layout are written alike, so that the JavaScript engine gives them one shape. */
  record(layout: Layout, fields: readonly string[]): string {
    const pairs = fields.map((field, i) => `, ${key(layout.slots[i])}: ${field}`);
    return `{ layout: ${this.layout(layout)}, shared: false${pairs.join("")} }`;
  }

  /** `captures` are held as the function's parameters are. */
  closure(name: string, captures: readonly string[]): string {
    const entry = this.entryOf({ fn: this.functionNamed(name), captures: captures.length });
    return `new ${this.use("CompiledClosure")}(${entry}, [${captures.join(", ")}])`;
  }

  entryOf({ fn, captures }: Target): string {
    const heap = this.kinds.closureOf(fn.name, captures);
    return this.entry(fn, captures, (part) => heap.part(part));
  }

  /** How the function is called as a value. `held` says how its arguments come and its result goes. */
  entry(fn: Func, captures: number, held: (part: number | "result") => Fact = () => ANYTHING): string {
    const kinds = this.kindsOf(fn);
    const args = paramsOf(fn).map((param, i) =>
      i < captures ? { text: `$c[${i}]`, fact: kinds.of(param) } : { text: `$${i}`, fact: held(i - captures) },
    );
    const params = ["$c", ...args.slice(captures).map(({ text }) => `${text} = null`)];
    const code = `(${params.join(", ")}) => ${this.callFunction(fn, args, held("result"))}`;
    const text = `{ name: ${quote(fn.name)}, lends: ${this.ownership.of(fn).lendsResult}, code: ${code} }`;
    return this.declare(text, this.nameOf(fn), () => text);
  }

  /** A constant, with its `number` bare if it is one. */
  constant(constant: Const): string {
    const value = constant.attr;
    if (value instanceof Float) return numeral(value.value);
    // An operand may be written several times.
    if (typeof value === "string" && value.length > 80) return this.hoisted("text", quote(value));
    const text = (): string => this.literal(value, this.kinds.constantOf(constant));
    if (!(Array.isArray(value) || isRecord(value) || value instanceof Closure)) return text();
    // A new empty array costs less than the copy that the first push onto a shared one would make.
    if (Array.isArray(value) && value.length === 0) return "[]";
    const hint = isRecord(value) ? `the_${value.layout.variant || value.layout.type || "object"}` : "constant";
    return this.declare(constant, hint, () => this.call("frozen", text()));
  }

  /** The value as a place with these facts holds it. */
  literal(value: Value, place: Fact): string {
    if (typeof value === "string") return quote(value);
    if (typeof value === "bigint") return `${value}n`;
    if (typeof value !== "object" || value === null) return `${value}`;
    if (value instanceof Float) return place.bare ? numeral(value.value) : this.call("box", numeral(value.value));
    if (Array.isArray(value)) {
      const items = partOf(place, "items");
      return `[${value.map((item) => this.literal(item, items)).join(", ")}]`;
    }
    if (isRecord(value)) {
      const fields = fieldsOf(value).map((field, i) =>
        this.literal(field, partOf(place, fieldPart(value.layout, value.layout.slots[i]))),
      );
      return this.record(value.layout, fields);
    }
    if (value instanceof Closure) {
      const fn = this.functionNamed(value.name);
      const captures = value.captures.map((captured, i) =>
        this.literal(captured, this.kindsOf(fn).of(paramsOf(fn)[i])),
      );
      return this.closure(value.name, captures);
    }
    if (value instanceof Char) return this.hoisted("char", `new ${this.use("Char")}(${quote(value.text)})`);
    if (value instanceof Decimal)
      return this.hoisted("decimal", `new ${this.use("Decimal")}(${value.units}n, ${value.scale})`);
    return this.use("UNIT");
  }

  hoisted(hint: string, text: string): string {
    return this.declare(text, hint, () => text);
  }
}
