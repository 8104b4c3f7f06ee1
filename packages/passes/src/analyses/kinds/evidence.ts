/** Guesses from a value's uses what it is. Lowering has chosen operators by the declared types, so those show here too. */
import { type Func, type Inst, type Module, OPS, type Operand, paramsOf } from "@shapec/ir";
import { isOnly, K, type KindFact, partOf } from "./fact.ts";
import type { Kinds } from "./plan.ts";

/** How far a guess goes into arrays of arrays, and how many uses it looks at. */
const MAX_DEPTH = 3;
const MAX_USES = 400;

const ON_NUMBERS: ReadonlySet<unknown> = new Set("sqrt exp ln sin cos tan floor ceil round".split(" "));
const ON_INTS: ReadonlySet<string> = new Set(["rem", "bit_and", "bit_or", "bit_xor", "shl", "shr"]);
const OF_LISTS: ReadonlySet<unknown> = new Set(["items", "set_index", "push"]);

function isVague({ kinds }: KindFact): boolean {
  return (kinds & K.Float) !== 0 && (kinds & (K.String | K.Series | K.Native)) !== 0;
}

/** The innermost elements, as far as the value is known to be an array. */
function leafOf(fact: KindFact, depth = MAX_DEPTH): KindFact {
  return depth > 0 && fact.kinds & K.Array && !isVague(fact) ? leafOf(partOf(fact, "items"), depth - 1) : fact;
}

/** Whether the analysis knows next to nothing of the value, or of the elements of an array. */
export function isUnproven(fact: KindFact): boolean {
  return isVague(leafOf(fact));
}

class Evidence {
  /** It counts or indexes. */
  isCount = false;
  /** An operator for ints, or for `number`s, takes it. */
  isInt = false;
  isFloat = false;
  isNumeric = false;
  /** Whether some use would tell an int from a `number`. */
  isKept = false;
  items: Evidence | undefined = undefined;
  readonly seen = new Set<Operand>();

  constructor(readonly depth: number) {}

  /** With `allFloats`, even whole numbers are `number`s, as in JSON, whatever the program declares. */
  form(allFloats: boolean): string | undefined {
    const inner = this.items?.form(allFloats);
    if (this.items) return inner && `[${inner}]`;
    if (allFloats && this.isFloat && !this.isKept) return "real";
    if (allFloats) return this.isCount || this.isInt || this.isFloat || this.isNumeric ? "number" : undefined;
    if (this.isCount || (this.isInt && !this.isFloat)) return "int";
    if (this.isFloat) return this.isKept ? "number" : "real";
    return this.isNumeric ? "real" : undefined;
  }
}

export class Guesser {
  /** By value id: the instructions that use a value, and the parameters to which it is passed. */
  private readonly users = new Map<Func, (Operand[] | undefined)[]>();

  constructor(
    private readonly module: Module,
    private readonly kinds: Kinds,
  ) {}

  /** A form that `.narrow` knows, unless nothing suggests that the value is numeric. */
  formOf(start: Func, value: Operand, fact: KindFact): string | undefined {
    const allFloats = !(leafOf(fact).kinds & K.Int);
    const top = new Evidence(0);
    const pending: [Func, Operand, Evidence][] = [[start, value, top]];
    let room = MAX_USES;
    for (const [fn, used, evidence] of pending) {
      if (evidence.seen.has(used)) continue;
      evidence.seen.add(used);
      for (const user of this.usersIn(fn)[used.id] ?? []) {
        if (room-- < 0) return top.form(allFloats);
        if (user.op === "param") {
          evidence.isKept = true;
          pending.push([fn, user, evidence]);
        } else this.weigh(fn, user as Inst, user.args.indexOf(used), evidence, pending);
      }
    }
    return top.form(allFloats);
  }

  private weigh(
    fn: Func,
    inst: Inst,
    position: number,
    evidence: Evidence,
    pending: [Func, Operand, Evidence][],
  ): void {
    const { op, attr, args } = inst;
    const factOf = (operand: Operand): KindFact | undefined => this.kinds.functions.get(fn)?.of(operand);
    const { operator, relation, typed } = OPS[op];
    if (op === "call" || op === "closure") {
      const callee = this.module.functions.get(attr) as Func;
      const param = paramsOf(callee)[position];
      if (param) pending.push([callee, param, evidence]);
    } else if (op === "cell" || op === "load" || (op === "builtin" && attr === ".expect"))
      pending.push([fn, inst, evidence]);
    else if (position === 0 && (op === "index" || op === "item" || OF_LISTS.has(op))) {
      if (evidence.depth >= MAX_DEPTH || (typeof args[1]?.attr === "string" && args[1].op === "const")) return;
      evidence.items ??= new Evidence(evidence.depth + 1);
      pending.push([fn, inst, OF_LISTS.has(op) ? evidence : evidence.items]);
      if (OPS[op].updates) evidence.items.isKept = true;
    } else if (op === "index" || op === "set_index") {
      if (position === 1) evidence.isCount ||= !((factOf(args[0])?.kinds ?? 0) & K.HashMap) || evidence.depth === 0;
      else evidence.isKept = true;
    } else if (op === "builtin" && (attr === "range" || attr === ".range" || (/filled$/.test(attr) && position === 0)))
      evidence.isCount = true;
    else if (typed === "number" || (op === "builtin" && ON_NUMBERS.has(attr))) evidence.isFloat = true;
    else if (ON_INTS.has(op)) evidence.isInt = true;
    else if (operator || (relation && op !== "eq" && op !== "ne")) {
      const other = args[1 - position] ?? args[0];
      const known = factOf(other);
      if (known && known.kinds & K.Float && !(known.kinds & K.Int)) evidence.isFloat = true;
      else {
        const isNumber = known !== undefined && isOnly(known, K.Real | K.None);
        evidence.isKept = true;
        evidence.isNumeric ||= isNumber || (operator !== undefined && operator !== "add");
        evidence.isInt ||= typed === "int" && (operator !== "add" || isNumber);
        evidence.isCount ||=
          relation !== undefined && isNumber && other.op === "param" && position === 1 && evidence.depth === 0;
      }
    }
  }

  private usersIn(fn: Func): (Operand[] | undefined)[] {
    let users = this.users.get(fn);
    if (users) return users;
    users = new Array(fn.valueCount);
    this.users.set(fn, users);
    const add = ({ id }: Operand, user: Operand): void => {
      if (id >= 0 && !users[id]?.push(user)) users[id] = [user];
    };
    for (const { insts, exit } of fn.blocks) {
      for (const inst of insts) for (const arg of inst.args) add(arg, inst);
      for (const { target, args } of exit.edges) for (let i = 0; i < args.length; i++) add(args[i], target.params[i]);
    }
    return users;
  }
}
