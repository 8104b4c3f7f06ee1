/** Light or dark: the system's, until the reader chooses. */
const KEY = "shapec-theme";

export function offerThemes(button: HTMLElement): void {
  const { style } = document.documentElement;
  const recall = (): void => {
    style.colorScheme = withStorage((storage) => storage.getItem(KEY)) ?? "";
  };
  recall();
  // Inside the playground, the viewer follows that page's button.
  addEventListener("storage", recall);
  button.hidden = parent !== window;
  button.addEventListener("click", () => {
    const isDark = style.colorScheme
      ? style.colorScheme === "dark"
      : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
    withStorage((storage) => storage.setItem(KEY, style.colorScheme));
  });
}

/** A browser may refuse storage to a local file. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
