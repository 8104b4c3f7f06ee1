/** The types that go into calls and come out of them, as far as declarations make them certain. */
import { ELEMENT, KEY, type Span } from "@shapec/ir";
import { accepts, explicitParams, type FunctionSymbol, type Namespace, wordsOf } from "@shapec/resolve";
import type { Call, Expr, MethodCall } from "@shapec/syntax";
import {
  ANYTHING,
  builtinType,
  collectionOf,
  type DeclaredTypes,
  FUNCTION,
  isSame,
  optionOf,
  type WrittenType,
} from "./declared-types.ts";
import type { Findings } from "./findings.ts";
import { checkMethod, present, unwrapped } from "./members.ts";
import { checkFits, isCore } from "./mismatch.ts";

/** The code that a call stands in. */
export interface Caller {
  readonly namespace: Namespace;
  readonly types: DeclaredTypes;
  readonly findings: Findings;
  isVariable(name: string): boolean;
  /** Where the type is written, if the expression is a variable that has one. */
  declarationOf(node: Expr): Span | undefined;
  /** Checks an expression, and gives its type. */
  value(node: Expr): WrittenType;
  /** The same for a callback that gets these arguments; gives the type of its result. */
  callback(node: Expr, given: readonly WrittenType[], isDropped: boolean): WrittenType;
}

const COLLECTIONS = ["array", "HashMap", "Set", "Deque", "PriorityQueue", "Iterator"];
const GIVES_ELEMENT = ["first", "last", "find", "single", "get", "peek", "peekFront", "peekBack"];
const ROW_CALLBACKS = ["filter", "map", "forEach"];
const KEEPS_ELEMENTS = ["filter", "take", "skip", "iter", "collect", "toArray", "values", "delete"];

export function typeOfCall(caller: Caller, node: Call): WrittenType {
  const { namespace, findings } = caller;
  const { callee } = node;
  const isItem = callee.kind === "path" || (callee.kind === "name" && !caller.isVariable(callee.name));
  if (!isItem) caller.value(callee);
  const path = !isItem ? [] : callee.kind === "path" ? wordsOf(callee.segments) : [callee.name];
  const symbol = isItem ? namespace.findPath("values", path) : undefined;
  if (symbol?.kind === "function") return typeOfDeclared(caller, symbol, node, 0);
  const [first] = checkArguments(caller, node);
  const ofVariant = typeOfVariant(caller, path);
  if (ofVariant) return ofVariant;
  if (symbol || path.length !== 1) return ANYTHING;
  if (path[0] === "Some") return optionOf(first ?? ANYTHING);
  return typeNamed(findings.program.host.freeBuiltins.get(path[0])?.returns);
}

export function typeOfVariant({ namespace, types }: Caller, path: readonly string[]): WrittenType | undefined {
  const owner = path.length > 1 ? namespace.findPath("types", path.slice(0, -1)) : undefined;
  return owner?.kind === "enum" && owner.variants.has(path[path.length - 1]) ? types.ofSymbol(owner, [], 0) : undefined;
}

/** Whether an annotation may replace its body or its result. One that only has `metadata()` cannot. */
export function hasCodeHooks({ decl, namespace }: FunctionSymbol): boolean {
  return decl.annotations.some(({ path }) => {
    const symbol = namespace.findPath("annotations", wordsOf(path));
    return symbol?.kind !== "annotation" || symbol.decl.handlers.some(({ phase }) => phase !== "metadata");
  });
}

function checkArguments(caller: Caller, { args, named }: Call | MethodCall): WrittenType[] {
  return [...args, ...named.map(({ value }) => value)].map((arg) => caller.value(arg));
}

/** `leading` is how many parameters a receiver has filled. */
function typeOfDeclared(caller: Caller, symbol: FunctionSymbol, node: Call | MethodCall, leading: number): WrittenType {
  const { types, findings } = caller;
  const scope = types.scopeOf(symbol);
  const params = explicitParams(symbol);
  const args = [...node.args, ...node.named.map(({ value }) => value)];
  for (const [i, arg] of args.entries()) {
    const named = node.named[i - node.args.length]?.name.name;
    const param = named
      ? params.find(({ pattern }) => pattern.kind === "name" && pattern.name === named)
      : params[leading + i];
    const type = types.resolve(scope, param?.type);
    if (arg.kind === "lambda") caller.callback(arg, type.params, false);
    const given = arg.kind === "lambda" ? FUNCTION : caller.value(arg);
    if (!param?.type || param.pattern.kind !== "name") continue;
    const what = `the parameter \`${param.pattern.name}\` of \`${symbol.label}\``;
    // None stands for an argument that is left out.
    if (param.defaultValue && (arg.kind === "none" || arg.kind === "unit")) continue;
    checkFits(arg, given, { type, declaration: param.type, what }, findings);
  }
  return hasCodeHooks(symbol) ? ANYTHING : types.resolve(scope, symbol.decl.returnType);
}

export function typeOfMethodCall(caller: Caller, node: MethodCall): WrittenType {
  const { namespace, findings } = caller;
  const { host, methods } = findings.program;
  const { name } = node.name;
  const whole = caller.value(node.object);
  const owner = present(whole);
  checkMethod(owner, node.name, namespace, findings);
  const isField = owner.kind === "record" && owner.parts.has(name);
  const declared = methods.get(name)?.get(owner.name);
  const free = namespace.find("values", name);
  // `map` and its kin mean something else on an Option.
  const isPlain = !isField && (owner === whole || node.optional);
  if (isPlain && declared && (owner.symbol || isCore(owner))) return typeOfDeclared(caller, declared, node, 0);
  const builtIn = host.builtinMethods(name).find(({ receiver }) => receiver === owner.name)?.definition;
  const isKnown = isCore(owner) || (owner.name === "Table" && ROW_CALLBACKS.includes(name));
  if (!isPlain || free || !isKnown || !builtIn || !accepts(builtIn, 1 + node.args.length)) {
    checkArguments(caller, node);
    return name === "unwrap" && !free && !declared ? unwrapped(whole) : ANYTHING;
  }
  const element = owner.parts.get(ELEMENT) ?? ANYTHING;
  const key = owner.parts.get(KEY);
  const each = key ? [key, element] : name === "sort" ? [element, element] : [element];
  const given = name === "reduce" || name === "fold" ? [ANYTHING, ...each] : each;
  const types = node.args.map((arg, i) =>
    i === 0 && arg.kind === "lambda" ? caller.callback(arg, given, name === "forEach") : caller.value(arg),
  );
  const mapped = node.args[0]?.kind === "lambda" ? types[0] : undefined;
  const declaration = name === "push" && owner.name === "array" ? caller.declarationOf(node.object) : undefined;
  if (declaration) checkFits(node.args[0], types[0], { type: element, declaration, what: "an element" }, findings);
  if (owner.name === "Table") return name === "filter" ? owner : ANYTHING;
  if (owner.name === "string" && name === "split") return collectionOf("array", owner);
  if (!COLLECTIONS.includes(owner.name)) return typeNamed(builtIn.returns);
  if (name === "concat" && types.every((type) => isSame(type, owner))) return owner;
  if (GIVES_ELEMENT.includes(name)) return optionOf(element);
  const { returns = "", keepsElements } = builtIn;
  if (!COLLECTIONS.includes(returns)) return typeNamed(returns);
  if (name === "map" || name === "select") return collectionOf(returns, mapped ?? ANYTHING, key);
  if (key && name === "keys") return collectionOf(returns, key);
  // A map gives pairs where another collection gives its elements.
  const keeps =
    (keepsElements || KEEPS_ELEMENTS.includes(name)) && (!key || returns === "HashMap" || name === "values");
  return keeps ? collectionOf(returns, element, returns === "HashMap" ? key : undefined) : typeNamed(returns);
}

function typeNamed(name: string | undefined): WrittenType {
  if (name && COLLECTIONS.includes(name)) return collectionOf(name, ANYTHING);
  return name && name !== "none" && isCore(builtinType(name)) ? builtinType(name) : ANYTHING;
}
