/** A closure is read once, where it is written, with the types that its place gives its parameters. */
import { help, note } from "@shapec/ir";
import { plural } from "@shapec/resolve";
import type { Expr, FunctionDecl, Lambda } from "@shapec/syntax";
import { describe, type Expectation } from "../report/mismatch.ts";
import { isOpen, join, loosened } from "../types/relations.ts";
import { FUNCTION, functionOf, NEVER, NONE, type Type, textOf, UNIT, UNKNOWN } from "../types/type.ts";
import type { Body } from "./body.ts";
import { inferCondition, inferStatements } from "./control.ts";
import { infer } from "./expressions.ts";
import { textsSince } from "./narrowing.ts";
import { bindParameter, declare } from "./variables.ts";

/** `expected` has a function type. If `isDropped`, the caller makes no use of the result. */
export function inferLambda(b: Body, node: Lambda, expected: Expectation | undefined, isDropped = false): Type {
  const { params, body, returnType, style } = node;
  const { frame, facts } = b;
  const wanted = expected?.type ?? FUNCTION;
  b.closures++;
  const types = params.map((param, i) => {
    const given = wanted.arg(i);
    const type = param.type ? b.written(param.type) : given === NONE ? loosened(given) : given;
    const copy = param.passing === "value" ? b.copyOf(expected ? "callback parameter" : "parameter", body) : undefined;
    bindParameter(b, param, type, copy);
    return type;
  });
  const result = returnType ? b.written(returnType) : (wanted.details.result ?? UNKNOWN);
  // A built-in takes any value for a condition.
  const isChecked = returnType || (expected?.origin && !isOpen(result) && !result.hasVariables && result !== UNIT);
  b.frame = {
    expected: isChecked ? { type: result, what: "the result", origin: returnType ?? expected?.origin } : undefined,
    returned: NEVER,
  };
  const destination = isDropped ? "dropped" : isChecked ? "returned" : "used";
  const isBody = style === "fn" && body.kind === "block";
  const last = isBody
    ? inferStatements(b, body, destination)
    : destination === "used" && isTest(body)
      ? inferTest(b, body)
      : infer(b, body, destination);
  const required =
    params.findLastIndex(({ defaultValue, pattern }) => !defaultValue && pattern.kind !== "restPattern") + 1;
  const isPlain = required === params.length;
  const type = functionOf(types, returnType ? result : join(b.frame.returned, last), isPlain ? required : undefined);
  b.closures--;
  b.frame = frame;
  b.facts = facts;
  if (expected) checkCallback(b, node, type, expected);
  b.form?.types.set(node, type);
  return type;
}

function isTest(node: Expr): boolean {
  if (node.kind === "binary") return node.op === "!=" || node.op === "&&";
  return node.kind === "unary" ? node.op === "!" : node.kind === "methodCall" && node.name.name === "isSome";
}

/** A filter that tests for None leaves only what is there. */
function inferTest(b: Body, body: Expr): Type {
  const { type, whenTrue } = inferCondition(b, body);
  for (const text of textsSince(whenTrue, b.facts)) {
    if (text.includes(".")) b.vetted = (b.vetted ?? new Set<string>()).add(text.slice(text.lastIndexOf(".") + 1));
    else b.noneFilters++;
  }
  return type;
}

/** Checks a function against the function type that is wanted: its count of parameters, and their types. */
export function checkCallback(b: Body, node: Expr, given: Type, expected: Expectation): void {
  const { type: wanted, origin } = expected;
  const [needs, gives] = [given.details.required, wanted.details.required];
  if (needs === undefined || gives === undefined) return;
  const count = wanted.args.length;
  const notes = origin ? [note("the type is declared here", origin)] : [];
  if (needs > count || given.args.length < gives) {
    const message = `${describe(expected)} is \`${textOf(wanted)}\`, but this takes ${plural(needs, "argument")}`;
    b.findings.warn("type-mismatch", message, node, [...notes, help(`it is called with ${plural(count, "argument")}`)]);
  } else if (given.args.some((param, i) => !b.mayFit(wanted.arg(i), param))) {
    const message = `${describe(expected)} is \`${textOf(wanted)}\`, but this is \`${textOf(given)}\``;
    b.findings.warn("type-mismatch", message, node, [...notes, help("give a function that takes those types")]);
  }
}

export function inferLocalFunction(b: Body, decl: FunctionDecl): Type {
  const { scope } = b;
  const { body } = decl;
  b.scope = b.types.within(scope, decl.typeParams);
  const isPlain = body && decl.annotations.length === 0;
  // Its own body may call it.
  declare(
    b,
    decl.name,
    isPlain
      ? functionOf(
          decl.params.map(({ type }) => b.written(type)),
          b.written(decl.returnType),
        )
      : UNKNOWN,
    "let",
  );
  const type = body && inferLambda(b, { ...decl, kind: "lambda", style: "fn", body }, undefined);
  if (isPlain && type) declare(b, decl.name, type, "let");
  b.scope = scope;
  return UNIT;
}
