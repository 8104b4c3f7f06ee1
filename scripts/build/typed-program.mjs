// The compiler's source as TypeScript sees it, for the build steps that need its types.
import { join } from "node:path";
import ts from "typescript";
import { root } from "../root.mjs";

export function typedProgram() {
  const { config } = ts.readConfigFile(join(root, "tsconfig.base.json"), ts.sys.readFile);
  const base = ts.convertCompilerOptionsFromJson(config.compilerOptions, root).options;
  const emitting = { noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true, stripInternal: true };
  const options = { ...base, ...emitting, pathsBasePath: root, typeRoots: [join(root, "node_modules/@types")] };
  return ts.createProgram([join(root, "packages/driver/src/launch/bundle.ts")], options);
}
