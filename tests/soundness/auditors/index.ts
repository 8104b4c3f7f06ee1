import type { Auditor } from "../audit.ts";
import { constants } from "./constants.ts";
import { effectsOfCode, evidence } from "./effects.ts";
import { fields } from "./fields.ts";
import { flow, verdicts } from "./flow.ts";
import { kinds } from "./kinds.ts";
import { ownership } from "./ownership.ts";
import { rangesOfValues } from "./ranges.ts";
import { regions } from "./regions.ts";

/** Kinds come before ownership, which has nothing to say of a function that they call unreachable. */
export const AUDITORS = [
  fields,
  kinds,
  flow,
  verdicts,
  effectsOfCode,
  evidence,
  constants,
  regions,
  rangesOfValues,
  ownership,
] as readonly Auditor[];
