import { NO_SPAN } from "@shapec/ir";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as js from "../src/tree/index.ts";
import { nest } from "../src/tree/nest.ts";
import { Printer, textOf } from "../src/tree/print.ts";
import { prune } from "../src/tree/prune.ts";

const site = { span: NO_SPAN, inlinedAt: undefined };
const [a, b, c] = ["a", "b", "c"].map((name) => js.name(name));

test.each([
  [js.infix(a, "-", js.infix(b, "-", c)), "a - (b - c)"],
  [js.infix(js.infix(a, "*", b), "+", c), "a * b + c"],
  [js.infix(js.literal(-2), "**", a), "(-2) ** a"],
  [js.prefix("-", js.literal(-0)), "-(-0)"],
  [js.member(js.literal(5), "layout"), "(5).layout"],
  [js.member(js.member(a, "x", true), "y z"), '(a?.x)["y z"]'],
  [js.logical(js.logical(a, "||", b), "??", c), "(a || b) ?? c"],
  [js.arrow([], js.member(js.object(["x"], [a]), "x")), "() => ({ x: a }).x"],
  [js.call(a, [js.sequence(b, c)]), "a((b, c))"],
  [js.opposite(js.call(a, [js.compare(b, "===", c)])), "!a(b === c)"],
  [js.array(Array.from({ length: 11 }, (_, i) => js.literal(i))), "[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]"],
  [
    js.object(["p", "q", "r", "s", "t"], [c, js.sequence(a, b), a], js.list([a, b])),
    "{ p: a, q: b, r: c, s: (a, b), t: a }",
  ],
  [js.opposite(js.infix(a, "<", b)), "!(a < b)"],
  [js.template(["`$", "\u2028"], [a]), ["`\\`\\$$", "{a}\\u2028`"].join("")],
])("expression %# is printed as it is meant", (expression, text) => {
  expect(textOf(expression)).toBe(text);
});

function textOfFunction(params, body) {
  const printer = new Printer();
  printer.function({ name: "f", label: "f", site, params, body });
  return printer.finish();
}

test("a local hides neither a reserved word nor anything that its function mentions", () => {
  const params = ["Math", "class", "a", "b"].map((hint) => js.constant(hint));
  const body = [js.give(js.math("max", a, js.list(params)), site)];
  expect(textOfFunction(params, body)).toContain("return Math.max(a, Math_2, class_2, a_2, b);");
});

/** Straight-line code and ifs over a log, a heap and one variable, from a list of numbers. */
function program(choices) {
  let at = 0;
  const pick = (options) => options[choices[at++ % choices.length] % options.length];
  const [counter, heap] = [js.variable("n"), js.member(js.name("state"), "x")];
  const block = (outer, depth) => {
    const known = [...outer];
    const atom = () => pick([known.at(-1), known.at(-1), known.at(-2), pick(known), counter]);
    const value = () =>
      pick([
        () => js.call(js.name("log"), [atom(), atom()]),
        () => js.infix(atom(), pick(["-", "*", "&", "<"]), atom()),
        () => js.compare(atom(), "===", atom()),
        () => js.conditional(atom(), atom(), atom()),
        () => js.logical(atom(), pick(["&&", "||"]), atom()),
        () => js.infix(js.set(counter, atom()), "+", atom()),
        () => js.sequence(js.assign(heap, atom()), atom()),
        () => js.infix(heap, "+", atom()),
        () => js.prefix(pick(["!", "-"]), atom()),
      ])();
    return Array.from({ length: pick([0, 3, 6, 9]) }, () => {
      const form = pick(["define", "define", "define", "set", depth < 2 ? "if" : "set"]);
      if (form === "if") return js.when(atom(), block(known, depth + 1), block(known, depth + 1), site);
      const definition = js.define(form === "set" ? counter : js.constant(), value(), site);
      if (definition.local) known.push(definition.local);
      return definition;
    });
  };
  const body = block([js.literal(2), js.literal(3)], 0);
  return [js.define(counter, js.ZERO), ...body, js.give(js.array([counter, heap]), site)];
}

function observe(body) {
  const [state, calls] = [{ x: 1 }, []];
  const log = (...args) => {
    state.x += calls.push(args);
    return state.x % 3;
  };
  return { result: new Function("state", "log", `return ${textOfFunction([], body)}`)(state, log)(), calls };
}

test("pruning and nesting keep every effect, once and in order", () => {
  const property = fc.property(fc.array(fc.nat(1000), { minLength: 200, maxLength: 200 }), (choices) => {
    const tidied = prune(program(choices));
    nest(tidied);
    expect(observe(tidied)).toEqual(observe(program(choices)));
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});
