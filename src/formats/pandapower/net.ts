// A pandapower file as tables of rows. Its tables are pandas frames, each written as JSON inside a string.
import { entry, InputError, type Problem, type ProblemCode, quote } from "../../twin/index.js";
import { isRecord, parseJson } from "../files/json.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";

const SAVE_AGAIN = "Load the network in pandapower 2 or 3 and save it again with to_json.";

/** One element. A value that is missing or of the wrong kind becomes one of the net's problems. */
export class Row {
  constructor(
    private readonly net: Net,
    readonly table: string,
    readonly index: string,
    private readonly columns: Map<string, number>,
    private readonly cells: unknown[],
  ) {}

  /** The element's id in the twin, such as `line-7`. */
  get id(): string {
    return `${this.table}-${this.index}`;
  }

  get inService(): boolean {
    return this.flag("in_service", true);
  }

  get columnNames(): string[] {
    return [...this.columns.keys()];
  }

  has(column: string): boolean {
    return this.columns.has(column);
  }

  raw(column: string): unknown {
    return plain(this.cells[this.columns.get(column) ?? -1]);
  }

  optional(column: string): number | undefined {
    const value = this.raw(column);
    if (value === undefined || (typeof value === "number" && Number.isFinite(value))) return value;
    this.complain(
      "INVALID_VALUE",
      column,
      `${quote(JSON.stringify(value))} is not a number.`,
      "Give a number, with a decimal point.",
    );
    return NaN;
  }

  number(column: string, fallback?: number): number {
    const value = this.optional(column) ?? fallback;
    if (value === undefined) this.complain("MISSING_VALUE", column, "The value is missing.", "Give a number.");
    return value ?? NaN;
  }

  positive(column: string, fallback?: number): number {
    const value = this.number(column, fallback);
    if (value <= 0) this.complain("INVALID_VALUE", column, `The value is ${value}.`, "Give a number above 0.");
    return value;
  }

  flag(column: string, fallback: boolean): boolean {
    const value = this.raw(column) ?? fallback;
    if (typeof value === "boolean" || value === 0 || value === 1) return Boolean(value);
    this.complain(
      "INVALID_VALUE",
      column,
      `${quote(JSON.stringify(value))} is neither true nor false.`,
      "Give true or false.",
    );
    return fallback;
  }

  text(column: string): string | undefined {
    const value = this.raw(column);
    return typeof value === "string" || typeof value === "number" ? String(value).trim() || undefined : undefined;
  }

  choice<Choice extends string>(column: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(column);
    const found = choices.find((choice) => choice.toLowerCase() === value?.toLowerCase());
    if (value !== undefined && !found && !/^(none|nan)$/i.test(value))
      this.complain("UNSUPPORTED", column, `${quote(value)} is not known.`, `Give one of ${choices.join(", ")}.`);
    return found;
  }

  complain(code: ProblemCode, column: string, fault: string, cure: string): void {
    const { problems, file } = this.net;
    const path = `${this.table}[${this.index}]${column && `.${column}`}`;
    if (problems.length < IMPORT_LIMITS.problems && !problems.some((known) => known.path === path))
      problems.push({ code, path, fault, cure, file });
  }
}

export class Net {
  readonly file: string;
  readonly problems: Problem[] = [];
  private readonly fields: Record<string, unknown>;
  private readonly tables = new Map<string, Row[]>();

  constructor(open: OpenFile) {
    const file = (this.file = open.name);
    let content = parseJson(withoutBareNaN(open.text()), file);
    if (isRecord(content) && "_object" in content) content = content._object;
    // Version 2.0 writes the whole network as one string.
    if (typeof content === "string") content = this.embedded(content, "The network");
    if (!isRecord(content) || !isRecord(content.bus))
      refuse({ file }, "UNREADABLE_FILE", "This pandapower file has no bus table.", SAVE_AGAIN);
    this.fields = content;
    const version = this.setting("version");
    if (parseFloat(String(version)) < 2 || "sn_kva" in content)
      refuse({ file }, "UNSUPPORTED", "This file is from pandapower 1, which has other units and signs.", SAVE_AGAIN);
  }

  setting(name: string): unknown {
    return plain(entry(this.fields, name));
  }

  /** One of the options that the network has stored for pandapower's own power flow. */
  option(name: string): unknown {
    const options = this.setting("user_pf_options");
    return isRecord(options) ? plain(entry(options, name)) : undefined;
  }

  rows(table: string): Row[] {
    let rows = this.tables.get(table);
    if (!rows) this.tables.set(table, (rows = this.readTable(table)));
    return rows;
  }

  /** The tables that nothing has asked for yet, apart from results. */
  unreadTables(): string[] {
    return Object.entries(this.fields)
      .filter(
        ([name, value]) =>
          isRecord(value) &&
          "_object" in value &&
          /DataFrame$/.test(String(value._class)) &&
          !this.tables.has(name) &&
          !/^(res)?_/.test(name),
      )
      .map(([name]) => name);
  }

  /** JSON that was written as a string inside the file, where line numbers would mean nothing. */
  embedded(text: string, what: string): unknown {
    try {
      return parseJson(withoutBareNaN(text), this.file);
    } catch (error) {
      if (!(error instanceof InputError) || error.problems[0].code === "TOO_LARGE") throw error;
      return refuse(
        { file: this.file },
        "UNREADABLE_FILE",
        `${what} is damaged. ${error.problems[0].fault}`,
        SAVE_AGAIN,
      );
    }
  }

  private readTable(table: string): Row[] {
    const stored = entry(this.fields, table);
    if (stored === undefined) return [];
    const what = `The table ${quote(table)}`;
    const content = isRecord(stored) ? stored._object : undefined;
    const frame = asSplit(typeof content === "string" ? this.embedded(content, what) : content);
    if (!frame)
      refuse({ file: this.file }, "UNREADABLE_FILE", `${what} is not laid out as pandapower writes one.`, SAVE_AGAIN);
    checkLimit(this.file, frame.index.length, IMPORT_LIMITS.rows, `rows in the table ${quote(table)}`);
    const columns = new Map(frame.columns.map((column, at) => [label(column), at]));
    if (columns.size < frame.columns.length)
      refuse({ file: this.file }, "AMBIGUOUS", `${what} has two columns of the same name.`, "Keep one of the two.");
    const rows = frame.index.map((index, at) => new Row(this, table, label(index), columns, frame.data[at]));
    // Some files have their rows in the alphabetical order of the indices.
    return frame.index.every(Number.isInteger) ? rows.sort((a, b) => Number(a.index) - Number(b.index)) : rows;
  }
}

interface Frame {
  columns: unknown[];
  index: unknown[];
  data: unknown[][];
}

const label = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value ?? null));

/** A frame in pandas's `split` layout, or one of geopandas as a FeatureCollection. */
function asSplit(frame: unknown): Frame | undefined {
  if (!isRecord(frame)) return undefined;
  const { columns, index, data, features } = frame;
  if (Array.isArray(features) && features.every(isRecord))
    return { columns: ["geo"], index: features.map(({ id }) => id), data: features.map(({ geometry }) => [geometry]) };
  if (!Array.isArray(columns) || !Array.isArray(index) || !Array.isArray(data)) return undefined;
  if (columns.length === 0) return { columns, index: [], data: [] };
  const isWhole =
    data.length === index.length && data.every((row) => Array.isArray(row) && row.length === columns.length);
  return isWhole ? { columns, index, data } : undefined;
}

/** Takes a numpy scalar out of its wrapping, and makes every kind of missing value undefined. */
export function plain(value: unknown): unknown {
  if (!isRecord(value) || value._module !== "numpy") return value ?? undefined;
  const inner = value._object;
  if (inner === "true" || inner === "false") return inner === "true";
  return inner === "nan" || inner === null ? undefined : inner;
}

/** Python writes NaN and Infinity into JSON. Both mean that no value is set. */
function withoutBareNaN(text: string): string {
  if (!/NaN|Infinity/.test(text)) return text;
  let inString = false;
  return text.replace(/\\.|"|NaN|-?Infinity/g, (token) => {
    if (token === '"') inString = !inString;
    return inString || token === '"' || token[0] === "\\" ? token : "null";
  });
}
