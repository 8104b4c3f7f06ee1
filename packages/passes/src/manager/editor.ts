/** The editor counts rewrites against the fuel, and gathers a function's edits until they are swept up together. */

import {
  addParam,
  appended,
  type Block,
  type Clone,
  type CloneOptions,
  type Const,
  cloneBlocks,
  constant,
  type Exit,
  Float,
  type Func,
  type Inst,
  NONE,
  newBlock,
  newEdge,
  newExit,
  newFunction,
  newInst,
  normalize,
  type Operand,
  type Param,
  type PlainOp,
  removeReplaced,
  resolve,
  type Span,
  SsaUpdater,
} from "@shapec/ir";
import { edgeTaken } from "../analyses/behaviour.ts";
import { dominators, edgesInto } from "../analyses/flow-graph.ts";
import type { Editor, Inserter, ParamChange } from "../api/editor.ts";
import type { PassContext } from "../api/pass.ts";
import { changeParams, expectOnlyCalled } from "./parameters.ts";

/** A function that is being edited, with the edits that wait for the next sweep. */
export class Draft {
  hasEdits = false;
  /** Whether any edit may give a pass something new to do. */
  isDirty = false;
  /** Whether an edit since the last sweep may have changed the blocks or their edges. */
  mayBeReshaped = false;
  /** By the instruction that they go before. */
  insertions: Map<Inst, Inst[]> | undefined = undefined;
  redirections: Map<Operand, Redirection> | undefined = undefined;

  constructor(public fn: Func) {}

  /** One that has been swept can serve for the next function. */
  reuse(fn: Func): Draft {
    this.fn = fn;
    this.hasEdits = this.isDirty = this.mayBeReshaped = false;
    return this;
  }
}

interface Redirection {
  readonly replacement: Operand;
  /** The ids of the instructions that keep the old value: from the first, up to the second. */
  readonly spared: readonly [number, number];
}

/** The rewrite whose `change` is running. */
interface OpenRewrite {
  readonly isTidying: boolean;
  /** Its function's `valueCount` when it began. */
  readonly firstId: number;
}

interface EditListener {
  functionChanged(fn: Func, isReshaped: boolean): void;
  /** A function was added or removed. */
  functionsChanged(): void;
}

/** Its methods are arrows, so that a pass may take it apart. */
export class ModuleEditor implements Editor {
  /** The rewrites that may still be made. */
  fuel = Infinity;
  rewrites = 0;
  draft: Draft | undefined = undefined;
  /** A plugin may change an edge directly after any edit. */
  distrustsEdits = false;
  private open: OpenRewrite | undefined = undefined;
  /** What is known of a function is kept by its name, so no other may get the name of one that was removed. */
  private readonly retired = new Set<string>();

  constructor(
    private readonly context: Pick<PassContext, "module" | "analyses" | "edit">,
    private readonly listener: EditListener,
  ) {}

  readonly rewrite = (change?: () => void): boolean =>
    typeof change === "function" ? this.together(change, false) : this.spend(false);

  readonly tidy = (change: () => void): boolean => this.together(change, true);

  readonly replace = (value: Operand, replacement: Operand): boolean => {
    if (value.op === "const") throw new Error("a constant cannot be replaced: change the instruction that uses it");
    if (resolve(replacement) === value) throw new Error("a value cannot be replaced by itself");
    if (!this.spend(false, false)) return false;
    value.replacement = replacement;
    return true;
  };

  readonly replaceUses = (value: Operand, replacement: Operand): boolean => {
    const draft = this.drafted("replaceUses");
    if (!this.spend(false, false)) return false;
    const { valueCount } = draft.fn;
    draft.redirections ??= new Map();
    draft.redirections.set(value, { replacement, spared: [this.open?.firstId ?? valueCount, valueCount] });
    return true;
  };

  readonly remove = (value: Operand): boolean => this.replace(value, NONE);

  readonly setExit: Editor["setExit"] = (block, { op, value = NONE, edges = [], span, inlinedAt }) => {
    if (!this.spend(false)) return false;
    const old = block.exit;
    const copies = edges.map(({ target, args }) => newEdge(target, copyOf(args)));
    block.exit = newExit(op, value, copies, span ?? old.span);
    block.exit.inlinedAt = span ? inlinedAt : old.inlinedAt;
    return true;
  };

  readonly removeFunction = (fn: Func): boolean => {
    if (!this.spend(false)) return false;
    this.context.module.functions.delete(fn.name);
    this.retired.add(fn.name);
    this.listener.functionsChanged();
    return true;
  };

  readonly setCache = (memoized: boolean): boolean => {
    const { fn } = this.drafted("setCache");
    if (!this.spend(false)) return false;
    fn.memoized = memoized;
    return true;
  };

  readonly changeParams = (changes: ReadonlyMap<Func, ParamChange>): Func[] => {
    for (const fn of changes.keys()) expectOnlyCalled(fn, this.context);
    this.sweep();
    const allowed = new Map([...changes].filter(() => this.spend(false)));
    if (allowed.size === 0) return [];
    const outer = this.open;
    this.open ??= { isTidying: false, firstId: 0 };
    changeParams(allowed, this.context, this, (isTidying) => {
      const draft = this.drafted("changeParams");
      draft.hasEdits = true;
      draft.isDirty ||= !isTidying;
    });
    this.open = outer;
    return [...allowed.keys()];
  };

  readonly before = (inst: Inst): Inserter => new Insertion(this.adding("before"), inst, undefined);

  readonly atEnd = (block: Block, origin: Operand | Exit): Inserter =>
    new Insertion(this.adding("atEnd"), origin, block);

  readonly addBlock = (): Block => newBlock(this.adding("addBlock").fn);

  readonly addParam = (block: Block, span: Span, name?: string): Param =>
    addParam(this.adding("addParam").fn, block, span, name);

  readonly cloneBlocks = (blocks: readonly Block[], options: CloneOptions): Clone => {
    const { fn, insertions, redirections } = this.adding("cloneBlocks");
    // Edits that are still waiting would not reach the copy.
    if ((insertions || redirections) && fn.blocks.includes(blocks[0])) this.sweep();
    return cloneBlocks(fn, blocks, options, edgeTaken);
  };

  readonly variable: Editor["variable"] = (origin, definitions) => {
    const { fn } = this.adding("variable");
    const { analyses } = this.context;
    return new SsaUpdater(fn, origin, definitions, analyses.of(edgesInto, fn), analyses.of(dominators, fn));
  };

  readonly addFunction = (name: string, label: string, span: Span): Func => {
    this.expectOpen("addFunction");
    const { functions } = this.context.module;
    let unique = name;
    for (let n = 2; functions.has(unique) || this.retired.has(unique); n++) unique = `${name}.${n}`;
    const fn = newFunction(unique, label, span);
    fn.blocks[0].index = 0;
    functions.set(unique, fn);
    this.listener.functionsChanged();
    return fn;
  };

  readonly sweep = (): void => {
    const { draft } = this;
    if (!draft?.hasEdits) return;
    const { fn, insertions, redirections } = draft;
    const isReshaped = draft.mayBeReshaped || this.distrustsEdits;
    if (insertions || redirections) {
      const blocks = isReshaped ? [...reachableBlocks(fn)] : fn.blocks;
      for (const block of blocks) {
        if (insertions) block.insts = block.insts.flatMap((inst) => withInsertions(inst, insertions));
        if (redirections) redirect(block, redirections);
      }
      draft.insertions = draft.redirections = undefined;
    }
    if (isReshaped) normalize(fn);
    else removeReplaced(fn);
    // A rewrite that is still open may go on to change the function directly.
    draft.hasEdits = draft.mayBeReshaped = this.open !== undefined;
    this.listener.functionChanged(fn, isReshaped);
  };

  readonly constant = constant;

  readonly number = (value: number): Const => constant(new Float(value));

  /** Returns false when the fuel has run out. */
  private spend(isTidying: boolean, mayReshape = true): boolean {
    const { draft, open } = this;
    if (!open) {
      if (this.fuel <= 0) return false;
      this.fuel--;
      this.rewrites++;
    }
    if (draft) {
      draft.hasEdits = true;
      draft.mayBeReshaped ||= mayReshape;
      draft.isDirty ||= !(open?.isTidying ?? isTidying);
    }
    return true;
  }

  private together(change: () => void, isTidying: boolean): boolean {
    if (!this.spend(isTidying)) return false;
    const outer = this.open;
    this.open ??= { isTidying, firstId: this.draft?.fn.valueCount ?? 0 };
    change();
    this.open = outer;
    return true;
  }

  private drafted(method: string): Draft {
    if (this.draft) return this.draft;
    throw new Error(
      `\`editor.${method}\` needs a function to edit: call it inside \`context.edit(fn, () => { ... })\``,
    );
  }

  private expectOpen(method: string): void {
    if (this.open) return;
    throw new Error(`\`editor.${method}\` is one step of a change: call it inside \`editor.rewrite(() => { ... })\``);
  }

  private adding(method: string): Draft {
    this.expectOpen(method);
    this.spend(false);
    return this.drafted(method);
  }
}

class Insertion implements Inserter {
  constructor(
    private readonly draft: Draft,
    private readonly origin: Operand | Exit,
    /** Without one, it inserts before `origin`. */
    private readonly block: Block | undefined,
  ) {}

  readonly insert = (op: Inst["op"], second: Inst["attr"] | readonly Operand[], third?: readonly Operand[]): Inst => {
    const { draft, origin, block } = this;
    const args = third ?? (second as readonly Operand[]);
    // The verifier matches the attribute to the op.
    const made = newInst(draft.fn, op as PlainOp, (third && second) as undefined, copyOf(args), origin.span);
    made.inlinedAt = origin.inlinedAt;
    // A pass may be holding the list of a block that is in the function already.
    if (block && block.index >= 0) block.insts.push(made);
    else if (block) block.insts = appended(block.insts, made);
    else {
      draft.insertions ??= new Map();
      draft.insertions.set(origin as Inst, appended(draft.insertions.get(origin as Inst), made));
    }
    return made;
  };
}

/** Sweeping changes these lists in place, so no two may be one. */
function copyOf(operands: readonly Operand[]): Operand[] {
  return operands.map((operand) => operand);
}

/** `fn.blocks` lacks those that were added since the last sweep. */
export function reachableBlocks(fn: Func): Set<Block> {
  const blocks = new Set([fn.blocks[0]]);
  for (const { exit } of blocks) for (const { target } of exit.edges) blocks.add(target);
  return blocks;
}

function withInsertions(inst: Inst, insertions: ReadonlyMap<Inst, readonly Inst[]>): Inst | Inst[] {
  const inserted = insertions.get(inst);
  return inserted ? [...inserted.flatMap((each) => withInsertions(each, insertions)), inst] : inst;
}

type Redirections = ReadonlyMap<Operand, Redirection>;

function redirect({ insts, exit }: Block, all: Redirections): void {
  for (const inst of insts)
    for (let i = 0; i < inst.args.length; i++) inst.args[i] = redirected(inst.args[i], all, inst);
  for (const { args } of exit.edges) for (let i = 0; i < args.length; i++) args[i] = redirected(args[i], all);
  exit.value = redirected(exit.value, all);
}

function redirected(operand: Operand, all: Redirections, user?: Inst): Operand {
  const found = all.get(resolve(operand));
  if (!found || user === found.replacement) return operand;
  return user && user.id >= found.spared[0] && user.id < found.spared[1] ? operand : found.replacement;
}
