import { join } from "node:path";
import ts from "typescript";

/**
 * One line for each export of the API, and for each member of each type that the exports reach. Names of files and
 * packages do not appear, so moving a declaration changes nothing.
 */
export function publicDeclarations(root) {
  const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const entry = join(root, "packages/driver/src/index.ts");
  const program = ts.createProgram([entry], { ...options, pathsBasePath: root });
  const checker = program.getTypeChecker();
  const target = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const printer = ts.createPrinter({ removeComments: true });
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\s+/g, " ");

  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));
  const lines = new Set(exported.map(({ name }) => `export ${name}`));
  const reached = new Set(exported.map(target));
  const follow = (node) => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node) && node.expression;
    if (name) reached.add(target(checker.getSymbolAtLocation(name)));
    ts.forEachChild(node, follow);
  };
  const add = (owner, node) => {
    const parts = [...(node.parameters ?? []), ...(node.type ? [node.type] : [])];
    parts.forEach(follow);
    if (node.type && ts.isUnionTypeNode(node.type) && !node.parameters) {
      for (const choice of node.type.types) lines.add(`${owner} | ${print(choice)}`);
    } else {
      const parameters = node.parameters ? `(${node.parameters.map(print).join(", ")})` : "";
      lines.add(`${owner}${parameters}: ${node.type ? print(node.type) : "inferred"}`);
    }
  };
  const isHidden = (node) =>
    ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier ||
    ts.getJSDocTags(node).some((tag) => tag.tagName.text === "internal");

  // A member may move to an interface that this one extends.
  const membersOf = (node) => [
    ...(node.members ?? []),
    ...(ts.isInterfaceDeclaration(node) ? (node.heritageClauses?.[0].types ?? []) : [])
      .flatMap(({ expression }) => target(checker.getSymbolAtLocation(expression)).declarations)
      .filter(ts.isInterfaceDeclaration)
      .flatMap(membersOf),
  ];

  for (const symbol of reached) {
    for (const node of symbol.declarations ?? []) {
      if (node.getSourceFile().isDeclarationFile || ts.isTypeParameterDeclaration(node)) continue;
      if (!node.members) add(symbol.name, node);
      node.heritageClauses?.forEach(follow);
      for (const member of membersOf(node)) {
        const name = `${member.name?.getText() ?? "new"}${member.questionToken ? "?" : ""}`;
        if (!isHidden(member)) add(`${symbol.name}.${name}`, member);
      }
    }
  }
  return [...lines].sort();
}
