/** Values as flat data, so that they can pass between threads with their classes and their sharing, however deep. */
import { Float, isRecord, type Layout, type List, layoutOf, type Rec, UNIT, type Value } from "@shapec/ir";
import { type Host, share } from "@shapec/runtime/code";

/** Each value is two words, a tag and an operand, and is followed by its parts. */
export interface Parcel {
  readonly words: Float64Array;
  /** What `Other`, `Numbers` and their like stand for, in the order of use. */
  readonly others: readonly unknown[];
  readonly shapes: readonly Shape[];
  /** Roughly what it costs to make and to open, in nanoseconds. */
  readonly cost: number;
}

/** A record's layout, or without a variant the name of a class and the keys of its instance. */
type Shape = readonly [type: string, keys: readonly string[], variant?: string];

const Tag = {
  Number: 0,
  Float: 1,
  Other: 2,
  /** The operand counts objects in the order of packing, after the fixed ones. */
  Seen: 3,
  /** A typed array, or a plain array of nothing but numbers. */
  View: 4,
  Numbers: 5,
  /** The operand is the count of parts. */
  Array: 6,
  Map: 7,
  /** The operand is the number of a shape. */
  Shaped: 8,
  /** Added to any of the last five. */
  Shared: 16,
  /** The operand is a position in `SIMPLE`. */
  Simple: 9,
} as const;

const SIMPLE: readonly unknown[] = [null, false, true, undefined];

const COST_OF_NUMBER = 5;
const COST_OF_PART = 40;
const COST_OF_OBJECT = 200;

/** What both threads have. */
export interface Common {
  readonly classes: Readonly<Record<string, unknown>>;
  /** Objects that stand for the other thread's own at the same index. The list must not change once it is used. */
  readonly fixed: readonly unknown[];
}

export interface PackOptions {
  /** Puts something else in the place of any object or function. */
  substitute?(part: object): unknown;
  refuses?(part: object): boolean;
  /** The most that it may cost. */
  readonly budget?: number;
}

/** What a class can do about its own journey. */
interface Traveller {
  /** What goes in its place. */
  portable?(): object;
  rekey?(host: Pick<Host, "allocate" | "work">): void;
  shared?: boolean;
}

/** The linker puts the classes that a built module carries here. */
export const runtimeClasses: Common["classes"] = {};

const classNames = /* @__PURE__ */ new WeakMap<Common["classes"], Map<unknown, string>>();

function nameOfClass(classes: Common["classes"], type: unknown): string | undefined {
  let names = classNames.get(classes);
  if (!names) {
    names = new Map(Object.entries({ ...classes, Object }).map(([name, each]) => [each, name]));
    classNames.set(classes, names);
  }
  return names.get(type);
}

const fixedPlaces = /* @__PURE__ */ new WeakMap<Common["fixed"], Map<unknown, number>>();

function placesOf(fixed: Common["fixed"]): ReadonlyMap<unknown, number> {
  const places = fixedPlaces.get(fixed) ?? new Map([UNIT, ...fixed].map((object, place) => [object, place]));
  fixedPlaces.set(fixed, places);
  return places;
}

/** Returns undefined if the values hold code or an object of a class that the other thread lacks, or cost too much. */
export function pack(
  values: readonly unknown[],
  { classes, fixed }: Common,
  how: PackOptions = {},
): Parcel | undefined {
  const { substitute, refuses, budget = Infinity } = how;
  const words: number[] = [];
  const others: unknown[] = [];
  const shapes: Shape[] = [];
  const shapeNumbers = new Map<Layout | string, number>();
  const known = placesOf(fixed);
  const places = new Map<unknown, number>();
  let count = fixed.length + 1;
  const pending: unknown[] = [values];
  let cost = 0;

  function follow(tag: number, operand: number, parts: readonly unknown[]): void {
    words.push(tag, operand);
    cost += COST_OF_PART * parts.length;
    if (cost <= budget) for (let i = parts.length - 1; i >= 0; i--) pending.push(parts[i]);
  }

  function addOther(tag: number, other: unknown, size: number): void {
    words.push(tag, 0);
    others.push(other);
    cost += size;
  }

  function addShape(identity: Layout | string, shape: Shape): number {
    shapeNumbers.set(identity, shapes.length);
    return shapes.push(shape) - 1;
  }

  function addObject(object: Traveller): boolean {
    const mark = object.shared ? Tag.Shared : 0;
    if (Array.isArray(object)) {
      const numbers = object.length * COST_OF_NUMBER <= budget ? numbersIn(object) : undefined;
      if (numbers) addOther(Tag.Numbers + mark, numbers, numbers.length * COST_OF_NUMBER);
      else follow(Tag.Array + mark, object.length, object);
    } else if (isRecord(object as Value)) {
      const { layout } = object as Rec;
      const shape = shapeNumbers.get(layout) ?? addShape(layout, [layout.type, layout.keys, layout.variant]);
      follow(
        Tag.Shaped + mark,
        shape,
        layout.slots.map((slot) => (object as Rec)[slot]),
      );
    } else if (ArrayBuffer.isView(object)) {
      // A view would take all of its buffer along. A class of the runtime's own is lost on the way, so its name goes too.
      const copy = object.byteLength > budget ? null : (object as Float64Array).slice();
      addOther(Tag.View + mark, [copy, nameOfClass(classes, object.constructor)], object.byteLength);
    } else if (object instanceof Map) {
      const parts: unknown[] = [];
      if (object.size * COST_OF_PART > budget) return false;
      for (const [key, value] of object) parts.push(key, value);
      follow(Tag.Map, parts.length, parts);
    } else {
      const [type, keys] = [nameOfClass(classes, object.constructor), Object.keys(object)];
      if (type === undefined) return false;
      const identity = JSON.stringify([type, keys]);
      follow(Tag.Shaped, shapeNumbers.get(identity) ?? addShape(identity, [type, keys]), Object.values(object));
    }
    return true;
  }

  while (pending.length > 0 && cost <= budget) {
    const given = pending.pop();
    const part = substitute && isObjectOrFunction(given) ? substitute(given) : given;
    if (typeof part === "number") words.push(Tag.Number, part);
    else if (typeof part === "boolean" || part === null || part === undefined)
      words.push(Tag.Simple, SIMPLE.indexOf(part));
    else if (!isObjectOrFunction(part))
      addOther(Tag.Other, part, typeof part === "string" ? COST_OF_PART + part.length : 0);
    else if (part instanceof Float) words.push(Tag.Float, part.value);
    else if (places.has(part) || known.has(part)) words.push(Tag.Seen, (places.get(part) ?? known.get(part)) as number);
    else {
      places.set(part, count++);
      cost += COST_OF_OBJECT;
      if (refuses?.(part) || !addObject((part as Traveller).portable?.() ?? part)) return undefined;
    }
  }
  return cost <= budget ? { words: new Float64Array(words), others, shapes, cost } : undefined;
}

function isObjectOrFunction(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** Small ints stay apart from doubles, so that V8 holds the array on the other side as it did on this. */
function numbersIn(array: readonly unknown[]): Int32Array | Float64Array | undefined {
  if (array.length < 512) return undefined;
  let areSmall = true;
  for (let i = 0; i < array.length; i++) {
    const item = array[i];
    if (typeof item !== "number") return undefined;
    areSmall &&= Object.is(item | 0, item);
  }
  return new (areSmall ? Int32Array : Float64Array)(array as number[]);
}

/** An object whose parts are still coming. Without keys they are elements, or a map's keys and values in turn. */
interface Unfinished {
  readonly object: Traveller;
  readonly keys: readonly string[] | undefined;
  readonly count: number;
  filled: number;
  key: unknown;
}

/** `finish` gets each instance of a class once it has all its parts. */
export function unpack(parcel: Parcel, { classes, fixed }: Common, finish?: (object: object) => void): Value[] {
  const { words, others, shapes } = parcel;
  const layouts = shapes.map(([type, keys, variant]) =>
    variant === undefined ? undefined : layoutOf(type, variant, keys),
  );
  const objects: unknown[] = [UNIT, ...fixed];
  const open: Unfinished[] = [];
  let taken = 0;

  function start(object: Traveller, count: number, keys?: readonly string[]): Traveller {
    open.push({ object, keys, count, filled: 0, key: undefined });
    return object;
  }

  function newObject(tag: number, operand: number): Traveller {
    if (tag === Tag.View) {
      const [view, type] = others[taken++] as [Int32Array, string | undefined];
      return (type === undefined ? view : new (classes[type] as Int32ArrayConstructor)(view)) as Traveller;
    }
    if (tag === Tag.Numbers) return arrayOf(others[taken++] as Int32Array | Float64Array);
    if (tag !== Tag.Shaped) return start((tag === Tag.Map ? new Map() : []) as Traveller, operand);
    const [[type, keys], layout] = [shapes[operand], layouts[operand]];
    if (layout) return start({ layout, shared: false } as Rec, keys.length, layout.slots);
    return start(
      type === "Object" ? {} : Object.create((classes[type] as ObjectConstructor).prototype),
      keys.length,
      keys,
    );
  }

  function read(tag: number, operand: number): unknown {
    if (tag === Tag.Number) return operand;
    if (tag === Tag.Float) return new Float(operand);
    if (tag === Tag.Simple) return SIMPLE[operand];
    if (tag === Tag.Other) return others[taken++];
    // A fixed value has got another holder, of which this thread has not heard.
    if (tag === Tag.Seen) return operand <= fixed.length ? share(objects[operand] as Value) : objects[operand];
    const object = newObject(tag & ~Tag.Shared, operand);
    if (tag & Tag.Shared) object.shared = true;
    objects.push(object);
    return object;
  }

  for (let at = 0; at < words.length; at += 2) {
    const whole = open.at(-1);
    const part = read(words[at], words[at + 1]);
    if (whole) fill(whole, part);
    for (let last = open.at(-1); last && last.filled === last.count; last = open.at(-1)) {
      open.pop();
      // A set may be a key itself, so it makes its keys only after all that it holds have made theirs.
      last.object.rekey?.({ allocate(): void {}, work(): void {} });
      finish?.(last.object);
    }
  }
  return objects[fixed.length + 1] as List;
}

function fill(whole: Unfinished, part: unknown): void {
  const { object, keys } = whole;
  const at = whole.filled++;
  if (keys) (object as Record<string, unknown>)[keys[at]] = part;
  else if (Array.isArray(object)) object.push(part);
  else if (at % 2 === 0) whole.key = part;
  else (object as Map<unknown, unknown>).set(whole.key, part);
}

/** There are two loops, since V8 would give one's arrays the most general elements that any has had. */
function arrayOf(numbers: Int32Array | Float64Array): List {
  if (numbers instanceof Int32Array) {
    const ints: number[] = [];
    for (let i = 0; i < numbers.length; i++) ints.push(numbers[i]);
    return ints;
  }
  const doubles: number[] = [];
  for (let i = 0; i < numbers.length; i++) doubles.push(numbers[i]);
  return doubles;
}
