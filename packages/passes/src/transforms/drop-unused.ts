/**
 * Removes private functions that nothing can reach, and module variables that nothing reads.
 *
 *   fn @helper() { ... }       =>   (nothing)
 *
 * Sound because what is exported, what is a method, and the top level are kept, with all that they mention.
 */
import {
  callGraph,
  contents,
  effects,
  type Func,
  type Module,
  type ModulePass,
  type PassContext,
} from "../plugin-interface.ts";
import { markReachable } from "./shared/reach.ts";

export const dropUnused: ModulePass = {
  name: "drop-unused",
  description: "removes private functions and module variables that nothing uses",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const { bottomUp } = context.analyses.get(callGraph);
    const reached = new Uint8Array(bottomUp.length);
    for (const node of bottomUp) if (node.isRoot) markReachable(node, reached);
    const unused = bottomUp.filter(({ index }) => !reached[index]);
    // They may mention one another, so they go together, as one rewrite.
    if (unused.length > 0) {
      context.editor.rewrite(() => {
        for (const { fn } of unused) context.editor.removeFunction(fn);
      });
    }
    if (module.globals.size > 0) dropGlobals(module, context);
  },
};

function dropGlobals(module: Module, context: PassContext): void {
  const { analyses, editor } = context;
  const read = new Set<string>();
  const writers: Func[] = [];
  for (const fn of module.functions.values()) {
    const found = analyses.of(contents, fn);
    for (const { op, attr } of found.globals) if (op === "get_global") read.add(attr);
    if (found.has("set_global")) writers.push(fn);
  }
  if (read.size === module.globals.size) return;
  const written = new Set<string>();
  for (const fn of writers) {
    context.edit(fn, () => {
      for (const inst of analyses.of(contents, fn).globals) {
        if (!read.has(inst.attr) && !editor.remove(inst)) written.add(inst.attr);
      }
    });
  }
  for (const name of module.globals.keys()) {
    if (!read.has(name) && !written.has(name) && editor.rewrite()) module.globals.delete(name);
  }
}
