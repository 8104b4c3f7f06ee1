/** The flag of `run` and `build` that concerns threads. */
import { InvalidArgumentError, Option } from "commander";
import { MAX_THREADS } from "../engines/thread-settings.ts";

export function threadsOption(): Option {
  const about = "the most threads that a parallel map uses (default: one for each core)";
  return new Option("--threads <n>", about).argParser((value) => {
    if (!/^[1-9]\d*$/.test(value) || Number(value) > MAX_THREADS)
      throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_THREADS}.`);
    return Number(value);
  });
}
