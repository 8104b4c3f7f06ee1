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
  return { name, site: { label: fn.label, span: fn.span, inlinedAt: undefined }, params, body };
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
      const site = writer.siteOf(block.insts[0] ?? block.exit);
      if ((loop ? !this.rounds.has(loop.header) : fn.name !== MAIN) && mayRetain(block, kinds))
        body.unshift(js.evaluate(unit.invoke("safepoint"), site));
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
      const arms = block.exit.edges.map((edge): js.Statement[] => [
        ...this.statementsOf([{ kind: "pass", from: block, edge }]),
        js.define(next, js.literal(edge.target.index)),
        { kind: "continue", label: undefined },
      ]);
      return [...this.bodies[block.index], ...(arms.length === 2 ? this.branch(block, (i) => arms[i]) : arms.flat())];
    });
    const body: js.Statement[] = [{ kind: "switch", value: next, site: undefined, cases }];
    return [js.define(next, js.ZERO), { kind: "while", label: undefined, site: undefined, test: js.TRUE, body }];
  }

  private statementsOf(shapes: readonly Shape[]): js.Statement[] {
    const statements: js.Statement[] = [];
    for (const shape of shapes) for (const statement of this.statementsFor(shape)) statements.push(statement);
    return statements;
  }

  private statementsFor(shape: Shape): js.Statement[] {
    switch (shape.kind) {
      case "code":
        return this.bodies[shape.block.index];
      case "pass":
        return this.kinds.takes(shape.edge) ? this.writer.movesOf(shape.from, shape.edge) : [];
      case "if":
        return this.branch(shape.block, (i) => this.statementsOf(i === 0 ? shape.yes : shape.no));
      case "break":
      case "continue":
        return [{ kind: shape.kind, label: shape.region.named ? this.labelOf(shape.region) : undefined }];
      case "region":
        return [{ kind: "block", label: this.labelOf(shape), body: this.statementsOf(shape.body) }];
      default:
        return this.loop(shape);
    }
  }

  /** Where kinds decide the branch, only the arm that is taken. */
  private branch(block: Block, arm: (position: number) => js.Statement[]): js.Statement[] {
    const [yes, no] = block.exit.edges.map((edge) => this.kinds.takes(edge));
    if (!yes || !no) return yes || no ? arm(yes ? 0 : 1) : [];
    return [js.when(this.writer.conditionOf(block), arm(0), arm(1), this.writer.siteOf(block.exit))];
  }

  private loop(region: Region & { kind: "loop" }): js.Statement[] {
    const { header, isInnermost, isNested } = region;
    if (!this.kinds.reaches(header)) return [];
    const label = region.named ? this.labelOf(region) : undefined;
    const body = this.statementsOf(region.body);
    const loop: js.Loop = { kind: "while", label, site: undefined, test: js.TRUE, body };
    // Any call may be, or may hold, a path that never runs. So may the test of a flag.
    const mayBeCold = js.effectsIn(body) & js.Does.Call || this.writer.hasSplitParam(header);
    const conversions = isInnermost && mayBeCold ? this.writer.conversionsBefore(header) : [];
    if (this.rounds.has(header)) {
      return [
        resuming(loop, [
          js.evaluate(js.method(HOST, "allocate", [js.literal(TURNS)], js.Does.Act), this.writer.siteOf(header.exit)),
          ...conversions,
        ]),
      ];
    }
    const resumes = conversions.length > 0 && !isNested && !isBrief(header, this.kinds);
    return resumes ? [resuming(loop, conversions)] : [...conversions, loop];
  }

  private labelOf(region: Region): string {
    const label = this.labels.get(region) ?? `${region.kind === "loop" ? "loop" : "block"}${this.labels.size + 1}`;
    this.labels.set(region, label);
    return label;
  }
}
