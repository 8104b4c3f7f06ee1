import { createHash, createHmac } from "node:crypto";
import { expect, test } from "vitest";
import { prints } from "../language/programs.ts";
import { output } from "../outcomes.ts";

const r = String.raw;
const quoted = JSON.stringify;

const MATCHES = [
  [r`\w+`, "naïve café_1", ["naïve", "café_1"]],
  [r`(?-u)\w+`, "naïve", ["na", "ve"]],
  [r`\d+`, "a٣4", ["٣4"]],
  [r`[\W_]+`, "é_-a", ["_-"]],
  [r`\W`, "é-a", ["-"]],
  [r`[^\s,]+`, "a\u00a0b,c", ["a", "b", "c"]],
  ["[a-z&&[^aeiou]]+", "strange", ["str", "ng"]],
  ["[0-9--4]+", "12456", ["12", "56"]],
  ["[a-c~~b-d]", "abcd", ["a", "d"]],
  ["[]a-]+", "x]-a", ["]-a"]],
  ["[[:upper:][:digit:]]+", "aB1c", ["B1"]],
  [r`\p{greek}+|\p{Script=Han}|\u{1F600}+|\u0041`, "αβ 字😀😀A", ["αβ", "字", "😀😀", "A"]],
  ["(?x) a + \\  b  # a comment\n c", "aa bc", ["aa bc"]],
  ["(?x: a b ) c", "ab c", ["ab c"]],
  ["(?i)straSSe|(?<name>k)", "STRASSE K", ["STRASSE", "K"]],
  ["a*", "baa😀", ["", "aa", ""]],
];

test("patterns mean what they do in Rust", () => {
  const lines = MATCHES.map(
    ([pattern, text]) => `print(match_all(${quoted(text)}, ${quoted(pattern)}).map(|m| m["text"]))`,
  );
  const printed = output(`from std::core::regex use { match_all }\n${lines.join("\n")}`);
  expect(printed).toEqual(MATCHES.map(([, , found]) => `[${found.join(", ")}]`));
});

test.each([
  ["(a", "missing closing )"],
  ["a(?=b)", "there is no look-around"],
  [r`(a)\1`, "there are no back-references"],
  ["[b-a]", "a range in a class runs backwards"],
  ["[a", "a class has no closing `]`"],
  [r`\p{Elvish}`, "there is no Unicode property `Elvish`"],
])("the pattern %s is refused", (pattern, cause) => {
  expect(output(`use std::core::regex\nregex::is_match("", ${quoted(pattern)})`)).toEqual([
    `failed: \`${pattern}\` is not a valid pattern: ${cause}`,
  ]);
});

prints(
  "finding, replacing and splitting",
  r`from std::core::regex use { find, is_match, replace, replace_all, split }
print(find("é😀ab", "(x)?(b)")) //= HashMap{text: b, start: 7.0, end: 8.0, groups: [None, b]}
print(replace_all("a=1 b=2", "(?P<k>\\w)=(\\d)", "$2${"$"}{k}_$k_$$$9"), replace("aa", "a", "$&")) //= 1a_$ 2b_$ $&a
print(split(",a,", ","), split("ab", "")) //= [, a, ] [, a, b, ]
print(is_match("a".repeat(5000), "^(a+)+b")) //= false`,
);

test("digests are those of Node's own implementation", () => {
  const names = ["sha256", "sha512", "sha1", "md5"];
  const calls = names.map((name) => `print(crypto::${name}("prix €"))`).join("\n");
  expect(output(`use std::core::crypto\n${calls}\nprint(crypto::hmac_sha256("prix €", "k"))`)).toEqual([
    ...names.map((name) => createHash(name).update("prix €").digest("hex")),
    createHmac("sha256", "k").update("prix €").digest("hex"),
  ]);
});

prints(
  "signatures and encodings",
  `use std::core::crypto
from std::core::encoding use { url_encode, url_decode }
let keys = crypto::ed25519_generate_keypair()
let signature = crypto::ed25519_sign("pay", keys["secret_key"])
print(["pay", "Pay"].map(|text| crypto::ed25519_verify(text, signature, keys["public_key"]))) //= [true, false]
print(crypto::base64_encode("é?"), crypto::base64_decode("w6k/"), crypto::base64_decode("w6k")) //= w6k/ Ok(é?) Err(the text is not base64)
print(crypto::hex_encode("é"), crypto::hex_decode("C3A9"), crypto::hex_decode("ff").isErr()) //= c3a9 Ok(é) true
print(url_encode("é (a)~"), url_decode("%C3%A9+100%")) //= %C3%A9%20%28a%29~ é 100%
crypto::ed25519_sign("pay", "abcd") //= failed: the secret key must have 32 bytes, but has 2`,
);

prints(
  "Unicode",
  `from std::core::unicode use { category, graphemes, normalize, is_letter, is_digit }
print([36, 233, 1635, 769].map(|code| category(code))) //= [Sc, Ll, Nd, Mn]
print(normalize("e\u0301", "NFC") == "\u00e9", is_letter("字"), is_digit("x"), is_letter("")) //= true true false false
let long = graphemes("a" + "🇫🇷".repeat(300) + "e" + "\u0301".repeat(600))
print(long.length, long[300]) //= 302 🇫🇷`,
);
