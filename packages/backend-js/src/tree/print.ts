/** Prints the tree, with the parentheses that precedence asks for, and notes where each site's text starts. */
import { TextWriter } from "@shapec/ir";
import { Does, type Expression, type Primitive } from "./expressions.ts";
import { Level, levelOf, operatorOf } from "./precedence.ts";
import { isConst, Scopes } from "./scopes.ts";
import { type Site, SiteList } from "./sites.ts";
import { isPlainKey, key, needsNoEscape, quote, quoteInTemplate } from "./spelling.ts";
import { type FunctionTree, isJump, type Statement } from "./statements.ts";

/** Each starts a line. Deeper code is not indented further, which would make its size quadratic. */
const INDENTS = Array.from({ length: 25 }, (_, depth) => `\n${"  ".repeat(depth)}`);

function spell(value: Primitive): string {
  if (typeof value === "string") return quote(value);
  return typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : `${value}`;
}

/** A printer costs more to make than most expressions do to print. */
let spare: Printer | undefined;

/** For an expression that stands for no place in the source. */
export function textOf(expression: Expression): string {
  const printer = spare ?? new Printer();
  spare = undefined;
  printer.expression(expression);
  spare = printer;
  return printer.finish();
}

/** For a function that stands for no place in the source. */
export function textOfFunction(tree: FunctionTree): string {
  const printer = new Printer();
  printer.function(tree);
  return printer.finish().trimEnd();
}

export class Printer {
  readonly sites = new SiteList();
  private readonly out = new TextWriter();
  private readonly scopes = new Scopes();
  private lineNumber = 1;
  /** Where in the text the line starts. */
  private lineStart = 0;
  private site: Site | undefined = undefined;
  private label = "";
  /** Where in the text a brace would be taken for the start of a block. */
  private blockStart = -1;

  /** Gives the text after `head`, which is whole lines that were written by hand. */
  finish(head = ""): string {
    const shift = lineBreaksIn(head);
    const { lines, count } = this.sites;
    for (let i = 0; i < count; i++) lines[i] += shift;
    this.blockStart = -1;
    return head + this.out.take();
  }

  /** Whole lines that were written by hand. */
  verbatim(text: string): void {
    this.out.write(text);
    this.lineNumber += lineBreaksIn(text);
    this.newLine(0);
  }

  function(tree: FunctionTree): void {
    const { params } = tree;
    const variables = this.scopes.nameLocals(tree);
    this.label = tree.label;
    if (tree.site) this.locate(tree.site);
    this.pieces("function ", tree.name);
    this.out.write("(");
    for (const [i, { attr }] of params.entries()) {
      if (i > 0) this.out.write(", ");
      this.pieces(tree.hasRest && i === params.length - 1 ? "..." : "", attr.identifier);
    }
    this.out.write(") {");
    if (variables.length > 0) {
      this.newLine(1);
      for (let i = 0; i < variables.length; i++) this.pieces(i === 0 ? "let " : ", ", variables[i]);
      this.out.write(";");
    }
    this.body(tree.body, 0);
    if (tree.site) this.locate(undefined);
    this.newLine(0);
  }

  expression(expression: Expression, least = Level.Assignment): void {
    const { out } = this;
    if (expression.kind === "local") out.write(expression.attr.identifier);
    else if (expression.kind === "name") out.write(expression.attr);
    else if (this.needsParentheses(expression, least)) {
      out.write("(");
      this.ungrouped(expression);
      out.write(")");
    } else this.ungrouped(expression);
  }

  private needsParentheses(expression: Expression, least: number): boolean {
    const { kind } = expression;
    if (kind === "object" && this.out.length === this.blockStart) return true;
    return (least > Level.Assignment || kind === "sequence" || kind === "placed") && levelOf(expression) < least;
  }

  private ungrouped(expression: Expression): void {
    const { out } = this;
    switch (expression.kind) {
      case "literal": {
        const { attr } = expression;
        if (typeof attr === "number" && attr > 0 && (attr | 0) === attr) out.writeIndex(attr);
        else if (typeof attr === "string" && needsNoEscape(attr)) {
          this.pieces('"', attr);
          out.write('"');
        } else out.write(spell(attr));
        break;
      }
      case "infix":
      case "comparison":
      case "logical": {
        const { text, left, right } = operatorOf(expression.attr);
        this.expression(expression.first, left);
        out.write(text);
        this.expression(expression.second, right);
        break;
      }
      case "invocation":
        this.pieces(expression.attr, "(");
        this.commas(expression.first, expression.second, expression.third);
        out.write(")");
        break;
      case "member":
      case "optional member":
      case "method": {
        const { kind, attr } = expression;
        this.expression(expression.first, Level.Member);
        if (isPlainKey(attr)) this.pieces(kind === "optional member" ? "?." : ".", attr);
        else out.write(`${kind === "optional member" ? "?." : ""}[${quote(attr)}]`);
        if (kind === "method") this.arguments(expression);
        break;
      }
      case "set":
        this.pieces(expression.attr.identifier, " = ");
        this.expression(expression.first);
        break;
      case "conditional":
        this.expression(expression.first, Level.Or);
        this.between(" ? ", expression.second, " : ");
        this.expression(expression.third);
        break;
      case "element":
        this.expression(expression.first, Level.Member);
        this.between("[", expression.second, "]");
        break;
      case "prefix":
        out.write(expression.attr === "typeof" ? "typeof " : expression.attr);
        this.expression(expression.first, expression.attr === "!" ? Level.Prefix : Level.Member);
        break;
      case "list":
      case "sequence":
        this.commas(expression.first, expression.second, expression.third);
        break;
      case "placed": {
        const around = this.site;
        this.locate(expression.attr);
        this.expression(expression.first, Level.Sequence);
        this.locate(around);
        break;
      }
      case "new":
      case "call":
        if (expression.kind === "new") out.write("new ");
        this.expression(expression.first, Level.Member);
        this.arguments(expression);
        break;
      case "assignment":
        this.between("", expression.first, " = ");
        this.expression(expression.second);
        break;
      case "array":
        out.write("[");
        this.commas(expression.first, expression.second, expression.third);
        out.write("]");
        break;
      case "object":
        out.write("{");
        this.parts(expression, expression, 0);
        out.write(" }");
        break;
      case "template":
        this.pieces("`", quoteInTemplate(expression.attr[0]));
        this.parts(expression, expression, 0);
        out.write("`");
        break;
      case "arrow":
        out.write(`(${expression.attr.join(", ")}) => `);
        this.blockStart = out.length;
        this.expression(expression.first);
    }
  }

  private arguments({ second, third }: Expression): void {
    this.out.write("(");
    this.commas(second, third, undefined);
    this.out.write(")");
  }

  private commas(first: Expression | undefined, second: Expression | undefined, third: Expression | undefined): void {
    if (first) this.expression(first);
    if (second) this.between(", ", second, "");
    if (third) this.between(", ", third, "");
  }

  /** The fields or placeholders that `part` stands for, from this position on. Gives the position after them. */
  private parts(
    whole: Expression & { attr: readonly string[] },
    part: Expression | undefined,
    position: number,
  ): number {
    if (!part) return position;
    if (part === whole || part.kind === "list")
      return this.parts(whole, part.third, this.parts(whole, part.second, this.parts(whole, part.first, position)));
    if (whole.kind === "object") {
      this.pieces(position > 0 ? ", " : " ", key(whole.attr[position]));
      this.between(": ", part, "");
    } else {
      this.between("${", part, "}");
      this.out.write(quoteInTemplate(whole.attr[position + 1]));
    }
    return position + 1;
  }

  /** The statements after an opening brace, and the closing one. */
  private body(statements: readonly Statement[], depth: number): void {
    for (const [position, statement] of statements.entries()) {
      this.newLine(depth + 1);
      if (statement.kind === "case") this.out.write(`case ${position}: `);
      this.statement(statement, depth + 1);
    }
    this.newLine(depth);
    this.out.write("}");
  }

  private statement(statement: Statement, depth: number): void {
    const { out } = this;
    const { kind, value, site, local, label, body } = statement;
    if (site) this.locate(site, false);
    if (value.effects & (Does.Act | Does.Call)) this.sites.noteCall();
    if (local) {
      this.pieces(isConst(local.attr) ? "const " : "", local.attr.identifier);
      this.between(" = ", value, ";");
    } else if (kind === "evaluate") {
      this.blockStart = out.length;
      this.between("", value, ";");
    } else if (kind === "if") this.if(statement, depth);
    else if (kind === "return" || kind === "throw") this.between(kind === "return" ? "return " : "throw ", value, ";");
    else if (kind === "try") {
      out.write("try {");
      this.body(body, depth);
      this.between(" catch (", value, ") {");
      this.body(statement.otherwise, depth);
    } else if (isJump(statement)) this.pieces(kind, label ? ` ${label};` : ";");
    else {
      if (label) this.pieces(label, ": ");
      if (kind === "while" || kind === "switch") this.between(kind === "while" ? "while (" : "switch (", value, ") ");
      out.write(kind === "do" ? "do {" : "{");
      this.body(body, depth);
      if (kind === "do") this.between(" while (", value, ");");
    }
  }

  private if({ value, body, otherwise, site }: Statement, depth: number): void {
    const { out } = this;
    this.between("if (", value, ") ");
    if (isBrief(body, site) && (otherwise.length === 0 || isBrief(otherwise, site))) {
      this.statement(body[0], depth);
      if (otherwise.length === 0) return;
      out.write(" else ");
      this.statement(otherwise[0], depth);
      return;
    }
    out.write("{");
    this.body(body, depth);
    if (otherwise.length === 0) return;
    const isChain = otherwise.length === 1 && otherwise[0].kind === "if";
    out.write(isChain ? " else " : " else {");
    if (isChain) this.statement(otherwise[0], depth);
    else this.body(otherwise, depth);
  }

  private pieces(first: string, second: string): void {
    this.out.write(first);
    this.out.write(second);
  }

  private between(before: string, expression: Expression, after: string): void {
    this.out.write(before);
    this.expression(expression);
    if (after) this.out.write(after);
  }

  private newLine(depth: number): void {
    this.lineStart = this.out.length + 1;
    this.lineNumber++;
    this.out.write(INDENTS[Math.min(depth, INDENTS.length - 1)]);
  }

  private locate(site: Site | undefined, mayBeOnStack = true): void {
    this.sites.add(this.lineNumber, this.out.length - this.lineStart + 1, site, this.label);
    if (mayBeOnStack) this.sites.noteCall();
    this.site = site;
  }
}

/** A lone jump stays on the line of its `if`, and so do the two ways to carry out one instruction. */
function isBrief(arm: readonly Statement[], site: Site | undefined): boolean {
  return arm.length === 1 && (arm[0].kind === "evaluate" ? arm[0].site === site : isJump(arm[0]));
}

function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
