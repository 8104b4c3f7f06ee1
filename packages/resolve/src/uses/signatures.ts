/** What a caller must know of a function, worked out from its declaration and from how it uses its parameters. */

import type { Name, Param } from "@shapec/syntax";
import type { Namespace } from "../model/namespace.ts";
import { explicitParams, type FunctionSymbol, type ParamInfo, type Signature } from "../model/symbols.ts";
import { writesThrough } from "../model/usage.ts";

const SELF: ParamInfo = { name: "self", decl: undefined, isCell: false };

export function isMethod({ label }: FunctionSymbol): boolean {
  return label.includes(".");
}

export function signatureOf(symbol: FunctionSymbol): Signature {
  if (symbol.signature) return symbol.signature;
  const { decl, namespace, receiver } = symbol;
  // Only free functions have inferred reference parameters.
  const params = explicitParams(symbol).map((param) => describeParam(namespace, param, !isMethod(symbol)));
  symbol.signature = newSignature(symbol.label, decl.name, receiver ? [SELF, ...params] : params);
  return symbol.signature;
}

export function closureSignature(namespace: Namespace, name: Name | undefined, params: readonly Param[]): Signature {
  const described = params.map((param) => describeParam(namespace, param, false));
  return newSignature(name?.name ?? "closure", name, described);
}

function describeParam(namespace: Namespace, decl: Param, infers: boolean): ParamInfo {
  const { pattern } = decl;
  if (pattern.kind !== "name") return { name: undefined, decl, isCell: false };
  const trigger = writesThrough(decl, infers);
  return {
    name: pattern.name,
    decl,
    isCell: trigger !== 0 && (namespace.bodies.declaredBy(pattern).uses & trigger) !== 0,
  };
}

function newSignature(label: string, declaration: Name | undefined, params: ParamInfo[]): Signature {
  let required = 0;
  let isPlain = true;
  for (let i = 0; i < params.length; i++) {
    const { decl, isCell } = params[i];
    const isOptional = decl?.defaultValue !== undefined || decl?.pattern.kind === "restPattern";
    if (!isOptional) required = i + 1;
    if (isOptional || isCell || decl?.isConst) isPlain = false;
  }
  return { label, declaration, params, required, isPlain };
}
