/** The declaration file of a built module, written with the TypeScript compiler's own factory and printer. */
import type TypeScript from "typescript";
import { Names, reservedWords } from "../emit/names.ts";
import { loadTypeScript } from "../typescript.ts";
import type { Form, Forms, RecordForm, Signature } from "./forms.ts";

/** Names that a declaration file gives a meaning to. */
const TYPE_WORDS = "Map Set any unknown never object number string boolean bigint symbol type declare".split(" ");

export function declarationsOf(signatures: readonly Signature[], forms: Forms): string {
  return new DeclarationWriter(loadTypeScript(), forms).write(signatures);
}

class DeclarationWriter {
  private readonly make: TypeScript.NodeFactory;
  private readonly reserved = new Set(
    [...reservedWords(), ...TYPE_WORDS].filter((word) => !/^(host|runtime)$/.test(word)),
  );
  private readonly names = new Names((name) => this.reserved.has(name));
  private readonly aliases = new Map<string, string>();

  constructor(
    private readonly ts: typeof TypeScript,
    private readonly forms: Forms,
  ) {
    this.make = ts.factory;
  }

  write(signatures: readonly Signature[]): string {
    const { ts, make } = this;
    const locals = signatures.map(({ name }) => this.names.fresh(name));
    const statements: TypeScript.Statement[] = signatures.map((signature, i) => this.functionOf(signature, locals[i]));
    // Writing an alias can add more, which the loop then reaches.
    for (const [type, name] of this.aliases) {
      const definition = this.typeOf(this.forms.definitionOf(type));
      const alias = make.createTypeAliasDeclaration(
        [make.createModifier(ts.SyntaxKind.ExportKeyword)],
        name,
        undefined,
        definition,
      );
      statements.push(this.documented(alias, this.forms.docOf(type)));
    }
    const specifiers = signatures.map(({ name }, i) =>
      make.createExportSpecifier(
        false,
        locals[i] === name ? undefined : locals[i],
        /^[\w$]+$/.test(name) ? name : make.createStringLiteral(name),
      ),
    );
    statements.push(make.createExportDeclaration(undefined, false, make.createNamedExports(specifiers)));
    const file = make.createSourceFile(statements, make.createToken(ts.SyntaxKind.EndOfFileToken), ts.NodeFlags.None);
    return ts.createPrinter({ newLine: ts.NewLineKind.LineFeed }).printFile(file);
  }

  private documented<T extends TypeScript.Node>(node: T, doc: string | undefined): T {
    if (!doc) return node;
    const lines = doc.replaceAll("*/", "*\\/").split("\n");
    const text = lines.length === 1 ? `* ${lines[0]} ` : `*\n${lines.map((line) => ` * ${line}\n`).join("")} `;
    return this.ts.addSyntheticLeadingComment(node, this.ts.SyntaxKind.MultiLineCommentTrivia, text, true);
  }

  private functionOf({ params, result, doc }: Signature, name: string): TypeScript.Statement {
    const { make, ts } = this;
    const names = new Names((taken) => this.reserved.has(taken));
    const parameters = params.map(({ name, form, use }, i) => {
      const mayOmit = use === "optional" && params.slice(i).every((later) => later.use !== "required");
      const type = this.typeOf(
        use === "optional" && !mayOmit ? { kind: "union", parts: [form, { kind: "void" }] } : form,
      );
      const dots = use === "rest" ? make.createToken(ts.SyntaxKind.DotDotDotToken) : undefined;
      const mark = mayOmit ? make.createToken(ts.SyntaxKind.QuestionToken) : undefined;
      return make.createParameterDeclaration(undefined, dots, names.fresh(name), mark, type);
    });
    const modifiers = [make.createModifier(ts.SyntaxKind.DeclareKeyword)];
    const node = make.createFunctionDeclaration(
      modifiers,
      undefined,
      name,
      undefined,
      parameters,
      this.typeOf(result),
      undefined,
    );
    return this.documented(node, doc);
  }

  private typeOf(form: Form): TypeScript.TypeNode {
    const { make } = this;
    const { SyntaxKind } = this.ts;
    const parts = "parts" in form ? form.parts.map((part) => this.typeOf(part)) : [];
    switch (form.kind) {
      case "any":
        return make.createKeywordTypeNode(SyntaxKind.UnknownKeyword);
      case "void":
        return make.createKeywordTypeNode(SyntaxKind.VoidKeyword);
      case "int":
      case "number":
      case "decimal":
        return make.createKeywordTypeNode(SyntaxKind.NumberKeyword);
      case "bool":
        return make.createKeywordTypeNode(SyntaxKind.BooleanKeyword);
      case "string":
      case "char":
        return make.createKeywordTypeNode(SyntaxKind.StringKeyword);
      case "option":
        return make.createUnionTypeNode([parts[0], make.createLiteralTypeNode(make.createNull())]);
      case "array":
        return make.createArrayTypeNode(parts[0]);
      case "set":
      case "map":
        return make.createTypeReferenceNode(form.kind === "set" ? "Set" : "Map", parts);
      case "tuple":
        return this.tupleOf(parts);
      case "union":
        return make.createUnionTypeNode(parts);
      case "function": {
        const params = parts
          .slice(0, -1)
          .map((type, i) => make.createParameterDeclaration(undefined, undefined, `arg${i + 1}`, undefined, type));
        return make.createFunctionTypeNode(undefined, params, parts[parts.length - 1]);
      }
      case "struct":
      case "enum":
        if (form.records.length === 0) return make.createKeywordTypeNode(SyntaxKind.NeverKeyword);
        return make.createUnionTypeNode(form.records.map((record) => this.recordOf(record)));
      case "named":
        if (!this.aliases.has(form.name)) this.aliases.set(form.name, this.names.fresh(form.name));
        return make.createTypeReferenceNode(this.aliases.get(form.name) as string);
    }
  }

  private recordOf([{ variant, keys }, fields]: RecordForm): TypeScript.TypeNode {
    const types = fields.map((field) => this.typeOf(field));
    if (!variant) return this.objectOf(keys, types);
    if (keys.length === 0) return this.make.createLiteralTypeNode(this.make.createStringLiteral(variant));
    const payload = keys[0] !== "0" ? this.objectOf(keys, types) : types.length === 1 ? types[0] : this.tupleOf(types);
    return this.objectOf([variant], [payload]);
  }

  private tupleOf(types: readonly TypeScript.TypeNode[]): TypeScript.TypeNode {
    return this.ts.setEmitFlags(this.make.createTupleTypeNode(types), this.ts.EmitFlags.SingleLine);
  }

  private objectOf(keys: readonly string[], types: readonly TypeScript.TypeNode[]): TypeScript.TypeNode {
    const { make, ts } = this;
    const members = keys.map((key, i) =>
      make.createPropertySignature(
        undefined,
        /^[A-Za-z_]\w*$/.test(key) ? key : make.createStringLiteral(key),
        undefined,
        types[i],
      ),
    );
    return ts.setEmitFlags(make.createTypeLiteralNode(members), ts.EmitFlags.SingleLine);
  }
}
