/** A rule in Make's format. Each input is also a target with no recipe, so that deleting one does not stop `make`. */
export function renderDepfile(targets: readonly string[], inputs: readonly string[]): string {
  const names = inputs.map(escapeForMake);
  const rule = `${targets.map(escapeForMake).join(" ")}: ${names.join(" ")}\n`;
  return rule + names.slice(1).reduce((rules, name) => `${rules}\n${name}:\n`, "");
}

function escapeForMake(path: string): string {
  return path.replaceAll("$", "$$$$").replace(/(\\*)([ \t#]|:(?!\\))/g, "$1$1\\$2");
}
