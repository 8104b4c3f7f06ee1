/** What `builtin` instructions name: free functions, and after a dot the intrinsics and library functions. */
import type { Value } from "@shapec/ir";
import { wrongArity } from "../core/expect.ts";
import { unsupported } from "../core/failure.ts";
import type { Host } from "../core/host.ts";
import { encodingFunctions } from "../functions/encoding.ts";
import { generalFunctions } from "../functions/general.ts";
import { libraryFunctions } from "../functions/library.ts";
import { mathFunctions } from "../functions/math.ts";
import { statisticsFunctions } from "../functions/statistics.ts";
import { unsupportedFunctions } from "../functions/unsupported.ts";
import { aggregateIntrinsics } from "../intrinsics/aggregates.ts";
import { castIntrinsics } from "../intrinsics/casts.ts";
import { controlIntrinsics } from "../intrinsics/control.ts";
import { patternIntrinsics } from "../intrinsics/patterns.ts";
import { sizedIntrinsics } from "../intrinsics/sized.ts";
import { accepts, byName, type Definition, invoke } from "./definition.ts";

let builtins: Map<string, Definition> | undefined;
let free: Map<string, Definition> | undefined;

export function allBuiltins(): ReadonlyMap<string, Definition> {
  builtins ??= byName([
    generalFunctions(),
    mathFunctions(),
    statisticsFunctions(),
    libraryFunctions(),
    encodingFunctions(),
    unsupportedFunctions(),
    aggregateIntrinsics(),
    castIntrinsics(),
    controlIntrinsics(),
    patternIntrinsics(),
    sizedIntrinsics(),
  ]);
  return builtins;
}

export function builtinDefinition(name: string): Definition | undefined {
  return allBuiltins().get(name);
}

/** The functions that a program can call without importing them. */
export function freeBuiltins(): ReadonlyMap<string, Definition> {
  free ??= new Map([...allBuiltins()].filter(([name]) => !name.startsWith(".")));
  return free;
}

/** The built-in that stands for a function of a `std::` module, if there is one. */
export function stdFunction(modulePath: string, name: string): string | undefined {
  const module = /^std::(?:core::)?(?:utils::)?(math|testing|set|crypto)(?:_trig)?$/.exec(modulePath)?.[1];
  if (module !== undefined && allBuiltins().has(`.${module}.${name}`)) return `.${module}.${name}`;
  const reexportsFree = module === "math" || /^std::core::(intrinsics|prelude|snapshot)$/.test(modulePath);
  return reexportsFree && freeBuiltins().has(name) ? name : undefined;
}

export function callBuiltin(host: Host, name: string, args: Value[]): Value {
  const definition = builtinDefinition(name) ?? unsupported(`\`${name}\``);
  if (!accepts(definition, args.length)) wrongArity(name, definition.minArgs, definition.maxArgs, args.length);
  return invoke(definition, host, args);
}
