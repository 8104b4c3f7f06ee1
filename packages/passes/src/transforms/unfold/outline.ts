/**
 * What all the values that reach one variable of a new loop have in common. Only the rest become its parameters, so the
 * stack of an interpreter stays apart, as values, across the jumps of the program that it runs.
 */
import { type Aggregate, type Const, type Operand, sameOperand } from "../../plugin-interface.ts";
import type { Writer } from "./writer.ts";

export const OPEN = { op: "anything" } as const;

export type Outline =
  | Const
  | typeof OPEN
  | { readonly op: "outline"; readonly shape: Aggregate["shape"]; readonly parts: readonly Outline[] };

const MAX_DEPTH = 3;

export function outlineOf(value: Operand, writer: Writer, depth = 0): Outline {
  if (value.op === "const") return value;
  const whole = depth < MAX_DEPTH ? writer.partsOf(value) : undefined;
  if (!whole) return OPEN;
  return { op: "outline", shape: whole.shape, parts: whole.parts.map((part) => outlineOf(part, writer, depth + 1)) };
}

/** The outline itself if the value fits it. */
export function widened(outline: Outline, value: Operand, writer: Writer, depth = 0): Outline {
  if (outline.op === "anything" || (outline.op === "const" && sameOperand(outline, value))) return outline;
  const ours = outline.op === "const" ? writer.partsOf(outline) : outline;
  const theirs = depth < MAX_DEPTH ? writer.partsOf(value) : undefined;
  if (!ours || ours.shape !== theirs?.shape) return OPEN;
  const parts = ours.parts.map((part, i) => widened(part as Outline, theirs.parts[i], writer, depth + 1));
  return ours === outline && parts.every((part, i) => part === ours.parts[i])
    ? outline
    : { op: "outline", shape: ours.shape, parts };
}

/** The parts of a value that fits, which the outline leaves open. */
export function openParts(outline: Outline, value: Operand, writer: Writer): Operand[] {
  if (outline.op !== "outline") return outline.op === "const" ? [] : [value];
  const { parts } = writer.partsOf(value) as Aggregate;
  return outline.parts.flatMap((part, i) => openParts(part, parts[i], writer));
}

/** A value of the outline, whose open parts are new parameters of the writer's block. */
export function instanceOf(outline: Outline, origin: Operand, writer: Writer): Operand {
  if (outline.op === "const") return outline;
  if (outline.op === "anything") return writer.sketch.addParam(writer.block, origin.span, origin.name);
  const parts = outline.parts.map((part) => instanceOf(part, origin, writer));
  return writer.build({ op: "aggregate", shape: outline.shape, parts }, origin, undefined);
}
