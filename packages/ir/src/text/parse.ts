import { type Either, left, right } from "fp-ts/es6/Either.js";
import { constant } from "../graph/function.ts";
import { addMethod, type Module, newModule } from "../graph/module.ts";
import { type Builtins, verifyModule } from "../graph/verify.ts";
import { type Diagnostic, error } from "../source/diagnostic.ts";
import { NO_SPAN, type SourceFile } from "../source/span.ts";
import { parseConstant } from "./parse-constant.ts";
import { parseFunction } from "./parse-function.ts";
import { FORMAT_VERSION } from "./print.ts";
import { type MakeLiteral, ParseError, Scanner } from "./scanner.ts";

/** Reads `.sir` text. A module that comes back has passed the verifier. */
export function parseIr(
  file: SourceFile,
  builtins?: Builtins,
  makeLiteral?: MakeLiteral,
): Either<Diagnostic[], Module> {
  let module: Module;
  try {
    module = parseModule(new Scanner(file, makeLiteral));
  } catch (thrown) {
    if (thrown instanceof ParseError) return left([thrown.diagnostic]);
    throw thrown;
  }
  const top = { file, start: 0, end: 0 };
  const faults = verifyModule(module, builtins).map(({ message, span }) =>
    error("invalid-ir", message, span === NO_SPAN ? top : span),
  );
  return faults.length > 0 ? left(faults) : right(module);
}

function parseModule(scanner: Scanner): Module {
  while (scanner.eat("\n"));
  const start = scanner.at;
  const version = (scanner.eatWord("sir") && scanner.match(/\d{1,9}/y)) || scanner.expected("`sir 1`");
  if (Number(version) < 1 || Number(version) > FORMAT_VERSION) {
    scanner.reject(
      `this shapec reads formats 1 to ${FORMAT_VERSION}, not ${version}`,
      scanner.spanFrom(start),
      "unsupported",
    );
  }
  const module = newModule();
  for (scanner.endLine(); !scanner.done; scanner.endLine()) parseItem(scanner, module);
  return module;
}

function parseItem(scanner: Scanner, module: Module): void {
  const start = scanner.at;
  if (scanner.eatWord("fields")) {
    do module.fieldNames.add(scanner.name());
    while (scanner.eat(","));
  } else if (scanner.eatWord("global")) {
    const mutable = scanner.eatWord("mut");
    scanner.expect("@");
    const name = scanner.name();
    const span = scanner.spanFrom(start);
    if (module.globals.has(name)) scanner.reject(`@${name} is defined twice`, span);
    const initial = scanner.eat("=") ? constant(parseConstant(scanner)) : undefined;
    module.globals.set(name, { name, mutable, span, initial });
  } else if (scanner.eatWord("method")) {
    const method = scanner.name();
    const type = scanner.name();
    scanner.expect("=");
    scanner.expect("@");
    addMethod(module, method, type, scanner.name());
  } else {
    const exported = scanner.eatWord("pub");
    if (!scanner.eatWord("fn")) scanner.expected("`fn`, `global`, `method` or `fields`");
    const fn = parseFunction(scanner);
    fn.exported = exported;
    if (module.functions.has(fn.name)) scanner.reject(`@${fn.name} is defined twice`, fn.span);
    module.functions.set(fn.name, fn);
  }
}
