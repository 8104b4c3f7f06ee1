/**
 * The list with one more item, which may be the same list. V8 answers the first `push` with room for 17 items, and most
 * of the compiler's lists never hold more than three, so those are made to measure.
 */
export function appended<T>(list: T[] | undefined, item: T): T[] {
  if (list === undefined || list.length === 0) return [item];
  if (list.length === 1) return [list[0], item];
  if (list.length === 2) return [list[0], list[1], item];
  list.push(item);
  return list;
}

/** `slice`, but a short list is a literal, which V8 allocates inline, without a call. */
export function sliceOf<T>(list: readonly T[], from: number, to: number): T[] {
  const count = to - from;
  if (count === 1) return [list[from]];
  if (count === 2) return [list[from], list[from + 1]];
  return count === 3 ? [list[from], list[from + 1], list[from + 2]] : list.slice(from, to);
}

/** `fill` calls into the engine's runtime, which costs more than most of the compiler's tables take to use. */
export function filled(length: number, value: number): number[] {
  const list = new Array<number>(length);
  for (let i = 0; i < length; i++) list[i] = value;
  return list;
}

/** Setting `length` calls into the engine's runtime, and `pop` does not. */
export function truncate(list: unknown[], length: number): void {
  while (list.length > length) list.pop();
}
