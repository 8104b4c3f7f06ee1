import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

/**
 * The `.shape` files under a folder, in an order that does not depend on the file system or the locale.
 * Hidden entries and `node_modules` are left out, and so are links to folders, which could form a cycle.
 */
export function shapeFilesIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return shapeFilesIn(path);
    return entry.name.endsWith(".shape") && statSync(path, { throwIfNoEntry: false })?.isFile() ? [path] : [];
  });
}
