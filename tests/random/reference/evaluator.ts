/**
 * Says what a program means by walking its syntax tree. It shares only the parser with the compiler: no lowering, IR,
 * values or built-ins. It knows the part of Shape that the generator writes, and stops as `undecided` at anything else.
 */
import type * as Syntax from "@shapec/syntax";
import { callBuiltin, callBuiltinMethod, FUNCTIONS, invoke, listOf } from "./builtins.ts";
import { Environment, sharedNames } from "./environment.ts";
import { Items } from "./items.ts";
import { negate, operate, partAt, truncate, withPart } from "./operators.ts";
import { bind, literalValue, matches } from "./patterns.ts";
import {
  bounded,
  equal,
  fail,
  isList,
  isTrue,
  isVariant,
  type List,
  partsOf,
  Rec,
  Stop,
  show,
  UNIT,
  undecided,
  type Value,
  variant,
} from "./values.ts";

const MAX_STEPS = 20_000;
const MAX_DEPTH = 60;

const OVERLOADS: Record<string, string | undefined> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div",
  "%": "mod",
  "&": "bitand",
  "<<": "shl",
};

/** Thrown by `return`, `break` and `continue`. */
class Jump {
  constructor(
    readonly kind: Syntax.Jump["kind"],
    readonly value: Value,
  ) {}
}

function catching(kind: Jump["kind"], work: () => Value): Value {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Jump && thrown.kind === kind) return thrown.value;
    throw thrown;
  }
}

export class Evaluator {
  private readonly items: Items;
  private readonly shared: ReadonlySet<string>;
  private readonly globals = new Environment();
  private steps = 0;
  private depth = 0;

  constructor(
    tree: Syntax.SyntaxTree,
    private readonly print: (line: string) => void,
  ) {
    this.items = new Items(tree.items);
    this.shared = sharedNames(tree);
  }

  /** Runs the top level. */
  run(): Value {
    return this.statements(this.items.statements, this.globals);
  }

  callNamed(name: string, args: List): Value {
    return this.call(this.items.functions.get(name) as Syntax.FunctionDecl, [...args]);
  }

  private statements(statements: readonly Syntax.Stmt[], scope: Environment): Value {
    let last: Value = UNIT;
    try {
      for (const statement of statements) {
        last = statement.kind === "let" ? this.declare(statement, scope) : this.value(statement as Syntax.Expr, scope);
      }
    } catch (thrown) {
      if (thrown instanceof Jump) this.drop(scope);
      throw thrown;
    }
    this.drop(scope);
    return last;
  }

  private declare({ pattern, value }: Syntax.Let, scope: Environment): Value {
    const initial = value ? this.value(value, scope) : null;
    bind(pattern, initial, scope);
    if (this.items.methodOf(initial, "drop")) scope.owned.push({ value: initial });
    return null;
  }

  /** A failure inside `drop` is swallowed. */
  private drop(scope: Environment): void {
    for (const { value } of scope.owned.toReversed()) {
      try {
        this.overloaded("drop", value);
      } catch (thrown) {
        if (!(thrown instanceof Stop && thrown.kind === "failed")) throw thrown;
      }
    }
  }

  private value(node: Syntax.Expr, scope: Environment): Value {
    if (++this.steps > MAX_STEPS) throw new Stop("slow", "too many steps");
    switch (node.kind) {
      case "name": {
        const isFunction = !scope.find(node.name) && this.items.functions.has(node.name);
        return isFunction ? (args) => this.callNamed(node.name, args) : scope.get(node.name).value;
      }
      case "path":
        return variant(node.segments[0].name, node.segments[1].name, []);
      case "template": {
        const shown = (part: Syntax.Interpolation): string => this.shown(this.value(part.value, scope));
        return bounded(node.parts.map((part) => (part.kind === "interpolation" ? shown(part) : part.value)).join(""));
      }
      case "array":
        return bounded(this.values(node.elements, scope));
      case "object":
        return this.record("", node.entries, scope);
      case "structLiteral":
        return this.items.converted(this.record(node.path[0].name, node.fields, scope));
      case "reference":
        return this.value(node.operand, scope);
      case "unary": {
        const operand = this.value(node.operand, scope);
        if (node.op === "~") return operate("^", operand, -1n);
        return node.op === "!" ? !isTrue(operand) : (this.overloaded("neg", operand) ?? negate(operand));
      }
      case "binary":
        return this.binary(node, scope);
      case "assign":
        return this.assign(node, scope);
      case "field":
        return partAt(this.value(node.object, scope), node.name.name);
      case "comprehension":
        return this.comprehension(node, scope);
      case "index": {
        if (node.index.kind === "range") {
          const { from, to } = node.index;
          const [whole, ...bounds] = from && to ? this.values([node.object, from, to], scope) : undecided("this slice");
          return callBuiltinMethod(listOf(whole), "slice", bounds);
        }
        const [whole, key] = this.values([node.object, node.index], scope);
        const own = this.overloaded("index", whole, key);
        return own === undefined ? partAt(whole, key) : own;
      }
      case "call":
        return this.callExpression(node, scope);
      case "methodCall":
        return this.methodCall(node, scope);
      case "cast": {
        const operand = this.value(node.operand, scope);
        if (node.type.kind !== "namedType" || node.type.name !== "int") undecided("this cast");
        return equal(truncate(operand), operand) ? truncate(operand) : fail("a fraction as an int");
      }
      case "try": {
        const operand = this.value(node.operand, scope);
        if (isVariant(operand, "Ok")) return partsOf(operand)[0];
        throw isVariant(operand, "Err") ? new Jump("return", operand) : undecided("`?` on what is no Result");
      }
      case "lambda": {
        const captured = scope.capturedBy(node, this.shared);
        return (args) => this.enter(node.params, node.body, [...args], new Environment(captured));
      }
      case "block":
        return this.statements(node.statements, new Environment(scope));
      case "if": {
        const taken = node.arms.find(({ condition }) => isTrue(this.value(condition, scope)))?.body ?? node.otherwise;
        return taken ? this.value(taken, scope) : UNIT;
      }
      case "match":
        return this.match(node, scope);
      case "while":
      case "for":
        return catching("break", () => this.loop(node, scope));
      case "return":
      case "break":
      case "continue":
        throw new Jump(node.kind, node.value ? this.value(node.value, scope) : null);
      default:
        return literalValue(node);
    }
  }

  private values(nodes: readonly Syntax.Expr[], scope: Environment): Value[] {
    return nodes.flatMap((node) =>
      node.kind === "spread" ? listOf(this.value(node.operand, scope)) : [this.value(node, scope)],
    );
  }

  private record(type: string, entries: Syntax.ObjectLiteral["entries"], scope: Environment): Rec {
    const fields = entries.flatMap((entry): [string, Value][] => {
      if (entry.kind === "fieldInit") return [[entry.key.name, this.value(entry.value, scope)]];
      const spread = this.value(entry.operand, scope);
      return spread instanceof Rec ? [...spread.fields] : undecided("spreading what is no object");
    });
    return new Rec(type, "", new Map(fields));
  }

  private shown(value: Value): string {
    return show(this.overloaded("display", value) ?? value);
  }

  private overloaded(name: string | undefined, ...operands: Value[]): Value | undefined {
    const method = name && this.items.methodOf(operands[0], name);
    return method ? this.callMethod(method, operands[0], operands.slice(1)) : undefined;
  }

  private operate(op: string, left: Value, right: Value): Value {
    const sign = /^[<>]=?$/.test(op) ? this.overloaded("cmp", left, right) : undefined;
    if (sign !== undefined) return operate(op, sign, 0n);
    return this.overloaded(OVERLOADS[op], left, right) ?? operate(op, left, right);
  }

  private binary({ op, left, right }: Syntax.Binary, scope: Environment): Value {
    const first = this.value(left, scope);
    const second = (): Value => this.value(right, scope);
    if (op === "&&") return isTrue(first) && isTrue(second());
    if (op === "||") return isTrue(first) || isTrue(second());
    if (op === "??") return first ?? second();
    return op === "==" || op === "!=" ? equal(first, second()) === (op === "==") : this.operate(op, first, second());
  }

  /** The keys come first, then the old value if it is needed, then the new one. The rest is read after those. */
  private assign({ target, op, value }: Syntax.Assign, scope: Environment): Value {
    const placeOf = (node: Syntax.Expr): [string, ...Value[]] => {
      if (node.kind === "field") return [...placeOf(node.object), node.name.name];
      if (node.kind === "index") return [...placeOf(node.object), this.value(node.index, scope)];
      return node.kind === "name" ? [node.name] : undecided("this place");
    };
    const [name, ...keys] = placeOf(target);
    const variable = scope.get(name);
    const part = op
      ? this.operate(op, keys.reduce(partAt, variable.value), this.value(value, scope))
      : this.value(value, scope);
    const stored = (whole: Value, [key, ...rest]: List): Value =>
      key === undefined ? part : this.items.unconverted(withPart(whole, key, stored(partAt(whole, key), rest)));
    variable.value = stored(variable.value, keys);
    return part;
  }

  private match({ subject, arms }: Syntax.Match, outer: Environment): Value {
    const value = this.value(subject, outer);
    for (const { pattern, guard, body } of arms) {
      const scope = new Environment(outer);
      if (matches(pattern, value, scope) && (!guard || isTrue(this.value(guard, scope))))
        return this.value(body, scope);
    }
    return fail("no arm matches");
  }

  private loop(node: Syntax.While | Syntax.For, outer: Environment): Value {
    const turn = (scope: Environment): Value => catching("continue", () => this.value(node.body, scope));
    if (node.kind === "while") {
      while (!node.condition || isTrue(this.value(node.condition, outer))) turn(outer);
      return null;
    }
    for (const item of this.itemsOf(node.iterable, outer)) {
      const scope = new Environment(outer);
      bind(node.pattern, item, scope);
      turn(scope);
    }
    return null;
  }

  private comprehension(
    { element, clauses: [{ pattern, iterable, filter }] }: Syntax.Comprehension,
    outer: Environment,
  ): List {
    return [...this.itemsOf(iterable, outer)].flatMap((item) => {
      const scope = new Environment(outer);
      bind(pattern, item, scope);
      return !filter || isTrue(this.value(filter, scope)) ? [this.value(element, scope)] : [];
    });
  }

  private *itemsOf(node: Syntax.Expr, scope: Environment): Iterable<Value> {
    if (node.kind !== "range" || !node.from || !node.to) return yield* listOf(this.value(node, scope));
    const [from, to] = this.values([node.from, node.to], scope);
    for (let at = from; operate(node.inclusive ? "<=" : "<", at, to); at = operate("+", at, 1n)) yield at;
  }

  private callExpression({ callee, args }: Syntax.Call, scope: Environment): Value {
    if (callee.kind === "path") {
      return variant(callee.segments[0].name, callee.segments[1].name, this.values(args, scope));
    }
    if (callee.kind !== "name" || scope.find(callee.name)) {
      return invoke(this.value(callee, scope), ...this.values(args, scope));
    }
    const values = this.values(args, scope);
    const declared = this.items.functions.get(callee.name);
    if (declared) return this.callLending(declared, args, values, scope);
    if (callee.name === "print") {
      this.print(values.map((value) => this.shown(value)).join(" "));
      return null;
    }
    const result = callBuiltin(FUNCTIONS, callee.name, values[0], values.slice(1));
    return result === undefined ? undecided(`the function \`${callee.name}\``) : result;
  }

  /** A variable that is passed by reference gets its new value when the call returns. */
  private callLending(fn: Syntax.FunctionDecl, args: readonly Syntax.Expr[], given: List, scope: Environment): Value {
    const values = [...given];
    const result = this.call(fn, values);
    for (const [i, arg] of args.entries()) {
      if (arg.kind !== "reference" || arg.operand.kind !== "name") continue;
      const variable = scope.get(arg.operand.name);
      if (!Object.is(variable.value, given[i])) undecided("a variable that changes while it is lent");
      variable.value = values[i];
    }
    return result;
  }

  private methodCall({ object, name: { name }, args }: Syntax.MethodCall, scope: Environment): Value {
    if (name !== "push" || object.kind !== "name") {
      return this.dispatch(this.value(object, scope), name, this.values(args, scope));
    }
    // `push` changes an array that a variable holds, and reads the variable after its argument.
    const given = this.values(args, scope);
    const variable = scope.get(object.name);
    if (!isList(variable.value)) return this.dispatch(variable.value, name, given);
    variable.value = callBuiltinMethod(variable.value, name, given);
    return variable.value;
  }

  /** A callable field, a method declared for the type, a free function, a built-in method. */
  private dispatch(receiver: Value, name: string, args: List): Value {
    const field = receiver instanceof Rec ? receiver.fields.get(name) : undefined;
    if (typeof field === "function") return field(args);
    const method = this.items.methodOf(receiver, name);
    if (method) return this.callMethod(method, receiver, args);
    const free = this.items.functions.get(name);
    const fits = free?.params.length === args.length + 1;
    return fits ? this.call(free, [receiver, ...args]) : callBuiltinMethod(receiver, name, args);
  }

  private callMethod({ params, body }: Syntax.FunctionDecl, receiver: Value, args: List): Value {
    const scope = new Environment(this.globals);
    scope.variables.set("self", { value: receiver });
    return this.enter(params, body as Syntax.Block, [...args], scope);
  }

  /** Through the hooks of the annotations from `position` on. The first is outermost. */
  private call(fn: Syntax.FunctionDecl, args: Value[], position = 0): Value {
    const annotation = fn.annotations[position];
    if (!annotation) return this.enter(fn.params, fn.body as Syntax.Block, args, new Environment(this.globals));
    const hook = (wanted: Syntax.HandlerPhase, given: Value[], otherwise: Value): Value => {
      const handler = this.items.annotations
        .get(annotation.path[0].name)
        ?.handlers.find(({ phase }) => phase === wanted);
      return handler ? this.enter(handler.params, handler.body, given, new Environment(this.globals)) : otherwise;
    };
    const passed = listOf(hook("before", [args], args)) as Value[];
    const result = this.call(fn, passed, position + 1);
    // Without a declared result, None reaches `after` as unit.
    return hook("after", [passed, fn.returnType ? result : (result ?? UNIT)], result);
  }

  /** Leaves in `args` the last values of the reference parameters. */
  private enter(params: readonly Syntax.Param[], body: Syntax.Expr, args: Value[], scope: Environment): Value {
    if (this.depth > MAX_DEPTH) throw new Stop("slow", "too many calls");
    for (const [i, { pattern }] of params.entries()) bind(pattern, args[i] ?? null, scope);
    this.depth++;
    try {
      return catching("return", () => this.value(body, scope));
    } finally {
      this.depth--;
      for (const [i, { passing, pattern }] of params.entries()) {
        if (passing === "&" && pattern.kind === "name") args[i] = scope.get(pattern.name).value;
      }
    }
  }
}
