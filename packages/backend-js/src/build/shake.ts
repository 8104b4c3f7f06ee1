/** The part of the runtime that a program needs: the declarations that it names, and those that they name. */
import { runtimeIndex, textOf } from "../runtime-text.ts";

/** A function `runtime` that gives an object with these exports. Its scope keeps their names away from the program's. */
export function runtimeFunction(used: ReadonlySet<string>): string {
  const { declarations, exports } = runtimeIndex();
  const names = [...used].sort();
  const needed = new Set(names.map((name) => exports[name]));
  for (const number of needed) for (const other of declarations[number].needs) needed.add(other);
  const kept = [...needed].sort((a, b) => a - b).map((number) => `${textOf(declarations[number])}\n`);
  const fields = names.map((name) => {
    const local = declarations[exports[name]].name;
    return name === local ? name : `${name}: ${local}`;
  });
  return `function runtime() {\n${kept.join("")}return { ${fields.join(", ")} };\n}\n`;
}
