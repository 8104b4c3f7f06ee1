/**
 * Lines on their way from one thread to another, through a ring of shared memory. The reader can take them at any time,
 * also while the writer is busy, and a writer that gets too far ahead has to wait.
 */

import type { LinePrinter } from "./printer.ts";
import type { Alarm } from "./spawn.ts";

/** In UTF-16 units. Each line is two units of length, then its text. */
const RING_SIZE = 65_536;

/** The counters that come before the ring. The first two run on past its size. */
const WRITTEN = 0;
const TAKEN = 1;
const SIGNALS = 2;
const COUNTER_BYTES = 12;

/** The bits of the signals. */
export const ThreadSignal = { lines: 1, answered: 2, ended: 4, started: 8 } as const;

export function newLineRing(): SharedArrayBuffer {
  return new SharedArrayBuffer(COUNTER_BYTES + 2 * RING_SIZE);
}

/** Wakes the reader with the signal `ended`. */
export function alarmOf(ring: SharedArrayBuffer): Alarm {
  return { cells: new Int32Array(ring), index: SIGNALS, bit: ThreadSignal.ended };
}

export class LineWriter implements LinePrinter {
  private readonly counters: Int32Array;
  private readonly units: Uint16Array;
  private written = 0;
  private room = RING_SIZE;

  constructor(ring: SharedArrayBuffer) {
    this.counters = new Int32Array(ring);
    this.units = new Uint16Array(ring, COUNTER_BYTES);
  }

  print(line: string): void {
    this.put(line.length >>> 16);
    this.put(line.length);
    for (let i = 0; i < line.length; i++) this.put(line.charCodeAt(i));
    Atomics.store(this.counters, WRITTEN, this.written);
  }

  flush(): void {
    const { counters, written } = this;
    Atomics.store(counters, WRITTEN, written);
    for (let taken = Atomics.load(counters, TAKEN); taken !== written; taken = Atomics.load(counters, TAKEN)) {
      this.signal(ThreadSignal.lines);
      Atomics.wait(counters, TAKEN, taken);
    }
    this.room = RING_SIZE;
  }

  signal(signal: number): void {
    Atomics.or(this.counters, SIGNALS, signal);
    Atomics.notify(this.counters, SIGNALS);
  }

  private put(unit: number): void {
    if (this.room === 0) this.flush();
    this.room--;
    this.units[this.written & (RING_SIZE - 1)] = unit;
    this.written = (this.written + 1) | 0;
  }
}

export class LineReader {
  private readonly counters: Int32Array;
  private readonly bytes: Buffer;
  /** The part of a long line that has come so far, and how much more will. */
  private line = "";
  private missing = 0;
  private unread = "";

  constructor(ring: SharedArrayBuffer) {
    this.counters = new Int32Array(ring);
    this.bytes = Buffer.from(ring, COUNTER_BYTES);
  }

  /** Waits for a signal, at most so long, and prints the lines that have come. Returns the signals. */
  relay(printer: LinePrinter, milliseconds: number): number {
    const { counters } = this;
    Atomics.wait(counters, SIGNALS, 0, milliseconds);
    const signals = Atomics.exchange(counters, SIGNALS, 0);
    const written = Atomics.load(counters, WRITTEN);
    const count = (written - counters[TAKEN]) | 0;
    if (count === 0) return signals;
    const start = counters[TAKEN] & (RING_SIZE - 1);
    const wrapped = Math.max(0, start + count - RING_SIZE);
    const slice = (from: number, to: number): string => this.bytes.toString("utf16le", 2 * from, 2 * to);
    this.split(this.unread + slice(start, start + count - wrapped) + slice(0, wrapped), printer);
    printer.flush();
    Atomics.store(counters, TAKEN, written);
    Atomics.notify(counters, TAKEN);
    return signals;
  }

  private split(text: string, printer: LinePrinter): void {
    let at = 0;
    while (at < text.length) {
      if (this.missing === 0) {
        if (at + 2 > text.length) break;
        this.missing = (text.charCodeAt(at) << 16) | text.charCodeAt(at + 1);
        at += 2;
      }
      const count = Math.min(this.missing, text.length - at);
      this.line += text.slice(at, at + count);
      this.missing -= count;
      at += count;
      if (this.missing > 0) break;
      printer.print(this.line);
      this.line = "";
    }
    this.unread = text.slice(at);
  }
}
