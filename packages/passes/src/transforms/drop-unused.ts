/**
 * Removes private functions and methods that nothing can reach, and module variables that nothing reads.
 *
 *   fn @helper() { ... }       =>   (nothing)
 *
 * Sound because what is exported, what a module variable starts with, and the top level are kept, with all that they
 * mention. Code mentions all methods of a name that it calls or asks about, or that one of its built-ins may call.
 */
import {
  type CallGraph,
  type CallNode,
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
  description: "removes private functions, methods and module variables that nothing uses",
  preserves: [effects],
  runOnModule(module: Module, context: PassContext): void {
    const graph = context.analyses.get(callGraph);
    const reached = reachedIn(module, graph, context);
    const unused = graph.bottomUp.filter(({ index }) => !reached[index]);
    // They may mention one another, so they go together, as one rewrite.
    if (unused.length > 0) {
      context.editor.rewrite(() => {
        for (const { fn } of unused) context.editor.removeFunction(fn);
        forgetRemovedMethods(module);
      });
    }
    if (module.globals.size > 0) dropGlobals(module, context);
  },
};

/** Whoever runs a program may show its result or its failure. */
const ALWAYS_SOUGHT = "display";

/** Marks nodes by their index. */
function reachedIn({ methods }: Module, { nodes, bottomUp }: CallGraph, { analyses }: PassContext): Uint8Array {
  const reached = new Uint8Array(bottomUp.length);
  const sought = new Set<string | undefined>([ALWAYS_SOUGHT]);
  function visit({ fn }: CallNode): void {
    if (methods.size > 0) for (const name of analyses.of(contents, fn).methodsSought()) sought.add(name);
  }
  for (const node of bottomUp) if (node.isRoot && !node.isOnlyMethod) markReachable(node, reached, visit);
  // The loop also comes to the names that are added on the way.
  for (const name of sought) {
    if (name === undefined) for (const other of methods.keys()) sought.add(other);
    else for (const fn of methods.get(name)?.values() ?? []) markReachable(nodes.get(fn) as CallNode, reached, visit);
  }
  return reached;
}

function forgetRemovedMethods({ functions, methods }: Module): void {
  for (const [method, byType] of methods) {
    for (const [type, name] of byType) if (!functions.has(name)) byType.delete(type);
    if (byType.size === 0) methods.delete(method);
  }
}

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
