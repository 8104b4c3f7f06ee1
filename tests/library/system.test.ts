import { expect, test } from "vitest";
import { fine, folder } from "../cli/built-cli.ts";
import { prints } from "../language/programs.ts";
import { output } from "../outcomes.ts";

const r = String.raw;

/** Runs a program in which `DIR` is a folder with these files, and hides that folder's path. */
function inFolder(text, files = {}) {
  const { path } = folder(files);
  return output(`const DIR = ${JSON.stringify(path)}\n${text}`).map((line) => line.replaceAll(path, "DIR"));
}

test("a file's text is the same however it was saved, or the Err names the cause", () => {
  const files = {
    marked: "\ufeffé\r\nb\r\n",
    wide: Buffer.from("\ufeffé\r\nb", "utf16le"),
    latin: Buffer.from("a\ncafé", "latin1"),
    ragged: "a,b\n1,2\n3\n",
  };
  const text = `from std::core::file use { read_lines, write_bytes }
    from std::core::csv use { read_file }
    for name in ["marked", "wide", "latin", "absent", ""] { print(read_lines(DIR + "/" + name)) }
    print(read_file(DIR + "/ragged"))
    print(write_bytes(DIR + "/bytes", [1, 256]))`;
  expect(inFolder(text, files)).toEqual([
    "Ok([é, b])",
    "Ok([é, b])",
    "Err(`DIR/latin` is not UTF-8 text, at line 2, column 4)",
    "Err(cannot read `DIR/absent`: no such file or directory)",
    "Err(cannot read `DIR/`: it is a folder)",
    "Err(`DIR/ragged`, line 3: the row has 1 field, but the first has 2)",
    "Err(element 1 is 256, which is not a byte (0 to 255))",
  ]);
});

test("two reads around a write are not merged", () => {
  const text = `from std::core::file use { read_text, write_text, append }
    let path = DIR + "/note"
    write_text(path, "a")
    let before = read_text(path)
    append(path, "b")
    print(before, read_text(path))`;
  expect(inFolder(text)).toEqual(["Ok(a) Ok(ab)"]);
});

test("handles, folders and gzip", () => {
  const text = r`use std::core::io
    let home = io::join(DIR, "a", "b")
    io::mkdir(home, true)
    let path = io::join(home, "log")
    io::write_file_async(path, "one\n" + "x".repeat(70000) + "\nthree")
    let file = io::open(path, "rw")
    print(io::read(file, 2), io::write(file, "E"), io::read_line(file).length, io::read_line(file).length)
    print(io::read_line(file), io::read_line(file) == "", io::read_to_string(file).substring(0, 3))
    print(io::close(file), io::close(file), io::stat(path).size, io::is_dir(path))
    io::write_gzip(path + ".gz", "packed")
    print(io::read_gzip(path + ".gz"), io::read_dir(home))
    io::remove(io::dirname(home))
    print(io::exists(home))
    io::read(file)`;
  expect(inFolder(text)).toEqual([
    "on 1 1 70001",
    "three true onE",
    "true false 70010 false",
    "packed [DIR/a/b/log, DIR/a/b/log.gz]",
    "false",
    "failed: `DIR/a/b/log` is closed",
  ]);
});

prints(
  "paths",
  `from std::core::io use { join, dirname, basename, extension }
print(join("a/", ["b", "c"]), join("a", "/b")) //= a/b/c /b
print(["a/b/", "/a", "a", "/", "./a"].map(|p| dirname(p))) //= [a, /, , , .]
print(["a/b/", "a/..", "a.tar.gz", ".profile"].map(|p| basename(p) + "|" + extension(p))) //= [b|, |, a.tar.gz|gz, .profile|]`,
);

prints(
  "time, and callbacks of the library",
  `use std::core::time
use std::core::parallel
let start = time::now()
time::sleep(3)
print(start.elapsed_ms() >= 3.0, start.duration_since(time::now())) //= true 0.0
let mut calls = 0
print(time::benchmark(|| { calls += 1 }, 5).iterations, calls) //= 5.0 5
let rows = [[2.5], [1.5]]
print(parallel::map(rows, |row| row.push(0.5)), parallel::chunks(rows, 1), rows) //= [[2.5, 0.5], [1.5, 0.5]] [[[2.5]], [[1.5]]] [[2.5], [1.5]]
print(parallel::reduce([1.5, 2.5], |sum, x| sum + x, 0.5), parallel::sort([2.5, 1.5])) //= 4.5 [1.5, 2.5]`,
);

test("a program has its arguments, environment, input and exit status, whatever runs it", () => {
  const project = folder({
    "main.shape": `use std::core::env
      use std::core::io
      print(env::args().skip(1), env::get("DESK"), env::get("constructor"))
      io::write(io::stdout(), "name? ")
      print(io::read_line().trim(), io::read(io::stdin()).length)
      exit(3)
      print("not reached")`,
  });
  const expected = { status: 3, stdout: "[a, --b] rates None\nname? Ada 4\n", stderr: "" };
  const commands = [
    "shapec run main.shape -- a --b",
    "shapec run main.shape --engine interpreter -- a --b",
    '"$NODE" main.mjs a --b',
  ];
  expect(project.shapec("build main.shape -o main.mjs")).toEqual(fine(""));
  for (const command of commands) {
    expect(project.shell(command, { input: "Ada\nrest", env: { DESK: "rates" } })).toEqual(expected);
  }
});
