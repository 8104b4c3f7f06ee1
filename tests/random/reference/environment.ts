/** Variables, and what closures keep of them. */
import { type Expr, type Lambda, type Node, type SyntaxTree, walk } from "@shapec/syntax";
import { undecided, type Value } from "./values.ts";

export interface Variable {
  value: Value;
}

export class Environment {
  readonly variables = new Map<string, Variable>();
  /** What leaving this scope drops. */
  readonly owned: Variable[] = [];

  constructor(private readonly outer?: Environment) {}

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.outer?.find(name);
  }

  get(name: string): Variable {
    return this.find(name) ?? undecided(`the name \`${name}\``);
  }

  /** A closure copies what it reads when it is made, and shares each variable that any closure changes. */
  capturedBy(lambda: Lambda, shared: ReadonlySet<string>): Environment {
    const captured = new Environment();
    walk(lambda, (node) => {
      if (node.kind !== "name") return;
      const variable = this.find(node.name);
      if (variable) captured.variables.set(node.name, shared.has(node.name) ? variable : { ...variable });
    });
    return captured;
  }
}

/** The variables that closures change from outside. Names suffice, as no two mutable variables are given the same. */
export function sharedNames(tree: SyntaxTree): Set<string> {
  // A function can call only itself and those before it, and a reference is its last parameter.
  const writers = new Set<string>();
  for (const item of tree.items) {
    if (item.kind !== "function") continue;
    const { passing, pattern } = item.params.at(-1) ?? {};
    if (passing === "&" && pattern?.kind === "name" && changedIn(item, writers).has(pattern.name))
      writers.add(item.name.name);
  }
  const shared = new Set<string>();
  walk(tree, (node) => {
    if (node.kind === "lambda") for (const name of changedIn(node, writers)) shared.add(name);
  });
  return shared;
}

/** The outer variables that the code changes. Passing one by reference counts if the callee is among `writers`. */
function changedIn(code: Node, writers: ReadonlySet<string>): Set<string> {
  const own = new Set<string>();
  const changed = new Set<string>();
  walk(code, (node) => {
    if (node.kind === "let" && node.mutable && node.pattern.kind === "name") own.add(node.pattern.name);
    let place: Expr | undefined;
    if (node.kind === "assign") place = node.target;
    else if (node.kind === "methodCall" && node.name.name === "push" && node.object.kind === "name")
      place = node.object;
    else if (node.kind === "call" && node.callee.kind === "name" && writers.has(node.callee.name))
      place = node.args.at(-1);
    if (place?.kind === "reference") place = place.operand;
    while (place?.kind === "field" || place?.kind === "index") place = place.object;
    if (place?.kind === "name" && !own.has(place.name)) changed.add(place.name);
  });
  return changed;
}
