import type { PassListing } from "@shapec/passes";

/** `--list-passes`. */
export function renderPasses(passes: readonly PassListing[]): string {
  const width = Math.max(...passes.map(({ name }) => name.length));
  const row = ({ name, required, level, description }: PassListing): string =>
    `${name.padEnd(width)}  ${(required ? "required" : `-O${level}`).padEnd(8)}  ${description}`.trimEnd();
  return `${passes.map(row).join("\n")}\n`;
}
