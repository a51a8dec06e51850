// Tables of profiles, in the layouts that people use: time down the rows or across the columns, with or without dates.
import { listSome, MINUTES_PER_DAY, quote } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import type { ColumnMapping, ImportOptions } from "../options.js";
import { counted } from "../report.js";
import { isUnitsRow } from "../tables/margins.js";
import { looksNumeric } from "../tables/numbers.js";
import { type Cell, HEADER_SEARCH_ROWS, headingKey, type Row, type Sheet, type Table } from "../tables/table.js";
import { dailyProfiles, type Moment, type Series } from "./series.js";
import { dateReader, isDate, parseClock, type Stamp } from "./timestamps.js";

const HOUR = ["hour", "hours", "hr", "h", "hourofday", "hourending", "hourbeginning", "stunde"];
const COUNTER = [...HOUR, "step", "timestep", "period", "interval", "t", "time"];
const TIME = [...COUNTER, "timestamp", "datetime", "date", "zeit", "datum", "zeitstempel"];
const NAME = ["profile", "profilename", "series", "name", "meter", "id", "bus"];
/** Headings that say nothing of what follows the profile, so that the file's name is the better one. */
const NAMELESS = /^(value|factor|multiplier|scaling|pu|[km]w|wert|faktor)$/i;
const STEPS_PER_DAY = [24, 48, 96, 144, 288, 1440];

const isTime = (cell: Cell): boolean => isDate(cell) || parseClock(cell) !== undefined;
const isNumber = (cell: Cell): boolean => typeof cell === "number" || looksNumeric(cell);

/** Minutes of the day for labels that are clock times, or that count the steps of one day from 0 or 1. */
function minutesOf(labels: Cell[]): number[] | undefined {
  const clocks = labels.map(parseClock);
  if (!clocks.includes(undefined)) return clocks as number[];
  const counts = labels.map((label) => Number(/^(?:h|hour|t|step)?[ _]?(\d+)(?:[.,]0+)?$/i.exec(String(label))?.[1]));
  const distinct = new Set(counts);
  const first = distinct.has(0) ? 0 : 1;
  if (!STEPS_PER_DAY.includes(distinct.size) || !counts.every((count) => count - first < distinct.size))
    return undefined;
  return counts.map((count) => ((count - first) * MINUTES_PER_DAY) / distinct.size);
}

const minutesAcross = (cells: Cell[]): number[] | undefined =>
  cells.length > 24 ? minutesOf(cells.slice(1)) : undefined;

/** The header of a table of profiles, or -1. */
export function findProfileHeader({ rows }: Sheet): number {
  const top = rows.slice(0, HEADER_SEARCH_ROWS);
  const hasTime = (row?: Row): boolean => row !== undefined && row.cells.slice(0, 3).some(isTime);
  const namesTime = ({ cells }: Row): boolean => cells.slice(0, 2).some((cell) => TIME.includes(headingKey(cell)));
  return top.findIndex((row, at) => {
    if (minutesAcross(row.cells)) return true;
    const [next, after] = top.slice(at + (top[at + 1] && isUnitsRow(top[at + 1]) ? 2 : 1));
    if (hasTime(row) || row.cells.length < 2 || !next) return false;
    return (hasTime(next) && hasTime(after)) || (namesTime(row) && next.cells.some(isNumber));
  });
}

function add(series: Series, name: string, moment: Moment, value = NaN): void {
  const samples = series.get(name) ?? { moments: [], values: [] };
  samples.moments.push(moment);
  samples.values.push(value);
  series.set(name, samples);
}

/** A row for each profile, or for each day of one. */
function readAcross(table: Table, minutes: number[], fileName: string, options: ImportOptions): Series {
  const series: Series = new Map();
  const readDate = isDate(table.rows[0].cells[0]) ? dateReader(table, 0, options) : undefined;
  for (const row of table.rows) {
    const day = readDate?.(row)?.day;
    const name = readDate ? fileName : (table.text(row, 0) ?? "");
    minutes.forEach((minute, at) => add(series, name, { day, minute, row }, table.number(row, at + 1)));
  }
  return series;
}

/** The columns that tell the time, and each row's. */
function readMoments(
  table: Table,
  options: ImportOptions,
  mapped?: string,
): { timeColumns: number[]; moments: Moment[] } {
  const first = table.rows[0].cells;
  const chosen = mapped === undefined ? undefined : table.column(mapped);
  const find = (test: (cell: Cell) => boolean): number =>
    first.findIndex((cell, at) => (chosen ?? at) === at && test(cell));
  const [date, clock] = [find(isDate), find((cell) => parseClock(cell) !== undefined)];
  const counter = date >= 0 ? table.column(...HOUR) : (chosen ?? table.column(...COUNTER));
  const time = clock >= 0 ? clock : counter === date ? -1 : counter;
  const labels = table.rows.map((row, at) => (time >= 0 ? (row.cells[time] ?? "") : at));
  const minutes = time < 0 && date >= 0 ? [] : minutesOf(labels);
  if (!minutes) {
    const faulty = clock >= 0 ? table.rows.find((row) => parseClock(row.cells[clock] ?? "") === undefined) : undefined;
    if (faulty)
      table.fault(
        faulty,
        "INVALID_VALUE",
        `${quote(String(faulty.cells[clock] ?? ""))} is not a time of day.`,
        "Write it like 18:30.",
      );
    table.check();
    table.refuse(
      "INVALID_VALUE",
      `The ${counted(table.rows.length, "row")} do not count the steps of one day.`,
      "Give 24, 48 or 96 rows, numbered from 0 or 1, or a column of times like 18:30 or 2024-01-31 18:30.",
    );
  }
  if (date >= 0 && /(z|utc|gmt|\+00:?00)$/i.test(String(first[date])))
    table.note(
      "ASSUMED",
      "The times are in UTC and were taken as the local clock. Convert them first if the two differ.",
    );
  const readDate = date >= 0 ? dateReader(table, date, options) : (): Stamp => ({ minute: 0 });
  const moments = table.rows.map((row, at) => {
    const stamp = readDate(row);
    return { day: stamp?.day, minute: minutes[at] ?? stamp?.minute ?? 0, row };
  });
  table.check();
  return { timeColumns: [date, time], moments };
}

interface ValueColumn {
  name: string;
  at: number;
}

/** The columns that hold values: those of the mapping, under its names, or else all that have numbers. */
function findValues(table: Table, others: number[], mappings: readonly ColumnMapping[]): ValueColumn[] {
  const mapped = mappings.map(({ field, column = "" }) => ({ name: field, at: table.column(column) }));
  const numeric = others
    .map((at) => ({ name: table.header[at].normalize("NFKC"), at }))
    .filter(
      ({ name, at }) =>
        name !== "" && !COUNTER.includes(headingKey(name)) && table.rows.some((row) => isNumber(row.cells[at] ?? "")),
    );
  const columns = mapped.length > 0 ? mapped : numeric;
  if (columns.length === 0)
    table.refuse("MISSING_VALUE", "The table has no column of numbers with a heading.", "Add one for each profile.");
  if (new Set(columns.map(({ name }) => name)).size < columns.length)
    table.refuse("DUPLICATE_ID", "Two columns have the same heading.", "Rename one.");
  const used = new Set(columns.map(({ at }) => at));
  const unused = others.filter((at) => !used.has(at) && table.rows.some((row) => row.cells[at]));
  if (unused.length > 0)
    table.note(
      "SKIPPED",
      `Did not use ${listSome(
        unused.map((at) => table.header[at]),
        30,
      )}.`,
    );
  return columns;
}

/** A column for each profile, or one of names beside one of values. */
function readDown(table: Table, mappings: readonly ColumnMapping[], fileName: string, options: ImportOptions): Series {
  for (const { column = "" } of mappings)
    if (table.column(column) < 0)
      table.refuse(
        "UNKNOWN_REFERENCE",
        `The mapping names the column ${quote(column)}, which is not there.`,
        `Name one of ${listSome(table.header, 30)}.`,
      );
  const { timeColumns, moments } = readMoments(table, options, mappings.find(({ field }) => field === "time")?.column);
  const others = [...table.header.keys()].filter((at) => !timeColumns.includes(at));
  const label = table.column(...NAME);
  const isLong = label >= 0 && (others.length === 2 || !isNumber(table.rows[0].cells[label] ?? ""));
  const columns = findValues(
    table,
    others.filter((at) => !isLong || at !== label),
    mappings.filter(({ field }) => field !== "time"),
  );

  const series: Series = new Map();
  for (const { name, at } of columns) {
    const values = table.rows.map((row) => table.number(row, at) ?? NaN);
    const suffix = columns.length > 1 ? ` ${name}` : "";
    if (isLong)
      moments.forEach((moment, k) => add(series, (table.text(moment.row, label) ?? "") + suffix, moment, values[k]));
    else series.set(!suffix && NAMELESS.test(name) ? fileName : name, { moments, values });
  }
  return series;
}

/** `title` names a profile that has no name in the table. */
export function readProfiles(
  table: Table,
  title: string,
  mappings: readonly ColumnMapping[],
  options: ImportOptions,
): Part {
  table.check();
  if (table.rows.length === 0)
    table.refuse("MISSING_VALUE", "The table has no rows.", "Give a value for each step of the day.");
  const across = minutesAcross(table.header);
  if (
    !across &&
    table.header.some((heading) => isNumber(heading)) &&
    !table.header.some((heading) => /\p{L}{2}/u.test(heading))
  )
    table.refuse("MISSING_VALUE", "The table has no header.", "Add a first row with a name for each column.");
  const series = across ? readAcross(table, across, title, options) : readDown(table, mappings, title, options);
  table.check();
  const profiles = dailyProfiles(table, series, options);
  table.note("READ", `${counted(series.size, "profile")} of ${Object.values(profiles)[0].length} values.`);
  return { file: table.file, profiles, notes: table.notes };
}
