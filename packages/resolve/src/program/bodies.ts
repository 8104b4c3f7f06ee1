/**
 * The one resolver of scope. It finds the local that each name means and, on its way, what must be known before any
 * body is lowered: how variables are used, which fields may be called, and the `extend`s that stand inside blocks.
 */

import {
  boundNames,
  type Call,
  type Expr,
  type FunctionDecl,
  forEachChild,
  type Let,
  type MethodCall,
  type Name,
  type Node,
  type Param,
  type Pattern,
  type Stmt,
  walk,
} from "@shapec/syntax";
import type { Bodies } from "../model/bodies.ts";
import { type Namespace, wordsOf } from "../model/namespace.ts";
import { isLiteral, rootOf } from "../model/nodes.ts";
import type { Local, VariableSymbol } from "../model/symbols.ts";
import { addUses, CHANGED, notePassing, type Usable, Usage, writesThrough } from "../model/usage.ts";
import { hoistExtension } from "./methods.ts";

export function resolveItems(namespace: Namespace): void {
  const resolver = new BodyResolver(namespace, false);
  for (const item of namespace.items) resolver.item(item);
}

/** For a function or a method that is not among the items that were resolved. */
export function resolveFunction(namespace: Namespace, decl: FunctionDecl, isMethod: boolean): void {
  new BodyResolver(namespace, true).function(decl, isMethod);
}

/** For code that is lowered as a function with these parameters, such as a handler. */
export function resolveCode(namespace: Namespace, params: readonly Param[], body: Expr): void {
  new BodyResolver(namespace, true).callable(params, body, body);
}

/** Expressions that are never functions. */
const DATA: ReadonlySet<Expr["kind"]> = new Set([
  "template",
  "array",
  "comprehension",
  "object",
  "structLiteral",
  "unary",
  "range",
] as const);

const MAX_RECURSION = 100;

class BodyResolver {
  private readonly bodies: Bodies;
  /** Those in scope, by name. */
  private locals = new Map<string, Local | undefined>();
  private readonly stack: Local[] = [];
  private level = 0;
  private depth = 0;
  /** Whether an `extend` here declares methods. In compile-time code it is a directive instead. */
  private hoists: boolean;

  constructor(
    private readonly namespace: Namespace,
    private inFunction: boolean,
  ) {
    this.bodies = namespace.bodies;
    this.hoists = !inFunction;
  }

  item(item: Stmt): void {
    switch (item.kind) {
      case "function":
        if (!item.isComptime) this.function(item, false);
        else this.hoisting(false, () => this.function(item, false));
        break;
      case "trait":
      case "impl":
      case "extend":
        for (const method of item.methods) this.function(method, true);
        break;
      case "let":
        this.detached(item.annotations);
        this.scan(item.value);
        break;
      case "module":
        this.detached(item.annotations);
        break;
      case "struct":
      case "enum":
      case "alias":
      case "annotationDecl":
        this.detached([item]);
        break;
      case "import":
      case "use":
      case "export":
        break;
      default:
        this.scan(item);
    }
  }

  callable(params: readonly Param[], body: Expr | undefined, scope: Node): void {
    const height = this.stack.length;
    this.parameters(params, undefined);
    this.scan(body);
    this.leave(height, scope);
  }

  function(decl: FunctionDecl, isMethod: boolean): void {
    const { inFunction, locals } = this;
    const height = this.stack.length;
    this.inFunction = true;
    // A method of an `extend` in a block is no closure.
    if (height > 0) this.locals = new Map();
    this.parameters(decl.params, isMethod ? this.declare("self", decl.name, decl.name.end, undefined) : undefined);
    // The arguments of an annotation may name the parameters.
    for (const annotation of decl.annotations) this.scan(annotation);
    this.scan(decl.guard);
    this.scan(decl.body);
    this.leave(height, decl);
    this.inFunction = inFunction;
    this.locals = locals;
  }

  private parameters(params: readonly Param[], self: Local | undefined): void {
    for (const { pattern, defaultValue, end } of params) {
      this.scan(defaultValue);
      if (self && pattern.kind === "name" && pattern.name === "self") this.bodies.bind(pattern, self);
      else this.bind(pattern, end);
    }
  }

  /** Code that is written at the top level but may run inside a function. */
  private detached(nodes: readonly Node[]): void {
    const outer = this.inFunction;
    this.inFunction = true;
    for (const node of nodes) this.scan(node);
    this.inFunction = outer;
  }

  /** Recursion is the faster, until a long chain would exhaust the stack. */
  private readonly scan = (node: Node | undefined): void => {
    if (node === undefined) return;
    const { kind } = node;
    if (kind === "int") return;
    if (kind === "name") {
      const local = this.locals.get(node.name);
      if (local) this.bodies.bind(node, local);
      else if (this.inFunction) this.touch(node, 0);
      return;
    }
    if (++this.depth > MAX_RECURSION) walk(node, this.enter);
    else if (kind === "binary") {
      this.scan(node.left);
      this.scan(node.right);
    } else if (kind === "assign" && node.target.kind === "name") {
      this.touch(node.target, Usage.Reassigned);
      this.scan(node.value);
    } else if (this.enter(node)) forEachChild(node, this.scan);
    this.depth--;
  };

  private readonly enter = (node: Node): boolean => {
    switch (node.kind) {
      case "name":
        this.scan(node);
        return false;
      case "namedType":
        return false;
      case "path":
        this.touch(node, 0);
        return false;
      case "block": {
        const height = this.stack.length;
        for (const statement of node.statements) this.scan(statement);
        this.leave(height, node);
        return false;
      }
      case "let":
        this.let(node);
        return false;
      case "fieldInit":
        this.field(node.key, node.value);
        return true;
      case "fieldDecl":
        if (node.defaultValue) this.field(node.name, node.defaultValue);
        return true;
      case "assign":
        if (node.target.kind === "field") this.field(node.target.name, node.value);
        this.touch(rootOf(node.target), node.target.kind === "name" ? Usage.Reassigned : Usage.Mutated);
        return true;
      case "destructure":
        for (const name of boundNames(node.pattern, [])) this.touch(name, Usage.Reassigned);
        return true;
      case "reference":
        if (node.mutable) this.touch(rootOf(node.operand), CHANGED);
        return true;
      case "call":
        this.call(node);
        return true;
      case "methodCall":
        this.methodCall(node);
        return true;
      case "lambda":
      case "function":
        this.level++;
        this.callable(node.params, node.body, node);
        this.level--;
        if (node.kind === "function") this.declare(node.name.name, node.name, node.end, node.params);
        return false;
      case "handler":
        this.hoisting(!node.phase.startsWith("comptime"), () => this.callable(node.params, node.body, node));
        return false;
      case "annotationDecl": {
        const height = this.stack.length;
        this.detached(node.annotations);
        this.parameters(node.params, undefined);
        for (const handler of node.handlers) this.scan(handler);
        this.leave(height, node);
        return false;
      }
      case "comptime":
        this.hoisting(false, () => this.scan(node.body));
        return false;
      case "extend":
        if (this.hoists) hoistExtension(this.namespace, node);
        for (const method of node.methods) this.function(method, true);
        return false;
      case "annotated":
        this.detached(node.annotations);
        return true;
      case "for":
        this.scan(node.iterable);
        this.scoped(node.pattern, undefined, node.body);
        return false;
      case "matchArm":
        this.scoped(node.pattern, node.guard, node.body);
        return false;
      case "comprehension": {
        const height = this.stack.length;
        for (const clause of node.clauses) {
          this.scan(clause.iterable);
          this.bind(clause.pattern, node.start);
          this.scan(clause.filter);
        }
        this.scan(node.element);
        this.leave(height, node);
        return false;
      }
      default:
        return true;
    }
  };

  private hoisting(hoists: boolean, scan: () => void): void {
    const outer = this.hoists;
    this.hoists &&= hoists;
    scan();
    this.hoists = outer;
  }

  private field({ name }: Name, value: Expr): void {
    const isData = isLiteral(value) || DATA.has(value.kind) || (value.kind === "binary" && value.op !== "??");
    if (!isData) this.namespace.program.callableFields.add(name);
  }

  private let({ pattern, value, annotations, end }: Let): void {
    if (annotations.length > 0) this.detached(annotations);
    this.scan(value);
    if (pattern.kind === "name")
      this.declare(pattern.name, pattern, end, value?.kind === "lambda" ? value.params : undefined);
    else this.bind(pattern, end);
  }

  private scoped(pattern: Pattern, guard: Expr | undefined, body: Expr): void {
    const height = this.stack.length;
    this.bind(pattern, (guard ?? body).start);
    this.scan(guard);
    this.scan(body);
    this.leave(height, body);
  }

  private call({ callee, args, named }: Call): void {
    let params: readonly Param[] | undefined;
    let { bodies } = this;
    const local = callee.kind === "name" ? this.locals.get(callee.name) : undefined;
    if (local) params = local.params;
    else if (callee.kind === "name" || callee.kind === "path") {
      const symbol =
        callee.kind === "name"
          ? this.namespace.findValue(callee.name)
          : this.namespace.findPath("values", wordsOf(callee.segments));
      if (symbol?.kind === "function") {
        params = symbol.decl.params;
        bodies = symbol.namespace.bodies;
      } else if ((symbol ?? (callee.kind === "path" ? undefined : callee))?.name === "print") this.printed(args);
    }
    for (let i = 0; i < args.length; i++) this.argument(args[i], params?.[i], bodies, !local);
    for (const { name, value } of named) {
      const param = params?.find(({ pattern }) => pattern.kind === "name" && pattern.name === name.name);
      this.argument(value, param, bodies, !local);
    }
  }

  private printed(args: readonly Expr[]): void {
    for (const arg of args) if (arg.kind === "string") this.scan(this.bodies.templateOf(arg));
  }

  private methodCall({ object, name, args }: MethodCall): void {
    if (name.name === "push" && args.length === 1 && object.kind === "name") this.touch(object, Usage.Mutated);
    if (name.name === "iter") this.namespace.program.makesIterators = true;
    if (args.length === 0) return;
    if (name.name === "print") this.printed(args);
    const free = this.namespace.findValue(name.name);
    const standIns = this.namespace.program.referenceParams.get(name.name);
    for (let i = 0; i < args.length; i++) {
      if (args[i].kind !== "reference" && rootOf(args[i]).kind !== "name") continue;
      if (free?.kind === "function") this.argument(args[i], free.decl.params[i + 1], free.namespace.bodies, true);
      else this.argument(args[i], undefined, this.bodies, true);
      const standIn = standIns?.[i];
      if (standIn) this.pass(args[i], standIn, CHANGED);
    }
  }

  /** `home` holds the locals of the callee. */
  private argument(arg: Expr, param: Param | undefined, home: Bodies, infers: boolean): void {
    if (!param) {
      if (arg.kind === "reference") this.touch(rootOf(arg.operand), CHANGED);
      return;
    }
    const trigger = writesThrough(param, infers);
    if (trigger !== 0 && param.pattern.kind === "name") this.pass(arg, home.declaredBy(param.pattern), trigger);
  }

  private pass(arg: Expr, parameter: Usable, trigger: number): void {
    const root = rootOf(arg.kind === "reference" ? arg.operand : arg);
    const argument = this.touch(root, 0);
    if (argument) notePassing(parameter, { argument, flags: trigger | this.sharing(root), trigger });
  }

  /** Records a use of the variable that the expression names, if it names one. */
  private touch(node: Expr, change: number): Local | VariableSymbol | undefined {
    const flags = change === 0 ? 0 : change | this.sharing(node);
    const local = node.kind === "name" && this.locals.get(node.name);
    if (local) {
      this.bodies.bind(node, local);
      addUses(local, flags);
      return local;
    }
    const symbol =
      node.kind === "name"
        ? this.namespace.findVariable(node.name)
        : node.kind === "path"
          ? this.namespace.findPath("variables", wordsOf(node.segments))
          : undefined;
    if (symbol?.kind !== "variable") return undefined;
    addUses(symbol, this.inFunction ? flags | Usage.Global : flags);
    return symbol;
  }

  /** `Shared` if the variable is declared outside the closure that we are in. */
  private sharing(node: Expr): number {
    const level = node.kind === "name" ? (this.locals.get(node.name)?.level ?? 0) : 0;
    return level < this.level ? Usage.Shared : 0;
  }

  private bind(pattern: Pattern, from: number): void {
    if (pattern.kind === "name") this.declare(pattern.name, pattern, from, undefined);
    else for (const name of boundNames(pattern, [])) this.declare(name.name, name, from, undefined);
  }

  private declare(name: string, declaration: Name, from: number, params: readonly Param[] | undefined): Local {
    const local = this.bodies.declaredBy(declaration);
    local.name = name;
    local.visibleFrom = from;
    local.level = this.level;
    local.params = params;
    local.hidden = this.locals.get(name);
    this.locals.set(name, local);
    this.stack.push(local);
    return local;
  }

  private leave(height: number, scope: Node): void {
    while (this.stack.length > height) {
      const local = this.stack.pop() as Local;
      local.visibleTo = scope.end;
      this.locals.set(local.name, local.hidden);
    }
  }
}
