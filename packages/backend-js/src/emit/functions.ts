/** Builds the tree of a function: its blocks' statements inside the loops and ifs that `structure` found. */
import { type Block, type Func, findLoops, type Loops, MAIN, paramsOf } from "@shapec/ir";
import type { FunctionKinds } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { nest } from "../tree/nest.ts";
import { prune } from "../tree/prune.ts";
import { BlockWriter } from "./blocks.ts";
import { isBrief, resuming, TURNS } from "./hot-loops.ts";
import { checkedInRounds, mayRetain } from "./safepoints.ts";
import { type Region, type Shape, structure } from "./structure.ts";
import { HOST, type Unit } from "./unit.ts";

export function functionTree(unit: Unit, fn: Func, kinds: FunctionKinds, name: string): js.FunctionTree {
  const loops = findLoops(fn);
  const writer = new BlockWriter(unit, fn, kinds, loops);
  const params = paramsOf(fn).map((param) => writer.localOf(param));
  const body = new Assembler(unit, fn, kinds, loops, writer).body();
  prune(body);
  nest(body);
  return { name, label: fn.label, site: { span: fn.span, inlinedAt: undefined }, params, body };
}

class Assembler {
  /** By block index. Those of a block that is never reached are none. */
  private readonly bodies: js.Statement[][];
  /** Counts the turns of loops, in a function whose cost a cache needs to know. */
  private readonly work: js.Local | undefined;
  private readonly shapes: Shape[] | undefined;
  private readonly rounds: ReadonlySet<Block>;
  private readonly labels = new Map<Region, string>();

  constructor(
    unit: Unit,
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    loops: Loops,
    private readonly writer: BlockWriter,
  ) {
    this.shapes = structure(fn, loops);
    // Whole rounds would overstate the work of a short loop.
    this.rounds = checkedInRounds(this.shapes && !unit.isMetered(fn) ? loops.all : [], kinds);
    this.work = unit.isMetered(fn) && loops.all.length > 0 ? js.variable("work") : undefined;
    this.bodies = fn.blocks.map((block) => {
      if (!kinds.reaches(block)) return [];
      const [body, loop, { work }] = [writer.bodyOf(block), loops.of(block), this];
      if ((loop ? !this.rounds.has(loop.header) : fn.name !== MAIN) && mayRetain(block, kinds))
        body.unshift(js.evaluate(unit.invoke("safepoint"), block.insts[0]));
      if (work && block.exit.edges.some(({ target }) => target.index <= block.index))
        body.unshift(js.define(work, js.infix(work, "+", js.literal(1))));
      if (work && block.exit.op === "return") body.unshift(js.evaluate(js.method(HOST, "work", [work], js.Does.Act)));
      return body;
    });
  }

  body(): js.Statement[] {
    const body = this.shapes ? this.statementsOf(this.shapes) : this.asSwitch();
    return this.work ? [js.define(this.work, js.ZERO), ...body] : body;
  }

  /** The last resort, for a graph that nests too deeply: the blocks as the cases of one switch. */
  private asSwitch(): js.Statement[] {
    const next = js.variable("next");
    const cases = this.fn.blocks.map((block) => {
      const out = [...this.bodies[block.index]];
      const arm = (into: js.Statement[], position: number): void => {
        const edge = block.exit.edges[position];
        if (!this.kinds.takes(block, edge)) return;
        this.writer.writeMoves(into, block, edge);
        into.push(js.define(next, js.literal(edge.target.index)), js.jump("continue"));
      };
      if (block.exit.op === "branch") this.branch(out, block, arm);
      else if (block.exit.op === "jump") arm(out, 0);
      return out;
    });
    return [js.define(next, js.ZERO), js.loop("while", js.TRUE, [js.select(next, cases)])];
  }

  private statementsOf(shapes: readonly Shape[], out: js.Statement[] = []): js.Statement[] {
    for (const shape of shapes) this.write(out, shape);
    return out;
  }

  private write(out: js.Statement[], shape: Shape): void {
    switch (shape.kind) {
      case "code":
        for (const statement of this.bodies[shape.block.index]) out.push(statement);
        break;
      case "pass":
        if (this.kinds.takes(shape.from, shape.edge)) this.writer.writeMoves(out, shape.from, shape.edge);
        break;
      case "if":
        this.writeIf(out, shape);
        break;
      case "break":
      case "continue":
        out.push(js.jump(shape.kind, shape.region.named ? this.labelOf(shape.region) : undefined));
        break;
      case "region":
        out.push(js.block(this.labelOf(shape), this.statementsOf(shape.body)));
        break;
      default:
        if (this.kinds.reaches(shape.header)) this.loop(out, shape);
    }
  }

  private writeIf(out: js.Statement[], { block, yes, no }: Shape & { kind: "if" }): void {
    this.branch(out, block, (into, position) => this.statementsOf(position === 0 ? yes : no, into));
  }

  /** Where kinds decide the branch, only the arm that is taken. */
  private branch(out: js.Statement[], block: Block, arm: (into: js.Statement[], position: number) => void): void {
    const { edges } = block.exit;
    const [yes, no] = [this.kinds.takes(block, edges[0]), this.kinds.takes(block, edges[1])];
    if (yes && no) {
      // A site of its own, so that the edges' assignments are not printed as if they were part of the test.
      const { span, inlinedAt } = block.exit;
      const statement = js.when(this.writer.conditionOf(block), [], [], { span, inlinedAt });
      arm(statement.body, 0);
      arm(statement.otherwise, 1);
      out.push(statement);
    } else if (yes || no) arm(out, yes ? 0 : 1);
  }

  private loop(out: js.Statement[], region: Region & { kind: "loop" }): void {
    const { header, isInnermost, isNested } = region;
    const label = region.named ? this.labelOf(region) : undefined;
    const loop = js.loop("while", js.TRUE, this.statementsOf(region.body), label);
    // Any call may be, or may hold, a path that never runs. So may the test of a flag.
    const mayBeCold = isInnermost && (js.effectsIn(loop.body) & js.Does.Call || this.writer.hasSplitParam(header));
    const conversions = mayBeCold ? this.writer.conversionsBefore(header) : [];
    if (this.rounds.has(header)) {
      const check = js.evaluate(js.method(HOST, "allocate", [js.literal(TURNS)], js.Does.Act), header.exit);
      out.push(resuming(loop, [check, ...conversions]));
    } else if (conversions.length > 0 && !isNested && !isBrief(header, this.kinds))
      out.push(resuming(loop, conversions));
    else {
      for (const conversion of conversions) out.push(conversion);
      out.push(loop);
    }
  }

  private labelOf(region: Region): string {
    const label = this.labels.get(region) ?? `${region.kind === "loop" ? "loop" : "block"}${this.labels.size + 1}`;
    this.labels.set(region, label);
    return label;
  }
}
