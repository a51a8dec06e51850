// The cells of a row as typed values, by field, in the twin's units.
import { type Location, quote } from "../../twin/index.js";
import type { ElementKind } from "../elements.js";
import { type ImportOptions, KM_PER_UNIT, MINUTES_PER_UNIT } from "../options.js";
import type { Column, Columns } from "./columns.js";
import { SHAPES } from "./fields.js";
import type { Row, Table } from "./table.js";
import { parseWkt } from "./wkt.js";

const YES = /^(1|true|t|yes|y|on|x|ja|j|wahr|ein|oui|vrai|si|inservice|inbetrieb|active)$/;
const NO = /^(0|false|f|no|n|off|nein|falsch|aus|non|faux|outofservice|außerbetrieb|inactive)$/;
const SHUT = /^(closed|nc|normallyclosed|geschlossen)$/;
const OPEN = /^(open|normallyopen|offen)$/;

/** What the words "closed" and "open" mean to a field. To the others they mean nothing. */
const WHEN_SHUT = new Map([
  ["closed", true],
  ["blocked", true],
  ["open", false],
]);

export class Values {
  /** The system that the positions read so far were declared in. */
  crs?: string;
  private readonly asked = new Set<string>();

  constructor(
    readonly table: Table,
    readonly kind: ElementKind,
    readonly columns: Columns,
    readonly options: ImportOptions,
  ) {}

  has(field: string): boolean {
    return this.columns.has(field);
  }

  text(row: Row, field: string): string | undefined {
    const column = this.use(field);
    return column && (this.table.text(row, column.index) ?? column.fallback);
  }

  number(row: Row, field: string): number | undefined {
    const column = this.use(field);
    if (!column) return undefined;
    const cell = row.cells[column.index] ?? "";
    const value = cell === "" ? this.fallback(field, column) : this.table.number(row, column.index);
    if (value === undefined) return undefined;
    column.factor ??= this.assumeUnit(field, column);
    // Rounding takes away the binary noise of the conversion: 350 kW is 0.35 MW.
    return column.factor === 1 ? value : Number((value * column.factor).toPrecision(15));
  }

  flag(row: Row, field: string): boolean | undefined {
    const text = this.text(row, field);
    if (text === undefined) return undefined;
    const word = /^[01]([.,]0+)?$/.test(text) ? text[0] : text.replace(/[\s_-]/g, "").toLowerCase();
    if (YES.test(word) || NO.test(word)) return YES.test(word);
    const whenShut = WHEN_SHUT.get(field);
    if (whenShut !== undefined && (SHUT.test(word) || OPEN.test(word))) return SHUT.test(word) === whenShut;
    return this.table.fault(
      row,
      "INVALID_VALUE",
      `${quote(text)} is neither yes nor no, as ${field} must be.`,
      "Write true or false.",
    );
  }

  /** The row's point or line, in the file's own coordinates. */
  positions(row: Row): Location[] | undefined {
    if (row.positions) return row.positions;
    for (const [east, north] of [
      ["longitude", "latitude"],
      ["x", "y"],
    ]) {
      const problems = this.table.problems.length;
      const [x, y] = [this.number(row, east), this.number(row, north)];
      if (x === undefined && y === undefined) continue;
      if (east === "longitude") this.crs = "EPSG:4326";
      if (x !== undefined && y !== undefined) return [[x, y]];
      if (this.table.problems.length > problems) return undefined;
      return this.table.fault(
        row,
        "MISSING_VALUE",
        `The row has only one of ${east} and ${north}.`,
        "Give both, or neither.",
      );
    }
    const text = this.text(row, "geometry");
    if (text === undefined) return undefined;
    const shape =
      parseWkt(text) ??
      this.table.fault(
        row,
        "INVALID_VALUE",
        `${quote(text)} is not a geometry.`,
        "Write it like POINT (7.85 48.4) or LINESTRING (7.85 48.4, 7.86 48.4).",
      );
    this.crs ??= shape?.crs;
    return shape?.positions.length ? shape.positions : undefined;
  }

  /** The headings of columns that have values and were never read. */
  unused(): string[] {
    const used = new Set([...this.asked].map((field) => this.columns.get(field)?.index));
    return this.table.header.flatMap((heading, at) =>
      used.has(at) || this.table.rows.every((row) => (row.cells[at] ?? "") === "")
        ? []
        : [heading || `column ${at + 1}`],
    );
  }

  private use(field: string): Column | undefined {
    this.asked.add(field);
    return this.columns.get(field);
  }

  private fallback(field: string, { fallback }: Column): number | undefined {
    if (fallback === undefined) return undefined;
    if (fallback.trim() !== "" && Number.isFinite(Number(fallback))) return Number(fallback);
    return this.table.refuse(
      "INVALID_VALUE",
      `The mapping gives ${field} the value ${quote(fallback)}.`,
      "Give a number, with a decimal point.",
    );
  }

  private assumeUnit(field: string, { index }: Column): number {
    const { quantity, needsUnit } = SHAPES[this.kind].fields[field];
    const { lengthUnit, timeUnit } = this.options;
    const unitless = `The column ${quote(this.table.header[index])} names no unit`;
    if (field === "lengthKm" && lengthUnit) return KM_PER_UNIT[lengthUnit];
    if (field === "freeFlowMinutes" && timeUnit) return MINUTES_PER_UNIT[timeUnit];
    if (needsUnit && field !== "freeFlowMinutes") {
      const option = field === "lengthKm" ? "set the option lengthUnit" : `map ${field} to it with a unit`;
      this.table.refuse(
        "AMBIGUOUS",
        `${unitless}.`,
        `Put the unit (${quantity?.examples}) into its heading, or ${option}.`,
      );
    }
    if (!/itude$/.test(field)) this.table.note("ASSUMED", `${unitless}, and was read as ${field}.`);
    return 1;
  }
}
