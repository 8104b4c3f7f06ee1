import { harmless } from "../reports/excerpt.ts";
import { stderr } from "./stream.ts";

const QUIET_MS = 200;
const REDRAW_MS = 50;
const ERASE_LINE = "\r\x1b[K";
const NAME_LENGTH = 28;

/** One line on a terminal that counts files, once the work has taken long enough to need it. */
export class Progress {
  private due = Date.now() + QUIET_MS;
  private visible = false;
  private done = 0;

  constructor(private readonly total: number) {}

  next(path: string): void {
    this.done++;
    if (Date.now() < this.due || !stderr.isTerminal || process.env.TERM === "dumb") return;
    this.due = Date.now() + REDRAW_MS;
    this.visible = true;
    const name = path.length > NAME_LENGTH ? `...${path.slice(-NAME_LENGTH)}` : path;
    stderr.write(`${ERASE_LINE}[${this.done}/${this.total}] ${harmless(name).replaceAll("\n", " ")}`);
  }

  clear(): void {
    if (this.visible) stderr.write(ERASE_LINE);
    this.visible = false;
  }
}
