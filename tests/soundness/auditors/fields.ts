/** The module's list of the fields that may hold a function, on which every other analysis of a method call rests. */
import { slotOf } from "@shapec/ir";
import { callableField } from "@shapec/runtime";
import { type Auditor, wrongValue } from "../audit.ts";

export const fields: Auditor = {
  name: "callable-fields",
  covers: [],
  start:
    ({ module }) =>
    (call) => ({
      before({ op, attr, args }) {
        if (op !== "method" || module.fieldNames.has(attr)) return;
        const receiver = call.valueOf(args[0]);
        if (callableField(receiver, slotOf(attr))) wrongValue(`no field \`${attr}\` holds a function`, receiver);
      },
    }),
};
