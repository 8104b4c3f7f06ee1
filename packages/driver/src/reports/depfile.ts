/** A rule in Make's format. Each input is also a target with no recipe, so that deleting one does not stop `make`. */
export function renderDepfile(targets: readonly string[], inputs: readonly string[]): string {
  const rule = `${targets.map(asTarget).join(" ")}: ${inputs.map(asPrerequisite).join(" ")}\n`;
  return inputs.slice(1).reduce((rules, path) => `${rules}\n${asTarget(path)}:\n`, rule);
}

/** Make has no way to write these: a line end, a semicolon, a last backslash, or what it takes for an archive's member. */
export function isNameForMake(path: string): boolean {
  return !/[\n\r\t;]|\\$|\(.*\)$/.test(path);
}

function asPrerequisite(path: string): string {
  return escaped(path).replace(/(\\*)\|/g, "$1$1\\|");
}

function asTarget(path: string): string {
  return escaped(path).replace(/(\\*)%/g, "$1$1\\%");
}

/** No backslash keeps an `=` from making the line an assignment, but a function's result comes too late to. */
function escaped(path: string): string {
  return path
    .replace(/^~/, "./~")
    .replaceAll("$", "$$$$")
    .replace(/(\\*)([ #*?[]|:(?!\\))/g, "$1$1\\$2")
    .replaceAll("=", "$$(strip =)");
}
