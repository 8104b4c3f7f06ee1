import {
  addParam,
  type Block,
  constant,
  type Edge,
  type Exit,
  type Func,
  type Hints,
  type Inst,
  isOpen,
  NONE,
  newBlock,
  newEdge,
  newExit,
  newFunction,
  newInst,
  type Operand,
} from "../graph/function.ts";
import { normalize, renumber } from "../graph/normalize.ts";
import { LAYOUT_OPS, type LayoutOp, NAMED_OPS, type NamedOp, PLAIN_OPS, type PlainOp } from "../graph/ops.ts";
import type { Span } from "../source/span.ts";
import { parseConstant, parseLayout } from "./parse-constant.ts";
import { isSymbolic } from "./print.ts";
import type { Scanner } from "./scanner.ts";

const VALUE = /%\w+/y;
const EXIT = /(?:jump|branch|return|fail)\b/y;
const HINT = /(?:pure|cacheable|nocache|inline|noinline|specialize|nospecialize)\b/y;
const HINTS: Readonly<Record<string, Hints>> = {
  pure: { pure: true },
  cacheable: { cacheable: true },
  nocache: { cacheable: false },
  inline: { inline: true },
  noinline: { inline: false },
  specialize: { specialize: true },
  nospecialize: { specialize: false },
};

/** Reads what follows `fn`, through the closing brace. */
export function parseFunction(scanner: Scanner): Func {
  const start = scanner.at;
  scanner.expect("@");
  const name = scanner.name();
  const span = scanner.spanFrom(start);
  scanner.expect("(");
  const params = scanner.list(")", () => valueName(scanner));
  const fn = newFunction(name, scanner.eatWord("label") ? scanner.string() : name, span);
  for (let hint = scanner.match(HINT); hint; hint = scanner.match(HINT)) fn.hints = { ...fn.hints, ...HINTS[hint] };
  // Files of the first release give a size, which a cache now chooses for itself.
  fn.memoized = scanner.eatWord("memo") && scanner.match(/\d{1,7}\b/y) !== "0";
  scanner.expect("{");
  scanner.endLine();
  new BodyParser(scanner, fn).parse(params);
  return fn;
}

interface Mention {
  readonly name: string;
  readonly span: Span;
}

function valueName(scanner: Scanner): Mention {
  const start = scanner.at;
  return { name: scanner.match(VALUE) ?? scanner.expected("a value such as `%0`"), span: scanner.spanFrom(start) };
}

class BodyParser {
  private readonly values = new Map<string, Operand>();
  private readonly blocks = new Map<string, Block>();
  /** Values and blocks that have been used but not yet defined, with their first use. */
  private readonly missing = new Map<string, Span>();

  constructor(
    private readonly scanner: Scanner,
    private readonly fn: Func,
  ) {}

  parse(params: readonly Mention[]): void {
    const { scanner, fn } = this;
    const entry = fn.blocks[0];
    this.blocks.set(scanner.name(), entry);
    this.parseBlock(entry, params);
    while (!scanner.eat("}")) {
      const start = scanner.at;
      const label = scanner.name();
      const block = this.block(label, scanner.spanFrom(start));
      if (!isOpen(block)) scanner.reject(`${label} is defined twice`, scanner.spanFrom(start));
      this.missing.delete(label);
      this.parseBlock(block, scanner.eat("(") ? scanner.list(")", () => valueName(scanner)) : []);
    }
    for (const [name, span] of this.missing) scanner.reject(`${name} is not defined`, span);
    normalize(fn);
    renumber(fn);
  }

  private parseBlock(block: Block, params: readonly Mention[]): void {
    const { scanner } = this;
    for (const param of params) this.define(param, addParam(this.fn, block, param.span));
    scanner.expect(":");
    scanner.endLine();
    while (scanner.sees("%")) {
      const result = valueName(scanner);
      scanner.expect("=");
      const inst = this.parseInst();
      this.define(result, inst);
      block.insts.push(inst);
      scanner.endLine();
    }
    block.exit = this.parseExit();
    scanner.endLine();
  }

  private parseInst(): Inst {
    const { scanner, fn } = this;
    const start = scanner.at;
    const op = scanner.name();
    if (Object.hasOwn(PLAIN_OPS, op)) {
      const args = scanner.atLineEnd ? [] : [this.operand()];
      while (scanner.eat(",")) args.push(this.operand());
      return newInst(fn, op as PlainOp, undefined, args, scanner.spanFrom(start));
    }
    if (Object.hasOwn(LAYOUT_OPS, op)) {
      return newInst(fn, op as LayoutOp, parseLayout(scanner), this.operands(), scanner.spanFrom(start));
    }
    if (!Object.hasOwn(NAMED_OPS, op)) scanner.reject(`there is no operation \`${op}\``, scanner.spanFrom(start));
    if (isSymbolic(op as NamedOp)) scanner.expect("@");
    return newInst(fn, op as NamedOp, scanner.name(), this.operands(), scanner.spanFrom(start));
  }

  private parseExit(): Exit {
    const { scanner } = this;
    const start = scanner.at;
    const op = (scanner.match(EXIT) ?? scanner.expected("an instruction or an exit")) as Exit["op"];
    const value = op === "jump" ? NONE : this.operand();
    const edges = op === "jump" ? [this.edge()] : [];
    while (op === "branch" && edges.length < 2) {
      scanner.expect(",");
      edges.push(this.edge());
    }
    return newExit(op, value, edges, scanner.spanFrom(start));
  }

  private edge(): Edge {
    const start = this.scanner.at;
    const target = this.block(this.scanner.name(), this.scanner.spanFrom(start));
    return newEdge(target, this.scanner.sees("(") ? this.operands() : []);
  }

  private block(label: string, span: Span): Block {
    let block = this.blocks.get(label);
    if (!block) {
      block = newBlock(this.fn);
      this.blocks.set(label, block);
      this.missing.set(label, span);
    }
    return block;
  }

  private operands(): Operand[] {
    this.scanner.expect("(");
    return this.scanner.list(")", () => this.operand());
  }

  private operand(): Operand {
    if (!this.scanner.sees("%")) return constant(parseConstant(this.scanner));
    const { name, span } = valueName(this.scanner);
    let value = this.values.get(name);
    if (!value) {
      // Stands in until the definition replaces it.
      value = newInst(this.fn, "array", undefined, [], span);
      this.values.set(name, value);
      this.missing.set(name, span);
    }
    return value;
  }

  private define({ name, span }: Mention, value: Operand): void {
    const earlier = this.values.get(name);
    if (earlier && !this.missing.delete(name)) this.scanner.reject(`${name} is defined twice`, span);
    if (earlier) earlier.replacement = value;
    this.values.set(name, value);
  }
}
