/** What the directives of compile-time code do to the syntax of its target. The tree is never changed, only rebuilt. */
import { help, note, SourceFile, type Span } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import {
  at,
  comptimeNode,
  copyOfNode,
  declareExtension,
  declareFunction,
  letNode,
  mentionedNames,
  methodCallNode,
  nameNode,
  paramNode,
  resolveFunction,
} from "@shapec/resolve";
import {
  type Block,
  type Directive,
  type Expr,
  type ExtendDecl,
  type FunctionDecl,
  type ModuleDecl,
  parseFile,
  type Stmt,
  type TargetKind,
  type TypeExpr,
} from "@shapec/syntax";
import type { Issued } from "./evaluation.ts";
import type { Expansion } from "./state.ts";
import { paramName, typeText } from "./target.ts";

/** Generated code may hold annotations that generate more. */
const MAX_DIRECTIVES = 50_000;
const MAX_MODULE_DEPTH = 64;

/** A target while handlers work on it. */
export interface Subject {
  readonly namespace: Namespace;
  readonly kind: TargetKind;
  readonly name: string;
  /** The declaration as it is by now. */
  item: Stmt | undefined;
  /** The type that `extend target` extends, if the target is a method. */
  owner: ExtendDecl["target"] | undefined;
  removedBy: Span | undefined;
  /** Declarations that go beside it. */
  readonly added: (ExtendDecl | FunctionDecl)[];
}

export function newSubject(namespace: Namespace, kind: TargetKind, name: string, item: Stmt | undefined): Subject {
  return { namespace, kind, name, item, owner: undefined, removedBy: undefined, added: [] };
}

/** Thrown by a directive that cannot be carried out. */
class DirectiveError {
  constructor(readonly message: string) {}
}

/** `site` is the annotation or block that issued them. Nothing follows a `remove target`. */
export function applyDirectives(
  expansion: Expansion,
  subject: Subject,
  directives: readonly Issued[],
  site: Span,
): void {
  for (const { node, value } of directives) {
    if (subject.removedBy || !withinLimits(expansion, subject.namespace, site)) return;
    try {
      if (node.kind === "extend") extend(subject, node);
      else if (node.action === "remove target") subject.removedBy = site;
      else if (node.action === "replace module") subject.item = replaceModule(subject, value);
      else subject.item = changeFunction(expansion, subject, node, value);
    } catch (thrown) {
      if (!(thrown instanceof DirectiveError)) throw thrown;
      subject.namespace.program.error("const-eval", thrown.message, site, [note("the directive is here", node)]);
    }
  }
}

/** Reports the first directive past a limit. No later one is carried out. */
function withinLimits(expansion: Expansion, namespace: Namespace, site: Span): boolean {
  const { program } = namespace;
  if (expansion.directiveCount === Infinity) return false;
  let depth = 0;
  for (let outer = namespace.parent; outer; outer = outer.parent) depth++;
  if (++expansion.directiveCount <= MAX_DIRECTIVES && depth < MAX_MODULE_DEPTH) return true;
  expansion.directiveCount = Infinity;
  const limits = `${MAX_DIRECTIVES} directives, in modules nested ${MAX_MODULE_DEPTH} deep`;
  program.error("limit", `compile-time code may issue at most ${limits}`, site, [
    help("check that generated code does not generate itself again"),
  ]);
  return false;
}

/** For a target that is met after the declarations of its module have been entered. */
export function declareAdded({ namespace, added }: Subject): void {
  for (const decl of added) {
    const methods = decl.kind === "extend" ? decl.methods : [decl];
    if (decl.kind === "extend") declareExtension(namespace, decl);
    else declareFunction(namespace, decl);
    for (const method of methods) resolveFunction(namespace, method, decl.kind === "extend");
  }
}

function extend(subject: Subject, node: ExtendDecl): void {
  const isOwn = node.target.name === "target" && subject.name !== "";
  subject.added.push(isOwn ? { ...node, target: { ...node.target, name: subject.name } } : node);
}

function replaceModule({ item }: Subject, value: Issued["value"]): ModuleDecl {
  if (item?.kind !== "module") throw new DirectiveError("`replace module` needs a module as its target");
  return { ...item, items: (parseGenerated("replace module", "mod generated {", value, "}") as ModuleDecl).items };
}

function changeFunction(expansion: Expansion, subject: Subject, node: Directive, value: Issued["value"]): FunctionDecl {
  const { item: decl } = subject;
  const { action } = node;
  if (decl?.kind !== "function") throw new DirectiveError(`\`${action}\` needs a function as its target`);
  if (action === "replace body") {
    const body = node.body
      ? copyOfNode(node.body)
      : (parseGenerated(action, "fn generated() {", value, "}") as FunctionDecl).body;
    return replaceBody(subject, decl, body as Block);
  }
  if (action === "set return") {
    const type = node.type ?? (parseGenerated(action, "fn generated() ->", value, "{}") as FunctionDecl).returnType;
    return { ...decl, returnType: settle(decl.returnType, type as TypeExpr, `the return type of \`${subject.name}\``) };
  }
  const name = node.name?.name;
  const old = decl.params.find((param) => paramName(param) === name);
  if (!old) throw new DirectiveError(`\`${subject.name}\` has no parameter \`${name}\``);
  const changed = { ...old };
  if (node.type) changed.type = settle(old.type, node.type, `the type of \`${name}\``);
  else {
    if (value === undefined) throw new DirectiveError("`set param` needs None, a bool, an int, a number or a string");
    const known = comptimeNode(node.value as Expr);
    expansion.values.set(known, value);
    changed.defaultValue = known;
  }
  return { ...decl, params: decl.params.map((param) => (param === old ? changed : param)) };
}

function settle(written: TypeExpr | undefined, wanted: TypeExpr, what: string): TypeExpr {
  if (written && typeText(written) !== typeText(wanted)) {
    throw new DirectiveError(
      `cannot override ${what}, declared as \`${typeText(written)}\`, with \`${typeText(wanted)}\``,
    );
  }
  return written ?? wanted;
}

/** The new body has `args`, an array of the parameters, and `__original__`, the function as it was. */
function replaceBody(subject: Subject, decl: FunctionDecl, body: Block): FunctionDecl {
  const mentioned = mentionedNames(body);
  const span = at(decl.name);
  const names = decl.params.flatMap(({ pattern }) => (pattern.kind === "name" ? [pattern] : []));
  const prologue: Stmt[] = [];
  if (mentioned.has("args")) prologue.push(letNode("args", { kind: "array", ...span, elements: names }));
  if (mentioned.has("__original__")) prologue.push(letNode("__original__", keepOriginal(subject, decl)));
  return { ...decl, external: undefined, body: { ...body, statements: [...prologue, ...body.statements] } };
}

function keepOriginal({ namespace, owner, added }: Subject, decl: FunctionDecl): Expr {
  const span = at(decl.name);
  const name = nameNode(namespace.program.uniqueName(`__original__${decl.name.name}`).replace(".", "_"), span);
  const original = { ...decl, name, annotations: [], isPublic: false };
  added.push(owner ? { kind: "extend", ...span, doc: undefined, target: owner, methods: [original] } : original);
  if (!owner) return name;
  const params = decl.params.filter((param) => paramName(param) !== "self").map((_, i) => paramNode(`_${i}`, span));
  const args = params.map((param) => nameNode(paramName(param), span));
  const body = methodCallNode(nameNode("self", span), name, args);
  return { kind: "lambda", ...span, style: "pipe", params, returnType: undefined, body };
}

/** The one declaration that the source text makes, between `before` and `after`. */
function parseGenerated(action: string, before: string, source: Issued["value"], after: string): Stmt {
  if (typeof source !== "string") throw new DirectiveError(`\`${action}\` needs a string of source code`);
  const { tree, diagnostics } = parseFile(new SourceFile(`<${action}>`, `${before} ${source}\n${after}`));
  if (diagnostics.length === 0 && tree.items.length === 1) return tree.items[0];
  const why = diagnostics[0]?.message ?? "its brackets do not match";
  throw new DirectiveError(`the code given to \`${action}\` does not parse: ${why}`);
}
