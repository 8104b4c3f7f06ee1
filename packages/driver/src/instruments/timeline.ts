/** How long each phase and pass took, as a table and as a trace. */
import type { Instrument } from "@shapec/passes";

interface Interval {
  readonly name: string;
  readonly file: string;
  /** In microseconds since the timeline began. */
  readonly start: number;
  readonly duration: number;
  /** The duration, less that of the intervals inside it. */
  readonly own: number;
}

export class Timeline implements Instrument {
  /** The entry file being compiled. */
  file = "";
  private readonly intervals: Interval[] = [];
  private readonly origin = performance.now();
  /** The intervals that have begun, the innermost last. */
  private readonly open: { readonly start: number; inner: number }[] = [];

  /** A phase may hold others: lowering parses each file that it comes to. */
  phase<T>(name: string, work: () => T): T {
    this.beforePass();
    try {
      return work();
    } finally {
      this.afterPass(name);
    }
  }

  beforePass(): void {
    this.open.push({ start: this.now(), inner: 0 });
  }

  afterPass(name: string): void {
    const { start, inner } = this.open.pop() ?? { start: 0, inner: 0 };
    const duration = this.now() - start;
    const outer = this.open.at(-1);
    if (outer) outer.inner += duration;
    this.intervals.push({ name, file: this.file, start, duration, own: duration - inner });
  }

  /** One row for each name, in the order of first running. */
  table(): string {
    const totals = new Map<string, { time: number; runs: number }>();
    for (const { name, own } of this.intervals) {
      const { time, runs } = totals.get(name) ?? { time: 0, runs: 0 };
      totals.set(name, { time: time + own, runs: runs + 1 });
    }
    const whole = this.intervals.reduce((sum, { own }) => sum + own, 0);
    const row = (name: string, time: number, runs: number | string): string =>
      `${(time / 1000).toFixed(2).padStart(10)} ${((100 * time) / (whole || 1)).toFixed(1).padStart(6)} ${String(runs).padStart(5)}  ${name}\n`;
    const rows = [...totals].map(([name, { time, runs }]) => row(name, time, runs));
    return `        ms      %  runs  name\n${rows.join("")}${row("total", whole, "")}`;
  }

  /** In the Trace Event format, which Perfetto and chrome://tracing open. */
  trace(): string {
    const traceEvents = this.intervals.map(({ name, file, start, duration }) => {
      return { name, cat: "shapec", ph: "X", ts: start, dur: duration, pid: 1, tid: 1, args: { file } };
    });
    return `${JSON.stringify({ traceEvents, displayTimeUnit: "ms" })}\n`;
  }

  private now(): number {
    return Math.round((performance.now() - this.origin) * 1000);
  }
}
