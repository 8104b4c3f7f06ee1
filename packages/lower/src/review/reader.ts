/**
 * Reads a body with the types that declarations and literals make certain, and hands each place to its check. Unlike
 * lowering's static types, these are known inside callbacks, and they choose nothing.
 */

import { type Span, spanText } from "@shapec/ir";
import type { FunctionSymbol, VariableSymbol } from "@shapec/resolve";
import { finalExpression, type Namespace, rootOf, signatureOf, Usage, variableOf, wordsOf } from "@shapec/resolve";
import {
  type Assign,
  boundNames,
  type Call,
  type Expr,
  forEachChild,
  type Lambda,
  type Let,
  type MethodCall,
  type Name,
  type Node,
  type Pattern,
  type Stmt,
  type StructLiteral,
  type TypeExpr,
} from "@shapec/syntax";
import { type Caller, hasCodeHooks, typeOfCall, typeOfMethodCall, typeOfVariant } from "./calls.ts";
import {
  ANYTHING,
  builtinType,
  collectionOf,
  type DeclaredTypes,
  FUNCTION,
  OBJECT,
  type TypeScope,
  type WrittenType,
} from "./declared-types.ts";
import type { Findings } from "./findings.ts";
import { checkField, present, unwrapped } from "./members.ts";
import { checkFits, type Expectation } from "./mismatch.ts";
import { NUMBERS, typeOfBinary } from "./operators.ts";
import { elementOf, typesIn } from "./patterns.ts";
import { type Copy, checkDropped, checkLost, despite, endsInUpdateOfReference, type Local } from "./updates.ts";

/** What becomes of an expression's value. That of a function's last expression is `returned`. */
type Destination = "used" | "dropped" | "returned";

/** Reading is recursive, so what is nested deeper than this is passed over. */
const MAX_DEPTH = 200;

const LITERALS: readonly Node["kind"][] = ["int", "number", "decimal", "string", "char", "bool", "none"];

export class BodyReader implements Caller {
  readonly namespace: Namespace;
  private readonly locals = new Map<string, Local | undefined>();
  private readonly declared: { readonly name: string; readonly hidden: Local | undefined }[] = [];
  /** The part of each loop around here that runs again. */
  private readonly loops: Expr[] = [];
  private result: Expectation | undefined = undefined;
  private functions = 0;
  private depth = 0;
  /** How many changes have been read of variables that a closure shares. */
  private sharedChanges = 0;

  /** `globals` gains the variables of a top level as it is read. */
  constructor(
    private scope: TypeScope,
    readonly types: DeclaredTypes,
    readonly findings: Findings,
    private readonly globals: Map<VariableSymbol, Local>,
  ) {
    this.namespace = scope.namespace;
  }

  /** The last statement of the program gives its value. */
  readTopLevel(isEntry: boolean): void {
    const { items } = this.namespace;
    const final = isEntry ? finalExpression(items) : undefined;
    for (const item of items) {
      if (item.kind === "let") this.readLet(item, true);
      else if (item.kind !== "function") this.read(item, item === final ? "returned" : "dropped");
    }
  }

  readFunction(symbol: FunctionSymbol): void {
    const { decl, label } = symbol;
    const { body } = decl;
    if (!body) return;
    for (const { decl: param, isCell } of signatureOf(symbol).params) {
      const expected = param?.pattern.kind === "name" && this.expecting(param.type, `\`${param.pattern.name}\``);
      const fallback = param?.defaultValue;
      if (expected && fallback && fallback.kind !== "none")
        checkFits(fallback, this.value(fallback), expected, this.findings);
      // What `index_set` does to `self` is kept, and `drop` is the value's last use.
      const isKept = isCell || (!param && ["index_set", "drop"].includes(decl.name.name));
      const copy = isKept ? undefined : this.copyOf(param ? "parameter" : "self", body);
      const self = this.scope.parameters.get("Self") ?? ANYTHING;
      if (param) this.bind(param.pattern, ANYTHING, param.type, copy);
      else this.declare("self", { declaration: decl.name, type: self, isMutable: true, copy });
    }
    this.result = hasCodeHooks(symbol) ? undefined : this.expecting(decl.returnType, `the result of \`${label}\``);
    const isDropped = this.result?.type.name === "unit" || endsInUpdateOfReference(symbol, this.findings);
    this.readStatements(body.statements, isDropped ? "dropped" : "returned");
    this.forget(0);
  }

  declarationOf(node: Expr): Span | undefined {
    return node.kind === "name" ? this.find(node.name)?.written : undefined;
  }

  isVariable(name: string): boolean {
    return this.locals.get(name) !== undefined || this.namespace.find("variables", name) !== undefined;
  }

  value(node: Expr): WrittenType {
    return this.read(node, "used");
  }

  callback(node: Expr, given: readonly WrittenType[], isDropped: boolean): WrittenType {
    return node.kind === "lambda" ? this.readLambda(node, given, isDropped) : ANYTHING;
  }

  private read(node: Node, destination: Destination): WrittenType {
    if (this.depth > MAX_DEPTH) return ANYTHING;
    this.depth++;
    const height = this.declared.length;
    const type = this.typeOf(node, destination);
    if (node.kind !== "let" && node.kind !== "function") this.forget(height);
    const isLeaf = node.kind !== "if" && node.kind !== "match" && node.kind !== "block";
    if (destination === "returned" && isLeaf && this.result) checkFits(node as Expr, type, this.result, this.findings);
    this.depth--;
    return type;
  }

  private typeOf(node: Node, destination: Destination): WrittenType {
    if (LITERALS.includes(node.kind)) return builtinType(node.kind);
    switch (node.kind) {
      case "name":
        return this.find(node.name)?.type ?? ANYTHING;
      case "let":
        return this.readLet(node, false);
      case "block":
        return this.readStatements(node.statements, node.endsWithSemicolon ? "dropped" : destination);
      case "if":
        for (const { condition, body } of node.arms) {
          this.value(condition);
          this.read(body, destination);
        }
        if (node.otherwise) this.read(node.otherwise, destination);
        return ANYTHING;
      case "match": {
        const subject = this.value(node.subject);
        for (const { pattern, guard, body } of node.arms) {
          const height = this.declared.length;
          // A bare name takes only what the arms before it have left.
          this.bind(pattern, pattern.kind === "name" ? ANYTHING : subject);
          if (guard) this.value(guard);
          this.read(body, destination);
          this.forget(height);
        }
        return ANYTHING;
      }
      case "for":
        if (node.mode === "comptime") return ANYTHING;
        this.bind(node.pattern, elementOf(this.value(node.iterable)), undefined, this.copyOf("element", node.body, 1));
        return this.readLoop(node, [], node.body, destination);
      case "while":
        return this.readLoop(node, [node.condition, node.step], node.body, destination);
      case "comprehension":
        for (const { pattern, iterable, filter } of node.clauses) {
          this.bind(pattern, elementOf(this.value(iterable)));
          if (filter) this.value(filter);
        }
        return collectionOf("array", this.value(node.element));
      case "return":
        if (node.value) this.read(node.value, "returned");
        return ANYTHING;
      case "lambda":
        this.readLambda(node, [], false);
        return FUNCTION;
      case "function":
        this.scope = this.types.within(this.scope, node.typeParams);
        if (node.body) this.readLambda({ ...node, kind: "lambda", style: "fn", body: node.body }, [], false);
        this.bind(node.name, FUNCTION);
        return ANYTHING;
      case "assign":
        return this.readAssign(node, destination);
      case "call":
      case "methodCall":
        return this.readCall(node, destination);
      case "field":
        return checkField(present(this.value(node.object)), node.name, this.findings);
      case "index": {
        const [whole, key] = [this.value(node.object), this.value(node.index)];
        if (whole.name !== "array") return ANYTHING;
        if (key.name === "range") return collectionOf("array", elementOf(whole));
        return NUMBERS.includes(key.name) ? elementOf(whole) : ANYTHING;
      }
      case "array": {
        const elements = node.elements.map((element) => this.value(element));
        return collectionOf(
          "array",
          elements.every((type) => type === elements[0]) ? (elements[0] ?? ANYTHING) : ANYTHING,
        );
      }
      case "structLiteral":
        return this.readStruct(node);
      case "binary":
        return typeOfBinary(node.op, this.value(node.left), this.value(node.right));
      case "unary": {
        const operand = this.value(node.operand);
        return node.op === "!" ? builtinType("bool") : NUMBERS.includes(operand.name) ? operand : ANYTHING;
      }
      case "try":
        return unwrapped(this.value(node.operand));
      case "path":
        return typeOfVariant(this, wordsOf(node.segments)) ?? ANYTHING;
      case "reference":
        return this.value(node.operand);
      case "annotated":
        this.value(node.operand);
        return ANYTHING;
      // Compile-time code has other names in scope, and items are read on their own.
      case "comptime":
      case "annotationDecl":
      case "module":
      case "impl":
      case "extend":
      case "trait":
      case "struct":
      case "enum":
        return ANYTHING;
    }
    forEachChild(node, (child) => void this.read(child, "used"));
    if (node.kind === "template" && !node.isContent) return builtinType("string");
    if (node.kind === "object") return OBJECT;
    return node.kind === "range" ? builtinType("range") : ANYTHING;
  }

  private readCall(node: Call | MethodCall, destination: Destination): WrittenType {
    const { sharedChanges } = this;
    const type = node.kind === "call" ? typeOfCall(this, node) : typeOfMethodCall(this, node);
    const isPush = node.kind === "methodCall" && node.name.name === "push" && node.object.kind === "name";
    const root = node.kind === "methodCall" ? rootOf(node.object) : undefined;
    const receiver = root?.kind === "name" ? this.find(root.name) : undefined;
    if (isPush && !receiver?.type.symbol) {
      if (receiver) this.noteChange(receiver, node, destination === "dropped" && receiver.type.name === "array");
      return type;
    }
    // Changing the function's own variable is no effect of the function, but it is one of the call.
    const passesClosure = node.args.some((arg) => arg.kind === "name" && this.find(arg.name)?.type.kind === "function");
    const mayChange = this.sharedChanges > sharedChanges || (passesClosure && sharedChanges > 0);
    if (destination === "dropped" && !mayChange) checkDropped(node, receiver, this.findings);
    return type;
  }

  private readStatements(statements: readonly Stmt[], destination: Destination): WrittenType {
    const final = finalExpression(statements);
    const types = statements.map((statement) => this.read(statement, statement === final ? destination : "dropped"));
    return final && destination === "used" ? types[types.length - 1] : ANYTHING;
  }

  /** A loop gives its last body's value, but one that merely ends a function is seldom there for that. */
  private readLoop(
    loop: Expr,
    parts: readonly (Expr | undefined)[],
    body: Expr,
    destination: Destination,
  ): WrittenType {
    this.loops.push(loop.kind === "for" ? body : loop);
    for (const part of parts) if (part) this.value(part);
    this.read(body, destination === "used" || (destination === "returned" && this.result) ? "used" : "dropped");
    this.loops.pop();
    return ANYTHING;
  }

  private readLambda(
    { params, body, returnType, style }: Lambda,
    given: readonly WrittenType[],
    isDropped: boolean,
  ): WrittenType {
    const { result } = this;
    const height = this.declared.length;
    this.functions++;
    for (const [i, { pattern, type, passing }] of params.entries()) {
      const copy =
        passing === "value" ? this.copyOf(given.length > 0 ? "callback parameter" : "parameter", body) : undefined;
      this.bind(pattern, given[i] ?? ANYTHING, type, copy);
    }
    this.result = this.expecting(returnType, "the result");
    const destination = isDropped ? "dropped" : this.result ? "returned" : "used";
    const isBody = style === "fn" && body.kind === "block";
    const type = isBody ? this.readStatements(body.statements, destination) : this.read(body, destination);
    this.forget(height);
    this.functions--;
    this.result = result;
    // A `return` may give something else.
    return body.kind === "block" || body.kind === "try" ? ANYTHING : type;
  }

  private readLet({ pattern, type, value, mutable, annotations }: Let, isTopLevel: boolean): WrittenType {
    const found = value ? this.value(value) : ANYTHING;
    const given = annotations.length > 0 || found.name === "none" ? ANYTHING : found;
    const expected = this.expecting(type, pattern.kind === "name" ? `\`${pattern.name}\`` : "the pattern");
    if (value && expected && annotations.length === 0) checkFits(value, found, expected, this.findings);
    const symbol = isTopLevel && pattern.kind === "name" ? this.namespace.find("variables", pattern.name) : undefined;
    if (symbol?.isRedeclared) this.bind(pattern, ANYTHING, type, undefined, mutable);
    else this.bind(pattern, given, type, undefined, mutable || !value);
    if (symbol && !symbol.isRedeclared) this.globals.set(symbol, this.find(symbol.declaration.name) as Local);
    return ANYTHING;
  }

  private readAssign(node: Assign, destination: Destination): WrittenType {
    const { target, value, op } = node;
    const [place, given] = [this.value(target), this.value(value)];
    const root = rootOf(target);
    const variable = root.kind === "name" ? this.find(root.name) : undefined;
    // A field converts a number to its own kind.
    const isConverted = target.kind !== "name" && NUMBERS.includes(given.name) && NUMBERS.includes(place.name);
    const declaration = variable?.written ?? (target.kind === "field" ? variable?.type.symbol?.decl.name : undefined);
    if (declaration && !op && !isConverted)
      checkFits(value, given, { type: place, declaration, what: `\`${spanText(target)}\`` }, this.findings);
    if (variable && !variable.written && target.kind === "name" && given.name !== place.name) variable.type = ANYTHING;
    // Assigning a loop's variable moves the loop on.
    const isMoot = target.kind === "name" && (destination !== "dropped" || variable?.copy?.kind === "element");
    if (variable) this.noteChange(variable, node, !isMoot);
    return ANYTHING;
  }

  private readStruct({ path, fields }: StructLiteral): WrittenType {
    const symbol = this.namespace.findPath("types", wordsOf(path));
    const type = symbol?.kind === "struct" ? this.types.ofSymbol(symbol, [], 0) : ANYTHING;
    for (const { key, value } of fields) {
      const given = this.value(value);
      const declaration = symbol?.kind === "struct" ? symbol.fields.get(key.name)?.type : undefined;
      const declared = type.parts.get(key.name);
      // A field converts a number to its own kind.
      if (!declaration || !declared || (NUMBERS.includes(given.name) && NUMBERS.includes(declared.name))) continue;
      checkFits(value, given, { type: declared, declaration, what: `the field \`${key.name}\`` }, this.findings);
    }
    return type;
  }

  private expecting(written: TypeExpr | undefined, what: string): Expectation | undefined {
    return written && { type: this.types.resolve(this.scope, written), declaration: written, what };
  }

  private copyOf(kind: Copy["kind"], scope: Expr, ownLoops = 0): Copy {
    return { kind, scope, functions: this.functions, loops: this.loops.length + ownLoops, changes: [] };
  }

  private noteChange({ copy, declaration }: Local, change: Expr, mayBeLost: boolean): void {
    const isShared = (variableOf(this.namespace, declaration)?.uses ?? 0) & Usage.Shared;
    if (isShared) this.sharedChanges++;
    if (!mayBeLost || copy?.functions !== this.functions || isShared) return;
    copy.changes.push({ change, seenFrom: this.loops[copy.loops]?.start ?? change.end });
  }

  private bind(pattern: Pattern, inferred: WrittenType, written?: TypeExpr, copy?: Copy, isMutable = true): void {
    if (pattern.kind !== "name") {
      const found = new Map<Name, WrittenType>();
      typesIn(pattern, written ? this.types.resolve(this.scope, written) : inferred, found);
      for (const name of boundNames(pattern, []))
        this.bind(name, found.get(name) ?? ANYTHING, undefined, undefined, isMutable);
      return;
    }
    const uses = variableOf(this.namespace, pattern)?.uses ?? 0;
    const type = written ? this.types.resolve(this.scope, written) : despite(uses, inferred);
    this.declare(pattern.name, { declaration: pattern as Name, type, isMutable, written, copy });
  }

  private declare(name: string, local: Local): void {
    this.declared.push({ name, hidden: this.locals.get(name) });
    this.locals.set(name, local);
  }

  private forget(height: number): void {
    for (const { name, hidden } of this.declared.splice(height).reverse()) {
      checkLost(this.locals.get(name) as Local, this.findings);
      this.locals.set(name, hidden);
    }
  }

  private find(name: string): Local | undefined {
    const symbol = this.locals.get(name) ? undefined : this.namespace.find("variables", name);
    return symbol ? this.globals.get(symbol) : this.locals.get(name);
  }
}
