/** Each pass that copies code may grow the module by some share of its size. */
import { contents, type PassContext } from "../../plugin-interface.ts";

export const OUT_OF_ROOM = "the module has grown as much as it may";

/** In instructions and exits. */
export function sizeOfModule({ module, analyses }: PassContext): number {
  let size = 0;
  for (const fn of module.functions.values()) size += analyses.of(contents, fn).size;
  return size;
}
