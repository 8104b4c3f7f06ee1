/**
 * The context that a plugin's pass gets: the built-in passes' own, with each argument checked, so that a mistake is
 * reported with the call that would have been right, and not as a crash somewhere later.
 */

import {
  constant,
  type Func,
  forEachUse,
  type Inst,
  intOf,
  literalPartsOf,
  literalSize,
  NONE,
  type Operand,
  resolve,
  type Value,
} from "@shapec/ir";
import { evidentKind } from "../analyses/behaviour.ts";
import { callGraph } from "../analyses/call-graph.ts";
import { contents } from "../analyses/contents.ts";
import { effects } from "../analyses/effect-queries.ts";
import { evaluator } from "../analyses/evaluator.ts";
import { dominators, edgesInto, loops, predecessors, useCounts } from "../analyses/flow-graph.ts";
import { ranges } from "../analyses/ranges/ranges.ts";
import type { Editor, Inserter } from "../api/editor.ts";
import type { Analyses, FunctionPass, Pass, PassContext, Remarks } from "../api/pass.ts";
import { adviceFor } from "./advice.ts";
import { reachableBlocks } from "./editor.ts";
import { traverse } from "./traversal.ts";
import type { Workspace } from "./workspace.ts";

const OF_MODULE: ReadonlyMap<unknown, string> = new Map(
  Object.entries({ callGraph, effects, evaluator }).map(([name, analysis]) => [analysis, name]),
);
const OF_FUNCTION: ReadonlyMap<unknown, string> = new Map(
  Object.entries({ contents, dominators, edgesInto, loops, predecessors, ranges, useCounts }).map(
    ([name, analysis]) => [analysis, name],
  ),
);

function expect(holds: unknown, advice: string): asserts holds {
  if (!holds) throw new Error(advice);
}

export function runPluginPass(pass: Pass, workspace: Workspace): void {
  const { module } = workspace;
  const watcher = new Watcher(workspace);
  try {
    if ("runOnModule" in pass) expectFinished(pass.runOnModule(module, watcher.context));
    else traverse([workspace.running], workspace, watcher);
  } catch (thrown) {
    const advice = thrown instanceof Error ? adviceFor(thrown, watcher.context) : undefined;
    throw advice ? new Error(advice, { cause: thrown }) : thrown;
  }
  watcher.finish();
}

function expectFinished(result: unknown): void {
  if (!(result instanceof Promise)) return;
  result.catch(() => {});
  throw new Error("a pass must do its work before it returns, so it cannot be `async`");
}

class Watcher {
  readonly context: PassContext;
  /** Each function's fingerprint when it was last known to the manager. */
  private readonly prints = new Map<Func, number>();
  /** Stands for a removed value that should have no uses. */
  private readonly removed: Operand = { ...NONE };

  constructor(private readonly workspace: Workspace) {
    const { module, facts, settings, scratch, isDirty, revisitCallers, learn } = workspace;
    for (const fn of module.functions.values()) this.prints.set(fn, fingerprint(fn));
    this.context = {
      ...{ module, facts, settings, scratch, isDirty, revisitCallers, learn },
      analyses: checkedAnalyses(workspace.analyses),
      editor: this.checkedEditor(),
      remarks: checkedRemarks(workspace.remarks),
      report: (diagnostic) => {
        const { severity, message, line, notes } = diagnostic ?? {};
        const isDiagnostic = ["error", "warning"].includes(severity) && typeof message === "string" && line >= 1;
        expect(
          isDiagnostic && Array.isArray(notes),
          "the call is `report(warning(code, message, span))`, or the same with `error`",
        );
        workspace.report(diagnostic);
      },
      edit: (fn, change) => {
        expect(isFunction(fn) && typeof change === "function", "the call is `context.edit(fn, () => { ... })`");
        this.visit(fn, { run: () => change() });
      },
    };
  }

  visit(fn: Func, pass: Pick<FunctionPass, "run">): void {
    const { workspace } = this;
    workspace.visit(fn, {
      run: () => {
        const { rewrites } = workspace.editor;
        expectFinished(pass.run(fn, this.context));
        if (workspace.editor.draft?.hasEdits || workspace.editor.rewrites !== rewrites) {
          this.checkOperands(fn);
          this.prints.delete(fn);
        }
      },
    });
  }

  /** Nothing is found out about a function until it has been verified. */
  leave(): void {}

  /** A change that was not counted leaves stale analyses behind, and `--fuel` could not bisect it. */
  finish(): void {
    for (const [fn, print] of this.prints) {
      if (print === fingerprint(fn)) continue;
      const advice =
        "change a function only after `editor.rewrite()`, and in a module pass inside `context.edit(fn, ...)`";
      throw new Error(`it changed \`${fn.name}\` without telling the editor: ${advice}`);
    }
  }

  private checkOperands(fn: Func): void {
    for (const block of reachableBlocks(fn)) {
      const insts = block.insts.filter((inst) => {
        expect(
          isOperand(inst),
          "a block holds only instructions: make one with `editor.before(inst).insert(op, args)`",
        );
        return resolve(inst) === inst;
      });
      const edges = block.exit.edges.map(({ target, args }) => ({
        target,
        args: args.filter((_, i) => !target.params[i] || resolve(target.params[i]) === target.params[i]),
      }));
      forEachUse({ ...block, insts, exit: { ...block.exit, edges } }, (operand) => {
        expectOperand(operand);
        expect(
          resolve(operand) !== this.removed,
          `%${operand.id} was removed but is still used: use \`editor.replace(value, by)\``,
        );
      });
    }
  }

  private checkedEditor(): Editor {
    const { editor } = this.workspace;
    const expectValue = (value: Operand, method: string): void => {
      expect(isOperand(value), `\`editor.${method}\` takes an instruction or a block parameter`);
      expect(
        editor.draft,
        `\`editor.${method}\` needs a function to edit: call it inside \`context.edit(fn, () => { ... })\``,
      );
    };
    const replacing =
      (method: "replace" | "replaceUses") =>
      (value: Operand, by: Operand): boolean => {
        expectValue(value, method);
        expectOperand(by);
        return editor[method](value, by);
      };
    const { rewrite, tidy, addBlock, addParam, cloneBlocks, addFunction, removeFunction, setCache, sweep, number } =
      editor;
    return {
      ...{ rewrite, tidy, addBlock, addParam, cloneBlocks, addFunction, removeFunction, setCache, sweep, number },
      variable: (origin, definitions) => {
        expect(
          origin?.span && definitions instanceof Map,
          "the call is `editor.variable(origin, new Map([[block, value], ...]))`",
        );
        for (const [block, value] of definitions) {
          expect(block?.index >= 0, "a variable is defined in blocks of the function: call `editor.sweep()` first");
          expectOperand(value);
        }
        return editor.variable(origin, definitions);
      },
      changeParams: (changes) => {
        expect(
          changes instanceof Map && [...changes.keys()].every(isFunction),
          "the call is `editor.changeParams(new Map([[fn, { remove: [param] }]]))`",
        );
        const changed = editor.changeParams(changes);
        const names = new Set(changed.map(({ name }) => name));
        for (const fn of this.workspace.module.functions.values()) {
          const { calls } = this.workspace.analyses.of(contents, fn);
          if (names.has(fn.name) || calls.some(({ attr }) => names.has(attr))) this.prints.delete(fn);
        }
        return changed;
      },
      replace: replacing("replace"),
      replaceUses: replacing("replaceUses"),
      remove: (value) => {
        expectValue(value, "remove");
        return editor.replace(value, givesNothing(value) ? NONE : this.removed);
      },
      before: (inst) => {
        expect(
          isOperand(inst) && inst.id >= 0,
          "`editor.before` takes an instruction; for a block, use `editor.atEnd(block, block.exit)`",
        );
        return checkedInserter(editor.before(inst));
      },
      atEnd: (block, origin) => {
        expect(
          block?.insts && origin?.span,
          "the call is `editor.atEnd(block, origin)`, where `origin` is an instruction or an exit",
        );
        return checkedInserter(editor.atEnd(block, origin));
      },
      setExit: (block, exit) => {
        const isExit =
          ["jump", "branch", "return", "fail"].includes(exit?.op) &&
          (exit.edges ?? []).every((edge) => edge?.target && edge.args);
        expect(
          block?.insts && isExit,
          'the call is like `editor.setExit(block, { op: "jump", edges: [{ target, args }] })`',
        );
        return editor.setExit(block, exit);
      },
      constant: (value) => {
        expect(
          isValue(value, 0),
          "`editor.constant` takes an int, a bool, a string, null or a list of them; for 1.5, use `editor.number(1.5)`",
        );
        return constant(value);
      },
    };
  }
}

function checkedInserter({ insert }: Inserter): Inserter {
  return {
    insert(...given: unknown[]): Inst {
      const args = given.at(-1);
      expect(Array.isArray(args), 'the call is like `insert("add", [a, b])` or `insert("builtin", "abs", [a])`');
      args.forEach(expectOperand);
      return Reflect.apply(insert, undefined, given);
    },
  };
}

function checkedAnalyses({ get, of, discard }: Analyses): Analyses {
  const expectAnalysis = (analysis: { readonly compute: unknown }): void =>
    expect(
      typeof analysis?.compute === "function",
      'an analysis is an object, such as `effects` imported from "shapec"',
    );
  return {
    get: (analysis) => {
      expectAnalysis(analysis);
      const name = OF_FUNCTION.get(analysis);
      expect(!name, `\`${name}\` is about one function: write \`analyses.of(${name}, fn)\``);
      return get(analysis);
    },
    of: (analysis, fn) => {
      expectAnalysis(analysis);
      const name = OF_MODULE.get(analysis);
      expect(!name, `\`${name}\` is about the whole module: write \`analyses.get(${name})\``);
      expect(isFunction(fn), "the call is `analyses.of(analysis, fn)`, with a function of the module");
      return of(analysis, fn);
    },
    discard,
  };
}

/** Never undefined, so that a pass does not fail only when nobody asks for remarks. */
function checkedRemarks(remarks: Remarks | undefined): Remarks {
  const checked =
    (kind: keyof Remarks): Remarks["applied"] =>
    (span, message, ...rest: [Func?]) => {
      expect(span?.file && typeof message === "string", `the call is \`remarks?.${kind}(inst.span, "text")\``);
      remarks?.[kind](span, message, ...(rest as []));
    };
  return { applied: checked("applied"), missed: checked("missed") };
}

function isFunction(fn: Func): boolean {
  return Array.isArray(fn?.blocks);
}

function isOperand(operand: Operand): boolean {
  return typeof operand?.id === "number" && Array.isArray(operand.args);
}

function expectOperand(operand: Operand): void {
  expect(
    isOperand(operand),
    "an operand is an instruction, a parameter or a constant: write `editor.constant(5)`, not `5`",
  );
}

function givesNothing(value: Operand): boolean {
  return value.op === "set_global" || evidentKind(value) === "none";
}

function isValue(value: Value, depth: number): boolean {
  if (typeof value === "number") return Number.isInteger(value) && Object.is(intOf(BigInt(value)), value);
  if (typeof value === "bigint") return intOf(BigInt.asIntN(64, value)) === value;
  if (typeof value !== "object") return typeof value === "string" || typeof value === "boolean";
  if (depth === 0 && literalSize(value, Number.MAX_SAFE_INTEGER) === Infinity) return false;
  return (literalPartsOf(value) ?? []).every((part) => isValue(part, depth + 1));
}

/** Changes with any edit of instructions, operands or edges, but for a chance in four thousand million. */
function fingerprint(fn: Func): number {
  let hash = 0;
  const mix = (part: number): void => {
    hash = (Math.imul(hash, 0x01000193) + part) | 0;
  };
  const mixText = (text: string): void => {
    for (let i = 0; i < Math.min(text.length, 32); i++) mix(text.charCodeAt(i));
  };
  for (const block of fn.blocks) {
    for (const value of [...block.params, ...block.insts])
      mixText(`${value?.id}${value?.op}${typeof value?.attr === "string" ? value.attr : ""}`);
    forEachUse(block, (operand) => mixText(`${operand?.id}${typeof operand?.attr === "object" ? "" : operand?.attr}`));
    mixText(block.exit.op);
    for (const { target } of block.exit.edges) mix(target.id);
  }
  return hash;
}
