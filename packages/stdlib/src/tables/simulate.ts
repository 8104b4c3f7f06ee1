/** A fold over rows that also collects what each step reports. Upstream's backtests are built on it. */
import { isRecord, type List, layoutOf, makeRecord, type Rec, slotOf, type Value } from "@shapec/ir";
import { define, Effect, type Group, isTruthy, type Rows } from "@shapec/runtime";
import {
  expectFunction,
  expectObject,
  expectSameLength,
  fieldMapOf,
  type Host,
  isList,
  isObject,
  share,
} from "@shapec/runtime/code";
import { rowsOf, Table } from "./table.ts";

export function simulationRows(): Rows {
  return {
    /**
     * Calls `step(row, state, index)` on each row. It gives the next state, or `{ state, result, event_type }`. `config`
     * may have `initial_state`, `collect_results` (true), `collect_event_log` (false), `seed`, and `tables`, an object of
     * other tables whose rows `step` then gets beside `row`. The result is
     * `{ final_state, results, elements_processed, completed, event_log, seed }`.
     */
    simulate: define(
      simulate,
      "(self: Table | Array, call step: (any, any, int) => any, config?: Option<object>) -> { final_state: any, results: Array, elements_processed: int, completed: bool, event_log: Array?, seed: any }",
      Effect.MayFail,
    ),
  };
}

export const arraySimulation: Group = { receiver: "array", table: simulationRows };

export const simulationFunctions: Group = {
  title: "Tables",
  table: () => ({
    /** As the method `simulate`, over an object of equally long arrays or tables. `step` gets an object of their rows. */
    simulate_correlated: define(
      simulateCorrelated,
      "(sources: object, call step: (any, any, int) => any, config?: Option<object>) -> { final_state: any, results: Array, elements_processed: int, completed: bool, event_log: Array?, seed: any }",
      Effect.MayFail,
    ),
  }),
};

function setting(config: Value, name: string): Value {
  return config === null ? null : share(expectObject(config)[slotOf(name)] ?? null);
}

/** Objects with one row of each source. A shorter source repeats its last row, and any other value is itself. */
function sideBySide(sources: ReadonlyMap<string, Value>): (index: number) => Value {
  const layout = layoutOf("", "", [...sources.keys()]);
  const lists = Array.from(sources.values(), (each) => (isList(each) || each instanceof Table ? rowsOf(each) : [each]));
  return (index) =>
    makeRecord(
      layout,
      lists.map((rows) => share(rows[Math.min(index, rows.length - 1)] ?? null)),
    );
}

export function simulate(host: Host, source: Value, step: Value, config: Value = null): Rec {
  const rows = rowsOf(source);
  const others = setting(config, "tables");
  if (others === null) return runSteps(host, rows.length, (index) => share(rows[index]), step, config);
  const sources = new Map([["row", source], ...fieldMapOf(expectObject(others))]);
  return runSteps(host, rows.length, sideBySide(sources), step, config);
}

export function simulateCorrelated(host: Host, sources: Value, step: Value, config: Value = null): Rec {
  const named = fieldMapOf(expectObject(sources));
  const [count = 0, ...others] = Array.from(named.values(), (source) => rowsOf(source).length);
  for (const other of others) expectSameLength(count, other);
  return runSteps(host, count, sideBySide(named), step, config);
}

function runSteps(host: Host, count: number, rowAt: (index: number) => Value, step: Value, config: Value): Rec {
  const closure = expectFunction(step);
  const collects = isTruthy(setting(config, "collect_results") ?? true);
  const events: List | null = isTruthy(setting(config, "collect_event_log")) ? [] : null;
  const event = layoutOf("", "", ["idx", "event_type", "result"]);
  const results: List = [];
  let state = setting(config, "initial_state");
  host.allocate(count);
  for (let index = 0; index < count; index++) {
    const given = host.call(closure, [rowAt(index), state, index]);
    state = given;
    if (!isRecord(given) || !isObject(given) || given.$state === undefined) continue;
    // An unmarked state has no other holder, so the next step may update it in place.
    state = given.shared ? share(given.$state) : given.$state;
    if (collects && given.$result !== undefined) results.push(share(given.$result));
    if (given.$event_type === undefined) continue;
    events?.push(makeRecord(event, [index, share(given.$event_type), share(given.$result ?? null)]));
  }
  const keys = ["final_state", "results", "elements_processed", "completed", "event_log", "seed"];
  return makeRecord(layoutOf("", "", keys), [state, results, count, true, events, setting(config, "seed")]);
}
