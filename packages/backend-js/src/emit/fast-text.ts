/** The common cases of making text and of reaching into a string. */
import { isOnly, K } from "@shapec/passes";
import { passed } from "./copies.ts";
import { double } from "./fast-numbers.ts";
import {
  type Arg,
  choose,
  each,
  type FastPath,
  type FastPaths,
  guarded,
  type Operation,
  testsForAll,
} from "./operation.ts";
import { member, quoteInTemplate } from "./syntax.ts";

function shown(op: Operation, arg: Arg, position: number): string {
  const { unit, plan } = op;
  const { fact, text } = arg;
  if (plan.passing[position]?.how === "copied") {
    if (isOnly(fact, K.String | K.Int | K.Big | K.Bool)) return text;
    if (fact.kinds === K.Float) return unit.call("formatFloat", double(unit, arg));
    if (fact.kinds === K.Char) return member(text, "text");
  }
  const general = unit.call("show", "host", passed(op, arg, position));
  return fact.kinds & K.Int ? `typeof ${text} === "number" ? ${text} : ${general}` : general;
}

/** Only where showing runs none of the program's code may the operands be computed in between. */
const formatting: FastPath = (op) => {
  const isPlain = op.args.every(({ fact }, i) => op.plan.passing[i]?.how === "copied" && !(fact.kinds & K.Holder));
  const isSimple = op.args.every(({ fact }) => !(fact.kinds & K.Int) || fact.kinds === K.Int);
  const pieces = (isPlain && isSimple ? op.once() : op.args).map((arg, i) =>
    arg.operand.op === "const" && typeof arg.operand.attr === "string"
      ? quoteInTemplate(arg.operand.attr)
      : `\${${shown(op, arg, i)}}`,
  );
  if (isPlain) op.form = "pure";
  return `\`${pieces.join("")}\``;
};

/** The conditions under which each UTF-16 unit of the first operand is a code point. A loop finds that out once. */
export function testsForNarrow({ unit, args: [{ operand, text }], noteOn }: Operation): string[] {
  if (operand.op === "const") return /[\ud800-\udfff]/.test(String(operand.attr)) ? ["false"] : [];
  const test = `${unit.call("codePointsOf", "host", text)} === undefined`;
  const note = noteOn(operand);
  return [note ? `(${note} ??= ${test})` : test];
}

/** For a string and positions in it, none of which counts from the end. */
function byUnits(read: (op: Operation, text: string, positions: string[]) => string, mustBeInside: boolean): FastPath {
  return (op, slow) => {
    const [{ text }, ...positions] = op.args;
    const tests = testsForAll(op, K.String, ...positions.map(() => K.Int));
    if (!tests) return undefined;
    tests.push(...testsForNarrow(op));
    for (const at of positions) {
      if (at.fact.low < 0) tests.push(`${at.text} >= 0`);
      if (mustBeInside) tests.push(`${at.text} < ${text}.length`);
    }
    const texts = positions.map((at) => at.text);
    return choose(tests, read(op, text, texts), slow);
  };
}

export const character: FastPath = byUnits(
  ({ unit }, text, [at]) => unit.call("charOf", `${text}.charCodeAt(${at})`),
  true,
);

export function textPaths(): FastPaths {
  return {
    ...each(["opFormat", "show"], formatting),
    numberToString: (op, slow) => {
      const tests = testsForAll(op, K.Int);
      return tests && guarded(op, tests, slow, ([{ text }]) => `\`\${${text}}\``);
    },
    stringCharAt: character,
    stringCodePointAt: byUnits((_, text, [at]) => `${text}.charCodeAt(${at})`, true),
    stringSubstring: byUnits((_, text, ends) => `${text}.slice(${ends.join(", ")})`, false),
  };
}
