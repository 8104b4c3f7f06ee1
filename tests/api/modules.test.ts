import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze } from "../../packages/driver/src/compile/pipeline.ts";
import { execute } from "../../packages/driver/src/engines/execute.ts";
import { filesInMemory } from "../../packages/driver/src/files/file-system.ts";
import { disk } from "../../packages/driver/src/node/disk.ts";
import { Project } from "../../packages/driver/src/project/project.ts";
import { folder } from "../cli/built-cli.ts";

/** Compiles /app/src/main.shape from files that exist only here. */
function analyzed(main, files, options = {}) {
  return analyze(
    { path: "/app/src/main.shape", content: main },
    { project: new Project(filesInMemory(files)), ...options },
  );
}

function resultOf(...args) {
  const { passes, diagnostics } = analyzed(...args);
  expect(diagnostics).toEqual([]);
  return execute(passes.module, "interpreter", () => {}).right;
}

const saying = (words) => `pub fn place() { "${words}" }`;
const ASK = "from a::b use { place }\nplace()";

test("a module is looked for in a fixed order", () => {
  const order = ["/dep/b", "/std/a/b", "/app/a/b", "/app/a/b/index", "/app/lib/a/b", "/app/shape_modules/a/b"];
  const manifest = '[modules]\npaths = ["lib"]\n[dependencies]\na = { path = "../dep" }';
  for (const [i, first] of order.entries()) {
    const files = Object.fromEntries(order.slice(i).map((stem) => [`${stem}.shape`, saying(stem)]));
    expect(resultOf(ASK, { "/app/shape.toml": manifest, ...files }, { stdlib: "/std" })).toBe(first);
  }
});

test("without a project, paths start at the entry file, whose front matter may add folders", () => {
  expect(resultOf(ASK, { "/app/src/a/b.shape": saying("beside") })).toBe("beside");
  const script = `#!/bin/shapec\n---\n[modules]\npaths = ["../../far"]\n---\n${ASK}`;
  expect(resultOf(script, { "/far/a/b.shape": saying("far") })).toBe("far");
});

test("a dependency has its own dependencies", () => {
  const files = {
    "/app/shape.toml": 'dependencies.a.path = "../a"',
    "/a/shape.toml": 'dependencies.deep.path = "../deep"',
    "/a/b.shape": "use deep\npub fn place() { deep::place() }",
    "/deep/index.shape": saying("deep"),
  };
  expect(resultOf(ASK, files)).toBe("deep");
});

test("a prelude needs no import", () => {
  expect(resultOf("place()", { "/p.shape": saying("prelude") }, { preludes: ["/p.shape"] })).toBe("prelude");
});

test("modules whose text we cannot have are opaque; others must exist", () => {
  expect(analyzed("use std::elsewhere", {}).diagnostics).toEqual([]);
  expect(analyzed(ASK, { "/app/shape.toml": 'dependencies.a = "1.0"' }).diagnostics).toEqual([]);
  expect(analyzed("use std::elsewhere", {}, { stdlib: "/std" }).diagnostics).toMatchObject([{ code: "import" }]);
});

test.each([
  ["broken TOML", "use a", { "/app/shape.toml": "# fine\n[modules\n" }, { file: "/app/shape.toml", line: 2 }],
  ["paths of the wrong type", '---\n[modules]\npaths = "lib"\n---\n', {}, { line: 3, column: 1 }],
  ["front matter in a project", '---\nname = "x"\n---\n', { "/app/shape.toml": "" }, { line: 2 }],
])("%s is reported where it stands", (_, main, files, place) => {
  expect(analyzed(main, files).diagnostics[0]).toMatchObject({ code: "manifest", ...place });
});

test("an unreadable module is one error", () => {
  const { path } = folder();
  symlinkSync("b.shape", join(path, "b.shape"));
  const { diagnostics } = analyze({ path: join(path, "main.shape"), content: "use b" }, { project: new Project(disk) });
  expect(diagnostics).toMatchObject([
    { code: "unreadable", message: expect.stringMatching(/b.shape: too many symbolic links/) },
  ]);
});

test("a compilation tells which paths it tried, found or not", () => {
  const { consulted } = analyzed(ASK, { "/app/src/a/b/index.shape": saying("") }).sources;
  expect(consulted.get("/app/src/a/b/index.shape").text).toBe(saying(""));
  expect([...consulted]).toContainEqual(["/app/src/a/b.shape", undefined]);
});
