/**
 * The cells of one column as values of its field's type.
 *
 * `1.234` and `03/04/2025` can each be read in several ways, but a column is written in one. So every cell rules out
 * the ways in which it makes no sense, and a cell on which the remaining ways disagree waits until the file ends.
 */
import { Float, type Form, layoutOfForm, makeRecord, type Value } from "@shapec/ir";
import { DateTime } from "../dates/date-time.ts";
import type { Moment } from "../dates/moment.ts";
import { type DateOrder, needsOrder, readMoment } from "../dates/parse.ts";
import { scanMoment } from "../dates/scan.ts";
import { scalarOfText } from "../typed/scalars.ts";

export interface Conventions {
  /** The decimal mark. */
  readonly decimal: string | undefined;
  /** A `DateOrder`, or a format. */
  readonly dates: string | undefined;
  readonly zone: string | undefined;
}

/** What `read` gives for a cell that must wait. */
export const UNSETTLED = "unsettled";

/** Headings and variants are compared by their letters and digits alone. */
export function plainName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

export class Column {
  /** The decimal marks or orders of a date that every cell so far allows. */
  ways: readonly string[];
  /** The latest cell that ruled out a way. */
  witness: string | undefined = undefined;
  readonly option: "decimal" | "dates" | undefined;

  constructor(
    readonly form: Form,
    private readonly given: Conventions,
  ) {
    this.option =
      form.kind === "date" ? "dates" : ["int", "number", "decimal"].includes(form.kind) ? "decimal" : undefined;
    const chosen = this.option && given[this.option];
    this.ways = chosen ? [chosen] : this.option === "dates" ? ["mdy", "dmy", "ymd"] : [".", ","];
  }

  /** Undefined for a cell that is no value of the type. The text is trimmed, and the type is not `string`. */
  read(text: string): Exclude<Value, string> | typeof UNSETTLED | undefined {
    const { form } = this;
    if (this.option === "dates") {
      const isOpen = this.ways.length > 1 && needsOrder(text);
      const moment = isOpen
        ? this.agreed(
            text,
            (way) => this.momentOf(text, way),
            (a, b) => a.millis === b.millis,
          )
        : this.momentOf(text, this.ways[0]);
      return typeof moment === "object" ? new DateTime(moment.millis, moment.nanos, moment.offset) : moment;
    }
    if (this.option === "decimal") {
      if (
        form.kind === "number" &&
        this.ways[0] === "." &&
        this.ways.length === 1 &&
        /^-?\d{1,20}(?:\.\d+)?$/.test(text)
      )
        return new Float(Number(text));
      const plain = /^-?\d+$/.test(text)
        ? { text }
        : this.agreed(
            text,
            (mark) => withPoint(text, mark),
            (a, b) => a.text === b.text,
          );
      if (typeof plain !== "object") return plain;
      // A spreadsheet that writes a long int with an exponent has dropped its last digits.
      return form.kind === "int" && /e/i.test(plain.text)
        ? undefined
        : (scalarOfText(plain.text, form) as Float | undefined);
    }
    if (form.kind === "bool")
      return /^(true|yes|[ty1])$/i.test(text) ? true : /^(false|no|[fn0])$/i.test(text) ? false : undefined;
    const exact = scalarOfText(text, form) as Exclude<Value, string> | undefined;
    if (exact !== undefined || form.kind !== "enum") return exact;
    const alike = form.records.filter(
      ({ variant, keys }) => keys.length === 0 && plainName(variant) === plainName(text),
    );
    return alike.length === 1 ? makeRecord(layoutOfForm(alike[0]), []) : undefined;
  }

  private agreed<T extends object>(
    text: string,
    read: (way: string) => T | undefined,
    same: (a: T, b: T) => boolean,
  ): T | typeof UNSETTLED | undefined {
    const readings = this.ways.map(read);
    const [first, ...others] = readings.filter((reading) => reading !== undefined);
    if (first !== undefined && others.length + 1 < readings.length) {
      this.ways = this.ways.filter((_, i) => readings[i] !== undefined);
      this.witness = text;
    }
    return others.every((other) => same(first, other)) ? first : UNSETTLED;
  }

  private momentOf(text: string, way: string): Moment | undefined {
    if (way.includes("%")) return scanMoment(text, way, this.given.zone);
    // Unless told, only hyphens are taken to follow a year of two digits.
    if (way === "ymd" && !this.given.dates && needsOrder(text) && !/^\d\d-/.test(text)) return undefined;
    return readMoment(text, way as DateOrder, this.given.zone);
  }
}

/** The number without its groups of thousands, and with a point. Undefined if this cannot be its decimal mark. */
function withPoint(written: string, mark: string): { text: string } | undefined {
  const text = written.replace(/^\((.*)\)$/, "-$1").replace("\u2212", "-");
  if (/^[+-]?(nan|inf|infinity)$/i.test(text)) return { text };
  const pattern =
    mark === "."
      ? /^([+-]?)(\d*|[1-9]\d{0,2}(?:[,'’\s]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i
      : /^([+-]?)(\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i;
  const [, sign, whole, fraction, exponent = ""] = pattern.exec(text) ?? [];
  if (!whole && !fraction) return undefined;
  return { text: `${sign}${whole.replace(/\D/g, "")}${fraction === undefined ? "" : `.${fraction}`}${exponent}` };
}
