/**
 * Lists of statements are collected on a stack, inner ones above outer ones, and then cut off to measure. An array that is
 * pushed to takes room for 17 at once, and most lists hold one or two.
 */
import { sliceOf } from "@shapec/ir";
import { BREAK, NOTHING, type Statement } from "./statements.ts";

/** Stands in the places that are free, so that they keep no tree alive. */
const FREE = BREAK;

export class StatementStack {
  height = 0;
  private readonly items = [FREE];

  push(statement: Statement): void {
    this.items[this.height++] = statement;
  }

  /** Pushes again those that lie between two heights. */
  repeat(from: number, to: number): void {
    const { items } = this;
    for (let at = from; at < to; at++) items[this.height++] = items[at];
  }

  /** Turns round those above a height. */
  reverse(from: number): void {
    const { items } = this;
    for (let low = from, high = this.height - 1; low < high; low++, high--) {
      const statement = items[low];
      items[low] = items[high];
      items[high] = statement;
    }
  }

  /** Removes those above a height, and gives them. */
  take(from: number): Statement[] {
    const taken = from === this.height ? NOTHING : sliceOf(this.items, from, this.height);
    this.drop(from);
    return taken;
  }

  drop(from: number): void {
    while (this.height > from) this.items[--this.height] = FREE;
  }
}
