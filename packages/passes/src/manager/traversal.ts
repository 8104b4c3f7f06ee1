/**
 * Takes each function through a group of function passes. A large module does not fit in the processor's cache, and
 * fetching a function costs more than most passes do, so it gets all of them while it is there.
 */
import type { Func } from "@shapec/ir";
import { callGraph } from "../analyses/call-graph.ts";
import type { FunctionPass } from "../api/pass.ts";
import type { PassRun, Workspace } from "./workspace.ts";

/** A bit of a small integer stands for each pass of a group. */
export const MAX_GROUP = 30;

interface Visitor {
  visit(fn: Func, pass: FunctionPass): void;
  leave(fn: Func): void;
}

export function traverse(group: readonly PassRun[], workspace: Workspace, visitor: Visitor = workspace): void {
  if (!group.some(({ pass }) => (pass as FunctionPass).isBottomUp)) {
    for (const fn of workspace.module.functions.values()) runGroup(fn, 0, group, workspace, visitor);
    return;
  }
  const { bottomUp } = workspace.analyses.get(callGraph);
  /** By the function's place: the passes that have learned something of it. */
  const learned = new Int32Array(bottomUp.length);
  for (const { fn, index, mentions } of bottomUp) {
    let news = 0;
    for (const callee of mentions) news |= learned[callee.index];
    learned[index] = runGroup(fn, news, group, workspace, visitor);
  }
}

/** The passes in `news` run even if the function has not changed. Gives those that have learned something of it. */
function runGroup(fn: Func, news: number, group: readonly PassRun[], workspace: Workspace, visitor: Visitor): number {
  let learned = 0;
  for (let i = 0; i < group.length; i++) {
    workspace.running = group[i];
    if (!(news & (1 << i)) && !workspace.isDirty(fn)) continue;
    workspace.wantsCallers = false;
    visitor.visit(fn, group[i].pass as FunctionPass);
    if (workspace.wantsCallers) learned |= 1 << i;
  }
  visitor.leave(fn);
  return learned;
}
