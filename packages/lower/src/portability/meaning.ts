/** What runs in both, with different results. Each is an accident of upstream's that is not copied here. */
import { spanText } from "@shapec/ir";
import { listNames, rootOf, Usage, variableOf, wordsOf } from "@shapec/resolve";
import {
  type Assign,
  type Binary,
  type Expr,
  type Let,
  type MethodCall,
  type Node,
  type VariantPattern,
  walk,
} from "@shapec/syntax";
import { elementOf, INT, isNumeric, NUMBER, RANGE, STRING, UNKNOWN } from "../model/static-type.ts";
import { contains, type ModuleScope } from "./module-scope.ts";

export function checkMeaning(scope: ModuleScope, node: Node): void {
  switch (node.kind) {
    case "argument":
      scope.warn(node, "upstream Shape drops a named argument", "pass it by position");
      break;
    case "assign":
      checkAssignment(scope, node);
      break;
    case "methodCall":
      if (node.name.name === "push" && node.object.kind === "name") checkPush(scope, node);
      break;
    case "let":
      checkCopy(scope, node);
      break;
    case "binary":
      checkOperator(scope, node);
      break;
    case "object": {
      const spreads = node.entries.filter(({ kind }) => kind === "spread");
      if (spreads.length > 1)
        scope.warn(
          spreads[1],
          "upstream Shape misplaces the fields that two spreads share",
          "list the second object's fields by name",
        );
      break;
    }
    case "variantPattern":
      checkFieldOrder(scope, node);
      break;
    case "function":
      if (node.body && scope.namespace.program.droppable.size > 0) checkDrops(scope, node.body.statements);
      break;
    case "field":
      if (
        scope.functions[0]?.kind === "handler" &&
        node.object.kind === "name" &&
        node.object.name === "self" &&
        scope.functions.every(({ kind }) => kind !== "function")
      ) {
        scope.warn(
          node,
          "upstream Shape gives a handler a number as `self`",
          "pass what you need as an argument of the annotation",
        );
      }
      break;
    case "fieldInit": {
      const handler = scope.functions.at(-1);
      if (node.key.name === "state" && handler?.kind === "handler" && handler.phase === "before") {
        scope.warn(node, "upstream Shape loses the `state` that `before` returns", "keep it in a module variable");
      }
      break;
    }
  }
}

function checkAssignment(scope: ModuleScope, node: Assign): void {
  const { target, op, value } = node;
  const links: Expr[] = [];
  for (let link: Expr = target; link.kind === "field" || link.kind === "index"; link = link.object) links.push(link);
  if (links.length > 1 && links.some(({ kind }) => kind === "index")) {
    scope.warn(
      target,
      "upstream Shape loses a store into a nested element",
      "copy the inner value to a variable, change that, and store it back",
    );
  }
  if (op && links.some((link) => link.kind === "index" && holdsCall(link.index))) {
    scope.warn(target, "upstream Shape evaluates this index twice", "put the index in a variable first");
  }
  const root = rootOf(target);
  checkCapture(scope, root, node);
  const binder = scope.binderOf(target);
  const home = scope.functions[0];
  if (
    binder?.kind === "param" &&
    !binder.type &&
    binder.passing === "value" &&
    home?.kind === "function" &&
    home.params.includes(binder) &&
    isCollection(scope, value)
  ) {
    scope.warn(
      target,
      "upstream Shape lets this assignment reach the caller's variable",
      "declare the parameter's type, or assign to a new variable",
    );
  }
}

function holdsCall(root: Expr): boolean {
  let found = false;
  walk(root, ({ kind }) => {
    found ||= kind === "call";
  });
  return found;
}

function isCollection(scope: ModuleScope, value: Expr): boolean {
  const parts = value.kind === "binary" && value.op === "+" ? [value.left, value.right] : [value];
  return parts
    .map((part) => scope.typeOf(part))
    .some((type) => type === STRING || ["array", "object", "struct"].includes(type.kind));
}

/** Upstream shares a variable only with a closure that assigns it with a plain `=`, and not through another closure. */
function checkCapture(scope: ModuleScope, variable: Expr, change: Expr): void {
  const declaration = scope.declarationOf(variable);
  const closures = scope.functions.filter(
    (fn, depth) => (depth > 0 || fn.kind === "lambda") && declaration && !contains(fn, declaration),
  );
  const isPlain = change.kind === "assign" && !change.op && change.target === variable;
  if (
    closures.length === 0 ||
    (isPlain && closures.length === 1) ||
    variable.kind !== "name" ||
    variable.name === "self"
  )
    return;
  const advice = closures.length > 1 ? "change it in the outermost closure" : `write it as \`${variable.name} = ...\``;
  scope.warn(
    change,
    `upstream Shape does not share \`${variable.name}\` with a closure that changes it like this`,
    advice,
  );
}

function checkPush(scope: ModuleScope, node: MethodCall): void {
  checkCapture(scope, node.object, node);
  const binder = scope.binderOf(node.object);
  if (binder?.kind !== "param" || !binder.type || binder.passing !== "value") return;
  scope.warn(
    node,
    "upstream Shape lets this `push` grow the caller's array too",
    `push to a copy made with \`${spanText(node.object)}.clone()\``,
  );
}

function checkCopy(scope: ModuleScope, { pattern, value }: Let): void {
  if (pattern.kind !== "name" || value?.kind !== "name") return;
  const source = scope.binderOf(value);
  const { droppable } = scope.namespace.program;
  const isMutated = ((variableOf(scope.namespace, pattern)?.uses ?? 0) | scope.usesOf(value)) & Usage.Mutated;
  if (source?.kind === "param" && source.passing.startsWith("&") && scope.isChanged(value)) {
    scope.warn(
      value,
      `in upstream Shape, \`${pattern.name}\` follows later changes to \`${value.name}\``,
      `copy it with \`${value.name}.clone()\``,
    );
  } else if (isMutated && scope.typeOf(value).kind === "array") {
    const copy = `${value.name}.clone()`;
    scope.warn(value, "in upstream Shape, a `push` to either of these arrays grows both", `write \`${copy}\``, copy);
  } else if (droppable.has(scope.typeOf(value).name)) {
    scope.warn(value, "upstream Shape drops this value twice", "keep using the first name");
  }
}

function checkOperator(scope: ModuleScope, node: Binary): void {
  const { op, left, right } = node;
  const [l, r] = [scope.typeOf(left), scope.typeOf(right)];
  if (op === "+" && [l, r].every((type) => type.kind === "array" && isNumeric(elementOf(type)))) {
    scope.warn(node, "upstream Shape adds two arrays of numbers element by element", "join them with `concat`");
  } else if ((op === "==" || op === "!=") && l === RANGE && r === RANGE) {
    scope.warn(node, "upstream Shape compares ranges by identity", "compare their bounds");
  } else if ((op === "<<" || op === ">>") && right.kind === "int" && (right.value < 0 || right.value > 63)) {
    scope.warn(right, "upstream Shape does not take a shift count modulo 64", "use a count from 0 to 63");
  } else if (op === "/" && isIntAsNumber(scope, left) && (r === INT || isIntAsNumber(scope, right))) {
    scope.warn(left, "upstream Shape still divides this as an int", "multiply by `1.0` instead of casting");
  } else if (["-", "*", "/", "%", "**"].includes(op) && (l === INT || r === INT)) {
    const element = [left, right].find((side) => side.kind === "index" && scope.typeOf(side) === UNKNOWN);
    if (element)
      scope.warn(
        element,
        "upstream Shape takes an element of unknown type for a `number`",
        "declare the array's type, as in `Array<int>`",
      );
  }
}

function isIntAsNumber(scope: ModuleScope, node: Expr): boolean {
  return node.kind === "cast" && scope.typeOf(node) === NUMBER && scope.typeOf(node.operand) === INT;
}

function checkFieldOrder(scope: ModuleScope, node: VariantPattern): void {
  const owner =
    node.fields && node.path.length > 1
      ? scope.namespace.findPath("types", wordsOf(node.path.slice(0, -1)))
      : undefined;
  const keys =
    owner?.kind === "enum" ? owner.variants.get(node.path[node.path.length - 1].name)?.layout.keys : undefined;
  if (!keys || node.fields?.every(({ key }, i) => key.name === keys[i])) return;
  scope.warn(
    node,
    "upstream Shape matches a variant's fields by position",
    `list them in the order ${listNames(keys)}`,
  );
}

/** Looks at the variables that a function's body declares directly. */
function checkDrops(scope: ModuleScope, statements: readonly Node[]): void {
  const { droppable } = scope.namespace.program;
  let isHolding = false;
  for (const statement of statements) {
    walk(statement, (node) => {
      if (node.kind === "try" && isHolding)
        scope.warn(node, "upstream Shape skips `drop` when `?` returns", "use `match` and `return`");
      const result =
        node.kind === "return" ? node.value : node === statements.at(-1) && node.kind === "name" ? node : undefined;
      if (isHolding && result?.kind === "name" && droppable.has(scope.typeOf(result).name)) {
        scope.warn(
          result,
          "upstream Shape drops this value although it is returned",
          "return it without putting it in a variable",
        );
      }
      return node.kind !== "lambda" && node.kind !== "function";
    });
    isHolding ||=
      statement.kind === "let" && statement.value !== undefined && droppable.has(scope.typeOf(statement.value).name);
  }
}
