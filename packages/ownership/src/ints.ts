/** A table of ints that grows at its end. The collector neither traces nor copies what it holds. */
export class Ints {
  length = 0;

  /** `items` may be a table from the pool. It is replaced when it is too short. */
  constructor(public items: Int32Array = new Int32Array(256)) {}

  /** Adds so many zeros, and gives the index of the first. */
  extend(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items.subarray(0, first));
      this.items = larger;
    } else for (let at = first; at < this.length; at++) this.items[at] = 0;
    return first;
  }

  /** What lies past the end counts as zero. */
  get(index: number): number {
    return index < this.length ? this.items[index] : 0;
  }

  set(index: number, value: number): void {
    if (index >= this.length) this.extend(index + 1 - this.length);
    this.items[index] = value;
  }

  /** Adds a cell of a linked list, and gives its link, which is never zero. Its two items lie before and at that index, and `next` after it. */
  link(next: number, first: number, second: number): number {
    const at = this.extend(3);
    this.items[at] = first;
    this.items[at + 1] = second;
    this.items[at + 2] = next;
    return at + 1;
  }
}
