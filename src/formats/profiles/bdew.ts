// The German standard load profiles of the BDEW: 96 quarter-hours for each type of day, by month (2025) or season (1999).
import { quote } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import type { ImportOptions } from "../options.js";
import { rounded } from "../report.js";
import { type Cell, HEADER_SEARCH_ROWS, type Sheet, type Table } from "../tables/table.js";
import { isLoad } from "./names.js";
import { toFactors } from "./series.js";
import { monthNamed, MS_PER_DAY, parseClock } from "./timestamps.js";

const DAY_TYPES = { Saturday: /^(sa|samstag)$/i, Sunday: /^(ft|so|sonntag)$/i, "working day": /^(wt|werktag)$/i };
const SEASONS = { winter: /^winter/i, summer: /^sommer/i, transition: /bergang/i };
const MONTH_NAME = new Intl.DateTimeFormat("en", { month: "long", timeZone: "UTC" });
const QUARTER_HOURS = 96;

interface Curve {
  period: string;
  dayType: string;
  values: number[];
  peak: number;
}

const keyOf = (patterns: Record<string, RegExp>, cell: Cell): string | undefined =>
  Object.keys(patterns).find((key) => patterns[key].test(String(cell)));

/** The row of day types, or -1. */
export function findBdewHeader({ rows }: Sheet): number {
  return rows
    .slice(0, HEADER_SEARCH_ROWS)
    .findIndex(({ cells }, at) => at > 0 && cells.filter((cell) => keyOf(DAY_TYPES, cell)).length >= 9);
}

function periodNamed(cell: Cell): string | undefined {
  const month = monthNamed(String(cell)) || Number(/^\d{4}-(\d\d)-01/.exec(String(cell))?.[1]);
  return month ? MONTH_NAME.format(Date.UTC(2001, month - 1)) : keyOf(SEASONS, cell);
}

/** The month and the season that a date falls in. */
function periodsOf(date: Date): string[] {
  const monthDay = date.toISOString().slice(5, 10);
  const season =
    monthDay >= "11-01" || monthDay <= "03-20"
      ? "winter"
      : monthDay >= "05-15" && monthDay <= "09-14"
        ? "summer"
        : "transition";
  return [MONTH_NAME.format(date), season];
}

/** Household tables are published without the swing of the year. This factor, the BDEW's Dynamisierung, restores it. */
function seasonalFactor(date: Date): number {
  const day = (date.getTime() - Date.UTC(date.getUTCFullYear(), 0, 0)) / MS_PER_DAY;
  return (((-3.92e-10 * day + 3.2e-7) * day - 7.02e-5) * day + 2.1e-3) * day + 1.24;
}

/** By the profile's code, and without one by its shape: only households use clearly more on a Sunday. */
function isHousehold(name: string, curves: Curve[]): boolean {
  const code = /(?<![a-z])([hpsgl])(?:25|\d)(?!\d)/i.exec(name)?.[1];
  const energy = (dayType: string): number =>
    curves.flatMap((curve) => (curve.dayType === dayType ? curve.values : [])).reduce((sum, value) => sum + value, 0);
  return code ? /[hps]/i.test(code) : energy("Sunday") > 1.03 * energy("working day");
}

function readCurves(table: Table, periods: Cell[]): Curve[] {
  const clockColumn = Math.max(0, table.header.findIndex((heading) => keyOf(DAY_TYPES, heading)) - 1);
  const rows = table.rows.filter((row) => parseClock(row.cells[clockColumn] ?? "") !== undefined);
  const minutes = rows.map((row) => parseClock(row.cells[clockColumn]) ?? 0);
  if (
    rows.length !== QUARTER_HOURS ||
    minutes[0] > 15 ||
    minutes.some((minute, at) => minute % 1440 !== (minutes[0] + 15 * at) % 1440)
  )
    table.refuse(
      "INVALID_VALUE",
      `A BDEW table has the ${QUARTER_HOURS} quarter-hours of the day in order, and these ${rows.length} rows are not those.`,
      "Restore the rows as published.",
    );
  const curves = table.header.flatMap((heading, column) => {
    const dayType = keyOf(DAY_TYPES, heading);
    if (!dayType) return [];
    const period = periodNamed(periods.slice(0, column + 1).findLast((cell) => cell !== "") ?? "");
    if (!period)
      table.refuse(
        "INVALID_VALUE",
        `There is no month or season above column ${column + 1}.`,
        "Restore the header as published.",
      );
    const values = rows.map((row) => {
      const faults = table.problems.length;
      const value = table.number(row, column);
      if (value === undefined && table.problems.length === faults)
        table.fault(row, "MISSING_VALUE", `Column ${column + 1} is empty.`, "Restore the value.");
      return value ?? 0;
    });
    return [{ period, dayType, values, peak: Math.max(...values) }];
  });
  table.check();
  return curves;
}

/** `periods` is the row above the header, in which a month or season may span its three columns. */
export function readBdew(
  table: Table,
  periods: Cell[],
  title: string,
  { profileDate, profileScale }: ImportOptions,
): Part {
  const curves = readCurves(table, periods);
  const isSeasonal = isHousehold(title, curves);
  const curvesOn = (date: Date): Curve[] => {
    const [factor, now] = [isSeasonal ? seasonalFactor(date) : 1, periodsOf(date)];
    const scaled = (curve: Curve): Curve => ({
      ...curve,
      values: curve.values.map((value) => value * factor),
      peak: curve.peak * factor,
    });
    return curves.filter(({ period }) => now.includes(period)).map(scaled);
  };
  const year = Array.from({ length: 365 }, (_, day) => curvesOn(new Date(Date.UTC(2001, 0, day + 1))));
  const highest = year.flat().reduce((best, curve) => (curve.peak > best.peak ? curve : best));
  const date = profileDate === undefined ? undefined : new Date(profileDate);
  const wantedType = date?.getUTCDay() === 0 ? "Sunday" : date?.getUTCDay() === 6 ? "Saturday" : "working day";
  const chosen = date ? curvesOn(date).find(({ dayType }) => dayType === wantedType) : highest;
  if (!chosen)
    table.refuse(
      "UNKNOWN_REFERENCE",
      `The table has no column for ${profileDate}.`,
      "Choose another date with the option profileDate.",
    );

  const name = isLoad(title) ? title : "standard load";
  const day = `a ${chosen.dayType} in ${chosen.period}`;
  table.note("READ", `A BDEW standard load profile, as ${quote(name)}.`);
  table.note(
    "ASSUMED",
    date
      ? `${profileDate} counts as ${day}. For a public holiday, choose a Sunday near it.`
      : `Took the peak day of the year, ${day}. The option profileDate chooses another.`,
  );
  table.note(
    "ASSUMED",
    `The table is ${isSeasonal ? "" : "not "}for households, so the BDEW's factor for the day of the year was ${isSeasonal ? "" : "not "}applied. A code such as H25 or G25 in the file's name decides this.`,
  );
  if (profileScale !== "NONE")
    table.note(
      "ASSUMED",
      `Divided by the year's peak of ${rounded(highest.peak)}. A load that follows the profile has its own power at that peak.`,
    );
  return {
    file: table.file,
    profiles: { [name]: toFactors(chosen.values, profileScale === "NONE" ? 1 : highest.peak) },
    notes: table.notes,
  };
}
