// The rules that spare an array its iterator.
import ts from "typescript";

/** `for (const x of xs) ...`, and `for (const [i, x] of xs.entries()) ...` */
export function countingLoop(node, { textOf, isIndexable, fresh }) {
  if (!ts.isForOfStatement(node) || node.awaitModifier || !ts.isVariableDeclarationList(node.initializer)) return;
  const { initializer, expression, statement } = node;
  const { name } = initializer.declarations[0];
  const callee = ts.isCallExpression(expression) && expression.expression;
  const isPairs =
    callee &&
    ts.isPropertyAccessExpression(callee) &&
    callee.name.text === "entries" &&
    isPlain(name, 2) &&
    !callee.questionDotToken;
  const iterated = isPairs ? callee.expression : expression;
  if (!isIndexable(iterated)) return;
  const [index, array] = [fresh("i"), fresh("array")];
  const keyword = initializer.getFirstToken().getText();
  const bound = isPairs
    ? `${textOf(name.elements[0])} = ${index}, ${textOf(name.elements[1])} = ${array}[${index}]`
    : `${textOf(name)} = ${array}[${index}]`;
  const head = `let ${index} = 0, ${array} = ${textOf(iterated)}; ${index} < ${array}.length; ${index}++`;
  return `for (${head}) { ${keyword} ${bound}; ${textOf(statement)} }`;
}

/** `const [a, b] = [x, y]` is `const a = x, b = y`. */
export function separateDeclarations(node, { textOf }) {
  if (!ts.isVariableDeclaration(node) || !node.initializer || !ts.isArrayLiteralExpression(node.initializer)) return;
  const values = node.initializer.elements;
  const areNames = isPlain(node.name, values.length) && node.name.elements.every(({ name }) => ts.isIdentifier(name));
  if (!areNames || values.some((value) => ts.isSpreadElement(value) || ts.isOmittedExpression(value))) return;
  return values.map((value, i) => `${textOf(node.name.elements[i])} = ${textOf(value)}`).join(", ");
}

/** The pattern `[a, , b]` is `{ 0: a, 2: b }`. */
export function indexedPattern(node, { textOf, isIndexable }) {
  if (!ts.isArrayBindingPattern(node) || node.elements.some((element) => element.dotDotDotToken)) return;
  if (!isIndexable(node)) return;
  const fields = node.elements.flatMap((element, i) =>
    ts.isOmittedExpression(element) ? [] : `${i}: ${textOf(element)}`,
  );
  return `{ ${fields.join(", ")} }`;
}

/** Whether it is a pattern of just so many elements, with no gap, default or rest. */
function isPlain(pattern, length) {
  return (
    ts.isArrayBindingPattern(pattern) &&
    pattern.elements.length === length &&
    pattern.elements.every((element) => ts.isBindingElement(element) && !element.dotDotDotToken && !element.initializer)
  );
}
