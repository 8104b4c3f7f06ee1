/** Builds the tree of a function: its blocks' statements, with what their loops need, inside its loops and ifs. */
import {
  type Block,
  type Edge,
  type Func,
  findLoops,
  type Loop,
  type Loops,
  MAIN,
  paramsOf,
  scratch,
} from "@shapec/ir";
import type { FunctionKinds } from "@shapec/passes";
import * as js from "../tree/index.ts";
import { nest } from "../tree/nest.ts";
import { prune } from "../tree/prune.ts";
import { BlockWriter } from "./blocks.ts";
import { isBrief, resuming, TURNS } from "./hot-loops.ts";
import { mayRetain } from "./safepoints.ts";
import { type Contents, writeAsSwitch, writeStructured } from "./structure.ts";
import { HOST, type Unit } from "./unit.ts";

export function functionTree(unit: Unit, fn: Func, kinds: FunctionKinds, name: string): js.FunctionTree {
  const { lent } = scratch;
  try {
    const loops = findLoops(fn);
    const writer = new BlockWriter(unit, fn, kinds, loops);
    const params = paramsOf(fn).map((param) => writer.operands.localOf(param));
    const body = prune(new Assembler(unit, fn, kinds, loops, writer).body());
    nest(body);
    return { name, label: fn.label, site: { span: fn.span, inlinedAt: undefined }, params, body };
  } finally {
    scratch.lent = lent;
  }
}

/** What a loop is, as bits. */
const Is = { Outer: 1, CheckedInRounds: 2 } as const;

class Assembler implements Contents {
  readonly out: js.StatementStack;
  /** Counts the turns of loops, in a function whose cost a cache needs to know. */
  private readonly work: js.Local | undefined;
  /** By the index of the header. */
  private readonly traits: Int32Array;

  constructor(
    private readonly unit: Unit,
    private readonly fn: Func,
    private readonly kinds: FunctionKinds,
    private readonly loops: Loops,
    private readonly writer: BlockWriter,
  ) {
    const isMetered = loops.all.length > 0 && unit.isMetered(fn);
    this.out = unit.statements;
    this.work = isMetered ? js.variable("work") : undefined;
    this.traits = scratch.ints(fn.blocks.length);
    for (const { parent } of loops.all) if (parent) this.traits[parent.header.index] = Is.Outer;
    // An innermost loop is checked between rounds of turns, since a call that has ever run keeps V8 from moving anything
    // out of a loop. But whole rounds would overstate the work of a short loop.
    for (const { header, blocks } of loops.all) {
      if (isMetered || this.traits[header.index] & Is.Outer) continue;
      if (blocks.some((block) => kinds.reaches(block) && mayRetain(block, kinds)))
        this.traits[header.index] = Is.CheckedInRounds;
    }
  }

  body(): js.Statement[] {
    const { fn, kinds, out, work } = this;
    const start = out.height;
    this.writer.translate();
    const end = out.height;
    if (work) out.push(js.define(work, js.ZERO));
    if (!writeStructured(fn, kinds, this.loops, this)) {
      this.traits.fill(0);
      writeAsSwitch(fn, kinds, this);
    }
    const body = out.take(end);
    out.drop(start);
    return body;
  }

  writeBlock(block: Block): void {
    const { out, work, kinds } = this;
    if (!kinds.reaches(block)) return;
    if (work && block.exit.op === "return") out.push(js.evaluate(js.method(HOST, "work", js.Does.Act, work)));
    if (work && block.exit.edges.some(({ target }) => target.index <= block.index))
      out.push(js.define(work, js.infix(work, "+", js.literal(1))));
    const loop = this.loops.of(block);
    const needsChecks = loop ? !(this.traits[loop.header.index] & Is.CheckedInRounds) : this.fn.name !== MAIN;
    if (needsChecks && mayRetain(block, kinds)) out.push(js.evaluate(this.unit.invoke("safepoint"), block.insts[0]));
    this.writer.writeBody(block);
  }

  writeMoves(from: Block, edge: Edge): void {
    this.writer.writeMoves(from, edge);
  }

  conditionOf(block: Block): js.Expression {
    return this.writer.conditionOf(block);
  }

  writeLoop({ header, parent }: Loop, loop: js.Statement): void {
    const { out, writer } = this;
    const [traits, start] = [this.traits[header.index], out.height];
    if (traits & Is.CheckedInRounds)
      out.push(js.evaluate(js.method(HOST, "allocate", js.Does.Act, js.literal(TURNS)), header.exit));
    // Any call may be, or may hold, a path that never runs. So may the test of a flag.
    if (!(traits & Is.Outer) && (js.effectsIn(loop.body) & js.Does.Call || writer.hasSplitParam(header)))
      writer.writeConversions(header);
    const resumes = traits & Is.CheckedInRounds || (out.height > start && !parent && !isBrief(header, this.kinds));
    out.push(resumes ? resuming(loop, out.take(start)) : loop);
  }
}
