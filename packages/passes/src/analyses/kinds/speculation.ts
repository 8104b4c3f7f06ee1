/**
 * Where nothing proves the kinds of the values that a loop works on, tests once that they are what their uses suggest.
 *
 *   %1 = method get(%0, "rate")             %1 = method get(%0, "rate")
 *   ... a loop that uses %1        =>       %2 = builtin .narrow(%1, "number")
 *                                           branch is_none(%2): the rest as it was, or else the rest with %2 for %1
 *
 * "The rest" is all that the test dominates, so no value of either copy is used outside it. Sound whatever is guessed,
 * because `.narrow` gives the very value or None, and both copies are the same code. An array is tested only where that
 * happens once, as a test reads all of it.
 */

import {
  type Block,
  Builder,
  cloneBlocks,
  constant,
  copyFunction,
  Dominators,
  type Exit,
  type Func,
  findLoops,
  forEachUse,
  type Global,
  type Inst,
  type Loop,
  type Module,
  newBlock,
  normalize,
  type Operand,
  partsOf,
  sizeOf,
} from "@shapec/ir";
import { edgeTaken } from "../behaviour.ts";
import { Guesser, isUnproven } from "./evidence.ts";
import { isOnly, K } from "./fact.ts";
import { inferKinds } from "./infer.ts";
import type { Given } from "./literals.ts";
import type { Kinds } from "./plan.ts";
import { growthAllowedIn } from "./versions.ts";

/** All copies together may have this many instructions, besides a share of the module's. */
const FREE_GROWTH = 3000;
/** V8 does not optimize a function that is much larger. */
const MAX_SIZE = 2000;

/** Values by id, with their forms, to test before the loop or the call that starts in this block. */
interface TestSite {
  readonly block: number;
  readonly position: number;
  readonly forms: Map<number, string>;
}

/**
 * Runs `use` on the kinds of the module with its tests in place, and then takes them out again. It also gets the blocks
 * that run only after a test has failed. The other arguments are those of `inferKinds`.
 */
export function withSpeculation<T>(
  module: Module,
  entries: ReadonlyMap<Func, readonly Given[]> | undefined,
  exposed: ReadonlySet<Func> | undefined,
  use: (kinds: Kinds, fallbacks: ReadonlySet<Block>) => T,
): T {
  const kinds = inferKinds(module, entries, exposed);
  const guesser = new Guesser(module, kinds);
  const planned = [...kinds.functions.keys()].flatMap((fn) => {
    const sites = hasUnproven(fn, kinds) && sizeOf(fn) < MAX_SIZE ? sitesIn(fn, kinds, guesser) : [];
    return sites.length > 0 ? [{ fn, sites, original: { ...fn } }] : [];
  });
  const fallbacks = new Set<Block>();
  if (planned.length === 0) return use(kinds, fallbacks);
  let budget = FREE_GROWTH + growthAllowedIn(module);
  let relaxed: Global[] = [];
  try {
    for (const { fn, sites } of planned) {
      const before = sizeOf(fn);
      fn.blocks = copyFunction(fn).blocks;
      addTests(fn, sites, Math.min(MAX_SIZE, before + budget), fallbacks);
      budget -= sizeOf(fn) - before;
    }
    // An immutable variable is set in one place, and these are now set in each copy.
    relaxed = immutablesSetIn(module, fallbacks);
    for (const global of relaxed) module.globals.set(global.name, { ...global, mutable: true });
    return use(inferKinds(module, entries, exposed), fallbacks);
  } finally {
    for (const global of relaxed) module.globals.set(global.name, global);
    for (const { fn, original } of planned) Object.assign(fn, original);
  }
}

function immutablesSetIn({ globals }: Module, blocks: Iterable<Block>): Global[] {
  const insts = [...blocks].flatMap((block) => block.insts);
  return insts
    .flatMap(({ op, attr }) => (op === "set_global" && globals.get(attr)) || [])
    .filter(({ mutable }) => !mutable);
}

function hasUnproven(fn: Func, kinds: Kinds): boolean {
  for (const version of kinds.versionsOf(fn)) {
    for (let id = 0; id < fn.valueCount; id++) {
      const fact = version.factOf(id);
      if (fact && isUnproven(fact)) return true;
    }
  }
  return false;
}

/** Each value is tested before the outermost loop that uses it without defining it, or before a call that happens once. */
function sitesIn(fn: Func, kinds: Kinds, guesser: Guesser): TestSite[] {
  const loops = findLoops(fn);
  const dominators = new Dominators(fn);
  const homes = homesIn(fn);
  const sites = new Map<Loop | Operand, TestSite>();
  const guesses = new Map<Operand, string | undefined>();
  const note = (value: Operand, key: Loop | Operand, block: Block, position: number): void => {
    const fact = kinds
      .versionsOf(fn)
      .map((version) => version.of(value))
      .find((each) => isUnproven(each));
    if (!fact || isMadeHere(value) || sites.get(key)?.forms.has(value.id)) return;
    if (!guesses.has(value)) guesses.set(value, guesser.formOf(fn, value, fact));
    let form = guesses.get(value);
    if (form?.startsWith("[") && fact.kinds & K.Series && isOnly(fact, K.List | K.None))
      form = form === "[int]" ? undefined : "series";
    if (!form || (form.startsWith("[") && !kinds.runsOnce(fn, block))) return;
    if (!sites.has(key)) sites.set(key, { block: block.index, position, forms: new Map() });
    sites.get(key)?.forms.set(value.id, form);
  };
  const noteIn = (value: Operand, innermost: Loop | undefined): void => {
    let outermost: Loop | undefined;
    const home = value.op === "const" ? Infinity : homes[value.id].block.index;
    for (let loop = innermost; loop && home < loop.header.index; loop = loop.parent) outermost = loop;
    const before = outermost && fn.blocks[dominators.parent[outermost.header.index]];
    if (outermost && before && home <= before.index) note(value, outermost, before, before.insts.length);
  };
  for (const block of fn.blocks) {
    const loop = loops.of(block);
    if (loop) forEachUse(block, (value) => noteIn(value, loop));
    for (const { target, args } of block.exit.edges) {
      const entered = target.index > block.index ? loops.of(target) : undefined;
      if (entered?.header === target) for (const arg of args) noteIn(arg, entered);
    }
    for (const [position, inst] of kinds.runsOnce(fn, block) ? block.insts.entries() : []) {
      if (inst.op === "call") for (const arg of inst.args) if (arg.op !== "const") note(arg, inst, block, position);
    }
  }
  return [...sites.values()]
    .map((site) => earliest(site, homes, (block) => loops.of(fn.blocks[block])))
    .sort((a, b) => a.block - b.block || a.position - b.position);
}

/** Such an array holds what the code stores in it, and each copy of that code may store its own. */
function isMadeHere({ op, attr }: Operand): boolean {
  return op === "array" || (op === "builtin" && /filled$/.test(attr));
}

interface Home {
  readonly value: Operand;
  readonly block: Block;
  /** Of the instruction that follows the definition. */
  readonly position: number;
}

function homesIn({ blocks, valueCount }: Func): Home[] {
  const homes = new Array<Home>(valueCount);
  for (const block of blocks) {
    for (const value of block.params) homes[value.id] = { value, block, position: 0 };
    for (const [i, value] of block.insts.entries()) homes[value.id] = { value, block, position: i + 1 };
  }
  return homes;
}

/** Moves the test up to the last of the definitions, so that each copy makes the arrays that it works on. */
function earliest(site: TestSite, homes: readonly Home[], loopOf: (block: number) => Loop | undefined): TestSite {
  const { block, position } = Array.from(site.forms.keys(), (id) => homes[id]).reduce((last, home) =>
    (home.block.index - last.block.index || home.position - last.position) > 0 ? home : last,
  );
  return loopOf(block.index) === loopOf(site.block) ? { ...site, block: block.index, position } : site;
}

/** The code that is there becomes the copy behind the tests, so that later sites are tested only in that one. */
function addTests(fn: Func, sites: readonly TestSite[], maxSize: number, fallbacks: Set<Block>): void {
  const homes = homesIn(fn);
  const places = sites.map(
    ({ block, position }): Inst | Exit => fn.blocks[block].insts[position] ?? fn.blocks[block].exit,
  );
  const tested = new Map<Operand, Block>();
  for (const [i, site] of sites.entries()) {
    const place = places[i];
    const block = fn.blocks.find(({ insts, exit }) => exit === place || insts.includes(place as Inst));
    if (!block) continue;
    const dominators = new Dominators(fn);
    const isTested = (value: Operand): boolean =>
      tested.has(value) && dominators.dominates((tested.get(value) as Block).index, block.index);
    const forms = new Map<Operand, string>();
    for (const [at, later] of sites.entries()) {
      for (const [id, form] of at === i || (at > i && places[at] === place) ? later.forms : []) {
        if (!isTested(homes[id].value)) forms.set(homes[id].value, form);
      }
    }
    const below = fn.blocks.filter(({ index }) => index > block.index && dominators.dominates(block.index, index));
    const size = [block, ...below].reduce((sum, { insts }) => sum + insts.length + 1, 0);
    if (forms.size === 0 || site.forms.size === 0 || sizeOf(fn) + size > maxSize) continue;

    const rest = newBlock(fn);
    const position = block.insts.indexOf(place as Inst);
    rest.insts = position < 0 ? [] : block.insts.splice(position);
    rest.exit = block.exit;
    const { blocks } = cloneBlocks(fn, [rest, ...below], { args: [] }, edgeTaken);
    for (const copy of blocks) {
      fallbacks.add(copy);
      // The arrays that start from one constant are of one class.
      replaceIn(copy, (value) => (value.op === "const" && partsOf(value.attr) ? constant(value.attr) : value));
    }
    const narrowed = test(fn, block, forms, rest, blocks[0]);
    for (const each of [rest, ...below]) replaceIn(each, (value) => narrowed.get(value) ?? value);
    for (const value of forms.keys()) tested.set(value, rest);
    normalize(fn);
  }
}

/** Ends the block with the tests, and gives what stands for each value once it has passed. */
function test(
  fn: Func,
  start: Block,
  forms: ReadonlyMap<Operand, string>,
  passed: Block,
  failed: Block,
): Map<Operand, Operand> {
  const builder = new Builder(fn);
  const narrowed = new Map<Operand, Operand>();
  builder.block = start;
  for (const [value, form] of forms) {
    const inst = builder.named("builtin", ".narrow", [value, constant(form)], value.span);
    inst.name = value.name;
    narrowed.set(value, inst);
    const next = builder.newBlock();
    builder.branch(builder.op("is_none", [inst], value.span), failed, next, value.span);
    builder.block = next;
  }
  builder.jump(passed, [], passed.exit.span);
  return narrowed;
}

function replaceIn({ insts, exit }: Block, replace: (value: Operand) => Operand): void {
  for (const inst of insts) inst.args = inst.args.map(replace);
  exit.value = replace(exit.value);
  for (const edge of exit.edges) edge.args = edge.args.map(replace);
}
