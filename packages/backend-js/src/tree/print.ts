/** Prints the tree, with the parentheses that precedence asks for, and notes where each site's text starts. */
import type { Comparison, Expression, Infix, Logical, Primitive } from "./expressions.ts";
import { declareLocals } from "./scopes.ts";
import type { Located, Site } from "./sites.ts";
import { isPlainKey, key, quote, quoteInTemplate } from "./spelling.ts";
import type { FunctionTree, If, Statement } from "./statements.ts";

/** How tightly a form binds. */
const Level = {
  Sequence: 0,
  Assignment: 1,
  Or: 2,
  And: 3,
  Bits: 4,
  Comparison: 5,
  Sum: 6,
  Product: 7,
  Prefix: 8,
  Member: 9,
};

/** An operator's own level, and the least that its left and right operands may have. Some are stricter than JavaScript. */
type Precedence = readonly [own: number, left: number, right: number];

const COMPARING: Precedence = [Level.Comparison, Level.Sum, Level.Sum];
const ADDING: Precedence = [Level.Sum, Level.Sum, Level.Product];
const MULTIPLYING: Precedence = [Level.Product, Level.Product, Level.Prefix];
const ON_BITS: Precedence = [Level.Bits, Level.Prefix, Level.Prefix];

const PRECEDENCE: Readonly<Record<Infix | Comparison | Logical, Precedence>> = {
  "??": [Level.Assignment, Level.Prefix, Level.Prefix],
  "||": [Level.Or, Level.Or, Level.Bits],
  "&&": [Level.And, Level.And, Level.And],
  "&": ON_BITS,
  "|": ON_BITS,
  "^": ON_BITS,
  "<<": ON_BITS,
  ">>": ON_BITS,
  ">>>": ON_BITS,
  "===": COMPARING,
  "!==": COMPARING,
  "<": COMPARING,
  "<=": COMPARING,
  ">": COMPARING,
  ">=": COMPARING,
  instanceof: COMPARING,
  "+": ADDING,
  "-": ADDING,
  "*": MULTIPLYING,
  "/": MULTIPLYING,
  "%": MULTIPLYING,
  "**": [Level.Product, Level.Member, Level.Member],
};

/** Deeper code is not indented further, which would make its size quadratic. */
const INDENTS = Array.from({ length: 25 }, (_, depth) => "  ".repeat(depth));

function levelOf(expression: Expression): number {
  switch (expression.kind) {
    case "placed":
      return levelOf(expression.operands[0]);
    case "sequence":
      return Level.Sequence;
    case "set":
    case "assignment":
    case "conditional":
    case "arrow":
      return Level.Assignment;
    case "infix":
    case "comparison":
    case "logical":
      return PRECEDENCE[expression.attr][0];
    case "prefix":
    case "optional member":
    case "object":
      return Level.Prefix;
    case "literal":
      // A number may have a sign, and would take the dot of a member for its own.
      return typeof expression.attr === "number" || typeof expression.attr === "bigint" ? Level.Prefix : Level.Member;
    default:
      return Level.Member;
  }
}

function spell(value: Primitive): string {
  if (typeof value === "string") return quote(value);
  return typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : `${value}`;
}

/** For an expression that stands for no place in the source. */
export function textOf(expression: Expression): string {
  const printer = new Printer();
  printer.expression(expression);
  return printer.finish();
}

export class Printer {
  readonly located: { -readonly [Key in keyof Located]: Located[Key] }[] = [];
  /** The text so far is the chunks, then the lines, then the line. */
  private readonly chunks: string[] = [];
  private readonly lines: string[] = [];
  private lineNumber = 1;
  private line = "";
  private site: Site | undefined = undefined;
  /** The column at which a brace would be taken for the start of a block. */
  private blockColumn = -1;

  finish(): string {
    return [...this.chunks, ...this.lines, this.line].join("\n");
  }

  /** Whole lines that were written by hand. */
  verbatim(text: string): void {
    for (const line of text.split("\n")) {
      this.line += line;
      this.newLine(0);
    }
  }

  /** Puts such lines before all that has been printed. */
  prepend(text: string): void {
    const count = text.split("\n").length;
    this.chunks.unshift(text);
    this.lineNumber += count;
    for (const located of this.located) located.line += count;
  }

  function(tree: FunctionTree): void {
    const variables = declareLocals(tree);
    this.locate(tree.site);
    this.line += `function ${tree.name}(${tree.params.map(({ attr }) => attr.identifier).join(", ")}) {`;
    if (variables.length > 0) {
      this.newLine(1);
      this.line += `let ${variables.join(", ")};`;
    }
    this.body(tree.body, 0);
    this.locate(undefined);
    this.newLine(0);
    // One flat string takes a fraction of the memory that the pieces of its lines do.
    this.chunks.push(this.lines.splice(0).join("\n"));
  }

  expression(expression: Expression, least = Level.Assignment): void {
    const isGrouped =
      levelOf(expression) < least || (expression.kind === "object" && this.line.length === this.blockColumn);
    if (isGrouped) this.line += "(";
    this.ungrouped(expression);
    if (isGrouped) this.line += ")";
  }

  private ungrouped(expression: Expression): void {
    const { operands } = expression;
    switch (expression.kind) {
      case "literal":
        this.line += spell(expression.attr);
        break;
      case "local":
        this.line += expression.attr.identifier;
        break;
      case "name":
        this.line += expression.attr;
        break;
      case "member":
      case "optional member": {
        const { kind, attr } = expression;
        this.expression(operands[0], Level.Member);
        if (isPlainKey(attr)) this.line += `${kind === "member" ? "." : "?."}${attr}`;
        else this.line += `${kind === "member" ? "" : "?."}[${quote(attr)}]`;
        break;
      }
      case "element":
        this.expression(operands[0], Level.Member);
        this.list("[", operands, 1, "]");
        break;
      case "new":
      case "call":
        if (expression.kind === "new") this.line += "new ";
        this.expression(operands[0], Level.Member);
        this.list("(", operands, 1, ")");
        break;
      case "prefix":
        this.line += expression.attr === "typeof" ? "typeof " : expression.attr;
        this.expression(operands[0], expression.attr === "!" ? Level.Prefix : Level.Member);
        break;
      case "infix":
      case "comparison":
      case "logical":
        this.expression(operands[0], PRECEDENCE[expression.attr][1]);
        this.line += ` ${expression.attr} `;
        this.expression(operands[1], PRECEDENCE[expression.attr][2]);
        break;
      case "conditional":
        this.expression(operands[0], Level.Or);
        this.line += " ? ";
        this.expression(operands[1]);
        this.line += " : ";
        this.expression(operands[2]);
        break;
      case "set":
        this.line += `${expression.attr.identifier} = `;
        this.expression(operands[0]);
        break;
      case "assignment":
        this.expression(operands[0]);
        this.line += " = ";
        this.expression(operands[1]);
        break;
      case "sequence":
        this.list("", operands, 0, "");
        break;
      case "array":
        this.list("[", operands, 0, "]");
        break;
      case "object":
        this.line += "{";
        expression.attr.forEach((name, i) => {
          this.line += `${i > 0 ? "," : ""} ${key(name)}: `;
          this.expression(operands[i]);
        });
        this.line += " }";
        break;
      case "template":
        this.line += `\`${quoteInTemplate(expression.attr[0])}`;
        operands.forEach((operand, i) => {
          this.line += "${";
          this.expression(operand);
          this.line += `}${quoteInTemplate(expression.attr[i + 1])}`;
        });
        this.line += "`";
        break;
      case "arrow":
        this.line += `(${expression.attr.join(", ")}) => `;
        this.blockColumn = this.line.length;
        this.expression(operands[0]);
        break;
      case "placed": {
        const around = this.site;
        this.locate(expression.attr);
        this.expression(operands[0], Level.Sequence);
        this.locate(around);
      }
    }
  }

  private list(open: string, operands: readonly Expression[], first: number, close: string): void {
    this.line += open;
    for (let i = first; i < operands.length; i++) {
      if (i > first) this.line += ", ";
      this.expression(operands[i]);
    }
    this.line += close;
  }

  /** The statements after an opening brace, and the closing one. */
  private body(statements: readonly Statement[], depth: number): void {
    for (const statement of statements) {
      this.newLine(depth + 1);
      this.statement(statement, depth + 1);
    }
    this.newLine(depth);
    this.line += "}";
  }

  private statement(statement: Statement, depth: number): void {
    if ("site" in statement && statement.site) this.locate(statement.site);
    switch (statement.kind) {
      case "define": {
        const { isConst, identifier } = statement.local.attr;
        this.between(`${isConst ? "const " : ""}${identifier} = `, statement.value, ";");
        break;
      }
      case "evaluate":
        this.blockColumn = this.line.length;
        this.between("", statement.value, ";");
        break;
      case "return":
        this.between("return ", statement.value, ";");
        break;
      case "if":
        this.if(statement, depth);
        break;
      case "switch":
        this.between("switch (", statement.value, ") {");
        statement.cases.forEach((statements, i) => {
          this.newLine(depth + 1);
          this.line += `case ${i}: {`;
          this.body(statements, depth + 1);
        });
        this.body([], depth);
        break;
      case "while":
      case "do":
      case "block":
        if (statement.label) this.line += `${statement.label}: `;
        if (statement.kind === "while") this.between("while (", statement.test, ") ");
        this.line += statement.kind === "do" ? "do {" : "{";
        this.body(statement.body, depth);
        if (statement.kind === "do") this.between(" while (", statement.test, ");");
        break;
      default:
        this.line += statement.label ? `${statement.kind} ${statement.label};` : `${statement.kind};`;
    }
  }

  private if({ value, yes, no, site }: If, depth: number): void {
    this.between("if (", value, ") ");
    // A lone jump stays on the line, and so do the two ways to carry out one instruction.
    const isBrief = (arm: readonly Statement[]): boolean =>
      arm.length === 1 &&
      (arm[0].kind === "evaluate" ? arm[0].site === site : "label" in arm[0] && !("body" in arm[0]));
    if (isBrief(yes) && (no.length === 0 || isBrief(no))) {
      this.statement(yes[0], depth);
      if (no.length === 0) return;
      this.line += " else ";
      this.statement(no[0], depth);
      return;
    }
    this.line += "{";
    this.body(yes, depth);
    if (no.length === 0) return;
    const isChain = no.length === 1 && no[0].kind === "if";
    this.line += isChain ? " else " : " else {";
    if (isChain) this.statement(no[0], depth);
    else this.body(no, depth);
  }

  private between(before: string, expression: Expression, after: string): void {
    this.line += before;
    this.expression(expression);
    this.line += after;
  }

  private newLine(depth: number): void {
    this.lines.push(this.line);
    this.lineNumber++;
    this.line = INDENTS[Math.min(depth, INDENTS.length - 1)];
    this.blockColumn = -1;
  }

  private locate(site: Site | undefined): void {
    const [line, column] = [this.lineNumber, this.line.length + 1];
    const last = this.located.at(-1);
    if (last?.line === line && last.column === column) this.located.pop();
    this.located.push({ line, column, site });
    this.site = site;
  }
}
