import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { at, fine, folder } from "./built-cli.ts";

const WINDOWED = `annotation window(size) { metadata() { { pure: true, size: size } } }
@window(days * 2)
pub fn trend(days: int) -> int { days + 1 }
`;
const LOUD = `annotation pure() { metadata() { { pure: true } } }\n@pure fn loud() { print("!") }\n`;

describe("run", () => {
  test.each(["js", "interpreter"])("%s prints all output, and then the error", (engine) => {
    const work = folder({ "a.shape": "fn share(n) { 10 / n }\nfor i in 0..30000 { print(i) }\nshare([].length)\n" });
    const { status, stdout } = work.shell(`shapec run a.shape --engine ${engine} 2>&1`);
    const lines = stdout.split("\n");
    expect(status).toBe(1);
    expect(lines.slice(0, 30000)).toEqual(Array.from({ length: 30000 }, (_, i) => `${i}`));
    expect(lines[30000]).toMatch(/^error\[runtime\]: division by zero/i);
    expect(lines[30001]).toBe(" --> a.shape:1:15");
    expect(stdout).toContain("in `share`, called from here\n --> a.shape:3:1");
  });

  test.each(["js", "interpreter"])("%s ends quietly when the reader leaves", (engine) => {
    const work = folder({ "a.shape": 'while true { print("y") }' });
    const script = `{ shapec run a.shape --engine ${engine}; echo $? > status; } | head -n 1; cat status`;
    expect(work.shell(script)).toEqual(fine("y\n0\n"));
  });

  test("reads standard input, be it Shape or IR text", () => {
    expect(folder().shell("echo 'print(6 * 7)' | shapec opt - -O0 | shapec run -")).toEqual(fine("42\n"));
  });

  test("says what is wrong with IR text", () => {
    const { status, stderr } = folder({ "a.sir": "sir 1\nfn @module.main() {\nb0:\n  return %7\n}\n" }).shapec(
      "run a.sir",
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("a.sir:4:")]);
  });
});

describe("check", () => {
  test("prints diagnostics as JSON on standard output alone", () => {
    const { status, stdout, stderr } = folder({ "a.shape": "let total = 1\nprint(totl)" }).shapec(
      "check a.shape --format json",
    );
    expect([status, stderr]).toEqual([1, ""]);
    expect(JSON.parse(stdout)).toMatchObject([
      { severity: "error", file: "a.shape", line: 2, column: 7, endLine: 2, endColumn: 11, notes: [{ kind: "help" }] },
    ]);
  });

  test("fails on a warning only if warnings are denied", () => {
    const work = folder({ "a.shape": LOUD });
    expect(work.shapec("check a.shape")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("warning[impure]"),
    });
    expect(work.shapec("check a.shape --deny-warnings").status).toBe(1);
  });

  test("walks a folder in order, and reports a shared module's fault once", () => {
    const work = folder({
      "b.shape": "use lib\nmissing",
      "a.shape": "use lib",
      "lib.shape": "pub fn f() { absent }",
      ".cache/c.shape": "(",
      "node_modules/d.shape": "(",
      "notes.txt": "(",
    });
    const found = JSON.parse(work.shapec("check . --format json").stdout);
    expect(found.map(({ file }) => file)).toEqual(["lib.shape", "b.shape"]);
  });

  test("stops showing errors after a hundred", () => {
    const { stderr } = folder({ "a.shape": "print(nowhere)\n".repeat(130) }).shapec("check a.shape");
    expect(stderr.match(/^error/gm)).toHaveLength(100);
    expect(stderr).toMatch(/and 30 more.*\nchecked 1 file: 130 errors\n$/);
  });
});

describe("metadata", () => {
  test("lists an item once, with its calls in every file, the same from any working directory", () => {
    const work = folder({ "src/lib.shape": WINDOWED, "src/app.shape": "from lib use { trend }\nprint(trend(21))" });
    const { stdout } = work.shapec("metadata src");
    const metadata = { pure: true, size: { $deferred: "days * 2", dependsOn: ["days"] } };
    const annotations = [{ name: "window", metadata }];
    const calls = [{ file: "app.shape", line: 2, metadata: { pure: true, size: 42 } }];
    expect(JSON.parse(stdout)).toEqual({
      version: 1,
      items: [
        {
          name: "trend",
          kind: "function",
          file: "lib.shape",
          line: 3,
          annotations,
          metadata,
          purity: "verified",
          calls,
        },
      ],
    });
    expect(at(join(work.path, "src")).shapec("metadata .").stdout).toBe(stdout);
  });

  test("prints what it found despite an error, but writes no file", () => {
    const work = folder({ "a.shape": `${WINDOWED}print(missing)` });
    const { status, stdout } = work.shapec("metadata a.shape");
    expect([status, JSON.parse(stdout).items[0].name]).toEqual([1, "trend"]);
    expect(work.shapec("metadata a.shape -o out.json").status).toBe(1);
    expect(existsSync(join(work.path, "out.json"))).toBe(false);
  });

  test("writes a reference page in which metadata is only text", () => {
    const source = `annotation tag(text) { metadata() { { pure: true, text: text } } }
/// Doubles \`n\`, <b>always</b>.
/// @param n any int
@tag("</script> \`\`\` a|b")
pub fn twice(n: int) -> int { n * 2 }`;
    const { stdout } = folder({ "a.shape": source }).shapec("metadata a.shape --format markdown");
    expect(stdout).toContain('## twice\n\n````shape\n@tag("</script> ``` a|b")\npub fn twice(n: int) -> int\n````\n');
    expect(stdout).toContain("Doubles `n`, &lt;b&gt;always&lt;/b&gt;.\n- **param** n any int\n");
    expect(stdout).toContain("**Purity: verified.**");
    expect(stdout).toContain('| `text` | "&lt;/script&gt; \\`\\`\\` a\\|b" |\n');
  });
});

describe("budgets", () => {
  const SUM = "fn sum() { let mut s = 0; for i in 0..100 { s += i }; s }\n";

  test("required evaluation past its budget is an error", () => {
    const work = folder({ "a.shape": `comptime ${SUM}print(comptime { sum() })` });
    expect(work.shapec("run a.shape")).toEqual(fine("4950\n"));
    expect(work.shapec("run a.shape --max-steps 50")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("error[limit]"),
    });
  });

  test("folding past its budget leaves the work to run time", () => {
    const work = folder({ "a.shape": `${SUM}print(sum())` });
    expect(work.shapec("opt a.shape").stdout).toContain("print(4950)");
    expect(work.shell("shapec opt a.shape --fold-steps 50 -o a.sir; grep -c 4950 a.sir; shapec run a.sir").stdout).toBe(
      "0\n4950\n",
    );
  });
});

describe("usage", () => {
  test.each([
    ["compile a.shape", "unknown command"],
    ["run", "missing a file"],
    ["run a.shape a.shape", "too many arguments"],
    ["run absent.shape", "cannot read absent.shape: no such file"],
    ["run .", "is a folder"],
    ["run a.shape -O3", "0, 1, 2"],
    ["run a.shape --fuel=-1", "whole number"],
    ["run a.shape --prelude absent.shape", "cannot read absent.shape"],
    ["run a.shape --stdlib a.shape", "not a folder"],
    ["check empty", "no .shape file in empty"],
    ["opt a.shape --passes scp", "sccp"],
    ["opt a.shape --print-after scp", "sccp"],
    ["opt a.shape --function absent", "no function `absent`"],
    ["opt a.shape --depfile a.d", "needs -o"],
    ["build a.shape", "needs -o"],
  ])("`%s` exits with 2", (args, words) => {
    const result = folder({ "a.shape": "print(1)", "empty/notes.txt": "" }).shapec(args);
    expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  });

  test("help goes to standard output", () => {
    expect(folder().shapec("--help")).toEqual(fine(expect.stringContaining("Exit status")));
    expect(folder().shapec("opt --help")).toEqual(fine(expect.stringContaining("--print-changed")));
  });
});

test("the help for an annotation on an expression never asks for a target that a handler forbids", () => {
  const use = (handler) => folder({ "a.shape": `annotation m() { targets: [function]\n ${handler} }\nlet a = @m() 1` });
  expect(use("before(args, ctx) { args }").shapec("check a.shape").stderr).toContain("list `expression` under");
  expect(use("metadata() { { a: 1 } }").shapec("check a.shape").stderr).toContain(
    "move this expression into a function",
  );
});
