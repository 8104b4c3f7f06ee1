/**
 * What a `metadata()` handler may contain. The check reads the syntax, so it finds a fault at its own span in code that
 * no use would reach, and in an annotation that nothing uses. It reports the outermost fault and does not look inside.
 */
import { type Diagnostic, error, help, type Span, spanText } from "@shapec/ir";
import { type Namespace, wordsOf } from "@shapec/resolve";
import { type AnnotationDecl, boundNames, forEachChild, type Handler, type Node, type Pattern } from "@shapec/syntax";

/** How many bindings of each name are in scope. */
type Scope = Map<string, number>;

/** A node to check, or names that come into scope or leave it. */
type Task = Node | { readonly kind: "scope"; readonly names: readonly string[]; readonly change: 1 | -1 };

const REFUSED: Partial<Record<Node["kind"], string>> = {
  while: "a loop",
  for: "a loop",
  comprehension: "a comprehension",
  break: "`break`",
  continue: "`continue`",
  lambda: "a function",
  function: "a function",
  extend: "`extend`",
  await: "`await`",
  reference: "a reference",
  destructure: "a destructuring assignment",
  annotated: "an annotation",
  directive: "a directive",
  using: "`using`",
  comptime: "a `comptime` block",
  rows: "a table",
};

const COMPUTE_IT = "compute it in an argument of the annotation, which may be any constant expression";
const PASS_IT = "pass it as an argument of the annotation";
const USE_A_HOOK = "it exists only in a running program: use it in `on_define`, `before` or `after`";

function namesIn(pattern: Pattern): string[] {
  return boundNames(pattern, []).map(({ name }) => name);
}

function notConst(what: string, span: Span, mend = COMPUTE_IT): Diagnostic {
  return error("not-const", `\`metadata()\` must be constant, so it cannot ${what}`, span, [help(mend)]);
}

export function checkConstant(namespace: Namespace, decl: AnnotationDecl, handler: Handler): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const context = new Set(["self", "ctx", "fn", ...handler.params.flatMap((param) => namesIn(param.pattern))]);
  const parameters = decl.params.flatMap((param) => namesIn(param.pattern));
  const scope: Scope = new Map(parameters.map((name) => [name, 1]));
  const pending: Task[] = [handler.body];
  for (let task = pending.pop(); task; task = pending.pop()) {
    if (task.kind === "scope") {
      for (const name of task.names) scope.set(name, (scope.get(name) ?? 0) + task.change);
      continue;
    }
    const fault = faultOf(task, scope, namespace, context);
    if (fault) faults.push(fault);
    else for (const inner of tasksInside(task).reverse()) pending.push(inner);
  }
  return faults;
}

/** `context` holds the names that describe a running program. */
function faultOf(node: Node, scope: Scope, namespace: Namespace, context: ReadonlySet<string>): Diagnostic | undefined {
  switch (node.kind) {
    case "name":
      if (scope.get(node.name)) return undefined;
      return notConst(`read \`${node.name}\``, node, context.has(node.name) ? USE_A_HOOK : PASS_IT);
    case "path": {
      const words = wordsOf(node.segments);
      const isMember = namespace.findPath("variables", words) ?? namespace.findPath("values", words);
      return isMember && notConst(`read \`${excerpt(node)}\``, node, PASS_IT);
    }
    case "call": {
      const { callee, args, named } = node;
      const isError = callee.kind === "name" && callee.name === "error" && !scope.get("error");
      if (!isError) return notConst(`call \`${excerpt(callee)}\``, node);
      const isRight = args.length === 1 && named.length === 0;
      return isRight ? undefined : notConst("call `error` like this", node, "write `error(message)`");
    }
    case "methodCall":
      return notConst(`call \`${excerpt({ file: node.file, start: node.start, end: node.name.end })}\``, node);
    case "assign":
      if (node.target.kind === "name" && scope.get(node.target.name)) return undefined;
      return notConst(`assign to \`${excerpt(node.target)}\``, node, "build a new value, with `let` or a spread");
    case "template":
      return node.isContent ? notConst("hold a content string", node) : undefined;
    case "moment":
      return node.isNamed ? notConst("read the clock", node, USE_A_HOOK) : undefined;
    case "unsupported":
      return notConst(`hold ${node.what}`, node);
    default:
      return REFUSED[node.kind] ? notConst(`hold ${REFUSED[node.kind]}`, node) : undefined;
  }
}

/** The expressions directly inside an allowed node, in order, among the changes of scope that it makes. */
function tasksInside(node: Node): Task[] {
  const tasks: Task[] = [];
  const bound: string[] = [];
  const bind = (pattern: Pattern): void => {
    const names = namesIn(pattern);
    for (const name of names) bound.push(name);
    tasks.push({ kind: "scope", names, change: 1 });
  };
  const add = (child: Node | undefined): void => {
    if (child) tasks.push(child);
    if (child?.kind === "let") bind(child.pattern);
  };
  if (node.kind === "let" || node.kind === "fieldInit") add(node.value);
  else if (node.kind === "call") add(node.args[0]);
  else if (node.kind !== "matchArm") forEachChild(node, add);
  else {
    bind(node.pattern);
    add(node.guard);
    add(node.body);
  }
  return [...tasks, { kind: "scope", names: bound, change: -1 }];
}

function excerpt(span: Span): string {
  const text = spanText(span).replace(/\s+/g, " ");
  return text.length > 60 ? `…${text.slice(-60)}` : text;
}
