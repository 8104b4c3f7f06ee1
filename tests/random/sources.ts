/** A random program is one text, so that it shrinks as a whole. Comments in it say what else belongs to it. */

/** The first line of a program that the reference is not asked about, as when values may break their declared types. */
export const LOOSE = "// Types are only hints here.\n";
/** Starts a further file, and is followed by its name. */
export const FILE = "// file: ";
/** Followed by a call of an export in Shape, then `//`, then the same call in JavaScript. */
export const CALL = "// call: ";

export interface Sources {
  readonly main: string;
  readonly files: Readonly<Record<string, string>>;
  readonly calls: readonly (readonly [inShape: string, inJavaScript: string])[];
}

export function sourcesOf(text: string): Sources {
  const [main, ...others] = text.split(FILE);
  const files = others.map((file) => [file.slice(0, file.indexOf("\n")), file.slice(file.indexOf("\n") + 1)]);
  const calls = main.split("\n").filter((line) => line.startsWith(CALL));
  return {
    main,
    files: Object.fromEntries(files),
    calls: calls.map((line) => line.slice(CALL.length).split(" // ") as [string, string]),
  };
}
