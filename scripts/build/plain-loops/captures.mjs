// Which variables an arrow can be handed as arguments, instead of capturing them.
import ts from "typescript";

/**
 * The names of the outer functions' variables that the arrow uses, and `this`. Undefined if one cannot be passed: a closure
 * assigns it or, if the arrow's code `mayRunLater`, anything does.
 */
export function capturesOf(arrow, checker, mayRunLater) {
  const captures = new Set();
  const refuses = (node) => {
    if (ts.isTypeNode(node)) return false;
    if (node.kind === ts.SyntaxKind.SuperKeyword || (ts.isIdentifier(node) && node.text === "arguments")) return true;
    if (node.kind === ts.SyntaxKind.ThisKeyword) captures.add("this");
    const declaration = ts.isIdentifier(node) && declarationOf(node, checker);
    if (!declaration || isWithin(declaration, arrow) || !isLocal(declaration)) return ts.forEachChild(node, refuses);
    captures.add(node.text);
    // Until its declaration has ended, a variable cannot even be read.
    return declaration.end > arrow.pos || mayChange(declaration, checker, mayRunLater);
  };
  return ts.forEachChild(arrow, refuses) ? undefined : captures;
}

/** Of the variable that the identifier stands for, if it stands for one. */
function declarationOf(identifier, checker) {
  const { parent } = identifier;
  if (ts.isShorthandPropertyAssignment(parent) && parent.name === identifier)
    return variableIn(checker.getShorthandAssignmentValueSymbol(parent));
  if (parent.name === identifier || parent.propertyName === identifier) return undefined;
  return variableIn(checker.getSymbolAtLocation(identifier));
}

function variableIn(symbol) {
  return symbol?.flags & ts.SymbolFlags.Alias ? undefined : symbol?.valueDeclaration;
}

function isWithin(node, outer) {
  return ts.findAncestor(node, (ancestor) => ancestor === outer) !== undefined;
}

function scopeOf({ parent }) {
  const opensScope = (node) => ts.isFunctionLike(node) || ts.isBlock(node) || ts.isIterationStatement(node, false);
  return ts.findAncestor(parent, opensScope);
}

function isLocal(declaration) {
  return scopeOf(declaration) !== undefined;
}

function mayChange(declaration, checker, mayRunLater) {
  const home = ts.findAncestor(declaration.parent, ts.isFunctionLike);
  const assigns = (node) =>
    ts.isIdentifier(node)
      ? isAssigned(node) &&
        declarationOf(node, checker) === declaration &&
        (mayRunLater || ts.findAncestor(node, ts.isFunctionLike) !== home)
      : ts.forEachChild(node, assigns);
  return assigns(scopeOf(declaration));
}

/** Errs towards yes. */
function isAssigned(node) {
  const { parent } = node;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return parent.operator === ts.SyntaxKind.PlusPlusToken || parent.operator === ts.SyntaxKind.MinusMinusToken;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return parent.left === node && kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
  }
  const isPartOfPattern =
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isSpreadElement(parent) ||
    ts.isParenthesizedExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    ts.isNonNullExpression(parent);
  return isPartOfPattern && isAssigned(parent);
}
