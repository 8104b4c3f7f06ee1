/**
 * Fills the program's method table from `extend` and `impl` blocks. Besides its own name, a method may be listed as:
 *
 *   display             what an `impl Display` prints with
 *   into T, tryInto T   a conversion to `T`, from `Into`, `TryInto`, `From` or `TryFrom`
 *   operator m          the method `m` of a trait that overloads an operator, such as `cmp` of `Ord`
 *   Name::method        part of `impl Trait for Type as Name`, which `using Name` selects
 */
import { help, note } from "@shapec/ir";
import type { Expr, ExtendDecl, FunctionDecl, ImplDecl, NamedType } from "@shapec/syntax";
import { newFunctionSymbol } from "../items/declare.ts";
import { at, blockNode, methodCallNode, nameNode } from "../model/made-nodes.ts";
import type { Namespace } from "../model/namespace.ts";
import type { Program } from "../model/program.ts";
import { explicitParams, type FunctionSymbol, type TraitSymbol } from "../model/symbols.ts";
import { CHANGED, notePassing, writesThrough } from "../model/usage.ts";
import { findType, recordTypeOf, runtimeName } from "../uses/type-names.ts";

const DISPLAY_METHODS = ["display", "to_string", "toString", "fmt"];

/** The operators that Shape 0.3 lets a type overload. The older ones go by a method's name alone. */
export const OPERATOR_METHODS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Ord: "cmp",
    Mod: "mod",
    BitAnd: "bitand",
    BitOr: "bitor",
    BitXor: "bitxor",
    Shl: "shl",
    Shr: "shr",
    Index: "index",
    IndexMut: "indexset",
    Len: "len",
  }),
);

/** An `extend` method wins over one of an `impl`, and that over one of a named `impl`, so they are entered last. */
export function declareMethods(namespaces: readonly Namespace[]): void {
  const impls: [Namespace, ImplDecl][] = [];
  const extensions: [Namespace, ExtendDecl][] = [];
  for (const namespace of namespaces) {
    for (const item of namespace.declarations) {
      if (item.kind === "impl") impls.push([namespace, item]);
      else if (item.kind === "extend") extensions.push([namespace, item]);
    }
  }
  for (const [namespace, impl] of impls) declareImpl(namespace, impl);
  for (const [namespace, extension] of extensions) declareExtension(namespace, extension);
  checkSupertraits(impls);
}

export function declareExtension(namespace: Namespace, decl: ExtendDecl, replaces = true): FunctionSymbol[] {
  const { program } = namespace;
  const receiver = { written: decl.target, namespace };
  const type = runtimeName(namespace, decl.target);
  const symbols =
    program.localExtensions.get(decl) ??
    decl.methods.map((method) =>
      newFunctionSymbol(namespace, `${decl.target.name}.${method.name.name}`, method, receiver),
    );
  for (const symbol of symbols) enter(program, symbol.decl.name.name, type, symbol, replaces);
  return symbols;
}

/** An `extend` inside a block serves the whole program, and replaces an older method from where it stands. */
export function hoistExtension(namespace: Namespace, decl: ExtendDecl): void {
  namespace.program.localExtensions.set(decl, declareExtension(namespace, decl, false));
}

function declareImpl(namespace: Namespace, decl: ImplDecl): void {
  const { program } = namespace;
  const traitName = lastWord(decl.trait.name);
  if (traitName === "From" || traitName === "TryFrom") {
    declareConstructors(namespace, decl, traitName === "From" ? "into" : "tryInto");
    return;
  }
  const receiver = { written: decl.target, namespace };
  const type = runtimeName(namespace, decl.target);
  const isRecord = recordTypeOf(findType(namespace, decl.target)) !== undefined;
  const declare = (home: Namespace, method: FunctionDecl, replaces: boolean): void => {
    const { name } = method.name;
    const symbol = newFunctionSymbol(home, `${decl.target.name}.${name}`, method, receiver);
    const names = [name];
    if (traitName === "Display" && name !== "display" && DISPLAY_METHODS.includes(name)) names.push("display");
    if ((traitName === "Into" || traitName === "TryInto") && (name === "into" || name === "tryInto")) {
      const target = decl.trait.args[0];
      if (target) enter(program, `${name} ${runtimeName(namespace, target)}`, type, symbol, true);
    }
    const operator = isRecord && OPERATOR_METHODS.get(traitName);
    if (operator) program.overloadsOperators = true;
    if (operator === "indexset" && name === "index_set") {
      const storing = newFunctionSymbol(
        home,
        symbol.label,
        { ...method, annotations: [], returnType: undefined },
        receiver,
      );
      storing.returnsSelf = true;
      enter(program, "operator indexset", type, storing, true);
    } else if (operator === name.replace("_", "")) names.push(`operator ${operator}`);
    for (const key of names) {
      enter(program, key, type, symbol, replaces && !decl.name);
      if (decl.name) enter(program, `${decl.name.name}::${key}`, type, symbol, true);
    }
  };
  for (const method of decl.methods) declare(namespace, method, !method.isAsync || traitName !== "Drop");
  const trait = findTrait(namespace, decl.trait);
  const written = new Set(decl.methods.map((method) => method.name.name));
  for (const method of trait?.decl.methods ?? []) {
    if (trait && method.body && !written.has(method.name.name)) declare(trait.namespace, method, false);
  }
  const len = traitName === "Len" && isRecord && decl.methods.find((method) => method.name.name === "len");
  if (len && !program.methods.get("isEmpty")?.has(type)) declare(namespace, isEmptyFrom(namespace, len), false);
  if (traitName === "Drop") program.droppable.add(type);
}

/** What `Len` provides: `method isEmpty() { self.len() == 0 }`. */
function isEmptyFrom({ bodies }: Namespace, len: FunctionDecl): FunctionDecl {
  const span = at(len.name);
  const [name, self] = [nameNode("isEmpty", span), nameNode("self", span)];
  bodies.bind(self, bodies.declaredBy(name));
  const left = methodCallNode(self, len.name, []);
  const test: Expr = {
    kind: "binary",
    ...span,
    op: "==",
    left,
    right: { kind: "int", ...span, value: 0, width: undefined },
  };
  return {
    ...len,
    name,
    annotations: [],
    params: [],
    returnType: undefined,
    body: blockNode([test], span),
  };
}

/** `impl From<S> for T` has no `self`: its one parameter is the `S`, which is what a cast dispatches on. */
function declareConstructors(namespace: Namespace, decl: ImplDecl, conversion: string): void {
  const { program } = namespace;
  const source = decl.trait.args[0];
  if (!source) {
    program.error("type-mismatch", `\`${decl.trait.name}\` needs the type to convert from`, decl.trait, [
      help(`write \`impl ${decl.trait.name}<Source> for ${decl.target.name}\``),
    ]);
    return;
  }
  const target = runtimeName(namespace, decl.target);
  for (const method of decl.methods) {
    const symbol = newFunctionSymbol(namespace, `${decl.target.name}.${method.name.name}`, method, undefined);
    enter(program, `${conversion} ${target}`, runtimeName(namespace, source), symbol, true);
  }
}

/** An int is a number too: it has the methods of `number` that it does not define itself. */
function enter(program: Program, name: string, type: string, symbol: FunctionSymbol, replaces: boolean): void {
  const byType = program.methods.get(name) ?? new Map<string, FunctionSymbol>();
  program.methods.set(name, byType);
  const old = byType.get(type);
  if (old && !replaces) return;
  byType.set(type, symbol);
  linkReferenceParams(program, name, symbol);
  if (type === "number" && byType.get("int") === old) byType.set("int", symbol);
}

/** A call by this name may mean any such method, and must not have to ask each whether it changes an argument. */
function linkReferenceParams({ referenceParams }: Program, name: string, method: FunctionSymbol): void {
  explicitParams(method).forEach((param, position) => {
    const { pattern } = param;
    if (pattern.kind !== "name" || !writesThrough(param, false)) return;
    const standIns = referenceParams.get(name) ?? [];
    referenceParams.set(name, standIns);
    standIns[position] ??= { uses: 0, passed: undefined };
    const passing = { argument: standIns[position], flags: CHANGED, trigger: CHANGED };
    notePassing(method.namespace.bodies.declaredBy(pattern), passing);
  });
}

function checkSupertraits(impls: readonly [Namespace, ImplDecl][]): void {
  for (const [namespace, impl] of impls) {
    namespace.program.implemented.add(`${lastWord(impl.trait.name)} ${runtimeName(namespace, impl.target)}`);
  }
  for (const [namespace, impl] of impls) {
    const trait = findTrait(namespace, impl.trait);
    for (const parent of trait?.decl.supertraits ?? []) {
      if (!trait || parent.kind !== "namedType" || !findTrait(trait.namespace, parent)) continue;
      if (namespace.program.implemented.has(`${lastWord(parent.name)} ${runtimeName(namespace, impl.target)}`))
        continue;
      const message = `\`${impl.target.name}\` implements \`${impl.trait.name}\` but not its supertrait \`${parent.name}\``;
      namespace.program.error("missing-impl", message, impl.trait, [
        note("required here", parent),
        help(`add \`impl ${parent.name} for ${impl.target.name} { ... }\``),
      ]);
    }
  }
}

export function findTrait(namespace: Namespace, name: NamedType): TraitSymbol | undefined {
  const symbol = findType(namespace, name);
  return symbol?.kind === "trait" ? symbol : undefined;
}

function lastWord(path: string): string {
  return path.slice(path.lastIndexOf(":") + 1);
}

/** The keys under which the table holds the overloads of those operators that instructions do not dispatch by themselves. */
export const OPERATOR_KEYS: Readonly<Partial<Record<string, `operator ${string}`>>> = {
  "%": "operator mod",
  "&": "operator bitand",
  "|": "operator bitor",
  "^": "operator bitxor",
  "<<": "operator shl",
  ">>": "operator shr",
};
