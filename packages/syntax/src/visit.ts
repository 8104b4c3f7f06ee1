import type { Node } from "./ast.ts";
import type { Name } from "./tree/expressions.ts";
import type { Pattern } from "./tree/patterns.ts";

type Visit = (child: Node) => void;

function each(nodes: readonly Node[] | undefined, visit: Visit): void {
  if (nodes) for (let index = 0; index < nodes.length; index++) visit(nodes[index]);
}

function maybe(node: Node | undefined, visit: Visit): void {
  if (node) visit(node);
}

/**
 * Visits a node's children in the order they are written. A `name` child is always a variable, used or bound: the
 * names of items, fields, methods and path segments are not children.
 */
export function forEachChild(node: Node, visit: Visit): void {
  switch (node.kind) {
    case "name":
    case "int":
    case "number":
    case "string":
    case "char":
    case "decimal":
    case "bool":
    case "none":
    case "unit":
    case "duration":
    case "moment":
    case "path":
    case "wildcard":
    case "invalid":
    case "import":
    case "use":
    case "export":
    case "importedName":
      return;
    case "file":
      each(node.items, visit);
      return;
    case "rows":
      each(node.rows, visit);
      return;
    case "template":
    case "decomposePattern":
      each(node.parts, visit);
      return;
    case "interpolation":
    case "argument":
      visit(node.value);
      return;
    case "array":
    case "arrayPattern":
      each(node.elements, visit);
      return;
    case "comprehension":
      visit(node.element);
      each(node.clauses, visit);
      return;
    case "clause":
      visit(node.pattern);
      visit(node.iterable);
      maybe(node.filter, visit);
      return;
    case "object":
      each(node.entries, visit);
      return;
    case "structLiteral":
    case "objectType":
      each(node.fields, visit);
      return;
    case "fieldInit":
      maybe(node.type, visit);
      visit(node.value);
      return;
    case "spread":
    case "unary":
    case "reference":
    case "using":
    case "try":
    case "await":
      visit(node.operand);
      return;
    case "binary":
    case "fuzzy":
      visit(node.left);
      visit(node.right);
      return;
    case "range":
      maybe(node.from, visit);
      maybe(node.to, visit);
      return;
    case "assign":
      visit(node.target);
      visit(node.value);
      return;
    case "destructure":
      visit(node.pattern);
      visit(node.value);
      return;
    case "field":
      visit(node.object);
      return;
    case "index":
      visit(node.object);
      visit(node.index);
      return;
    case "call":
      visit(node.callee);
      each(node.args, visit);
      each(node.named, visit);
      return;
    case "methodCall":
      visit(node.object);
      each(node.args, visit);
      each(node.named, visit);
      return;
    case "cast":
      visit(node.operand);
      visit(node.type);
      each(node.overrides, visit);
      return;
    case "instanceOf":
      visit(node.operand);
      visit(node.type);
      return;
    case "lambda":
    case "handler":
      each(node.params, visit);
      maybe(node.returnType, visit);
      visit(node.body);
      return;
    case "block":
      each(node.statements, visit);
      return;
    case "if":
      each(node.arms, visit);
      maybe(node.otherwise, visit);
      return;
    case "ifArm":
      visit(node.condition);
      visit(node.body);
      return;
    case "match":
      visit(node.subject);
      each(node.arms, visit);
      return;
    case "matchArm":
      visit(node.pattern);
      maybe(node.guard, visit);
      visit(node.body);
      return;
    case "while":
      maybe(node.condition, visit);
      maybe(node.step, visit);
      visit(node.body);
      return;
    case "for":
      visit(node.pattern);
      visit(node.iterable);
      visit(node.body);
      return;
    case "return":
    case "break":
    case "continue":
      maybe(node.value, visit);
      return;
    case "comptime":
      visit(node.body);
      return;
    case "annotated":
      each(node.annotations, visit);
      visit(node.operand);
      return;
    case "unsupported":
      each(node.children, visit);
      return;
    case "typedPattern":
      visit(node.name);
      visit(node.type);
      return;
    case "restPattern":
      visit(node.name);
      return;
    case "fieldPattern":
      visit(node.pattern);
      return;
    case "objectPattern":
      each(node.fields, visit);
      maybe(node.rest, visit);
      return;
    case "variantPattern":
      each(node.elements, visit);
      each(node.fields, visit);
      return;
    case "namedType":
    case "annotation":
      each(node.args, visit);
      return;
    case "tupleType":
    case "unionType":
    case "intersectionType":
    case "dynType":
      each(node.members, visit);
      return;
    case "functionType":
      each(node.params, visit);
      visit(node.result);
      return;
    case "typeParam":
      each(node.bounds, visit);
      maybe(node.defaultType, visit);
      maybe(node.defaultValue, visit);
      return;
    case "let":
      each(node.annotations, visit);
      visit(node.pattern);
      maybe(node.type, visit);
      maybe(node.value, visit);
      return;
    case "param":
      visit(node.pattern);
      maybe(node.type, visit);
      maybe(node.defaultValue, visit);
      return;
    case "function":
      each(node.annotations, visit);
      each(node.typeParams, visit);
      each(node.params, visit);
      maybe(node.guard, visit);
      maybe(node.returnType, visit);
      maybe(node.body, visit);
      return;
    case "fieldDecl":
      each(node.annotations, visit);
      visit(node.type);
      maybe(node.defaultValue, visit);
      return;
    case "struct":
      each(node.annotations, visit);
      each(node.typeParams, visit);
      each(node.fields, visit);
      return;
    case "enum":
      each(node.annotations, visit);
      each(node.typeParams, visit);
      each(node.variants, visit);
      return;
    case "variant":
      each(node.elements, visit);
      each(node.fields, visit);
      maybe(node.value, visit);
      return;
    case "alias":
      each(node.annotations, visit);
      each(node.typeParams, visit);
      maybe(node.type, visit);
      each(node.overrides, visit);
      return;
    case "trait":
      each(node.annotations, visit);
      each(node.typeParams, visit);
      each(node.supertraits, visit);
      each(node.types, visit);
      each(node.fields, visit);
      each(node.methods, visit);
      return;
    case "impl":
      visit(node.trait);
      visit(node.target);
      each(node.types, visit);
      each(node.methods, visit);
      return;
    case "extend":
      visit(node.target);
      each(node.methods, visit);
      return;
    case "annotationDecl":
      each(node.annotations, visit);
      each(node.params, visit);
      each(node.handlers, visit);
      return;
    case "module":
      each(node.annotations, visit);
      each(node.items, visit);
      return;
    case "directive":
      maybe(node.type, visit);
      maybe(node.value, visit);
      maybe(node.body, visit);
      return;
    default:
      node satisfies never;
  }
}

/** Visits `root` and all below it, parents first, without recursion. `enter` returns false to skip a node's children. */
export function walk(root: Node, enter: (node: Node) => unknown): void {
  const stack = [root];
  const push = (child: Node): void => {
    stack.push(child);
  };
  for (let node = stack.pop(); node; node = stack.pop()) {
    if (enter(node) === false) continue;
    const base = stack.length;
    forEachChild(node, push);
    for (let low = base, high = stack.length - 1; low < high; low++, high--) {
      const child = stack[low];
      stack[low] = stack[high];
      stack[high] = child;
    }
  }
}

/** Adds the names that a pattern binds to `names`. */
export function boundNames(pattern: Pattern, names: Name[]): Name[] {
  switch (pattern.kind) {
    case "name":
      names.push(pattern);
      break;
    case "typedPattern":
    case "restPattern":
      names.push(pattern.name);
      break;
    case "arrayPattern":
      for (const element of pattern.elements) boundNames(element, names);
      break;
    case "objectPattern":
      for (const field of pattern.fields) boundNames(field.pattern, names);
      if (pattern.rest) names.push(pattern.rest.name);
      break;
    case "variantPattern":
      for (const element of pattern.elements ?? []) boundNames(element, names);
      for (const field of pattern.fields ?? []) boundNames(field.pattern, names);
      break;
    case "decomposePattern":
      for (const part of pattern.parts) names.push(part.name);
      break;
  }
  return names;
}
