/**
 * Says where a loop of generated code works on boxed `number`s, and why. It changes nothing, and does nothing unless
 * remarks are read.
 *
 *   for i in 0..n { xs[i] = xs[i] * 0.5; log.send(xs) }     keeps the elements of `xs` boxed in this loop: `send` needs boxes
 */
import {
  type Block,
  type Func,
  findLoops,
  type Inst,
  type Loop,
  type Module,
  OPS,
  type Operand,
  paramsOf,
} from "@shapec/ir";
import { isUnproven } from "../analyses/kinds/evidence.ts";
import { type FunctionKinds, isOnly, K, type KindFact, type Kinds, withSpeculation } from "../analyses/kinds/index.ts";
import type { ModulePass, PassContext } from "../api/pass.ts";

interface Finding {
  readonly fn: Func;
  readonly inst: Inst;
  readonly message: string;
}

export const explainBoxes: ModulePass = {
  name: "explain-boxes",
  description: "remarks on the loops whose arithmetic works on boxed numbers",
  runOnModule(module: Module, context: PassContext): void {
    const { remarks } = context;
    if (!remarks) return;
    // An export's arguments are converted to their declared types, which are not known here.
    const entries = new Map(
      [...module.functions.values()]
        .filter(({ exported }) => exported)
        .map((fn) => [fn, paramsOf(fn).map(() => ({ kinds: 0 }))]),
    );
    for (const { fn, inst, message } of withSpeculation(module, entries, undefined, findingsIn))
      context.edit(fn, () => remarks.missed(inst.span, message));
  },
};

function findingsIn(kinds: Kinds, fallbacks: ReadonlySet<Block>): Finding[] {
  const findings: Finding[] = [];
  for (const [fn, versions] of likelyVersions(kinds, fallbacks)) {
    const loops = findLoops(fn);
    const explained = new Set<Loop>();
    for (const block of fn.blocks) {
      const loop = loops.of(block);
      if (!loop || fallbacks.has(block)) continue;
      for (const inst of block.insts) {
        const message = explained.has(loop)
          ? undefined
          : versions.map((version) => whyBoxed(inst, version, kinds)).find(Boolean);
        if (!message) continue;
        explained.add(loop);
        findings.push({ fn, inst, message });
      }
    }
  }
  return findings;
}

/** Leaves out the versions that are only called once a test of kinds has failed. */
function likelyVersions(kinds: Kinds, fallbacks: ReadonlySet<Block>): Map<Func, FunctionKinds[]> {
  const calls = (version: FunctionKinds, blocks: readonly Block[]): FunctionKinds[] =>
    blocks.flatMap(({ insts }) => insts.flatMap((inst) => version.planOf(inst)?.callee ?? []));
  const all = [...kinds.functions.keys()].flatMap((fn) => kinds.versionsOf(fn));
  const called = new Set(all.flatMap((version) => calls(version, version.fn.blocks)));
  const likely = new Set(all.filter((version) => !called.has(version)));
  const byFunction = new Map<Func, FunctionKinds[]>();
  for (const version of likely) {
    const { fn } = version;
    byFunction.set(fn, [...(byFunction.get(fn) ?? []), version]);
    for (const callee of calls(
      version,
      fn.blocks.filter((block) => !fallbacks.has(block)),
    ))
      likely.add(callee);
  }
  return byFunction;
}

function whyBoxed(inst: Inst, version: FunctionKinds, kinds: Kinds): string | undefined {
  const plan = OPS[inst.op].operator ? version.planOf(inst) : undefined;
  if (!plan) return undefined;
  const isOnFloats =
    OPS[inst.op].typed === "number" || inst.args.some((arg) => (version.of(arg).kinds & K.Real) === K.Float);
  for (const operand of inst.args) {
    if (operand.op === "const") continue;
    const place = (operand.op === "param" ? undefined : version.planOf(operand)?.source) ?? version.of(operand);
    if (!(place.kinds & K.Float) || place.unboxed) continue;
    const reason = reasonFor(place, operand, isOnFloats, kinds);
    if (reason) return `keeps ${subjectOf(operand)} boxed in this loop: ${reason}`;
  }
  return undefined;
}

function reasonFor(place: KindFact, operand: Operand, isOnFloats: boolean, kinds: Kinds): string | undefined {
  if (isUnproven(place)) return "nothing proves what kind of value arrives, and it cannot be tested before the loop";
  if (!(place.kinds & K.Int)) {
    const cause = kinds.exposerOf(place);
    if (!cause) return "it meets a value of which nothing is known";
    const name = typeof cause.attr === "string" ? cause.attr.replace(/^\./, "").replace(".", "::") : cause.op;
    return `\`${name}\` on line ${lineOf(cause)} needs boxes`;
  }
  // An int that might overflow is no box until it does.
  const isStored = operand.op === "index" || operand.op === "item" || operand.op === "field";
  return isOnFloats && isStored && isOnly(place, K.Real | K.None)
    ? "both ints and numbers may be there, and the difference can show"
    : undefined;
}

function lineOf({ span }: Inst): number {
  return span.file.position(span.start).line;
}

function subjectOf({ op, attr, args, name }: Operand): string {
  if (op === "field") return `the field \`${attr}\``;
  if (op !== "index" && op !== "item") return name ? `\`${name}\`` : "a number";
  const list = args[0].op === "items" ? args[0].args[0] : args[0];
  return list.name ? `the elements of \`${list.name}\`` : "an array's elements";
}
