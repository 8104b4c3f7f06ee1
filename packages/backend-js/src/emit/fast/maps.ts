/** Maps and sets whose keys are ints or strings, which are their own keys in the JavaScript collection inside. */

import { K, partOf } from "@shapec/passes";
import { MAX_ENTRIES } from "@shapec/runtime/code";
import * as js from "../../tree/index.ts";
import { Demanded } from "../demands.ts";
import { isShared, shared } from "../marks.ts";
import {
  choose,
  type FastPath,
  type FastPaths,
  int,
  type Operation,
  passed,
  type Tests,
  taken,
  testsForAll,
} from "../operation.ts";
import type { RuntimeName } from "../unit.ts";

function testsForKey(op: Operation, kind: number): Tests {
  return testsForAll(op, kind, op.args[1].fact.kinds & K.String ? K.String : K.Int);
}

function tableOf({ args }: Operation, kind: number): js.Expression {
  return js.member(args[0].value, kind === K.Set ? "members" : "entries");
}

function reading(kind: number, name: string, use: (found: js.Expression, op: Operation) => js.Expression): FastPath {
  return (op, slow) => {
    const tests = testsForKey(op, kind);
    return tests && choose(tests, use(js.method(tableOf(op, kind), name, js.Does.ReadHeap, int(op.args[1])), op), slow);
  };
}

/** A value as it lies in its map, unmarked: right only for a definition that lends. */
function lent(op: Operation, value: js.Expression): js.Expression {
  return taken(op, value, partOf(op.args[0].fact, "items"));
}

export const setEntry: FastPath = (op, slow) => {
  const [{ value }, key] = op.args;
  const tests = testsForKey(op, K.HashMap);
  if (!tests) return undefined;
  const table = tableOf(op, K.HashMap);
  const fits = js.and(
    js.prefix("!", isShared(value)),
    js.compare(js.member(table, "size"), "<", js.literal(MAX_ENTRIES)),
  );
  return choose(
    js.and(tests, fits),
    js.sequence(js.method(table, "set", js.Does.Act, int(key), passed(op, 2)), value),
    slow,
  );
};

/** For a list of which only the first element is looked at. */
function firstOnly(kind: number, name: RuntimeName): FastPath {
  return (op, slow) => {
    const tests = op.context.demandOn(op.inst) === Demanded.FirstItem ? testsForAll(op, kind) : undefined;
    return tests && choose(tests, op.unit.invoke(name, passed(op, 0)), slow);
  };
}

export function mapPaths(): FastPaths {
  return {
    mapGet: reading(K.HashMap, "get", (found, op) => lent(op, js.logical(found, "??", js.NULL))),
    mapGetOrDefault: reading(K.HashMap, "get", (found, op) => {
      const otherwise = shared(op.unit, { value: passed(op, 2), fact: op.args[2].fact }).value;
      return lent(
        op,
        js.conditional(js.compare(js.set(op.temporary, found), "===", js.UNDEFINED), otherwise, op.temporary),
      );
    }),
    mapHas: reading(K.HashMap, "has", (found) => found),
    setHas: reading(K.Set, "has", (found) => found),
    mapSet: setEntry,
    mapKeys: firstOnly(K.HashMap, "firstKeyOf"),
    mapValues: firstOnly(K.HashMap, "firstValueOf"),
    mapEntries: firstOnly(K.HashMap, "firstEntryOf"),
    elementsOf: firstOnly(K.Set, "firstMemberOf"),
  };
}
