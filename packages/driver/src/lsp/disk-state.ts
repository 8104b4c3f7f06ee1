import { statSync } from "node:fs";

/** A string that changes when the file is written, replaced, made or deleted. */
export function diskState(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : "absent";
  } catch {
    return "unreachable";
  }
}
