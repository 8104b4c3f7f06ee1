/** Token kinds. The order matters: classes of tokens are ranges, and the tables below follow it. */
export enum T {
  Name,
  // Words with a meaning in some positions, and names everywhere else.
  Underscore,
  Fn,
  Loop,
  Mod,
  Annotation,
  Extern,
  Stream,
  Query,
  With,
  Alert,
  Optimize,
  Set,
  Remove,
  Replace,
  Using,
  Instanceof,
  // Reserved words.
  Pub,
  Import,
  From,
  Use,
  As,
  Builtin,
  Let,
  Var,
  Const,
  Mut,
  Function,
  Async,
  Await,
  If,
  Else,
  For,
  While,
  Match,
  Return,
  Break,
  Continue,
  True,
  False,
  None,
  Some,
  And,
  Or,
  Type,
  Interface,
  Trait,
  Impl,
  Enum,
  Extend,
  Method,
  In,
  Comptime,
  Datasource,
  // Punctuation.
  OpenParen,
  OpenBracket,
  OpenBrace,
  CloseParen,
  CloseBracket,
  CloseBrace,
  Comma,
  Semicolon,
  Colon,
  ColonColon,
  Dot,
  DotDot,
  DotDotEq,
  Ellipsis,
  At,
  Arrow,
  FatArrow,
  Question,
  QuestionDot,
  QuestionQuestion,
  Bang,
  BangBang,
  Tilde,
  TildeEq,
  TildeLess,
  TildeGreater,
  PipeGreater,
  PipePipe,
  AmpAmp,
  EqEq,
  BangEq,
  Less,
  LessEq,
  Greater,
  GreaterEq,
  Plus,
  Minus,
  Star,
  Slash,
  Percent,
  StarStar,
  Amp,
  Pipe,
  Caret,
  Shl,
  Shr,
  Eq,
  PlusEq,
  MinusEq,
  StarEq,
  SlashEq,
  PercentEq,
  StarStarEq,
  AmpEq,
  PipeEq,
  CaretEq,
  ShlEq,
  ShrEq,
  /** At most nine plain digits, whose value the lexer has worked out. */
  SmallInt,
  Number,
  Char,
  String,
  /** An f-string or a content string. */
  Template,
  /** The braces and text of a function in another language. */
  ForeignBody,
  /** Text that the lexer has reported. */
  Invalid,
  End,
}

/** How each kind up to the last punctuation is written. */
export const SPELLINGS: readonly string[] = [
  "",
  ..."_ fn loop mod annotation extern stream query with alert optimize set remove replace using".split(" "),
  ..."instanceof".split(" "),
  ..."pub import from use as builtin let var const mut function async await if else for while match".split(" "),
  ..."return break continue true false None Some and or type interface trait impl enum extend method in".split(" "),
  ..."comptime datasource".split(" "),
  ..."( [ { ) ] } , ; : :: . .. ..= ... @ -> => ? ?. ?? ! !! ~ ~= ~< ~> |> || && == != < <= > >= + - * /".split(" "),
  ..."% ** & | ^ << >> = += -= *= /= %= **= &= |= ^= <<= >>=".split(" "),
];

/** The distance from an opening bracket's kind to that of its closing one. */
export const TO_CLOSER = T.CloseParen - T.OpenParen;

export function isName(kind: T): boolean {
  return kind <= T.Instanceof;
}

/** Reserved words may still name fields. */
export function isWord(kind: T): boolean {
  return kind <= T.Datasource;
}

export function isOpener(kind: T): boolean {
  return kind >= T.OpenParen && kind <= T.OpenBrace;
}

export function isCloser(kind: T): boolean {
  return kind >= T.CloseParen && kind <= T.CloseBrace;
}

/** A set of kinds, to be indexed by kind. */
export function kindSet(...kinds: T[]): Uint8Array {
  const set = new Uint8Array(T.End + 1);
  for (const kind of kinds) set[kind] = 1;
  return set;
}

export enum Flag {
  StartsLine = 1,
  Documented = 2,
  /** A closing bracket that the text lacks. */
  Inserted = 4,
  /** A string that lacks its closing quote, or a `}`. The lexer has reported it. */
  Unfinished = 8,
}

/** Tokens as parallel arrays, so that none is an object. */
export class Tokens {
  count = 0;
  kinds: Uint8Array;
  flags: Uint8Array;
  starts: Int32Array;
  ends: Int32Array;
  /** A word's number, a small int's value, or the index of an opening bracket's partner. */
  values: Int32Array;
  /** Where the doc comment of the token that starts at an offset begins and ends. */
  readonly docs = new Map<number, readonly [number, number]>();

  constructor(capacity: number) {
    this.kinds = new Uint8Array(capacity);
    this.flags = new Uint8Array(capacity);
    this.starts = new Int32Array(capacity);
    this.ends = new Int32Array(capacity);
    this.values = new Int32Array(capacity);
  }

  push(kind: T, flags: number, start: number, end: number, value: number): void {
    const index = this.count++;
    if (index === this.kinds.length) this.grow(index * 2 + 16);
    this.kinds[index] = kind;
    this.flags[index] = flags;
    this.starts[index] = start;
    this.ends[index] = end;
    this.values[index] = value;
  }

  /** Moves the tokens from `first` on into a list of their own. */
  splitOff(first: number): Tokens {
    const tail = new Tokens(this.count - first);
    for (let at = first; at < this.count; at++) {
      tail.push(this.kinds[at], this.flags[at], this.starts[at], this.ends[at], this.values[at]);
    }
    this.count = first;
    return tail;
  }

  /** A long list has grown old, and would wait for a full collection. Its memory goes to new objects, which die at once. */
  release(): void {
    if (this === spare) return;
    const transfer = [this.kinds, this.flags, this.starts, this.ends, this.values].map(
      ({ buffer }) => buffer as ArrayBuffer,
    );
    structuredClone(transfer, { transfer });
  }

  private grow(capacity: number): void {
    this.kinds = copied(this.kinds, new Uint8Array(capacity));
    this.flags = copied(this.flags, new Uint8Array(capacity));
    this.starts = copied(this.starts, new Int32Array(capacity));
    this.ends = copied(this.ends, new Int32Array(capacity));
    this.values = copied(this.values, new Int32Array(capacity));
  }
}

/** Typed arrays are slow to make, so the texts that fit take turns with one list. */
const SPARE_CAPACITY = 1 << 15;
let spare: Tokens | undefined;

/** An empty list for a text of that length, which is good until the next call. */
export function tokensFor(length: number): Tokens {
  const capacity = (length >> 1) + 16;
  if (capacity > SPARE_CAPACITY) return new Tokens(capacity);
  spare ??= new Tokens(capacity);
  spare.count = 0;
  spare.docs.clear();
  // The parser may look past the last token.
  spare.kinds.fill(0, 0, length + 16);
  spare.flags.fill(0, 0, length + 16);
  return spare;
}

function copied<A extends Uint8Array | Int32Array>(from: A, to: A): A {
  to.set(from);
  return to;
}
