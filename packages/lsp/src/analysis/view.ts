/** One file with its names resolved and its types inferred. No pass has run, and no import's code has been read. */
import { type PipelineOptions, resolveEntry, SourceChecks, type Sources } from "@shapec/driver/tooling";
import type { Diagnostic, SourceFile, Span } from "@shapec/ir";
import type { Namespace, Program } from "@shapec/resolve";
import { type Node, type SyntaxTree, walk } from "@shapec/syntax";
import type { Type, TypedForm, WrittenTypes } from "@shapec/typecheck";

export class View {
  readonly sources: Sources;
  readonly file: SourceFile;
  readonly tree: SyntaxTree;
  readonly program: Program;
  readonly namespace: Namespace;
  /** Those of all files and inline modules. */
  readonly namespaces: readonly Namespace[];
  readonly types: WrittenTypes;
  readonly form: TypedForm = { types: new Map(), callees: new Map() };
  readonly errors: readonly Diagnostic[];

  constructor(path: string, content: string, options: PipelineOptions) {
    const resolved = resolveEntry({ path, content }, options);
    const checks = new SourceChecks(resolved);
    this.sources = resolved.sources;
    this.tree = resolved.tree;
    this.file = resolved.tree.file;
    this.program = resolved.program;
    this.namespaces = resolved.loaded.flatMap(({ namespace }) => namespace.withDescendants());
    this.namespace = resolved.loaded.find(({ tree }) => tree === this.tree)?.namespace as Namespace;
    this.types = checks.types;
    this.errors = resolved.diagnostics.filter(({ severity }) => severity === "error");
    checks.check((file) => file === this.file, this.form);
  }

  typeOf(node: Node | undefined): Type | undefined {
    return node && this.form.types.get(node);
  }

  /** Innermost first. They include those of a string that `print` interpolates. */
  nodesAt(offset: number, file: SourceFile = this.file): Node[] {
    const nodes: Node[] = [];
    const enter = (node: Node): boolean => {
      if (!touches(node, offset) && node.kind !== "file") return false;
      const template =
        node.kind === "string" &&
        this.templateIn(
          nodes.findLast(({ kind }) => kind === "call"),
          node,
        );
      if (template) walk(template, enter);
      else nodes.push(node);
      return true;
    };
    walk(this.sources.parse(file).tree, enter);
    return nodes.reverse();
  }

  templateIn(parent: Node | undefined, literal: Node): Node | undefined {
    const isPrinted = parent?.kind === "call" && parent.callee.kind === "name" && parent.callee.name === "print";
    return isPrinted && literal.kind === "string" ? this.namespace.bodies.templateOf(literal) : undefined;
  }

  /** The inline module that the place is in, or the file's own. */
  namespaceAt(offset: number): Namespace {
    let found = this.namespace;
    for (let inner: Namespace | undefined = found; inner; ) {
      found = inner;
      inner = [...found.children].find(([decl]) => decl.name.end <= offset && offset < decl.end)?.[1];
    }
    return found;
  }
}

/** A cursor just after a name is still on it. */
export function touches({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

export function sameStart(a: Span, b: Span): boolean {
  return a.file === b.file && a.start === b.start;
}
