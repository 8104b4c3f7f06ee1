import { help, type Span, suggestion, warning } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { CHANGED, type Local, type VariableSymbol, variableOf } from "@shapec/resolve";
import type { Expr, FunctionDecl, Handler, Lambda, Let, Name, Node, Param } from "@shapec/syntax";
import { type StaticType, UNKNOWN } from "../model/static-type.ts";

type Callable = FunctionDecl | Lambda | Handler;

/** One module as the portability checks see it, while its tree is walked in source order. */
export class ModuleScope {
  /** The functions around the current node, outermost first. */
  readonly functions: Callable[] = [];
  private readonly binders = new Map<Name, Let | Param>();

  constructor(
    readonly namespace: Namespace,
    private readonly staticTypes: ReadonlyMap<Expr, StaticType>,
  ) {}

  enter(node: Node): void {
    while (this.functions.length > 0 && !contains(this.functions[this.functions.length - 1], node))
      this.functions.pop();
    if (node.kind === "function" || node.kind === "lambda" || node.kind === "handler") this.functions.push(node);
    if ((node.kind === "let" || node.kind === "param") && node.pattern.kind === "name")
      this.binders.set(node.pattern, node);
  }

  typeOf(node: Expr): StaticType {
    return this.staticTypes.get(node) ?? UNKNOWN;
  }

  declarationOf(node: Expr): Name | undefined {
    return this.variableOf(node)?.declaration;
  }

  /** The flags of `Usage`, if the expression is a variable. */
  usesOf(node: Expr): number {
    return this.variableOf(node)?.uses ?? 0;
  }

  /** Only a name that lowering has read has a static type, which leaves out declarations and compile-time code. */
  private variableOf(node: Expr): Local | VariableSymbol | undefined {
    return node.kind === "name" && this.staticTypes.has(node) ? variableOf(this.namespace, node) : undefined;
  }

  /** The `let` or parameter that declares the variable, if the expression is one. */
  binderOf(node: Expr): Let | Param | undefined {
    const declaration = this.declarationOf(node);
    return declaration && this.binders.get(declaration);
  }

  isChanged(node: Expr): boolean {
    return (this.usesOf(node) & CHANGED) !== 0;
  }

  /** `replacement` is the portable text for the span, where there is just one. */
  warn(span: Span, message: string, advice: string, replacement?: string): void {
    const mend = replacement === undefined ? help(advice) : suggestion(advice, span, replacement);
    this.namespace.program.diagnostics.push(warning("portability", message, span, [mend]));
  }

  refuse(span: Span, what: string, advice: string, replacement?: string): void {
    this.warn(span, `upstream Shape does not accept ${what}`, advice, replacement);
  }
}

export function contains(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}
