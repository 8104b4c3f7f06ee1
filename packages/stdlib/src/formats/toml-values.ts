/** Where the scalars of a TOML text stand. The library tells neither that nor how they were spelled. */

const TOKEN =
  /#.*|"""(?:\\[\s\S]|[^\\])*?"{3,5}|'''[\s\S]*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|\d{4}-\d\d-\d\d \d\d:[\w.:+-]+|[\w.:+-]+|\S/g;

/** The same valid document, with each scalar replaced by its index among the `scalars`. */
export function numberedToml(text: string): { numbered: string; scalars: { text: string; offset: number }[] } {
  const scalars: { text: string; offset: number }[] = [];
  /** For each open bracket, whether it is that of an array, and not of a heading or a table. */
  const open: boolean[] = [];
  let isAfterKey = false;
  const numbered = text.replace(TOKEN, (token, offset: number) => {
    if (token[0] === "#" || token === ",") return token;
    const isValue = isAfterKey || open.at(-1) === true;
    isAfterKey = token === "=";
    if (token === "[" || token === "{") open.push(isValue && token === "[");
    else if (token === "]" || token === "}") open.pop();
    else if (isValue) return `${scalars.push({ text: token, offset }) - 1}`;
    return token;
  });
  return { numbered, scalars };
}
