/** `match`: the arms are tried in order, each as a run of tests that go on to the next arm when they fail. */

import { constant, ERR, FALSE, help, note, OK, type Operand } from "@shapec/ir";
import type { StructSymbol, VariantSymbol } from "@shapec/resolve";
import { listNames, plural, recordTypeOf, resolvePattern, suggest } from "@shapec/resolve";
import { boundNames, type Match, type Pattern, type VariantPattern } from "@shapec/syntax";
import { describeType, elementOf, type StaticType, UNKNOWN } from "../model/static-type.ts";
import { resolveType, typeInside } from "../model/written-type.ts";
import { payloadType } from "./aggregates.ts";
import { type Body, NONE_VALUE, type Typed, typed, type Want } from "./body.ts";
import { Alternatives, jumpIf } from "./branches.ts";
import { testType } from "./casts.ts";
import { lowerAs, lowerExpr } from "./expressions.ts";
import { lowerLiteral } from "./literals.ts";
import { checkField } from "./members.ts";
import { type Bind, forEachElement, forEachField } from "./patterns.ts";
import type { Label } from "./ssa-builder.ts";
import { BORROWED, declareVariable } from "./variables.ts";

export function lowerMatch(b: Body, node: Match, want: Want): Typed {
  const subject = lowerExpr(b, node.subject);
  checkExhaustive(b, node, subject.type);
  const alternatives = new Alternatives(b, want, node);
  const bind: Bind = (name, value, written) => declareVariable(b, name, value, BORROWED, written);
  for (const { pattern, guard, body } of node.arms) {
    const next = b.label();
    new Matcher(b, next, bind).test(pattern, subject);
    if (guard) jumpIf(b, guard, false, next);
    alternatives.add(lowerAs(b, body, want));
    b.enter(next, node);
  }
  b.fail(b.intrinsic(".no_match", [subject.value], node.subject), node.subject);
  return alternatives.finish(NONE_VALUE);
}

/** A pattern that can refuse, where there is no other to try. */
export function matchOrFail(b: Body, pattern: Pattern, subject: Typed, bind: Bind): void {
  const refused = b.label();
  new Matcher(b, refused, bind).test(pattern, subject);
  const matched = b.label();
  b.goto(matched, pattern);
  b.enter(refused, pattern);
  b.fail(b.intrinsic(".no_match", [subject.value], pattern), pattern);
  b.enter(matched, pattern);
}

class Matcher {
  constructor(
    private readonly b: Body,
    private readonly refused: Label,
    private readonly bind: Bind,
  ) {}

  readonly test = (pattern: Pattern, subject: Typed): void => {
    const { b } = this;
    const { value } = subject;
    switch (pattern.kind) {
      case "wildcard":
        return;
      case "name":
        this.bind(pattern, subject);
        return;
      case "restPattern":
        this.bind(pattern.name, subject);
        return;
      case "typedPattern": {
        const type = resolveType(b.namespace, pattern.type);
        this.require(testType(b, value, type, pattern.type, pattern), pattern);
        this.bind(pattern.name, subject, type);
        return;
      }
      case "arrayPattern": {
        const isExact = !pattern.elements.some((element) => element.kind === "restPattern");
        const length = constant(pattern.elements.length - (isExact ? 0 : 1));
        this.require(b.intrinsic(".has_length", [value, length, constant(isExact)], pattern), pattern);
        forEachElement(b, pattern, subject, this.test);
        return;
      }
      case "objectPattern":
        for (const { key } of pattern.fields) {
          checkField(b, subject.type, key);
          this.require(b.intrinsic(".has_field", [value, constant(key.name)], key), key);
        }
        forEachField(b, pattern, subject, this.test);
        return;
      case "variantPattern":
        this.testVariant(pattern, subject);
        return;
      case "decomposePattern":
        b.error("misplaced", "this pattern is allowed only in `let`", pattern);
        this.giveUp(pattern, FALSE);
        return;
      case "none":
        this.require(b.op("is_none", [value], pattern), pattern);
        return;
      default:
        this.require(b.op("eq", [value, lowerLiteral(pattern).value], pattern), pattern);
    }
  };

  private require(condition: Operand, pattern: Pattern): void {
    this.b.require(condition, this.refused, pattern);
  }

  /** For a pattern that cannot be understood: its names are still declared, so that their uses are not errors. */
  private giveUp(pattern: Pattern, outcome: Operand): void {
    this.require(outcome, pattern);
    for (const name of boundNames(pattern, [])) this.bind(name, typed(outcome, UNKNOWN));
  }

  private testVariant(pattern: VariantPattern, subject: Typed): void {
    const { b } = this;
    const target = resolvePattern(b.namespace, pattern.path, subject.type.symbol);
    if (typeof target === "string") this.testBuiltin(target, pattern, subject);
    else if (target.kind === "opaque") this.giveUp(pattern, b.opaque(target.name, [subject.value], pattern).value);
    else if (target.kind !== "variant" && !recordTypeOf(target)) this.testFields(pattern, subject);
    else
      this.testRecord(
        target.kind === "variant" ? target : (recordTypeOf(target) as StructSymbol),
        pattern,
        subject.value,
      );
  }

  /** An alias of an object type has no layout, so its pattern is that of an object. */
  private testFields(pattern: VariantPattern, subject: Typed): void {
    this.test({ ...pattern, kind: "objectPattern", fields: pattern.fields ?? [], rest: undefined }, subject);
    for (const element of pattern.elements ?? []) this.giveUp(element, FALSE);
  }

  private testBuiltin(name: string, pattern: VariantPattern, { value, type }: Typed): void {
    const { b } = this;
    const [inner] = pattern.elements ?? [];
    this.checkCount(name, name === "None" ? 0 : 1, pattern);
    if (name === "None") {
      this.require(b.op("is_none", [value], pattern), pattern);
    } else if (name === "Some") {
      b.divert(b.op("is_none", [value], pattern), this.refused, pattern);
      if (inner) this.test(inner, typed(value, type.kind === "option" ? elementOf(type) : UNKNOWN));
    } else {
      this.require(b.withLayout("is", name === "Ok" ? OK : ERR, [value], pattern), pattern);
      const payload = name === "Ok" && type.kind === "result" ? elementOf(type) : UNKNOWN;
      if (inner && inner.kind !== "wildcard") this.test(inner, typed(b.named("field", "0", [value], inner), payload));
    }
  }

  private testRecord(symbol: VariantSymbol | StructSymbol, pattern: VariantPattern, value: Operand): void {
    const { b } = this;
    const { layout } = symbol;
    const label =
      symbol.kind === "variant" ? `${symbol.owner.decl.name.name}::${layout.variant}` : symbol.decl.name.name;
    const part = (inner: Pattern, key: string | undefined): void => {
      if (inner.kind === "wildcard") return;
      if (key === undefined) {
        this.giveUp(inner, FALSE);
        return;
      }
      const type =
        symbol.kind === "variant" ? payloadType(symbol, key) : typeInside(symbol, symbol.fields.get(key)?.type);
      this.test(inner, typed(b.named("field", key, [value], inner), type));
    };
    this.checkCount(label, layout.keys.length, pattern);
    this.require(b.withLayout("is", layout, [value], pattern), pattern);
    pattern.elements?.forEach((inner, i) => {
      part(inner, layout.keys[i]);
    });
    for (const { key, pattern: inner } of pattern.fields ?? []) {
      const isKnown = layout.keys.includes(key.name);
      const message = `\`${label}\` has no field \`${key.name}\``;
      if (!isKnown) b.program.error("unknown-field", message, key, suggest(b.program, key, layout.keys));
      part(inner, isKnown ? key.name : undefined);
    }
  }

  private checkCount(label: string, expected: number, pattern: VariantPattern): void {
    const given = pattern.elements?.length ?? 0;
    if (given <= expected) return;
    const message = `this pattern has ${plural(given, "part")}, but \`${label}\` has ${expected}`;
    this.b.program.error("arity", message, pattern);
  }
}

/** An arm without a guard covers its variant, whatever it asks of the payload. */
function checkExhaustive(b: Body, node: Match, type: StaticType): void {
  const symbol = type.symbol?.kind === "enum" ? type.symbol : undefined;
  if (!symbol && (!type.members || type.members.some((member) => member === UNKNOWN || member.kind === "enum"))) return;
  const missing = new Set(symbol?.variants.keys() ?? type.members?.map((member) => member.name));
  for (const { pattern, guard } of node.arms) {
    if (guard) continue;
    if (pattern.kind === "variantPattern") missing.delete(pattern.path[pattern.path.length - 1].name);
    else if (pattern.kind === "none") missing.delete("None");
    else if (pattern.kind === "name" || pattern.kind === "wildcard") return;
    else if (pattern.kind === "typedPattern") {
      const covered = resolveType(b.namespace, pattern.type);
      if (symbol || covered === UNKNOWN || covered.members) return;
      missing.delete(covered.name);
    }
  }
  if (missing.size === 0) return;
  const names = [...missing].map((name) => (symbol ? `${describeType(type)}::${name}` : name));
  const message = `this match does not cover ${listNames(names)}`;
  b.program.error("non-exhaustive", message, node.subject, [
    ...(symbol ? [note(`\`${describeType(type)}\` is declared here`, symbol.decl.name)] : []),
    help(`add ${missing.size === 1 ? "an arm for it" : "arms for them"}, or end with \`_ => ...\``),
  ]);
}
