/**
 * Reads each function once with the types that it declares. One that leaves types out is read again for each of the
 * first few lists of argument types that it is called with, so inference stays linear in the program.
 *
 * Each file has a checker of its own, so its warnings do not depend on who imports it, or on the order of the files.
 */
import { appended, note, type Span } from "@shapec/ir";
import {
  type FunctionSymbol,
  finalExpression,
  type Namespace,
  signatureOf,
  type VariableSymbol,
} from "@shapec/resolve";
import type { Findings } from "../report/findings.ts";
import { checkImpl } from "../report/members.ts";
import { endsInUpdateOfReference, type Variable } from "../report/updates.ts";
import { join, joinAll, loosened } from "../types/relations.ts";
import { functionOf, HOLE, keyOf, NEVER, NO_TYPES, type Type, textOf, UNIT, UNKNOWN } from "../types/type.ts";
import { hasCodeHooks, type WrittenTypes } from "../types/written.ts";
import { Body, type TypedForm } from "./body.ts";
import { inferStatements } from "./control.ts";
import { infer } from "./expressions.ts";
import { bindParameter, declare } from "./variables.ts";

const MAX_INSTANCES = 4;
/** No function is entered from deeper than this, so a long chain of calls cannot exhaust the stack. */
const MAX_DEPTH = 200;

/** A function, as it is for one list of argument types. */
interface Instance {
  /** The same for arguments of the same types. */
  readonly key: string;
  readonly args: readonly Type[];
  /** A recursive call finds a hole here, which gives way to what the other paths return. */
  result: Type;
  readonly findings: Findings;
  readonly call: Span | undefined;
}

interface Reading {
  /** With the declared types alone. */
  general: Instance | undefined;
  instances: Instance[];
  /** Whether there are calls that no instance stands for. */
  hasOtherCalls: boolean;
}

export class Checker {
  readonly globals = new Map<VariableSymbol, Variable>();
  /** Of the expressions that are being read, in all functions together. */
  depth = 0;
  private readonly readings = new Map<FunctionSymbol, Reading>();
  /** How much more code of other files may be read for the results that it does not declare, in characters. */
  private foreignBudget: number;

  constructor(
    private readonly file: Namespace,
    readonly types: WrittenTypes,
    private readonly findings: Findings,
    private readonly form: TypedForm | undefined,
  ) {
    this.foreignBudget = 20_000 + 2 * (file.items.at(-1)?.end ?? 0);
  }

  /** Of another file's variable, what its declaration says is known. */
  global(symbol: VariableSymbol): Variable | undefined {
    const { namespace, declaration, isRedeclared } = symbol;
    if (namespace.root !== this.file && !isRedeclared && !this.globals.has(symbol)) {
      this.globals.set(symbol, { declaration, type: UNKNOWN, keyword: "var", written: undefined, copy: undefined });
      const item = namespace.declarations.find((each) => each.kind === "let" && each.pattern === declaration);
      if (item?.kind === "let" && (item.type || !item.mutable) && this.mayRead(namespace, item))
        infer(new Body(this, this.types.topOf(namespace), this.findings.fork(), undefined), item, "dropped");
    }
    return this.globals.get(symbol);
  }

  private mayRead({ root }: Namespace, code: Span): boolean {
    if (root !== this.file) this.foreignBudget -= code.end - code.start;
    return this.depth < MAX_DEPTH && (root === this.file || this.foreignBudget > 0);
  }

  /** The last statement of the program gives its value. */
  checkTopLevel(namespace: Namespace): void {
    const { findings } = this;
    const b = new Body(this, this.types.topOf(namespace), findings, this.form);
    const final = namespace.path === "" ? finalExpression(namespace.items) : undefined;
    for (const item of namespace.items) {
      if (item.kind === "impl") checkImpl(item, namespace, this.types, findings);
      else if (item.kind !== "function") infer(b, item, item === final ? "returned" : "dropped");
    }
    b.checkCopies();
  }

  checkFunction(symbol: FunctionSymbol): Type {
    const reading = this.readingOf(symbol);
    if (!reading.general) {
      const isOwn = this.owns(symbol);
      reading.general = {
        key: "",
        args: NO_TYPES,
        result: HOLE,
        findings: isOwn ? this.findings : this.findings.fork(),
        call: undefined,
      };
      this.read(symbol, reading.general, isOwn ? this.form : undefined);
    }
    return reading.general.result;
  }

  /** What a function that declares no result gives. `args` has the type of each parameter's argument. */
  resultOf(symbol: FunctionSymbol, args: readonly (Type | undefined)[], call: Span): Type {
    if (symbol.decl.returnType && !this.owns(symbol)) return UNKNOWN;
    const reading = this.readingOf(symbol);
    const { params } = this.types.signatureOf(symbol);
    const known = params.map(({ type, isRest }, i) => (type === UNKNOWN && !isRest ? loosened(args[i] ?? HOLE) : HOLE));
    const isGeneral = known.every(({ kind }) => kind === "unknown");
    const key = isGeneral ? "" : known.map((type) => keyOf(type)).join();
    let instance = reading.instances.find((each) => each.key === key);
    if (
      !instance &&
      !isGeneral &&
      reading.instances.length < MAX_INSTANCES &&
      this.mayRead(symbol.namespace, symbol.decl)
    ) {
      instance = { key, args: known, result: HOLE, findings: this.findings.fork(), call };
      reading.instances = appended(reading.instances, instance);
      this.read(symbol, instance, undefined);
    }
    if (instance) return instance.result;
    // A function's own calls of itself, with what it does not know, tell nothing of its callers.
    reading.hasOtherCalls ||=
      call.start < symbol.decl.start || call.end > symbol.decl.end || call.file !== symbol.decl.file;
    return symbol.decl.returnType || (!reading.general && !this.mayRead(symbol.namespace, symbol.decl))
      ? UNKNOWN
      : this.checkFunction(symbol);
  }

  /**
   * Where all calls agree, the types of their arguments are as good as declared. Otherwise a branch may be there for
   * the other calls, so only what comes before the first one is reported.
   */
  finish(): void {
    for (const [symbol, { instances: all, hasOtherCalls }] of this.readings) {
      if (all.length === 0 || !this.owns(symbol)) continue;
      const isClosed = !hasOtherCalls && !symbol.decl.isPublic;
      const { params } = this.types.signatureOf(symbol);
      for (const { findings, args, call } of all) {
        for (const [key, { code, message, span, notes, isReached }] of findings.found) {
          if (!isReached && !(isClosed && all.every((other) => other.findings.found.has(key)))) continue;
          const types = args.map((type, i) => textOf(type === HOLE ? params[i].type : type)).join(", ");
          this.findings.warn(code, message, span, [
            note(`\`${symbol.label}\` is called with \`${types}\``, call),
            ...notes,
          ]);
        }
      }
      if (!this.form || !isClosed) continue;
      const args = params.map((_, i) => joinAll(all.map((instance) => instance.args[i])));
      this.read(symbol, { key: "", args, result: HOLE, findings: this.findings.fork(), call: all[0].call }, this.form);
    }
  }

  private owns({ namespace }: FunctionSymbol): boolean {
    return namespace.root === this.file;
  }

  private readingOf(symbol: FunctionSymbol): Reading {
    let reading = this.readings.get(symbol);
    if (!reading) {
      reading = { general: undefined, instances: [], hasOtherCalls: false };
      this.readings.set(symbol, reading);
    }
    return reading;
  }

  private read(symbol: FunctionSymbol, instance: Instance, form: TypedForm | undefined): void {
    const { decl, label } = symbol;
    const { body, returnType } = decl;
    const { scope, params, result } = this.types.signatureOf(symbol);
    const types = params.map(({ type }, i) => ((instance.args[i] ?? HOLE) === HOLE ? type : instance.args[i]));
    if (body) {
      const b = new Body(this, scope, instance.findings, form);
      for (const [i, { decl: param, isCell }] of signatureOf(symbol).params.entries()) {
        // What `index_set` does to `self` is kept, and `drop` is the value's last use.
        const isKept = isCell || (!param && (decl.name.name === "index_set" || decl.name.name === "drop"));
        const copy = isKept || instance.call ? undefined : b.copyOf(param ? "parameter" : "self", body);
        if (param) bindParameter(b, param, types[i], copy);
        else declare(b, decl.name, types[i], "let mut", undefined, copy);
      }
      const isDeclared = returnType !== undefined && !hasCodeHooks(symbol);
      b.frame = {
        expected: isDeclared
          ? { type: result, what: "the result of $1", subject: label, origin: returnType }
          : undefined,
        returned: NEVER,
      };
      const isDropped = (isDeclared && result === UNIT) || endsInUpdateOfReference(symbol, instance.findings);
      const last = inferStatements(b, body, isDropped ? "dropped" : "returned");
      const type = join(b.frame.returned, last);
      instance.result = type.details.isChoice ? loosened(type) : type;
      b.checkCopies();
    }
    if (!body || instance.result === HOLE) instance.result = UNKNOWN;
    form?.types.set(
      decl.name,
      functionOf(types, returnType ? result : instance.result, signatureOf(symbol).required, symbol),
    );
  }
}
