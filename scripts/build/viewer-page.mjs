// Makes the page that `opt --html` fills in: its markup, with its style sheet and script inside.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root } from "../root.mjs";

async function viewerPage() {
  const folder = join(root, "packages/driver/src/viewer/page");
  const bundled = async (name) => {
    const options = { entryPoints: [join(folder, name)], bundle: true, minify: true, write: false, logLevel: "error" };
    return (await build(options)).outputFiles[0].text;
  };
  const [style, script] = await Promise.all([bundled("style.css"), bundled("main.ts")]);
  return readFileSync(join(folder, "page.html"), "utf8")
    .replace("<!-- style -->", () => `<style>${style}</style>`)
    .replace("<!-- script -->", () => `<script>${script}</script>`);
}

export async function writeViewerPage(folder) {
  writeFileSync(join(folder, "viewer.html"), await viewerPage());
}
