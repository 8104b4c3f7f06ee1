import type { Miss } from "@shapec/caching";
import type { Operand, StackFrame, Value } from "@shapec/ir";
import type { DecodedOp, Routine } from "./routine.ts";
import { framesAt } from "./stack.ts";

/** A call in progress. Frames live on the heap, so Shape's recursion does not use JavaScript's stack. */
export class Frame {
  /** In a memoized function, what its cache needs to keep the result. */
  miss: Miss | undefined = undefined;

  constructor(
    /** None for an instruction that is evaluated alone. */
    readonly routine: Routine | undefined,
    /** By value id. */
    readonly registers: Value[],
    /** The first step; then, whenever other code can see it, the step that is running. */
    public step: DecodedOp,
    readonly caller: Frame | undefined,
    public depth: number,
  ) {}
}

export function read(registers: Value[], operand: Operand): Value {
  return operand.id < 0 ? (operand.attr as Value) : registers[operand.id];
}

export function readAll(registers: Value[], operands: readonly Operand[], from: number): Value[] {
  const count = operands.length - from;
  // The first `push` would make room for 17.
  if (count === 1) return [read(registers, operands[from])];
  if (count === 2) return [read(registers, operands[from]), read(registers, operands[from + 1])];
  const values: Value[] = [];
  for (let i = from; i < operands.length; i++) values.push(read(registers, operands[i]));
  return values;
}

export function stackOf(innermost: Frame | undefined): StackFrame[] {
  const stack: StackFrame[] = [];
  for (let frame = innermost; frame; frame = frame.caller) {
    for (const entry of framesAt(frame.routine?.fn.label ?? "", frame.step.site)) stack.push(entry);
  }
  return stack;
}
