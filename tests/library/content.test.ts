import { expect, test, vi } from "vitest";
import { run } from "../../packages/driver/src/api.ts";
import { prints } from "../language/programs.ts";
import { compiled, output } from "../outcomes.ts";

const drawn = (text) => output(text)[0].split("\n");

prints(
  "a content string shows its holes as an f-string does",
  `
type Tag { id: int }
impl Display for Tag { method display() -> string { f"#{self.id}" } }
let inner = c"{2.0:bold}"
print(c"{Tag { id: 4 }:fg(red)} {inner} {1.256:fixed(2), dim}") //= #4 2.0 1.26
print(inner == c"{2.0:bold}", inner == c"{2.0:dim}") //= true false
`,
);

test("a table aligns by characters, and says how many rows it leaves out", () => {
  const table = 'Content.table(["name of city", "n"], [["Zürich", 1.0], ["Oslo"], ["Rome", 3]])';
  expect(drawn(`print(${table}.border(Border.double).max_rows(2))`)).toEqual([
    "╔══════════════╦═══╗",
    "║ name of city ║ n ║",
    "╠══════════════╬═══╣",
    "║ Zürich       ║ 1 ║",
    "║ Oslo         ║   ║",
    "║ ... 1 more rows  ║",
    "╚══════════════╩═══╝",
    "",
  ]);
  expect(drawn('let rows = [{ k: "a", px: 10.5 }]\nprint(c"{rows:border(none), align(right), fixed(2)}")')).toEqual([
    "k     px",
    "a  10.50",
    "",
  ]);
});

test("pairs and code are lines", () => {
  const parts = 'Content.kv([["a", 1], ["long", c"x"]]), Content.code(None, "p\\nq\\n")';
  expect(drawn(`print(Content.fragment([${parts}]))`)).toEqual(["a     1", "long  x", "    p", "    q", ""]);
});

test("charts scale to their data", () => {
  const bars = drawn('let rows = [{ k: "a", v: 17 }, { k: "b", v: 1.5 }]\nprint(c"{rows:chart(bar)}")');
  expect([bars[0], ...bars.slice(-3)]).toEqual([" ████     ", " ████ ▄▄▄▄", " ████ ████", ""]);
  const points = drawn('print(Content.chart("scatter").title("T").series("s", [[0, 1], [5, 3]]))');
  const blank = "\u2800".repeat(50);
  expect([points[0], points[1], points[18]]).toEqual(["  T", `    3.0 ${blank}⠈`, `    1.0 ⡀${blank}`]);
  expect(drawn("print(Content.chart(ChartType.line))")[0]).toBe("[Line Chart: untitled (0 series)]");
});

test.each(["js", "interpreter"])("colour goes only from print to a terminal, with the engine %s", (engine) => {
  vi.stubEnv("NO_COLOR", "");
  vi.stubEnv("TERM", "xterm");
  const program = compiled('let c = c"a{1:fg(red), bold}"\nprint(c, f"{c}", Content.text("b").bg(Color.rgb(1, 2, 3)))');
  const shown = (terminal) => {
    const lines = [];
    run(program, { engine, terminal, print: (line) => lines.push(line) });
    return lines;
  };
  expect(shown(false)).toEqual(["a1 a1 b"]);
  expect(shown(true)).toEqual(["a\x1b[1;31m1\x1b[0m a1 \x1b[48;2;1;2;3mb\x1b[0m"]);
  vi.unstubAllEnvs();
});

test("an unknown colour lists the known ones", () => {
  expect(output('Content.text("a").fg("mauve")')).toEqual([expect.stringContaining("the choices are red, green")]);
});
