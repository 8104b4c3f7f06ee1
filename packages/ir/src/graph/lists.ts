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
