import { type Func, type Inst, type Module, newModule, type Operand, type Span } from "@shapec/ir";
import type { FunctionSymbol } from "@shapec/resolve";
import type { Expr } from "@shapec/syntax";
import type { StaticType } from "./static-type.ts";

/** A variable that never changes, for an editor. Code that is lowered more than once has one for each time. */
export interface Binding {
  readonly declaration: Span;
  readonly fn: Func;
  readonly value: Operand;
}

/** What lowering has made so far. */
export class Output {
  /** Where functions go. While code that is no part of the program is lowered, it is another module. */
  module: Module = newModule();
  readonly bindings: Binding[] = [];
  /** The direct calls in code that nothing leads to. Deferred metadata must hold even for those. */
  readonly deadCalls: Inst[] = [];
  /** For each direct call of a function whose metadata may be deferred: which arguments are written as constants. */
  readonly writtenArguments = new Map<Inst, readonly boolean[]>();
  /** Each declared function, method and copy, by the IR name of the function that holds its body. */
  readonly bodies = new Map<string, FunctionSymbol>();
  /** Functions made on demand so that something can be called through a value, by what they stand for. */
  adapters = new Map<FunctionSymbol, string>();
  /** The static type of each expression, if `--portable` needs them. */
  staticTypes: Map<Expr, StaticType> | undefined = undefined;
}
