import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { cli, fine, folder } from "../cli/built-cli.ts";

const EVERY_LIBRARY = String.raw`use std::core::csv
use std::core::json
use std::core::toml
use std::core::yaml
use std::core::msgpack
use std::core::regex
use std::core::crypto
use std::core::random
var window = 1
var self_ = 2
var Map = 3
fn require(x) { x + window + self_ + Map }
random::random_seed(7)
print(csv::parse("a,b"), json::parse("[").isErr(), toml::parse("a=1"), yaml::parse("[1]"), msgpack::encode(1))
print(regex::split("a b", "\\s"), crypto::hmac_sha256("", "").length, crypto::md5("").length, random::random() < 0.16)
print(crypto::ed25519_sign("", "00".repeat(32)).length, require(0))`;

const PRINTED = ["[[a, b]] true Ok(HashMap{a: 1}) Ok([1]) Ok(01)", "[a, b] 64 32 true", "128 6"];

const librariesIn = (code) => [...code.matchAll(/^\/\*! (\S+) \d/gm)].map((match) => match[1]);

test("a built module carries only the libraries and services that it reaches", () => {
  const project = folder({ "toml.shape": "use std::core::toml\nuse std::core::yaml\npub fn f(t) { toml::parse(t) }" });
  expect(project.shapec("build toml.shape -o out.mjs")).toEqual(fine(""));
  expect(librariesIn(project.read("out.mjs"))).toEqual(["smol-toml"]);
  expect(project.read("out.mjs")).not.toMatch(/function (readBytes|environment|generator)\b/);
});

test("the compiler loads a library when it is first called", () => {
  const project = folder({
    "main.shape": 'use std::core::yaml\nuse std::core::regex\nprint(regex::is_match("a", "(a|b)+"))',
    "watch.cjs": `process.on("exit", () => console.log(Object.keys(require.cache).join().match(/(?<=libraries.)[\\w.]+/g)))`,
  });
  const loaded = (command) => project.shell(`"$NODE" -r ./watch.cjs "${cli}" ${command} main.shape`).stdout;
  expect([loaded("check"), loaded("run")]).toEqual(["null\n", "true\n[ 're2js.js' ]\n"]);
});

test("every library works in the compiler, and in a module that is bundled for a browser", () => {
  const project = folder({ "main.shape": EVERY_LIBRARY });
  expect(project.shapec("run main.shape")).toEqual(fine(`${PRINTED.join("\n")}\n`));
  expect(project.shapec("build -O0 main.shape -o main.mjs")).toEqual(fine(""));
  const { outputFiles } = buildSync({
    entryPoints: [`${project.path}/main.mjs`],
    bundle: true,
    minify: true,
    platform: "browser",
    define: { "import.meta.url": '"https://example.test/main.js"' },
    write: false,
  });
  const lines = [];
  const page = { console: { log: (line) => lines.push(line) }, TextEncoder, TextDecoder, atob, btoa, crypto };
  runInNewContext(`globalThis.self = globalThis.window = globalThis;\n${outputFiles[0].text}`, page);
  expect(lines).toEqual(PRINTED);
});
