import type { Group } from "@shapec/runtime";
import { aggregateRows } from "./aggregates.ts";
import { columnRows } from "./columns.ts";
import { documentRows } from "./format.ts";
import { queryRows } from "./queries.ts";
import { simulationRows } from "./simulate.ts";

/**
 * `let t: Table<Fill> = [1, "ES", 50.0], [2, "NQ", 180.5]` makes a table with a row for each list, in the order of the
 * type's fields. `for` gives its rows, and `t.px` a column. Where a method takes a `key`, that is a column's name or a
 * function of the row.
 */
export const tableMethods: Group = {
  receiver: "Table",
  table: () => ({ ...queryRows(), ...columnRows(), ...aggregateRows(), ...simulationRows(), ...documentRows() }),
};
