/** Where values, functions and errors pass between an application and a built module. */
import type { Value } from "@shapec/ir";
import { ANY_FORM, type Form, type NamedForms } from "@shapec/ir";
import { ArgumentReader, type Makers } from "./from-js.ts";
import { CompiledClosure, claim } from "./host.ts";
import { CallbackError, type Launcher } from "./launcher.ts";
import { ResultWriter } from "./to-js.ts";

export class Boundary {
  constructor(
    private readonly launcher: Pick<Launcher, "errorOf">,
    private readonly named: NamedForms,
    private readonly makers: Makers,
    private readonly isRich: boolean,
  ) {}

  read(value: unknown, form: Form, where: string): Value {
    return new ArgumentReader(this.named, this.callbackOf, this.makers).readWhole(value, form, where);
  }

  write(value: Value, form: Form): unknown {
    return new ResultWriter(this.named, this.functionOf, this.isRich).writeWhole(value, form);
  }

  private readonly callbackOf = (fn: CallableFunction, parts: readonly Form[] | undefined, where: string): Value => {
    const code = (_: unknown, ...args: Value[]): Value => {
      const given = args.map((arg, i) => this.write(arg, (parts && i < parts.length - 1 && parts[i]) || ANY_FORM));
      let result: unknown;
      try {
        result = fn(...given);
      } catch (thrown) {
        throw new CallbackError(thrown);
      }
      return this.read(result, parts?.at(-1) ?? ANY_FORM, `the result of ${where}`);
    };
    return new ForeignClosure({ name: where, lends: false, code }, []);
  };

  private readonly functionOf = (fn: CompiledClosure, parts: readonly Form[] | undefined): unknown => {
    const forms = parts?.slice(0, -1);
    // What is left out is read by its form too, and what is extra is dropped, as an array's methods need.
    const readAll = (args: unknown[]): Value[] =>
      (forms ?? args.map(() => ANY_FORM)).map((form, i) => this.read(args[i], form, `argument ${i + 1}`));
    return (...args: unknown[]) => {
      try {
        return this.write(claim(fn, fn.entry.code(fn.captures, ...readAll(args))), parts?.at(-1) ?? ANY_FORM);
      } catch (thrown) {
        throw this.launcher.errorOf(thrown);
      }
    };
  };
}

/** A function of the application's. Nothing is known of what it does, so no cache takes it as a key. */
class ForeignClosure extends CompiledClosure {
  readonly isForeign = true;
}
