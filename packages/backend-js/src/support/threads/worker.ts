/** A worker's side of a parallel map. It has a copy of the program whose top level never runs. */
import type { Value } from "@shapec/ir";
import { share } from "@shapec/runtime/code";
import { serveJobs } from "@shapec/stdlib/code";
import type { CompiledClosure } from "../host.ts";
import { type Common, type Parcel, pack, unpack } from "../parcel.ts";
import {
  type Answer,
  type Crate,
  cannotGoBack,
  freezeCell,
  type Job,
  parcelIn,
  runElements,
  type Shipment,
} from "./job.ts";
import type { PureCallback, ThreadPlan } from "./plan.ts";

/** A shipment is kept until so many jobs in a row have not needed it. */
const IDLE_JOBS_KEPT = 8;

export function serveMaps(plan: ThreadPlan, claim: number): never {
  const { classes, entries } = plan;
  const kept = new Map<number, { readonly value: Value; lastJob: number }>();
  let jobs = 0;

  function open(crate: Crate, position: number, common: Common): Value[] {
    return unpack(parcelIn(crate, position), common, freezeCell);
  }

  function receive({ id, crate }: Shipment): Value {
    const value = kept.get(id)?.value ?? share(open(crate, 0, { classes, fixed: entries })[0]);
    kept.set(id, { value, lastJob: jobs });
    return value;
  }

  function prepare(job: Job): (chunk: number) => Parcel | undefined {
    jobs++;
    const common = { classes, fixed: [...entries, ...job.shipments.map(receive)] };
    for (const [id, { lastJob }] of kept) if (jobs - lastJob > IDLE_JOBS_KEPT) kept.delete(id);
    const [fn, ...variables] = open(job.crate, job.ends.length - 1, common) as [CompiledClosure, ...Value[]];
    const callback = plan.callbacks.find(({ name }) => name === fn.name) as PureCallback;
    callback.setVariables(variables);
    return (chunk) => {
      const elements = open(job.crate, chunk, common);
      const results = runElements(callback, fn, elements, 0, elements.length, job.ends[chunk + 1], job.onlyTruth, []);
      return pack(results, common, { refuses: cannotGoBack });
    };
  }

  return serveJobs((job: Job, answer: (answer: Answer) => void) => {
    const { claims } = job;
    const count = job.ends.length - 1;
    let run: ReturnType<typeof prepare> | undefined;
    for (;;) {
      const chunk = Atomics.add(claims, count, 1);
      if (chunk >= count || Atomics.compareExchange(claims, chunk, 0, claim) !== 0) return;
      let results: Parcel | undefined;
      try {
        run ??= prepare(job);
        results = run(chunk);
        // A worker is stopped without notice.
        plan.caches?.save();
      } catch {
        plan.caches?.abandonCalls();
      }
      answer({ chunk, results });
    }
  });
}
