import type { Group } from "@shapec/runtime";
import { distributionsModule } from "./distributions.ts";
import { randomModule } from "./draws.ts";
import { stochasticModule } from "./processes.ts";

/** Upstream's modules that are written in Shape call each of these functions as `__intrinsic_NAME`. */
export const randomIntrinsics: Group = {
  title: "Random intrinsics",
  table: () => {
    const rows = [randomModule, distributionsModule, stochasticModule].flatMap(({ table }) => Object.entries(table()));
    return Object.fromEntries(rows.map(([name, definition]) => [`__intrinsic_${name}`, definition]));
  },
};
