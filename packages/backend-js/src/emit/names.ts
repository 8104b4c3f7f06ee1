/** Moved. */
export * from "../tree/names.ts";

export function reservedWords(): string[] {
  return [];
}
