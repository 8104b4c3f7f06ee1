/**
 * Random IR that aliases collections in ways that lowering never would, since the optimizer may.
 * A value's rank is how deeply it nests: 0 is an int, 1 and 3 are arrays, and 2 is a record of two arrays.
 */
import {
  addMethod,
  Builder,
  constant,
  type Func,
  layoutOf,
  MAIN,
  type Module,
  NO_SPAN,
  newFunction,
  newModule,
  type Operand,
} from "@shapec/ir";
import type fc from "fast-check";

const PAIR = layoutOf("", "", ["a", "b"]);
const RANKS = [1, 2, 3];

interface Known {
  readonly value: Operand;
  readonly rank: number;
  readonly isCell: boolean;
}

interface Callable {
  readonly name: string;
  readonly params: readonly Known[];
  readonly rank: number;
}

export function randomModule(random: fc.Random): Module {
  const module = newModule();
  const callables: Callable[] = [];
  for (const rank of RANKS)
    module.globals.set(`g${rank}`, { name: `g${rank}`, mutable: true, span: NO_SPAN, initial: undefined });
  const define = (name: string, write: (writer: Writer) => void): void => {
    const writer = new Writer(newFunction(name, name, NO_SPAN), random, [...callables]);
    write(writer);
    module.functions.set(name, writer.finish());
  };
  for (let i = random.nextInt(0, 3); i > 0; i--) define(`f${i}`, (writer) => callables.push(writer.callable()));
  define("release", (writer) => writer.release());
  if (random.nextInt(0, 3) === 0) addMethod(module, "drop", "int", "release");
  define(MAIN, (writer) => writer.main());
  return module;
}

class Writer extends Builder {
  private known: Known[] = [];

  constructor(
    fn: Func,
    private readonly random: fc.Random,
    private readonly callables: readonly Callable[],
  ) {
    super(fn);
  }

  callable(): Callable {
    const params = this.times(0, 3, () => this.note(this.param(this.block, NO_SPAN), this.of(RANKS), this.chance(3)));
    const rank = this.of(RANKS);
    this.statements(2, 6);
    this.return(this.value(rank), NO_SPAN);
    return { name: this.fn.name, params, rank };
  }

  release(): void {
    this.param(this.block, NO_SPAN);
    this.statements(1, 4);
    this.return(constant(null), NO_SPAN);
  }

  main(): void {
    for (const rank of RANKS) this.named("set_global", `g${rank}`, [this.fresh(rank)], NO_SPAN);
    this.statements(2, 14);
    for (const rank of RANKS) this.show(this.named("get_global", `g${rank}`, [], NO_SPAN));
    for (const known of this.known)
      if (this.chance(6)) this.show(known.isCell ? this.op("load", [known.value], NO_SPAN) : known.value);
    this.return(constant(null), NO_SPAN);
  }

  private chance(oneIn: number): boolean {
    return this.random.nextInt(1, oneIn) === 1;
  }

  private of<T>(options: readonly T[]): T {
    return options[this.random.nextInt(0, options.length - 1)];
  }

  private times<T>(least: number, most: number, make: () => T): T[] {
    return Array.from({ length: this.random.nextInt(least, most) }, make);
  }

  private note(value: Operand, rank: number, isCell = false): Known {
    const known = { value, rank, isCell };
    this.known.push(known);
    return known;
  }

  private existing(rank: number, isCell: boolean): Operand | undefined {
    const matches = this.known.filter((known) => known.rank === rank && known.isCell === isCell);
    return matches.length > 0 ? this.of(this.chance(2) ? matches : matches.slice(-2)).value : undefined;
  }

  private value(rank: number): Operand {
    if (rank === 0) return constant(this.random.nextInt(0, 99));
    return (this.chance(6) ? undefined : this.existing(rank, false)) ?? this.fresh(rank);
  }

  private fresh(rank: number): Operand {
    const part = (): Operand => (rank > 1 && !this.chance(4) ? this.fresh(rank - 1) : this.value(rank - 1));
    const parts = [part(), part()];
    return rank === 2 ? this.withLayout("record", PAIR, parts, NO_SPAN) : this.op("array", parts, NO_SPAN);
  }

  private cell(rank: number): Operand {
    const old = this.chance(4) ? undefined : this.existing(rank, true);
    return old ?? this.note(this.op("cell", [this.value(rank)], NO_SPAN), rank, true).value;
  }

  private show(value: Operand): void {
    this.named("builtin", "print", [value], NO_SPAN);
  }

  private key(rank: number): string | Operand {
    return rank === 2 ? this.of(["a", "b"]) : constant(this.of([0, 0, 1, -1]));
  }

  private part(whole: Operand, key: string | Operand): Operand {
    return typeof key === "string"
      ? this.named("field", key, [whole], NO_SPAN)
      : this.op("index", [whole, key], NO_SPAN);
  }

  private withPart(whole: Operand, key: string | Operand, part: Operand): Operand {
    return typeof key === "string"
      ? this.named("set_field", key, [whole, part], NO_SPAN)
      : this.op("set_index", [whole, key, part], NO_SPAN);
  }

  /** Projects, updates and writes back, with a chance of anything else at each step. */
  private updated(whole: Operand, rank: number, room: number): Operand {
    const interrupt = (): void => void (room > 0 && this.chance(4) && this.statement(room - 1));
    const callable = this.callables.findLast((c) => c.rank === rank);
    interrupt();
    let result: Operand;
    if (callable && this.chance(4)) result = this.call(callable, { value: whole, rank, isCell: false });
    else if (this.callables.length > 0 && this.chance(6))
      result = this.copyInAndOut(this.of(this.callables), whole, rank);
    else if (room > 0 && this.chance(6)) result = this.choice(rank, () => this.updated(whole, rank, room - 1));
    else if (rank !== 2 && (rank === 1 || this.chance(4)))
      result = this.op("push", [whole, this.value(rank - 1)], NO_SPAN);
    else {
      const key = this.key(rank);
      const part = this.chance(5) ? this.value(rank - 1) : this.note(this.part(whole, key), rank - 1).value;
      const changed = this.updated(part, rank - 1, room);
      result = this.withPart(whole, this.chance(8) ? this.key(rank) : key, changed);
    }
    this.note(result, rank);
    interrupt();
    return result;
  }

  private copyInAndOut(callable: Callable, value: Operand, rank: number): Operand {
    const cell = this.op("cell", [value], NO_SPAN);
    this.note(this.call(callable, { value: cell, rank, isCell: true }), callable.rank);
    return this.op("load", [cell], NO_SPAN);
  }

  private call({ name, params }: Callable, given?: Known): Operand {
    const at = params.findIndex(({ rank, isCell }) => rank === given?.rank && isCell === given.isCell);
    const args = params.map(({ rank, isCell }, i) =>
      given && i === at ? given.value : isCell ? this.cell(rank) : this.value(rank),
    );
    if (!this.chance(4)) return this.named("call", name, args, NO_SPAN);
    let fn: Operand = this.named("closure", name, args.splice(0, this.random.nextInt(0, args.length)), NO_SPAN);
    if (this.chance(2)) fn = this.part(this.op("array", [fn], NO_SPAN), constant(0));
    return this.op("apply", [fn, ...args], NO_SPAN);
  }

  private scoped<T>(write: () => T): T {
    const outer = [...this.known];
    const result = write();
    this.known = outer;
    return result;
  }

  private choice(rank: number, arm: () => Operand): Operand {
    const [then, otherwise, join] = [this.newBlock(), this.newBlock(), this.newBlock()];
    this.branch(constant(this.chance(2)), then, otherwise, NO_SPAN);
    const direct = this.chance(3);
    if (direct)
      Object.assign(this.block.exit.edges[1], { target: join, args: [this.existing(rank, false) ?? this.never(rank)] });
    for (const block of direct ? [then] : [then, otherwise]) {
      this.block = block;
      this.jump(join, [this.scoped(arm)], NO_SPAN);
    }
    this.block = join;
    return this.note(this.param(join, NO_SPAN), rank).value;
  }

  /** A constant, which must never change. */
  private never(rank: number): Operand {
    const row = () => [1, 2];
    const pair = () => ({ layout: PAIR, shared: false, $a: row(), $b: row() });
    return constant([row(), pair(), [pair(), pair()]][rank - 1]);
  }

  private loop(room: number): void {
    const [header, body, after] = [this.newBlock(), this.newBlock(), this.newBlock()];
    const ranks = this.times(0, 2, () => this.of(RANKS));
    const carried = (count: Operand): Operand[] => [count, ...ranks.map((rank) => this.value(rank))];
    this.jump(header, carried(constant(2)), NO_SPAN);
    this.block = header;
    const count = this.param(header, NO_SPAN);
    for (const rank of ranks) this.note(this.param(header, NO_SPAN), rank);
    this.branch(count, body, after, NO_SPAN);
    this.block = body;
    this.scoped(() => {
      this.statements(room, 3);
      this.jump(header, carried(this.op("isub", [count, constant(1)], NO_SPAN)), NO_SPAN);
    });
    this.block = after;
  }

  private statements(room: number, most: number): void {
    this.times(1, most, () => this.statement(room));
  }

  private statement(room: number): void {
    const rank = this.of(RANKS);
    const cell = this.chance(2) ? undefined : () => this.cell(rank);
    const place = (): [() => Operand, (value: Operand) => void] => {
      const at = cell?.();
      const load = () => (at ? this.op("load", [at], NO_SPAN) : this.named("get_global", `g${rank}`, [], NO_SPAN));
      return [
        () => this.note(load(), rank).value,
        (value) =>
          void (at ? this.op("store", [at, value], NO_SPAN) : this.named("set_global", `g${rank}`, [value], NO_SPAN)),
      ];
    };
    const updatePlace = (): void => {
      const [load, store] = place();
      store(this.updated(load(), rank, room));
    };
    this.of([
      () => place()[0](),
      () => place()[1](this.value(rank)),
      updatePlace,
      updatePlace,
      updatePlace,
      () => this.updated(this.value(rank), rank, room),
      () => this.updated(this.value(rank), rank, room),
      () => this.note(this.fresh(rank), rank),
      () => rank > 1 && this.note(this.part(this.value(rank), this.key(rank)), rank - 1),
      () => this.show(this.value(rank)),
      () => this.note(this.op("add", [this.value(1), this.value(1)], NO_SPAN), 1),
      () =>
        this.callables.length > 0 &&
        ((callable) => this.note(this.call(callable), callable.rank))(this.of(this.callables)),
      () => (this.fn.name === "release" ? this.op("idiv", [constant(1), constant(0)], NO_SPAN) : this.drop()),
      () => room > 0 && this.loop(room - 1),
      () => room > 0 && this.choice(rank, () => this.after(room - 1, rank)),
    ])();
  }

  private after(room: number, rank: number): Operand {
    this.statements(room, 2);
    return this.value(rank);
  }

  private drop(): void {
    if (this.fn.name === MAIN) this.named("builtin", ".drop", [constant(0)], NO_SPAN);
  }
}
