import { constant, type Func, type Inst, NONE, type Note, type Operand, type Span, UNIT, type Value } from "@shapec/ir";
import type { Local, Namespace, Program } from "@shapec/resolve";
import { BROKEN } from "@shapec/resolve";
import type { Expr, Name } from "@shapec/syntax";
import type { Output } from "../model/output.ts";
import { type StaticType, UNIT_TYPE, UNKNOWN } from "../model/static-type.ts";
import type { Environment } from "./environment.ts";
import type { Place } from "./places.ts";
import { type Label, SsaBuilder, type SsaVariable } from "./ssa-builder.ts";

/** What lowering an expression gives. */
export interface Typed {
  readonly value: Operand;
  readonly type: StaticType;
}

export function typed(value: Operand, type: StaticType): Typed {
  return { value, type };
}

export function literal(value: Value, type: StaticType): Typed {
  return { value: constant(value), type };
}

export const NONE_VALUE: Typed = typed(NONE, UNKNOWN);
export const UNIT_VALUE: Typed = literal(UNIT, UNIT_TYPE);

/** What becomes of an expression's value. Branches that return it or ignore it need no block parameter. */
export type Want = "value" | "effect" | "return";

/** How a variable was declared, which says what may be done to it. */
export type Access = "mutable" | "let" | "const" | "reference" | "shared reference";

export interface Variable {
  readonly name: string;
  readonly declaration: Name;
  readonly access: Access;
  /** Whether `type` was written down, and so outlasts assignments. */
  readonly isTyped: boolean;
  type: StaticType;
  /** Holds the value, or the cell that does. */
  readonly slot: SsaVariable;
  isCell: boolean;
  /** What the program does with it: see `Usage`. */
  uses: number;
  /** The module variable that holds the value. The top level reads an immutable one from `slot` instead. */
  global: { readonly name: string; readonly mutable: boolean } | undefined;
  /** What reading it last gave, which the next read may give again. */
  read: Typed;
  /** What `let r = &mut place` stands for. */
  alias: Place | undefined;
}

export interface OpenLoop {
  readonly exit: Label;
  readonly next: Label;
  /** How many of `Body.drops` belong to scopes outside the loop. */
  readonly drops: number;
  /** The last value of the body, if the loop's value is used. */
  readonly result: SsaVariable | undefined;
}

/** One function while it is being lowered. */
export class Body extends SsaBuilder {
  readonly program: Program;
  readonly output: Output;
  /** Whether this is compile-time code. Closures inherit it. */
  comptime: boolean;
  /** The variables in scope that need dropping, in order of declaration. */
  readonly drops: Variable[] = [];
  /** The variable that the function returns, whatever it says it does. */
  returned: Variable | undefined = undefined;
  loop: OpenLoop | undefined = undefined;
  /** For a closure: its own view of each outer variable that it has named. */
  captures: Map<Variable, Variable> | undefined = undefined;
  /** The values that the enclosing function must put into the closure, and the parameters that receive them. */
  readonly captured: { readonly outer: Operand; readonly inner: Operand }[] = [];
  /** The arguments of the latest method call, among which a function may be a callback. */
  methodArguments: readonly Expr[] | undefined = undefined;
  /** A link of a long chain that has been lowered ahead of the link which contains it. */
  ready: Expr | undefined = undefined;
  readyValue: Typed = NONE_VALUE;
  /** The expressions of declarations that are being lowered in place, innermost last. */
  readonly expanding: Expr[] = [];
  private variables = new Map<Local, Variable>();

  constructor(
    readonly environment: Environment,
    fn: Func,
    public namespace: Namespace,
    /** The function in which this closure is written. */
    readonly outer: Body | undefined,
    /** Whether this is the top level of the program. */
    readonly isMain = false,
  ) {
    super(fn, environment.spareLists);
    this.program = namespace.program;
    this.output = environment.output;
    this.comptime = outer?.comptime ?? false;
  }

  /** This function's own variable that the name declares or uses. */
  local(name: Name): Variable | undefined {
    const local = this.namespace.bodies.localOf(name);
    return local && this.variables.get(local);
  }

  /** Whether the name is a local here, or in an enclosing function. */
  sees(name: Name): boolean {
    return this.local(name) !== undefined || (this.outer?.sees(name) ?? false);
  }

  declare(local: Local, variable: Variable): void {
    this.variables.set(local, variable);
  }

  /** For when none is in scope. */
  forgetLocals(): void {
    this.variables = new Map();
  }

  /** Runs `lower` for an expression that is written in another namespace, out of sight of this function's variables. */
  isolated(namespace: Namespace, node: Expr, lower: () => Typed): Typed {
    const saved = { namespace: this.namespace, variables: this.variables };
    this.namespace = namespace;
    this.variables = new Map();
    this.expanding.push(node);
    const result = lower();
    this.expanding.pop();
    this.namespace = saved.namespace;
    this.variables = saved.variables;
    return result;
  }

  call(callee: string, args: Operand[], span: Span): Inst {
    const call = this.named("call", callee, args, span);
    if (!this.reachable) this.output.deadCalls.push(call);
    return call;
  }

  /** Calls a built-in that only lowering can name. */
  intrinsic(name: `.${string}`, args: Operand[], span: Span): Inst {
    return this.named("builtin", name, args, span);
  }

  opaque(what: string, args: Operand[], span: Span): Typed {
    return typed(this.named("opaque", what, args, span), UNKNOWN);
  }

  /** Reports an error, and gives a value of which nothing is known, so that no other error follows from it. */
  error(code: string, message: string, span: Span, notes: readonly Note[] = []): Typed {
    this.program.error(code, message, span, notes);
    return this.broken(span);
  }

  /** An error that upstream's library makes in code which it never runs. There it waits until the code does. */
  errorUnlessLenient(code: string, message: string, span: Span, explain: () => Note[] = () => []): Typed {
    if (!this.namespace.library) return this.error(code, message, span, explain());
    this.fail(constant(message), span);
    return NONE_VALUE;
  }

  /** Stands for code whose error has been reported. */
  broken(span: Span): Typed {
    return this.opaque(BROKEN.name, [], span);
  }
}
