/** The one place where files, as people save them, become the text that the compiler reads. */
import { isAscii, isUtf8 } from "node:buffer";
import { type Diagnostic, error, help, SourceFile } from "@shapec/ir";

export const DEFAULT_MAX_FILE_SIZE = 16 << 20;

/** A file that could not be decoded is empty, and has a fault. */
export interface Decoded {
  readonly file: SourceFile;
  readonly fault?: Diagnostic;
}

const EXCERPT_BYTES = 256;

export function decodeSource(path: string, content: string | Uint8Array, maxSize: number): Decoded {
  const refuse = (code: string, message: string, mend: string, text: string, start: number): Decoded => {
    const span = { file: new SourceFile(path, text), start, end: start + 1 };
    return { file: new SourceFile(path, ""), fault: error(code, message, span, [help(mend)]) };
  };
  if (content.length > maxSize) {
    const head = textOf(content.slice(0, EXCERPT_BYTES));
    const message = `the file is larger than the limit of ${describeSize(maxSize)}`;
    return refuse("limit", message, "split it into modules, or raise the limit with --max-file-size", head, 0);
  }
  if (typeof content === "string") return { file: new SourceFile(path, normalize(content)) };
  const encoding = encodingOf(content);
  if (encoding === "utf-32") return refuse("encoding", "the file is UTF-32, not UTF-8", "save it as UTF-8", "", 0);
  const text = textOf(content);
  if (encoding === "utf-8" ? isUtf8(content) : isUtf16(content, encoding)) return { file: new SourceFile(path, text) };
  const message = `the file is not valid ${encoding === "utf-8" ? "UTF-8" : "UTF-16"}`;
  const mend = "save it as UTF-8; it may be in a legacy code page such as Windows-1252, or not be text";
  return refuse("encoding", message, mend, text, firstUndecodable(content, text));
}

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32";

/** Without a byte-order mark, UTF-16 still shows: programs begin with an ASCII character, and never with NUL. */
function encodingOf([a, b, c, d]: Uint8Array): Encoding {
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe)) return "utf-32";
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return "utf-16be";
  return "utf-8";
}

/** What cannot be decoded becomes U+FFFD. */
function textOf(content: string | Uint8Array): string {
  if (typeof content === "string") return normalize(content);
  const encoding = encodingOf(content);
  if (encoding === "utf-16le" || encoding === "utf-16be") return normalize(new TextDecoder(encoding).decode(content));
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  return normalize(bytes.toString(isAscii(bytes) ? "latin1" : "utf8"));
}

function isUtf16(bytes: Uint8Array, encoding: Encoding): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** The first U+FFFD in `text` that the file does not itself spell. */
function firstUndecodable(bytes: Uint8Array, text: string): number {
  const again = Buffer.from(Buffer.from(bytes).toString());
  let same = 0;
  while (same < bytes.length && bytes[same] === again[same]) same++;
  const before = encodingOf(bytes) === "utf-8" ? textOf(bytes.subarray(0, same)).length : 0;
  return Math.max(0, text.indexOf("\ufffd", before - 1));
}

/** Lines and columns stay as editors count them. A lone CR ends a line only in a file that has no other kind. */
function normalize(text: string): string {
  const body = text.replace(/^\ufeff+/, "");
  if (!body.includes("\r")) return body;
  return body.includes("\n") ? body.replace(/\r\r?\n/g, "\n") : body.replaceAll("\r", "\n");
}

function describeSize(bytes: number): string {
  return bytes > 0 && bytes % (1 << 20) === 0 ? `${bytes / (1 << 20)} MiB` : `${bytes} bytes`;
}
