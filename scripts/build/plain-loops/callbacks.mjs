// Lambda lifting (Johnsson, 1985) for the callbacks of arrays' methods:
//
//   xs.some((x) => x > limit)     =>     some$1(xs, limit)
//                                        function some$1(array$, limit) { for (...) { const x = array$[i$]; if (x > limit) ...
//
// V8 then makes neither a closure nor a scope for what it captures, which a function otherwise does at every call, even
// one that never comes to the arrow. A variable can be passed like this as long as no closure assigns it.
import ts from "typescript";
import { capturesOf } from "./captures.mjs";

/** V8 answers the first `push` with room for 17 items, and few lists need it, so short ones are made to measure. */
const APPENDED = `function appended$(list, item) {
  if (list.length === 0) return [item];
  if (list.length === 1 && 0 in list) return [list[0], item];
  if (list.length === 2 && 0 in list && 1 in list) return [list[0], list[1], item];
  list.push(item);
  return list;
}`;

/** V8's own `map` gives another kind of array once it is optimized, which spoils all optimized code that reads the result. */
const AS_LONG_AS = `function asLongAs$(list, blank) {
  const { length } = list;
  return length === 0 ? [] : length === 1 ? [blank] : length === 2 ? [blank, blank] : length === 3 ? [blank, blank, blank] : list.slice();
}`;

/** What the rewritten files need, once for all of them. */
export const PRELUDE = APPENDED + AS_LONG_AS;

/** What each method does with the callback's `value$`. */
const METHODS = new Map([
  ["some", { start: "false", step: "if (value$) return true;" }],
  ["every", { start: "true", step: "if (!value$) return false;" }],
  ["find", { start: "undefined", step: "if (value$) return item$;", visitsHoles: true }],
  ["findIndex", { start: "-1", step: "if (value$) return i$;", visitsHoles: true }],
  ["forEach", { start: "undefined", step: "" }],
  ["filter", { start: "[]", step: "if (value$) result$ = appended$(result$, item$);" }],
  ["map", { start: "asLongAs$(array$)", step: "result$[i$] = value$;", atHole: "delete result$[i$];" }],
]);

export function liftedCallback(node, { checker, textOf, isPlainArray, fresh, declare }) {
  if (!ts.isCallExpression(node) || node.arguments.length !== 1 || ts.isOptionalChain(node)) return;
  const [callee, arrow] = [node.expression, node.arguments[0]];
  const method = ts.isPropertyAccessExpression(callee) && METHODS.get(callee.name.text);
  if (!method || !ts.isArrowFunction(arrow) || arrow.modifiers || arrow.parameters.length > 2) return;
  if (arrow.parameters.some((param) => param.dotDotDotToken || param.initializer)) return;
  const captures = isPlainArray(callee.expression) && capturesOf(arrow, checker, makesClosure(arrow.body));
  if (!captures) return;

  const name = fresh(callee.name.text);
  const passed = [...captures].filter((capture) => capture !== "this");
  const call = (target, args) =>
    captures.has("this") ? `${target}.call(this, ${[...args, ...passed]})` : `${target}(${[...args, ...passed]})`;
  const params = arrow.parameters.map((param) => textOf(param.name));
  const given = ["item$", "i$"].slice(0, params.length);
  let turn = `${params.map((param, i) => `let ${param} = ${given[i]}; `).join("")}const value$ = (`;
  if (ts.isBlock(arrow.body)) {
    declare(`function ${name}$body(${[...params, ...passed]}) ${textOf(arrow.body)}`);
    turn = `const value$ = ${call(`${name}$body`, given)};`;
  } else turn += `${textOf(arrow.body)});`;
  const skip = method.visitsHoles
    ? ""
    : `if (item$ === undefined && !(i$ in array$)) { ${method.atHole ?? ""} continue; }`;
  declare(`function ${name}(${["array$", ...passed]}) {
    let result$ = ${method.start};
    for (let i$ = 0, length$ = array$.length; i$ < length$; i$++) { const item$ = array$[i$]; ${skip} ${turn} ${method.step} }
    return result$;
  }`);
  return call(name, [textOf(callee.expression)]);
}

/** Such a closure could outlive the call, and miss an assignment that comes later. */
function makesClosure(node) {
  return ts.isFunctionLike(node) || ts.forEachChild(node, makesClosure);
}
