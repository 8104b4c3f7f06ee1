import { SourceFile, verifyModule } from "@shapec/ir";
import { expect } from "vitest";
import { type LowerHost, lowerProgram } from "../../src/index.ts";

export function hostWith(textOf: (module: string) => string | undefined = () => undefined): LowerHost {
  const files = new Map<string, SourceFile>();
  const freeBuiltins = new Map([["print", { minArgs: 0, maxArgs: Infinity }]]);
  return {
    resolveImport([name]) {
      const text = textOf(name);
      if (text !== undefined && !files.has(name)) files.set(name, new SourceFile(name, text));
      return files.get(name);
    },
    preludes: [],
    freeBuiltins,
    builtin: (name) => freeBuiltins.get(name),
    stdFunction: () => undefined,
    nativeModule: () => undefined,
    builtinMethods: () => [],
    evaluate: () => ({ kind: "limit", message: "these tests run no compile-time code", stack: [], output: [] }),
  };
}

/** The module of a program that has no diagnostics, once the verifier has passed it. */
export function lowered(text: string, host = hostWith()) {
  const { module, diagnostics } = lowerProgram(new SourceFile("main.shape", text), host);
  expect(diagnostics).toEqual([]);
  expect(verifyModule(module)).toEqual([]);
  return module;
}
