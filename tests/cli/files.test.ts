import { lstatSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { at, fine, folder } from "./built-cli.ts";

describe("files as people save them", () => {
  const clean = 'let poem = """\nrosé\n世界😀\n"""\nprint(poem.split("\\n").map(|line| line.length))\nprint(poem)\n';
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["a byte-order mark", `\ufeff${clean}`],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],
    ["UTF-16LE", utf16(`\ufeff${clean.replaceAll("\n", "\r\n")}`)],
    ["UTF-16BE", utf16(`\ufeff${clean}`).swap16()],
    ["UTF-16 with no mark", utf16(clean)],
    ["a shebang", `#!/usr/bin/env -S shapec run\n${clean}`],
    ["no final newline", clean.trimEnd()],
  ])("%s", (_, content) => {
    const work = folder({ "mes données/é 1.shape": content });
    expect(work.shapec(["run", "mes données/é 1.shape"])).toEqual(fine("[4, 3]\nrosé\n世界😀\n"));
  });

  test("an empty file", () => {
    expect(folder({ "a.shape": "" }).shapec("run a.shape")).toEqual(fine(""));
  });

  test("a legacy code page is named where it shows, also in an import", () => {
    const lib = Buffer.concat([Buffer.from("// \ufffd is fine\n"), Buffer.from('pub fn f() { "café" }', "latin1")]);
    const work = folder({ "a.shape": "from lib use { f }\nf()", "lib.shape": lib });
    expect(JSON.parse(work.shapec("check a.shape --format json").stdout)).toMatchObject([
      { code: "encoding", message: "the file is not valid UTF-8", file: "lib.shape", line: 2, column: 18 },
    ]);
  });

  test("endless input meets the size limit", () => {
    const { status, stderr } = folder().shell("yes 'print(1)' | shapec check -");
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining("error[limit]: the file is larger than the limit of 16 MiB"),
    ]);
    expect(stderr.length).toBeLessThan(400);
  });
});

describe("outputs", () => {
  const program = { "a.shape": "print(1)" };

  test("replace the file behind a link, and keep its mode", () => {
    const work = folder({ ...program, "real.sir": "old" });
    expect(work.shell("chmod 640 real.sir; ln -s real.sir link.sir; shapec opt a.shape -o link.sir")).toEqual(fine(""));
    expect(lstatSync(join(work.path, "link.sir")).isSymbolicLink()).toBe(true);
    expect(statSync(join(work.path, "real.sir")).mode & 0o777).toBe(0o640);
    expect(work.read("real.sir")).toMatch(/^sir 1/);
  });

  test("/dev/stdout appends where the shell asked to", () => {
    const work = folder({ ...program, log: "first\n" });
    work.shell("shapec opt a.shape -o /dev/stdout >> log");
    expect(work.read("log")).toMatch(/^first\nsir 1/);
  });

  test("never overwrite an input, by any name", () => {
    const work = folder(program);
    const result = work.shell("ln -s a.shape b.sir; shapec opt a.shape -o b.sir");
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("would overwrite the input a.shape") });
    expect(work.read("a.shape")).toBe("print(1)");
  });

  test("are all written or none is", () => {
    const work = folder({ ...program, "out.sir": "old" });
    const result = work.shapec("opt a.shape -o out.sir --depfile a.shape/out.d");
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("cannot write a.shape/out.d") });
    expect(work.read("out.sir")).toBe("old");
    expect(readdirSync(work.path).sort()).toEqual(["a.shape", "out.sir"]);
  });

  const project = {
    "my $app/shape.toml": "",
    "my $app/src/main.shape": "from lib::half use { half }\npub fn f(n) { half(n) }\nprint(f(8))",
    "my $app/lib/half.shape": "pub fn half(n) { n / 2 }",
  };

  test("the depfile names every file that was read, as Make spells them", () => {
    const work = folder(project);
    work.shapec(["opt", "my $app/src/main.shape", "-o", "out.sir", "--depfile", "out.d"]);
    const [main, toml, half] = ["src/main.shape", "shape.toml", "lib/half.shape"].map((name) => `my\\ $$app/${name}`);
    expect(work.read("out.d")).toBe(`out.sir: ${main} ${toml} ${half}\n\n${toml}:\n\n${half}:\n`);
  });

  test("a build is the same from any working directory, and runs under node", () => {
    const work = folder(project);
    const built = () => ["app.mjs", "app.mjs.map", "app.d.mts"].map((name) => work.read(`out/${name}`));
    expect(work.shapec(["build", "my $app/src/main.shape", "-o", "out/app.mjs"])).toEqual(fine(""));
    const first = built();
    expect(at(join(work.path, "my $app/src")).shapec("build main.shape -o ../../out/app.mjs")).toEqual(fine(""));
    expect(built()).toEqual(first);
    expect(first.join()).not.toContain(work.path);
    expect(work.shell('"$NODE" out/app.mjs')).toEqual(fine("4\n"));
  });
});
