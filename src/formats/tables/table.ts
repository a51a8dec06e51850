// A header and rows, from CSV, a worksheet or GeoJSON. Faulty cells are collected, so that one pass lists them all.
import { InputError, type Location, type Problem, type ProblemCode, quote, throwIfAny } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import type { FileOptions } from "../options.js";
import { type ImportNote, type NoteKind, refuse, type Source } from "../reader.js";
import { endsWithTotal, isUnitsRow, withUnit } from "./margins.js";
import { looksNumeric, parseNumber, type Separator, separatorsIn } from "./numbers.js";

/** Trimmed text, empty for an empty cell, or a number where the file itself tells numbers from text. */
export type Cell = string | number;

export interface Row {
  /** The line in a text file, or the row in a worksheet, from 1. */
  line: number;
  cells: Cell[];
  /** A GeoJSON feature's point, line or outline. */
  positions?: Location[];
}

/** Rows as they stand in a file, without the empty ones. */
export interface Sheet {
  /** The name in messages: the file's, and in a workbook also the sheet's. */
  file: string;
  /** A worksheet's or a layer's own name. */
  title?: string;
  rows: Row[];
  /** The coordinate system of the rows' positions. */
  crs?: string;
  isHidden?: boolean;
  /** True where the format leaves no doubt that "1.234" is a little over one, unless other cells show otherwise. */
  pointByDefault: boolean;
}

/** How far down a header is looked for. */
export const HEADER_SEARCH_ROWS = 50;
const ROWS_OF_EVIDENCE = 2000;
/** Most cells, and with one reading only. */
const PLAIN_DECIMAL = /^-?(\d{1,15}(\.(\d{1,2}|\d{4,20}))?|0\.\d{3})$/;
const WHOLE_FLOAT = /^\d+\.0$/;
const NO_VALUE = /^(n\/?a|#n\/a|nan|null|none|\\N|[-–—])$/i;

/** A heading without case, accents, spaces and punctuation: "From Node_ID" is `fromnodeid`. */
export function headingKey(heading: Cell): string {
  return String(heading)
    .normalize("NFKD")
    .toLowerCase()
    .replaceAll("ß", "ss")
    .replace(/[^\p{L}\p{N}%]/gu, "");
}

export const filled = (cells: readonly Cell[]): number =>
  cells.reduce((count: number, cell) => count + Number(cell !== ""), 0);

export const isWord = (cell: Cell): boolean => typeof cell === "string" && /\p{L}/u.test(cell) && !looksNumeric(cell);

/** The first row that has words and is about as wide as the table: titles above it are narrower. */
export function likelyHeader(rows: readonly Row[]): number {
  const top = rows.slice(0, HEADER_SEARCH_ROWS);
  const widest = Math.max(...top.map((row) => filled(row.cells)));
  const least = Math.max(Math.min(2, widest), 0.7 * widest);
  return Math.max(
    0,
    top.findIndex((row) => filled(row.cells) >= least),
  );
}

export class Table {
  readonly file: string;
  readonly header: string[];
  readonly headerLine: number;
  readonly rows: Row[];
  readonly problems: Problem[] = [];
  readonly notes: ImportNote[] = [];
  private readonly keys: string[];
  private readonly separators = new Map<number, Separator[]>();
  private readonly wholeFloats = new Map<number, boolean>();
  private tableSeparators?: Separator[];

  constructor(
    private readonly sheet: Sheet,
    headerAt: number,
    private readonly options: Pick<FileOptions, "decimalSeparator"> = {},
  ) {
    this.file = sheet.file;
    if (sheet.rows.length === 0) refuse(this, "UNREADABLE_FILE", "The table is empty.", "Give a header and rows.");
    const headings = sheet.rows[headerAt].cells.map(String);
    checkLimit(this.file, headings.length * sheet.rows.length, IMPORT_LIMITS.cells, "cells");
    const below = sheet.rows.at(headerAt + 1);
    const units = below && isUnitsRow(below) ? below : undefined;
    this.header = headings.map((heading, at) => withUnit(heading, units?.cells[at]));
    this.headerLine = sheet.rows[headerAt].line;
    this.keys = this.header.map(headingKey);
    // Printed reports and joined files repeat their header.
    const isHeader = ({ cells, positions }: Row): boolean =>
      !positions && headings.every((heading, at) => heading === (cells[at] ?? ""));
    this.rows = sheet.rows.slice(headerAt + 1).filter((row) => row !== units && !isHeader(row));
    if (endsWithTotal(this.rows)) this.note("SKIPPED", `Line ${this.rows.pop()?.line} holds totals, not an element.`);
    if (headerAt > 0)
      this.note("SKIPPED", `The text above the header in line ${this.headerLine} was taken as a title.`);
    const overlong = this.rows.filter(
      ({ cells }) => cells.length > this.header.length && filled(cells.slice(this.header.length)) > 0,
    );
    for (const row of overlong.slice(0, 10))
      this.fault(
        row,
        "UNREADABLE_FILE",
        `The row has ${row.cells.length} cells and the header has ${this.header.length}.`,
        "Give every column a heading, and put quotes around values that hold the separator, such as decimal commas.",
      );
  }

  /** The index of the column with the first of these names that is there, or -1, which reads as empty cells. */
  column(...names: string[]): number {
    for (const key of names.map(headingKey)) {
      const at = this.keys.indexOf(key);
      if (at < 0) continue;
      if (this.keys.includes(key, at + 1))
        this.refuse("AMBIGUOUS", `Two columns are headed ${quote(this.header[at])}.`, "Rename or remove one.");
      return at;
    }
    return -1;
  }

  /** A cell as text; undefined when it is empty. */
  text(row: Row, column: number): string | undefined {
    const cell = row.cells[column] ?? "";
    if (cell === "") return undefined;
    const text = String(cell).normalize("NFC");
    return WHOLE_FLOAT.test(text) && this.holdsWholeFloats(column) ? text.slice(0, -2) : text;
  }

  /** Data frames write a column of whole numbers as 1.0, 2.0 once it has a gap. As ids they are 1 and 2. */
  private holdsWholeFloats(column: number): boolean {
    if (!this.wholeFloats.has(column))
      this.wholeFloats.set(
        column,
        this.rows.every(({ cells }) => !cells[column] || WHOLE_FLOAT.test(String(cells[column]))),
      );
    return this.wholeFloats.get(column) === true;
  }

  /** A cell as a number; undefined when it is empty, or faulty, which is then among `problems`. */
  number(row: Row, column: number): number | undefined {
    const cell = row.cells[column] ?? "";
    if (typeof cell === "number") return cell;
    if (cell === "") return undefined;
    if (PLAIN_DECIMAL.test(cell)) return Number(cell);
    const [byPoint, byComma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
    if (byPoint === byComma && Number.isFinite(byPoint)) return byPoint;
    if (NO_VALUE.test(cell)) return undefined;
    const place = (): string => `${quote(cell)} in column ${quote(this.header[column] ?? "")}`;
    const readings = [byPoint, byComma].filter(Number.isFinite);
    if (readings.length === 1) return readings[0];
    if (readings.length === 0)
      return this.fault(
        row,
        "INVALID_VALUE",
        `${place()} is not a number.`,
        "Give a plain number, with any unit in the heading.",
      );
    const separator = this.decimalSeparator(column, cell);
    if (separator) return separator === "." ? byPoint : byComma;
    return refuse(
      this.source(row),
      "AMBIGUOUS",
      `${place()} could be ${byPoint} or ${byComma}.`,
      "Set the option decimalSeparator to POINT or COMMA.",
    );
  }

  private decimalSeparator(column: number, cell: string): Separator | undefined {
    if (this.options.decimalSeparator) return this.options.decimalSeparator === "POINT" ? "." : ",";
    let seen = this.separators.get(column);
    if (!seen) this.separators.set(column, (seen = separatorsIn(this.rows.map((row) => row.cells[column]))));
    if (seen.length === 0)
      seen = this.tableSeparators ??= separatorsIn(this.rows.slice(0, ROWS_OF_EVIDENCE).flatMap((row) => row.cells));
    if (seen.length > 0) return seen.length === 1 ? seen[0] : undefined;
    return this.sheet.pointByDefault && cell.includes(".") ? "." : undefined;
  }

  source(row: Row): Source {
    return { file: this.file, line: row.line };
  }

  note(kind: NoteKind, message: string): void {
    this.notes.push({ kind, file: this.file, message });
  }

  /** Records a problem with a row. Reading goes on, until there are too many. */
  fault(row: Row, code: ProblemCode, fault: string, cure: string): undefined {
    this.problems.push({ code, path: "", fault, cure, ...this.source(row) });
    if (this.problems.length >= IMPORT_LIMITS.problems) throw new InputError(this.problems);
    return undefined;
  }

  /** Stops with a problem of the header. */
  refuse(code: ProblemCode, fault: string, cure: string): never {
    return refuse({ file: this.file, line: this.headerLine }, code, fault, cure);
  }

  /** Throws the problems recorded so far, if any. */
  check(): void {
    throwIfAny(this.problems);
  }
}
