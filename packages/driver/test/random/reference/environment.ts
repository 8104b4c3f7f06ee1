/** Variables, and what closures keep of them. */
import { type Expr, type Lambda, type Node, walk } from "@shapec/syntax";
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
export function sharedNames(root: Node): Set<string> {
  const shared = new Set<string>();
  walk(root, (lambda) => {
    if (lambda.kind !== "lambda") return;
    const own = new Set<string>();
    walk(lambda, (node) => {
      if (node.kind === "let" && node.mutable && node.pattern.kind === "name") own.add(node.pattern.name);
      const changed = changedBy(node);
      if (changed?.kind === "name" && !own.has(changed.name)) shared.add(changed.name);
    });
  });
  return shared;
}

function changedBy(node: Node): Expr | undefined {
  if (node.kind === "methodCall") return node.name.name === "push" ? node.object : undefined;
  let place = node.kind === "assign" ? node.target : node.kind === "reference" ? node.operand : undefined;
  while (place?.kind === "field" || place?.kind === "index") place = place.object;
  return place;
}
