/** What parses upstream too, but is refused by its compiler or fails in its engine. */

import { CONSTRUCTORS, enumsWithVariant, mentionedNames, OPERATOR_METHODS, rootOf } from "@shapec/resolve";
import {
  type Annotation,
  type Assign,
  boundNames,
  type Call,
  type Expr,
  type FunctionDecl,
  type MethodCall,
  type Name,
  type Node,
  type Param,
} from "@shapec/syntax";
import { CHAR, CONTEXT, UNKNOWN } from "../model/static-type.ts";
import type { ModuleScope } from "./module-scope.ts";

const OPTION_METHODS = new Set(["isSome", "isNone", "isOk", "isErr", "unwrap", "unwrapOr", "mapErr"]);

/** The built-in methods that upstream lacks, by receiver. */
const ADDED_METHODS: Readonly<Record<string, readonly string[] | undefined>> = {
  array: ["chunk", "enumerate"],
  HashMap: ["includes", "size"],
  Set: ["includes", "iter"],
  range: ["contains", "len"],
  Option: ["map"],
  Result: ["map"],
};

export function checkRefused(scope: ModuleScope, node: Node): void {
  switch (node.kind) {
    case "function":
      checkParams(scope, node);
      break;
    case "annotation":
      checkDeferred(scope, node);
      break;
    case "impl":
      if (OPERATOR_METHODS.has(node.trait.name) && !scope.namespace.find("types", node.trait.name)) {
        scope.refuse(
          node.trait,
          `the trait \`${node.trait.name}\` before version 0.3`,
          "use `extend`, and call the method by its name",
        );
      }
      break;
    case "name":
      checkEarlyRead(scope, node);
      break;
    case "object":
      for (const entry of node.entries) if (entry.kind === "spread") checkKnown(scope, entry.operand, "spreading");
      break;
    case "let":
    case "destructure":
      if (node.value && node.pattern.kind === "objectPattern" && !(node.kind === "let" && node.type))
        checkKnown(scope, node.value, "taking apart");
      break;
    case "match":
      if (node.arms.some(({ pattern }) => pattern.kind === "objectPattern"))
        checkKnown(scope, node.subject, "matching the fields of");
      break;
    case "variantPattern":
      checkBareVariant(scope, node.path);
      break;
    case "assign":
      checkStore(scope, node);
      break;
    case "binary":
      if (
        ["<", "<=", ">", ">="].includes(node.op) &&
        [node.left, node.right].some((side) => scope.typeOf(side) === CHAR)
      ) {
        scope.refuse(node, "ordering chars", "compare strings instead");
      }
      break;
    case "for":
    case "clause": {
      const { name } = scope.typeOf(node.iterable);
      if (["Set", "Deque", "PriorityQueue"].includes(name))
        scope.refuse(node.iterable, `\`for\` over a \`${name}\``, "add `.toArray()`");
      if (name === "HashMap")
        scope.refuse(node.iterable, "`for` over a `HashMap`", "go over its `.keys()` or `.entries()`");
      break;
    }
    case "call":
      checkTemporaries(scope, node);
      break;
    case "methodCall":
      checkMethod(scope, node);
      break;
  }
}

function checkParams(scope: ModuleScope, { params, body }: FunctionDecl): void {
  const first = params[0]?.pattern;
  if (first?.kind === "name" && first.name === "self" && body) {
    scope.refuse(params[0], "`self` among the parameters", "remove it: a method has `self` without naming it");
  }
  const optional = params.findIndex((param) => param.defaultValue);
  const late = optional < 0 ? undefined : params.slice(optional).find(isRequired);
  if (late) scope.refuse(late, "a required parameter after one with a default", "move it before those with defaults");
}

function isRequired({ defaultValue, pattern }: Param): boolean {
  return !defaultValue && pattern.kind !== "restPattern";
}

/** Upstream evaluates the arguments for `metadata()` and `on_define` where the definition stands. */
function checkDeferred(scope: ModuleScope, node: Annotation): void {
  const target = scope.functions.at(-1);
  const symbol = scope.namespace.resolveAnnotation(node.path);
  if (target?.kind !== "function" || !target.annotations.includes(node) || symbol?.kind !== "annotation") return;
  if (!symbol.decl.handlers.some(({ phase }) => phase === "metadata" || phase === "on_define")) return;
  const mentioned = mentionedNames(node);
  const param = target.params.flatMap(({ pattern }) => boundNames(pattern, [])).find(({ name }) => mentioned.has(name));
  if (param)
    scope.refuse(
      node,
      `the parameter \`${param.name}\` in an argument for \`metadata()\` or \`on_define\``,
      "pass a constant",
    );
}

function checkEarlyRead(scope: ModuleScope, node: Name): void {
  const declaration = scope.declarationOf(node);
  if (declaration?.file !== node.file || declaration.start < node.start) return;
  if (scope.namespace.find("variables", node.name)?.declaration !== declaration) return;
  scope.refuse(node, `a use of \`${node.name}\` above its declaration`, "move the declaration above this function");
}

/** Upstream infers the results of calls, so those get no warning. */
function checkKnown(scope: ModuleScope, value: Expr, action: string): void {
  const binder = scope.binderOf(value);
  const source = binder?.kind === "let" && binder.value ? binder.value : value;
  if (scope.typeOf(value) !== UNKNOWN || binder?.type || ["call", "object", "structLiteral"].includes(source.kind))
    return;
  scope.refuse(
    value,
    `${action} an object whose type it does not know`,
    "declare the type of the variable or parameter",
  );
}

function checkBareVariant(scope: ModuleScope, path: readonly Name[]): void {
  const [name] = path;
  const [owner] = path.length === 1 && !CONSTRUCTORS.has(name.name) ? enumsWithVariant(scope.namespace, name.name) : [];
  if (!owner || scope.namespace.find("types", name.name)?.kind === "struct") return;
  const full = `${owner.decl.name.name}::${name.name}`;
  scope.refuse(name, "a variant without its enum", `write \`${full}\``, full);
}

function checkStore(scope: ModuleScope, { target }: Assign): void {
  if (target.kind === "name" || target.object.kind !== "name") return;
  if (target.kind === "field") checkKnown(scope, target.object, "assigning a field of");
  else {
    const binder = scope.binderOf(target.object);
    const initial = binder?.kind === "let" && binder.value ? scope.typeOf(binder.value) : UNKNOWN;
    if (![scope.typeOf(target.object), initial].some(({ name }) => name === "HashMap")) return;
    const { name } = target.object;
    scope.refuse(target, "assigning to a key of a `HashMap`", `write \`${name} = ${name}.set(key, value)\``);
  }
}

function checkTemporaries(scope: ModuleScope, { callee, args }: Call): void {
  const symbol =
    callee.kind === "name" && !scope.declarationOf(callee) ? scope.namespace.find("values", callee.name) : undefined;
  if (symbol?.kind !== "function") return;
  args.forEach((arg, i) => {
    const root = rootOf(arg.kind === "reference" ? arg.operand : arg);
    if (symbol.decl.params[i]?.passing.startsWith("&") && root.kind !== "name") {
      scope.refuse(arg, "a temporary value for a reference parameter", "bind it with `let mut` first");
    }
  });
}

function checkMethod(scope: ModuleScope, node: MethodCall): void {
  const { object } = node;
  const { name } = node.name;
  const { namespace } = scope;
  const { methods, callableFields } = namespace.program;
  const handler = scope.functions[0];
  if (handler?.kind === "handler" && name === "get" && scope.typeOf(object) === CONTEXT) {
    scope.refuse(node, "`get` on a handler's context", "keep what you need in a module variable");
  }
  if (methods.has(name) || callableFields.has(name) || namespace.find("values", name)) return;
  const type = scope.typeOf(object);
  if (OPTION_METHODS.has(name)) scope.refuse(node.name, `the method \`${name}\``, "use `match`, `?` or `??`");
  else if (
    !type.symbol &&
    ADDED_METHODS[type === UNKNOWN && name !== "enumerate" ? "array" : type.name]?.includes(name)
  ) {
    scope.refuse(node.name, `the method \`${name}\` on this value`, INSTEAD[name]);
  }
}

const INSTEAD: Readonly<Record<string, string>> = {
  chunk: "use `slice` in a loop",
  enumerate: "use `.iter().enumerate()`",
  includes: "use `has`",
  size: "use `len`",
  iter: "use `toArray`",
  contains: "compare with the bounds",
  len: "subtract the bounds",
  map: "use `match`",
};
