/** What upstream's grammar lacks. The tree does not keep most of these spellings, so they are read from the text. */
import { type Span, spanText } from "@shapec/ir";
import {
  type Annotation,
  type FunctionDecl,
  type Node,
  type Pattern,
  type Stmt,
  type TraitDecl,
  walk,
} from "@shapec/syntax";
import type { ModuleScope } from "./module-scope.ts";

export function checkSpelling(scope: ModuleScope, node: Node): void {
  if ("annotations" in node && "isPublic" in node && node.isPublic) checkPubOrder(scope, node.annotations);
  for (const list of closedLists(node)) checkTrailingComma(scope, list?.at(-1));
  switch (node.kind) {
    case "none":
      if (spanText(node) === "null") scope.refuse(node, "`null`", "write `None`", "None");
      break;
    case "int":
    case "number":
    case "decimal": {
      const text = spanText(node);
      const plain = text.replaceAll("_", "");
      if (/^-?\d[\w.%+-]*$/.test(text) && plain !== text)
        scope.refuse(node, "`_` in a number", `write \`${plain}\``, plain);
      break;
    }
    case "import":
      for (const name of node.names) if (name.isAnnotation) scope.refuse(name, "an imported annotation", DECLARE_HERE);
      break;
    case "annotation":
      if (node.path.length > 1) scope.refuse(node, "an annotation of another module", DECLARE_HERE);
      break;
    case "typeParam":
      if (node.isConst) scope.refuse(node, "a `const` type parameter", "pass the value as an ordinary parameter");
      break;
    case "matchArm":
      checkPatternCommas(scope, node.pattern);
      break;
    case "block":
      checkRunTogether(scope, node.statements);
      break;
    case "trait":
    case "impl":
      if (/^(pub\s+)?comptime\b/.test(node.file.text.slice(node.start, node.start + 20))) {
        scope.refuse(
          node.kind === "trait" ? node.name : node.trait,
          `\`comptime ${node.kind}\` before version 0.3`,
          "remove `comptime`",
        );
      }
      if (node.kind === "trait") checkSignatures(scope, node);
      break;
  }
}

const DECLARE_HERE = "declare the annotation in this file";

function checkPubOrder(scope: ModuleScope, annotations: readonly Annotation[]): void {
  const last = annotations.findLast((annotation) => matchAfter(annotation, PUB));
  if (!last) return;
  const { file, start } = annotations[0];
  const end = last.end + (matchAfter(last, PUB) as string).length;
  const moved = `pub ${file.text.slice(start, end - "pub".length).trimEnd()}`;
  const shown = `pub @${annotations[0].path[0].name} ...`;
  scope.refuse(
    { file, start, end },
    "an annotation before `pub`",
    `write \`${shown}\``,
    moved.includes("//") ? undefined : moved,
  );
}

const PUB = /(?:\s|\/\/.*\n)*pub\b/y;
const COMMA_AT_END = /\s*,(?=(?:\s|\/\/.*\n)*[)\]}>])/y;

function matchAfter({ file, end }: Span, pattern: RegExp): string | undefined {
  pattern.lastIndex = end;
  return pattern.exec(file.text)?.[0];
}

/** The node's lists that cannot end in a comma. Arrays, objects, fields and imports can. */
function closedLists(node: Node): (readonly Span[] | undefined)[] {
  switch (node.kind) {
    case "call":
    case "methodCall": {
      const last = node.named.at(-1) ?? node.args.at(-1);
      // The closure that a query's last clause becomes has no parentheses of its own.
      return last && last.end < node.end ? [[last]] : [];
    }
    case "annotation":
    case "namedType":
      return node.args.length > 0 && node.args[node.args.length - 1].end < node.end ? [node.args] : [];
    case "function":
      return [node.typeParams, node.params];
    case "struct":
    case "enum":
      return [node.typeParams];
    case "lambda":
      return node.style === "fn" ? [node.params] : [];
    case "annotationDecl":
    case "handler":
      return [node.params];
    case "variant":
      return [node.elements];
    case "tupleType":
      return [node.members];
    default:
      return [];
  }
}

function checkTrailingComma(scope: ModuleScope, last: Span | undefined): void {
  const comma = last && matchAfter(last, COMMA_AT_END);
  if (!last || !comma) return;
  const end = last.end + comma.length;
  scope.refuse({ file: last.file, start: end - 1, end }, "a comma at the end of this list", "remove it", "");
}

function checkPatternCommas(scope: ModuleScope, root: Pattern): void {
  walk(root, (node) => {
    if (node.kind === "arrayPattern" || node.kind === "variantPattern")
      checkTrailingComma(scope, node.elements?.at(-1));
    if (node.kind === "objectPattern" || node.kind === "variantPattern") checkTrailingComma(scope, node.fields?.at(-1));
  });
}

function checkSignatures(scope: ModuleScope, { methods }: TraitDecl): void {
  for (const method of methods) {
    if (!method.body && !isClassicSignature(method)) {
      scope.refuse(method.name, "this form of a trait's signature", `write \`${method.name.name}(...): Type\``);
    }
  }
}

function isClassicSignature({ file, start, name, returnType }: FunctionDecl): boolean {
  return (
    start === name.start &&
    returnType !== undefined &&
    file.text.slice(name.end, returnType.start).trimEnd().endsWith(":")
  );
}

/** Upstream reads `order` after an expression as `or der`. */
export function checkRunTogether(scope: ModuleScope, statements: readonly Stmt[]): void {
  for (let i = 1; i < statements.length; i++) {
    const [previous, { file, start }] = [statements[i - 1], statements[i]];
    const [word, operator] = /^(or|and)\w+/.exec(file.text.slice(start, start + 80)) ?? [];
    const isOpenEnded =
      previous.kind === "let" ||
      (!("name" in previous && "doc" in previous) && !("methods" in previous) && !("names" in previous));
    if (!word || !isOpenEnded || file.text.slice(previous.end, start).includes(";")) continue;
    const message = `upstream Shape reads \`${word}\` here as \`${operator} ${word.slice(operator.length)}\``;
    scope.warn({ file, start, end: start + word.length }, message, "end the statement before it with `;`");
  }
}
