import { escapeControls } from "../reports/excerpt.ts";
import { stderr } from "./stream.ts";

const QUIET_MS = 200;
const REDRAW_MS = 50;
const ERASE_LINE = "\r\x1b[K";
const NAME_LENGTH = 28;

/** One line on a terminal that says how far the work is, once it has taken long enough to need it. */
export class Progress {
  private due = Date.now() + QUIET_MS;
  private visible = false;
  private done = 0;

  constructor(private readonly total = 0) {}

  /** Counts a file. */
  next(path: string): void {
    const name = path.length > NAME_LENGTH ? `...${path.slice(-NAME_LENGTH)}` : path;
    this.show(`[${++this.done}/${this.total}] ${name}`);
  }

  show(text: string): void {
    if (Date.now() < this.due || !stderr.isTerminal || process.env.TERM === "dumb") return;
    this.due = Date.now() + REDRAW_MS;
    this.visible = true;
    stderr.write(`${ERASE_LINE}${escapeControls(text).replaceAll("\n", " ")}`);
  }

  clear(): void {
    if (this.visible) stderr.write(ERASE_LINE);
    this.visible = false;
  }
}
