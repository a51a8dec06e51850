// The syntax that all TNTP files share: `<NAME> value` metadata, `~` comments, and rows of numbers.
import { type ProblemCode, quote } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";

export interface Row {
  text: string;
  line: number;
}

/** Enough for all the destinations of one origin. */
const LONGEST_LINE = 1_000_000;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export class TntpDocument {
  readonly name: string;
  readonly rows: Row[] = [];
  /** Comments before the first row, and the original header: where units are stated, if anywhere. */
  readonly headings: string[] = [];
  private readonly metadata = new Map<string, Row>();

  constructor(file: OpenFile) {
    this.name = file.name;
    const lines = file.text().split("\n", IMPORT_LIMITS.rows + 1);
    checkLimit(file.name, lines.length, IMPORT_LIMITS.rows, "lines");
    for (const [at, raw] of lines.entries()) {
      checkLimit(file.name, raw.length, LONGEST_LINE, "characters in one line");
      const tilde = raw.indexOf("~");
      const text = (tilde < 0 ? raw : raw.slice(0, tilde)).trim();
      const tag = /^<([^<>]*)>/.exec(text);
      if (tag) {
        const value = text.slice(tag[0].length).trim();
        this.metadata.set(tag[1].trim().toUpperCase().replace(/\s+/g, " "), { text: value, line: at + 1 });
      } else if (/[^\s;]/.test(text)) this.rows.push({ text, line: at + 1 });
      if (this.rows.length === 0 && (tag || tilde >= 0)) this.headings.push(raw.slice(0, 1000));
    }
  }

  fail(code: ProblemCode, line: number | undefined, fault: string, cure: string): never {
    return refuse({ file: this.name, line }, code, fault, cure);
  }

  /** The number that the metadata gives under a name, if it gives one. */
  stated(name: string): number | undefined {
    const row = this.metadata.get(name);
    return row && this.amount(row.text, `<${name}>`, row.line);
  }

  number(cell: string, what: string, line: number): number {
    if (NUMBER.test(cell) && Number.isFinite(Number(cell))) return Number(cell);
    const cure = "Write it with a decimal point and without thousands separators.";
    return this.fail("INVALID_VALUE", line, `${what} is ${quote(cell)}, which is not a number.`, cure);
  }

  amount(cell: string, what: string, line: number): number {
    const value = this.number(cell, what, line);
    return value >= 0 ? value : this.fail("INVALID_VALUE", line, `${what} is ${value}.`, "Give 0 or more.");
  }

  /** A node's number as its id, so that `07` and `7` are one node. */
  nodeId(cell: string, what: string, line: number): string {
    const value = this.amount(cell, what, line);
    if (Number.isSafeInteger(value)) return String(value);
    return this.fail("INVALID_VALUE", line, `${what} is ${quote(cell)}.`, "Number nodes with whole numbers.");
  }

  /** A row's cells, without its closing semicolon. */
  cells({ text, line }: Row, columns: readonly string[]): string[] {
    const [content, ...rest] = text.split(";");
    const cells = content.trim().split(/\s+/);
    if (cells.length >= columns.length && rest.join("").trim() === "") return cells;
    const cure = `Give one row a line, with spaces or tabs between: ${columns.join(", ")}.`;
    return this.fail("UNREADABLE_FILE", line, `${quote(text)} is not a row of ${columns.length} or more values.`, cure);
  }
}
