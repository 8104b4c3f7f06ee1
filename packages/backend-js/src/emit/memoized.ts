/** A memoized function, as a wrapper that looks in its cache before it calls the body. */
import { type Func, paramsOf } from "@shapec/ir";
import type { Unit } from "./unit.ts";

/** `write` gives the text of the function's body under the name that it is given. */
export function writeMemoized(unit: Unit, fn: Func, write: (name: string) => string): string {
  const name = unit.nameOf(fn);
  const inner = unit.names.fresh(`${name}_uncached`, "$");
  const cache = unit.declare(fn, `${name}_cache`, () => `new ${unit.use("MemoCache")}(${fn.cacheSize})`);
  const params = paramsOf(fn).map((_, i) => `$${i}`);
  const keys = paramsOf(fn).map((param, i) =>
    unit.kindsOf(fn).of(param).bare ? unit.call("box", params[i]) : params[i],
  );
  const [suffix, key] = keys.length === 1 || keys.length === 2 ? [keys.length, keys.join(", ")] : ["", `[${keys}]`];
  return `${write(inner)}
function ${name}(${params.join(", ")}) {
  const $known = ${cache}.get${suffix}(${key});
  return $known !== undefined ? $known : ${cache}.set${suffix}(${key}, ${inner}(${params.join(", ")}));
}
`;
}
