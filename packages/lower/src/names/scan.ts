/** One walk before any body is lowered: how variables are used, which fields may be called, and local `extend`s. */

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
  parseTemplate,
  type Stmt,
  walk,
} from "@shapec/syntax";
import { type Namespace, wordsOf } from "../model/namespace.ts";
import { isLiteral } from "../model/nodes.ts";
import { CHANGED, Usage, type UsageTable, writesThrough } from "../model/usage.ts";
import { hoistExtension } from "./methods.ts";

interface Local {
  readonly name: string;
  readonly declaration: Name;
  /** How many closures enclose the declaration. */
  readonly level: number;
  /** Those of the closure that it is bound to. */
  readonly params: readonly Param[] | undefined;
  readonly hidden: Local | undefined;
}

export function scanItems(namespace: Namespace): void {
  const scanner = new Scanner(namespace, false);
  for (const item of namespace.items) scanner.item(item);
}

/** For a function that is not among the items that were scanned. `self` is the name that stands for its receiver. */
export function scanFunction(namespace: Namespace, params: readonly Param[], body: Expr, self?: Name): void {
  new Scanner(namespace, true).callable(params, body, self);
}

/** The variable at the start of `a.b[i].c`. */
export function rootOf(place: Expr): Expr {
  let root = place;
  while (root.kind === "field" || root.kind === "index") root = root.object;
  return root;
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

class Scanner {
  private readonly usage: UsageTable;
  private readonly locals = new Map<string, Local | undefined>();
  private readonly stack: Local[] = [];
  private level = 0;
  private depth = 0;
  /** Whether an `extend` here declares methods. In compile-time code it is a directive instead. */
  private hoists: boolean;

  constructor(
    private readonly namespace: Namespace,
    private inFunction: boolean,
  ) {
    this.usage = namespace.program.usage;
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

  callable(params: readonly Param[], body: Expr | undefined, self?: Name, guard?: Expr): void {
    const height = this.stack.length;
    if (self) this.declare("self", self, undefined);
    for (const { pattern, defaultValue } of params) {
      this.scan(defaultValue);
      if (!self || pattern.kind !== "name" || pattern.name !== "self") this.bind(pattern);
    }
    this.scan(guard);
    this.scan(body);
    this.leave(height);
  }

  private function(decl: FunctionDecl, isMethod: boolean): void {
    const outer = this.inFunction;
    this.inFunction = true;
    for (const annotation of decl.annotations) this.scan(annotation);
    this.callable(decl.params, decl.body, isMethod ? decl.name : undefined, decl.guard);
    this.inFunction = outer;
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
      if (this.inFunction && !this.locals.get(node.name)) this.touch(node, 0);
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
        this.leave(height);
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
        this.callable(node.params, node.body);
        this.level--;
        if (node.kind === "function") this.declare(node.name.name, node.name, node.params);
        return false;
      case "handler":
        this.hoisting(!node.phase.startsWith("comptime"), () => this.callable(node.params, node.body));
        return false;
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
        this.scoped(node.pattern, node.body, undefined);
        return false;
      case "matchArm":
        this.scoped(node.pattern, node.guard, node.body);
        return false;
      case "comprehension": {
        const height = this.stack.length;
        for (const clause of node.clauses) {
          this.scan(clause.iterable);
          this.bind(clause.pattern);
          this.scan(clause.filter);
        }
        this.scan(node.element);
        this.leave(height);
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

  private let({ pattern, value, annotations }: Let): void {
    if (annotations.length > 0) this.detached(annotations);
    this.scan(value);
    if (pattern.kind === "name")
      this.declare(pattern.name, pattern, value?.kind === "lambda" ? value.params : undefined);
    else this.bind(pattern);
  }

  private scoped(pattern: Pattern, first: Expr | undefined, second: Expr | undefined): void {
    const height = this.stack.length;
    this.bind(pattern);
    this.scan(first);
    this.scan(second);
    this.leave(height);
  }

  private call({ callee, args, named }: Call): void {
    let params: readonly Param[] | undefined;
    const local = callee.kind === "name" ? this.locals.get(callee.name) : undefined;
    if (local) params = local.params;
    else if (callee.kind === "name" || callee.kind === "path") {
      const symbol =
        callee.kind === "name"
          ? this.namespace.findValue(callee.name)
          : this.namespace.findPath("values", wordsOf(callee.segments));
      if (symbol?.kind === "function") params = symbol.decl.params;
      else if (callee.kind === "name" && callee.name === "print") this.printed(args);
    }
    for (let i = 0; i < args.length; i++) this.argument(args[i], params?.[i], !local);
    for (const { name, value } of named) {
      const param = params?.find(({ pattern }) => pattern.kind === "name" && pattern.name === name.name);
      this.argument(value, param, !local);
    }
  }

  private printed(args: readonly Expr[]): void {
    for (const arg of args) if (arg.kind === "string" && arg.value.includes("{")) this.scan(parseTemplate(arg));
  }

  private methodCall({ object, name, args }: MethodCall): void {
    if (name.name === "push" && args.length === 1 && object.kind === "name") this.touch(object, Usage.Mutated);
    if (args.length === 0) return;
    const free = this.namespace.findValue(name.name);
    const standIns = this.namespace.program.referenceParams.get(name.name);
    for (let i = 0; i < args.length; i++) {
      if (args[i].kind !== "reference" && rootOf(args[i]).kind !== "name") continue;
      this.argument(args[i], free?.kind === "function" ? free.decl.params[i + 1] : undefined, true);
      if (standIns?.[i]) this.argument(args[i], standIns[i], false);
    }
  }

  private argument(arg: Expr, param: Param | undefined, infers: boolean): void {
    if (!param) {
      if (arg.kind === "reference") this.touch(rootOf(arg.operand), CHANGED);
      return;
    }
    const trigger = writesThrough(param, infers);
    if (trigger === 0 || param.pattern.kind !== "name") return;
    const root = rootOf(arg.kind === "reference" ? arg.operand : arg);
    const argument = this.touch(root, 0);
    if (argument) this.usage.pass(param.pattern, { argument, flags: trigger | this.sharing(root), trigger });
  }

  /** Records a use of the variable that the expression names, if it names one, and gives its declaration. */
  private touch(node: Expr, change: number): Name | undefined {
    let flags = change === 0 ? 0 : change | this.sharing(node);
    let declaration = node.kind === "name" ? this.locals.get(node.name)?.declaration : undefined;
    if (!declaration) {
      const symbol =
        node.kind === "name"
          ? this.namespace.findVariable(node.name)
          : node.kind === "path"
            ? this.namespace.findPath("variables", wordsOf(node.segments))
            : undefined;
      if (symbol?.kind !== "variable") return undefined;
      declaration = symbol.declaration;
      if (this.inFunction) flags |= Usage.Global;
    }
    if (flags !== 0) this.usage.add(declaration, flags);
    return declaration;
  }

  /** `Shared` if the variable is declared outside the closure that we are in. */
  private sharing(node: Expr): number {
    const level = node.kind === "name" ? (this.locals.get(node.name)?.level ?? 0) : 0;
    return level < this.level ? Usage.Shared : 0;
  }

  private bind(pattern: Pattern): void {
    if (pattern.kind === "name") this.declare(pattern.name, pattern, undefined);
    else for (const name of boundNames(pattern, [])) this.declare(name.name, name, undefined);
  }

  private declare(name: string, declaration: Name, params: readonly Param[] | undefined): void {
    const local = { name, declaration, level: this.level, params, hidden: this.locals.get(name) };
    this.locals.set(name, local);
    this.stack.push(local);
  }

  private leave(height: number): void {
    while (this.stack.length > height) {
      const local = this.stack.pop() as Local;
      this.locals.set(local.name, local.hidden);
    }
  }
}
