/** Module variables and cells. Each has a slot with all that is ever stored in it, in whatever order. */
import type { Inst } from "@shapec/ir";
import { asForeign } from "./arguments.ts";
import * as causes from "./causes.ts";
import type { Values } from "./parts.ts";
import type { Location, Solver } from "./solver.ts";
import { Atom, type Case, SHAPELESS, type ValueSet } from "./value-set.ts";

const MAX_CELLS = 16;

export class Memory {
  private readonly values: Values;
  private readonly globals = new Map<string, Location>();
  private readonly cells = new Map<Inst, Map<ValueSet, number>>();

  constructor(private readonly solver: Solver) {
    this.values = solver.values;
  }

  global(name: string): Location {
    let slot = this.globals.get(name);
    if (!slot) {
      const { initial, mutable } = this.solver.module.globals.get(name) ?? {};
      if (mutable || !initial) this.solver.needsProgram = true;
      slot = { value: initial ? this.values.constant(initial.attr) : this.values.zero, readers: new Set() };
      this.globals.set(name, slot);
    }
    return slot;
  }

  /** The cells that one instruction makes from one set share a slot, and so do all its natives. */
  newCell(type: string, content: ValueSet): ValueSet {
    const slots = this.cells.get(this.solver.inst) ?? new Map<ValueSet, number>();
    // A cell that holds code may hold an earlier cell of this instruction, and that could go on forever.
    const key = type !== "cell" || (content.holdsCode && slots.size > MAX_CELLS) ? this.values.zero : content;
    const slot = slots.get(key) ?? this.solver.newSlot(content);
    this.cells.set(this.solver.inst, slots.set(key, slot));
    this.solver.write(this.solver.slots[slot], content);
    return this.values.of(this.values.tag("cell", type, slot));
  }

  asCell(set: ValueSet): ValueSet {
    const { values } = this;
    const plain = values.filter(set, (tag) => tag.name !== "cell");
    const cells = values.filter(set, (tag) => tag.name === "cell", set.atoms & Atom.AnyCode ? set.atoms : 0);
    return plain === values.zero ? cells : values.join(cells, this.newCell("cell", plain));
  }

  private slotsOf(set: ValueSet): { readonly owner: Case["tag"]["owner"]; readonly slot: Location }[] {
    const cells = set.cases.filter(({ tag }) => tag.form === "cell" && tag.name === "cell");
    return cells.map(({ tag }) => ({ owner: tag.owner, slot: this.solver.slots[tag.detail as number] }));
  }

  load(cell: ValueSet): ValueSet {
    const { values } = this;
    if (cell.atoms & Atom.AnyCode) this.solver.raise(causes.callsLostCode(this.solver.inst));
    const contents = this.slotsOf(cell).map(({ owner, slot }) => {
      if (owner !== "other") return this.solver.read(slot);
      this.solver.raise(causes.readsCell(this.solver.inst));
      return asForeign(values, this.solver.read(slot), false);
    });
    return values.withAtoms(values.joinAll(contents), cell.atoms & SHAPELESS);
  }

  store(cell: ValueSet, value: ValueSet): ValueSet {
    const slots = this.slotsOf(cell);
    if (cell.atoms & Atom.AnyCode) {
      this.solver.raise(causes.callsLostCode(this.solver.inst));
      this.solver.lose(value);
    } else if (slots.length === 0) this.solver.raise(causes.writesCell(this.solver.inst, "caller"));
    for (const { owner, slot } of slots) {
      if (owner !== "self") this.solver.raise(causes.writesCell(this.solver.inst, owner));
      this.solver.write(slot, value);
    }
    return this.values.none;
  }
}
