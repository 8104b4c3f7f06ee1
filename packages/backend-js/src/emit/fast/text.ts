/** The common cases of making text and of reaching into a string. */
import { isOnly, K } from "@shapec/passes";
import * as js from "../../tree/index.ts";
import {
  type Arg,
  choose,
  double,
  each,
  type FastPath,
  type FastPaths,
  int,
  type Operation,
  passed,
  testsForAll,
} from "../operation.ts";
import { HOST, type Unit } from "../unit.ts";

function shown(op: Operation, position: number): js.Expression {
  const { unit, plan } = op;
  const arg = op.args[position];
  const { fact, value } = arg;
  if (plan.passing[position]?.how === "copied") {
    if (isOnly(fact, K.String | K.Int | K.Big | K.Bool)) return value;
    if (fact.kinds === K.Float) return unit.compute("formatFloat", double(unit, arg));
    if (arg.split)
      return js.conditional(arg.split.isInt, arg.split.double, unit.compute("formatFloat", arg.split.double));
    if (fact.kinds === K.Char) return js.fixedMember(value, "text");
  }
  const general = unit.invoke("show", HOST, passed(op, position));
  return fact.kinds & K.Int ? js.conditional(js.hasType(value, "number"), value, general) : general;
}

function mayBeLong({ fact, operand }: Arg): boolean {
  return operand.op !== "const" && (fact.kinds & (K.String | K.Container | K.Series | K.Native)) !== 0;
}

const formatting: FastPath = (op) => {
  const texts = [""];
  const values: js.Expression[] = [];
  op.args.forEach(({ operand }, i) => {
    if (operand.op === "const" && typeof operand.attr === "string") texts[values.length] += operand.attr;
    else texts[values.push(shown(op, i))] = "";
  });
  const mayGrow = op.args.length > 1 && op.args[0].operand.op === "param" && isOnly(op.args[0].fact, K.String);
  const text = mayGrow
    ? op.unit.compute("appendText", values[0], js.template(texts.slice(1), values.slice(1)))
    : js.template(texts, values);
  return values.length > 0 && op.args.some(mayBeLong) ? op.unit.invoke("boundedText", text) : text;
};

export const concatenation: FastPath = (op, slow) => {
  if (!op.args.some(({ fact }) => fact.kinds & K.String && !(fact.kinds & K.Numeric))) return undefined;
  const kinds = op.args.map(({ fact }) => [K.String, K.Char, K.Int].find((kind) => fact.kinds & kind) ?? 0);
  const tests = testsForAll(op, kinds[0], kinds[1]);
  const [a, b] = op.args.map(({ value }, i) => (kinds[i] === K.Char ? js.fixedMember(value, "text") : value));
  // Only a variable can be a string that a loop goes on measuring while it grows.
  const mayGrow = kinds[0] === K.String && op.args[0].operand.op !== "const";
  const text = mayGrow
    ? op.unit.compute("appendText", a, kinds[1] === K.Int ? js.template(["", ""], [b]) : b)
    : js.infix(a, "+", b);
  return tests && choose(tests, op.unit.invoke("boundedText", text), slow);
};

/** That each UTF-16 unit of the first operand is a code point. A loop finds that out once. */
function testsForNarrow(op: Operation): js.Expression {
  const [{ operand, value }] = op.args;
  if (operand.op === "const") return /[\ud800-\udfff]/.test(String(operand.attr)) ? js.FALSE : js.TRUE;
  // The length of a string that grows is known without looking at it.
  const test =
    op.inst.op === "field"
      ? js.compare(op.unit.compute("pointLength", HOST, value), "===", js.fixedMember(value, "length"))
      : js.compare(op.unit.compute("codePointsOf", HOST, value), "===", js.UNDEFINED);
  const note = op.context.noteOn(operand);
  return note ? js.logical(note, "??", js.set(note, test)) : test;
}

type Reader = (text: js.Expression, positions: js.Expression[], unit: Unit) => js.Expression;

/** For a string and positions in it, none of which counts from the end. */
function byUnits(positionsLie: "inside" | "anywhere", read: Reader): FastPath {
  return (op, slow) => {
    // A third operand of `index` only says what to do on a miss.
    const [{ value }, ...positions] = op.inst.op === "index" ? op.args.slice(0, 2) : op.args;
    let tests = testsForAll(op, K.String, K.Int, 1 + positions.length);
    if (!tests) return undefined;
    tests = js.and(tests, testsForNarrow(op));
    for (const at of positions) {
      if (at.fact.low < 0) tests = js.and(tests, js.compare(int(at), ">=", js.ZERO));
      if (positionsLie === "inside") tests = js.and(tests, js.compare(int(at), "<", js.fixedMember(value, "length")));
    }
    return choose(tests, read(value, positions.map(int), op.unit), slow);
  };
}

const unitAt: Reader = (text, positions) => js.method(text, "charCodeAt", js.Does.Nothing, js.list(positions));

export const character: FastPath = byUnits("inside", (text, at, unit) =>
  unit.compute("charOf", unitAt(text, at, unit)),
);
export const textLength: FastPath = byUnits("anywhere", (text) => js.fixedMember(text, "length"));

export function textPaths(): FastPaths {
  return {
    ...each(["opFormat", "show"], formatting),
    numberToString: (op, slow) => {
      const tests = testsForAll(op, K.Int);
      return tests && choose(tests, js.template(["", ""], [int(op.args[0])]), slow);
    },
    stringCharAt: character,
    stringCodePointAt: byUnits("inside", unitAt),
    stringSubstring: byUnits("anywhere", (text, ends) => js.method(text, "slice", js.Does.Nothing, js.list(ends))),
  };
}
