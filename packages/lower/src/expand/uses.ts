/** From `@name(args)` to its definition, with the checks that every use gets. */
import { appended, help, note, warning } from "@shapec/ir";
import type { Namespace } from "@shapec/resolve";
import { describeArity, LIBRARY_ADVICE, listNames, suggest } from "@shapec/resolve";
import type { Annotation, TargetKind } from "@shapec/syntax";
import { adviceOnTarget, type DeclaredAnnotation, definitionOf, isComptime } from "./definitions.ts";
import type { Expansion } from "./state.ts";
import { annotationName } from "./target.ts";

/** An annotation where it is used, with its definition. */
export interface Applied {
  readonly node: Annotation;
  readonly definition: DeclaredAnnotation;
}

/** The uses that can be applied to such a target. Reports nothing. */
export function findUses(
  expansion: Expansion,
  namespace: Namespace,
  annotations: readonly Annotation[],
  kind: TargetKind,
): Applied[] {
  let uses: Applied[] = [];
  for (const node of annotations) {
    const symbol = namespace.resolveAnnotation(node.path);
    const definition = symbol?.kind === "annotation" ? definitionOf(expansion, symbol) : undefined;
    if (definition && allows(definition, kind) && fits(definition, node)) uses = appended(uses, { node, definition });
  }
  return uses;
}

/** The same, after reporting the others. Without a kind, the target is a field, which takes any annotation. */
export function checkUses(
  expansion: Expansion,
  namespace: Namespace,
  annotations: readonly Annotation[],
  kind: TargetKind | undefined,
): Applied[] {
  const { program } = namespace;
  let uses: Applied[] = [];
  for (const node of annotations) {
    const symbol = namespace.resolveAnnotation(node.path);
    if (symbol?.kind !== "annotation") {
      if (kind) reportUnknown(namespace, node, symbol?.name);
      continue;
    }
    const definition = definitionOf(expansion, symbol);
    const { name, params } = definition.decl;
    if (kind && !allows(definition, kind)) {
      program.error("annotation", `\`@${name.name}\` cannot be applied to this ${kind}`, node, [
        note(`it can be applied to: ${listNames(definition.targets ?? [])}`, name),
        help(adviceOnTarget(definition, kind)),
      ]);
    } else if (!fits(definition, node)) {
      const message = describeArity(`@${name.name}`, requiredCount(definition), params.length, node.args.length);
      program.error("arity", message, node, [note(`\`@${name.name}\` is declared here`, name)]);
    } else {
      uses = appended(uses, { node, definition });
    }
  }
  return uses;
}

function reportUnknown(namespace: Namespace, node: Annotation, opaque: string | undefined): void {
  const { program } = namespace;
  const name = annotationName(node);
  if (opaque !== undefined) {
    // An import that failed has been reported, with the right advice.
    if (program.missingModules.has(opaque.replace(/::\w+$/, "")) || !opaque.includes("::")) return;
    const message = `the definition of \`@${name}\` cannot be read, so it has no effect`;
    program.diagnostics.push(warning("unsupported", message, node, opaque.startsWith("std::") ? LIBRARY_ADVICE : []));
    return;
  }
  const similar = suggest(program, node.path.length === 1 ? node.path[0] : name, namespace.visibleNames("annotations"));
  const declare = help(`declare it with \`annotation ${node.path.at(-1)?.name}() { ... }\`, or import it`);
  program.error(
    "undefined-name",
    `cannot find annotation \`@${name}\``,
    node,
    similar.length > 0 ? similar : [declare],
  );
}

function allows({ targets }: DeclaredAnnotation, kind: TargetKind): boolean {
  return targets === undefined || targets.includes(kind);
}

function requiredCount({ decl }: DeclaredAnnotation): number {
  return decl.params.findLastIndex((param) => param.defaultValue === undefined) + 1;
}

/** A comptime handler may take the arguments as parameters of its own, and counts them when it runs. */
function fits(definition: DeclaredAnnotation, { args }: Annotation): boolean {
  const { params, handlers } = definition.decl;
  return handlers.every(isComptime) || (args.length >= requiredCount(definition) && args.length <= params.length);
}
