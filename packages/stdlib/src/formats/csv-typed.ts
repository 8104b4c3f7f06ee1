/** CSV text as structs, in one pass. Columns are found by their headings, below any title. */
import { type Form, isRecord, layoutOfForm, type Rec, type RecordForm, resolveForm, type Value } from "@shapec/ir";
import { expectText, fail, fieldMapOf, type Host, mismatch } from "@shapec/runtime/code";
import { BadInput, refuse } from "../data/results.ts";
import { shortened } from "../dates/parse.ts";
import { offsetIn } from "../dates/zones.ts";
import type { Description } from "../typed/description.ts";
import { wantedBy } from "../typed/scalars.ts";
import { Column, type Conventions, plainName, UNSETTLED } from "./csv-columns.ts";
import { type CsvText, csvFault, csvText, forEachRow, sampleOf, widthFault } from "./csv-rows.ts";

interface Field {
  readonly key: string;
  /** Its alias, if it has one, and its own name. */
  readonly names: readonly string[];
  readonly isOptional: boolean;
  readonly fallback: number | null;
  readonly column: Column;
}

interface Heading {
  readonly delimiter: string;
  /** Among the rows that are not blank. */
  readonly index: number;
  readonly cells: readonly string[];
  /** By field: the columns that could be its own. */
  readonly places: readonly (readonly number[])[];
}

interface WaitingCell {
  readonly record: Rec;
  readonly field: number;
  readonly text: string;
  readonly start: number;
}

const CELL_KINDS: readonly Form["kind"][] = [
  "any",
  "string",
  "char",
  "bool",
  "int",
  "number",
  "decimal",
  "date",
  "duration",
  "enum",
];

export function typedRows(
  host: Host,
  saved: string,
  source: string,
  type: Description,
  options: Value | undefined,
): Value {
  const form = resolveForm(type.root, type.named);
  if (form.kind !== "struct") return fail("the rows of CSV are read into a struct, so name one");
  const { delimiter, ...conventions } = optionsOf(options);
  return new RowReader(host, csvText(host, saved, delimiter, source), type, form.records[0], conventions).read();
}

function optionsOf(options: Value | undefined): Conventions & { delimiter: string | undefined } {
  const given =
    options === undefined
      ? new Map<string, Value>()
      : isRecord(options)
        ? fieldMapOf(options)
        : mismatch("an object of options", options);
  const names = ["delimiter", "decimal", "dates", "zone"];
  for (const name of given.keys())
    if (!names.includes(name)) fail(`there is no option \`${name}\`; the options are ${names.join(", ")}`);
  const [delimiter, decimal, dates, zone] = names.map((name) =>
    (given.get(name) ?? null) === null ? undefined : expectText(given.get(name) as Value),
  );
  if (decimal !== undefined && !/^[.,]$/.test(decimal)) fail('the option `decimal` is "." or ","');
  if (dates !== undefined && !/^(dmy|mdy|ymd)$|%/.test(dates))
    fail('the option `dates` is "dmy", "mdy", "ymd" or a format such as "%d.%m.%Y"');
  if (zone !== undefined) offsetIn(zone, 0);
  return { delimiter, decimal, dates, zone };
}

class RowReader {
  private readonly fields: readonly Field[];
  private readonly heading: Heading;
  private readonly waiting: WaitingCell[] = [];

  constructor(
    private readonly host: Host,
    private readonly csv: CsvText,
    private readonly type: Description,
    private readonly struct: RecordForm,
    conventions: Conventions,
  ) {
    this.fields = struct.keys.map((key, i): Field => {
      const declared = resolveForm(struct.fields[i], type.named);
      const form = declared.kind === "option" ? resolveForm(declared.parts[0], type.named) : declared;
      const fallback = struct.defaults?.[i] ?? null;
      const isOptional = declared.kind === "option";
      if (!CELL_KINDS.includes(form.kind) && !isOptional && fallback === null)
        fail(`a cell of CSV cannot hold the field \`${key}\`, which is no scalar`);
      const alias = struct.aliases?.[i];
      const names = !alias ? [key] : struct.aliases?.includes(key) ? [alias] : [alias, key];
      return { key, names, isOptional, fallback, column: new Column(form, conventions) };
    });
    this.heading = this.findHeading();
  }

  read(): Value {
    const { csv, heading, fields } = this;
    const layout = layoutOfForm(this.struct);
    const width = heading.cells.findLastIndex((cell) => cell.trim() !== "") + 1;
    const records: Rec[] = [];
    let index = 0;
    forEachRow(this.host, csv, heading.delimiter, (row, start, end) => {
      if (index++ <= heading.index) return;
      if (row.every(isBlank) && !csv.text.slice(start, end).startsWith('""')) return;
      if (row.length !== heading.cells.length && (row.length < width || !row.slice(width).every(isBlank)))
        csvFault(csv, start, widthFault(row.length, heading.cells.length, "the heading"));
      const record: Rec = { layout, shared: false };
      for (let i = 0; i < fields.length; i++)
        record[layout.slots[i]] = this.cell(record, i, row[heading.places[i][0]], start, end);
      records.push(record);
    });
    if (this.waiting.length > 0) this.settle();
    for (const { record, field, text, start } of this.waiting) {
      const value = this.value(field, text, start);
      record[layout.slots[field]] = value === UNSETTLED ? this.ambiguous(field, text, start) : value;
    }
    return records;
  }

  /** The row that names the most fields, with the delimiter under which it does. */
  private findHeading(): Heading {
    const { csv, fields } = this;
    let [best, most]: [Heading | undefined, number] = [undefined, -1];
    for (const delimiter of csv.named ? [csv.named] : [",", ";", "\t", "|"]) {
      for (const [index, cells] of sampleOf(csv.text, delimiter).rows.entries()) {
        const plain = cells.map(plainName);
        const places = fields.map(({ names }) => {
          const where = (texts: readonly string[], name: string): number[] =>
            texts.flatMap((text, at) => (text === name && name ? [at] : []));
          return (
            names
              .flatMap((name) => [where(cells, name), where(plain, plainName(name))])
              .find(({ length }) => length > 0) ?? []
          );
        });
        const found = places.filter(({ length }) => length > 0).length;
        // A title may happen to be a field's name, but has fewer cells than the headings.
        const score = found === 0 ? 0 : found + 1 - 1 / (1 + plain.filter(Boolean).length);
        if (score > most) [best, most] = [{ delimiter, index, cells, places }, score];
      }
    }
    if (!best) return refuse(`${csv.source} is empty: it has no row of headings`);
    const { cells, places } = best;
    for (const [i, { names, isOptional, fallback }] of fields.entries()) {
      if (places[i].length > 1) refuse(`${csv.source} has two columns named \`${names[0]}\``);
      if (places[i].length === 0 && (most === 0 || (!isOptional && fallback === null)))
        refuse(
          `${csv.source} has no column \`${names[0]}\`; its headings are ${shortened(cells.map((cell) => `\`${cell}\``).join(", "))}`,
        );
    }
    return best;
  }

  private cell(record: Rec, index: number, written: string | undefined, start: number, end: number): Value {
    const { isOptional, fallback, column } = this.fields[index];
    const isText = column.form.kind === "string" || column.form.kind === "any";
    let text = written?.trim() ?? "";
    if (written !== undefined && text !== written) {
      // Spaces within quotes are meant. After a space, the library does not take a quote for one.
      if (
        (isText || column.form.kind === "char") &&
        this.csv.text.slice(start, end).includes(`${written.replaceAll('"', '""')}"`)
      )
        text = written;
      else if (/^".*"$/s.test(text)) text = text.slice(1, -1).replaceAll('""', '"');
    }
    if (text === "") {
      // An empty cell is how None is written, so it yields to a default only where None cannot stand.
      if (isOptional && (written !== undefined || fallback === null)) return null;
      if (fallback !== null) return this.type.defaultOf(fallback);
      if (!isText) this.fault(index, start, "is empty; to allow that, make the field optional or give it a default");
    }
    if (isText) return text;
    const value = this.value(index, text, start);
    if (value !== UNSETTLED) return value;
    this.waiting.push({ record, field: index, text, start });
    return null;
  }

  private value(index: number, text: string, start: number): Value {
    const { column, isOptional } = this.fields[index];
    let cause = "";
    try {
      const value = column.read(text);
      if (value !== undefined) return value;
    } catch (thrown) {
      if (!(thrown instanceof BadInput)) throw thrown;
      cause = `: ${thrown.message}`;
    }
    if (isOptional && /^(#?n\/?a|null|none|nan|-)$/i.test(text)) return null;
    const like = column.witness && /^[\d\s.,:/+-]+$/.test(text) ? `, written like ${column.witness}` : "";
    const shown = JSON.stringify(shortened(text));
    return this.fault(
      index,
      start,
      cause ? `is ${shown}${cause}` : `should be ${wantedBy(column.form)}${like}, but is ${shown}`,
    );
  }

  /** A column that its own cells leave open follows the file's others, if they agree. */
  private settle(): void {
    const columns = this.fields.map(({ column }) => column);
    const settled = columns.filter(({ ways }) => ways.length === 1);
    for (const [index, column] of columns.entries()) {
      const shown = new Set(settled.flatMap(({ option, ways }) => (option === column.option ? ways : [])));
      const [way] = shown;
      if (shown.size === 1 && column.ways.includes(way)) column.ways = [way];
      else if (column.option === "decimal" && column.ways.length > 1 && this.heading.delimiter === ",") {
        // Between commas a point is a decimal mark, and the comma of an int parts thousands.
        const hasCommas = this.waiting.some(({ field, text }) => field === index && text.includes(","));
        if (!hasCommas || column.form.kind === "int") column.ways = ["."];
      }
    }
  }

  private ambiguous(index: number, text: string, start: number): never {
    const { option, ways } = this.fields[index].column;
    const choices = ways.map((way) => `{ ${option}: "${way}" }`).join(" or ");
    return this.fault(index, start, `is ${text}, which can be read in more than one way; give the option ${choices}`);
  }

  private fault(index: number, start: number, complaint: string): never {
    return csvFault(this.csv, start, `\`${this.fields[index].key}\` ${complaint}`);
  }
}

function isBlank(cell: string): boolean {
  return cell.trim() === "";
}
