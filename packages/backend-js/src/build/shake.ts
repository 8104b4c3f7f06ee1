/** The part of the runtime that a program needs: the declarations that it names, and those that they name. */
import { runtimeIndex, textOf } from "../runtime-text.ts";

/** The linker fills this export with the classes that it has kept, by name. Values are copied between threads by it. */
const CLASSES = "runtimeClasses";

/**
 * A function `runtime` that gives an object with these exports. Its scope keeps their names away from the program's,
 * and its text is all that a thread needs to make them again.
 */
export function runtimeFunction(used: ReadonlySet<string>): string {
  const { declarations, exports } = runtimeIndex();
  const names = [...used].filter((name) => name !== CLASSES).sort();
  const needed = new Set(names.map((name) => exports[name]));
  for (const number of needed) for (const other of declarations[number].needs) needed.add(other);
  const kept = [...needed].sort((a, b) => a - b).map((number) => declarations[number]);
  const fields = names.map((name) => {
    const local = declarations[exports[name]].name;
    return name === local ? name : `${name}: ${local}`;
  });
  const classes = kept.filter(({ isClass }) => isClass).map(({ name }) => name);
  if (used.has(CLASSES)) fields.push(`${CLASSES}: { ${classes.join(", ")} }`);
  return `function runtime() {\n${kept.map(textOf).join("\n")}\nreturn { ${fields.join(", ")} };\n}\n`;
}
