// Dates and times of day as tables write them. The clock is taken as written, whatever zone it names.
import { quote } from "../../twin/index.js";
import type { ImportOptions } from "../options.js";
import type { Cell, Row, Table } from "../tables/table.js";

const CLOCK =
  /^(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]0+)?)? ?([ap]m)?(?: ?(?:z|utc|gmt|[+-]\d\d:?(?:\d\d)?|uhr))?(?: ?[-–] ?\d{1,2}:\d\d(?::00)?)?$/i;
const DATE = /^(\d{1,4})([-/. ]) ?(\d{1,2}|[a-z]{3,9})\2 ?(\d{1,4})(?:(?:T|,? +)(.+))?$/i;
const MONTHS = [
  /^jan/,
  /^feb/,
  /^m(a|ä|ae)?r/,
  /^apr/,
  /^ma[iy]/,
  /^jun/,
  /^jul/,
  /^aug/,
  /^sep/,
  /^o[ck]t/,
  /^nov/,
  /^de[cz]/,
];

/** A point in a series. `day` counts from 1970, and is absent in a table of one nameless day. */
export interface Stamp {
  day?: number;
  minute: number;
}

export const MS_PER_DAY = 86_400_000;
export const isoDate = (day: number): string => new Date(day * MS_PER_DAY).toISOString().slice(0, 10);

/** From 1, or 0 for a word that is no English or German month. */
export const monthNamed = (word: string): number => MONTHS.findIndex((month) => month.test(word.toLowerCase())) + 1;

/** The minute of the day of "18:30", "6:30 PM" or the start of "18:30-18:45". */
export function parseClock(cell: Cell): number | undefined {
  const [, hours, minutes, seconds = 0, half] = CLOCK.exec(String(cell).replace(/\s/g, " ")) ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const minute = 60 * hour + Number(minutes) + Number(seconds) / 60;
  return minute <= 1440 && Number(minutes) < 60 ? minute : undefined;
}

export const isDate = (cell: Cell): boolean =>
  typeof cell === "string" && cell.length < 60 && /^\d{4}|\d{2}$/.test(DATE.exec(cell)?.slice(1, 5).join("") ?? "");

/** Whether the day comes first in this column's dates: by the option, by a number above 12, or by the dots. */
function isDayFirst(table: Table, column: number, { dateOrder, profileDate }: ImportOptions): boolean {
  if (dateOrder) return dateOrder === "DAY_FIRST";
  const dates = table.rows.flatMap((row) => {
    const [, first, separator, second] = DATE.exec(String(row.cells[column])) ?? [];
    return first?.length <= 2 && !monthNamed(second)
      ? [{ row, separator, first: Number(first), second: Number(second) }]
      : [];
  });
  if (dates.some(({ first }) => first > 12)) return true;
  if (dates.some(({ second }) => second > 12)) return false;
  const doubtful = dates.find(({ first, second, separator }) => first !== second && separator !== ".");
  const isOneDay = dates.every(({ first, second }) => first === dates[0].first && second === dates[0].second);
  if (doubtful && (!isOneDay || profileDate)) {
    table.fault(
      doubtful.row,
      "AMBIGUOUS",
      `In ${quote(String(doubtful.row.cells[column]))} either the day or the month may come first.`,
      "Set the option dateOrder to DAY_FIRST or MONTH_FIRST.",
    );
    table.check();
  }
  return true;
}

/** Reads a column of dates, each with or without a time. A faulty one is recorded in the table's problems. */
export function dateReader(table: Table, column: number, options: ImportOptions): (row: Row) => Stamp | undefined {
  const dayFirst = isDayFirst(table, column, options);
  return (row) => {
    const text = String(row.cells[column] ?? "");
    const [, first = "", , second = "", third = "", time] = DATE.exec(text) ?? [];
    const [a, b, c] = [Number(first), monthNamed(second) || Number(second), Number(third)];
    const year = first.length === 4 ? a : third.length === 2 ? 2000 + c : c;
    const [month, day] = first.length === 4 ? [b, c] : dayFirst || monthNamed(second) ? [b, a] : [a, b];
    const date = new Date(Date.UTC(year, month - 1, day));
    const minute = time === undefined ? 0 : parseClock(time);
    if (year >= 1000 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day && minute !== undefined)
      return { day: date.getTime() / MS_PER_DAY, minute };
    return table.fault(
      row,
      "INVALID_VALUE",
      `${quote(text)} is not a date and time.`,
      "Write it like 2024-01-31 18:30.",
    );
  };
}
