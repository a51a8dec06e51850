// Measured or forecast series become daily profiles: one day is chosen, and its values become factors.
import { clockTime, listSome, MINUTES_PER_DAY, quote } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import type { ImportOptions } from "../options.js";
import { refuse } from "../reader.js";
import { counted, rounded } from "../report.js";
import type { Row, Table } from "../tables/table.js";
import { isOtherThanLoad } from "./names.js";
import { isoDate, MS_PER_DAY, type Stamp } from "./timestamps.js";

export interface Moment extends Stamp {
  row: Row;
}

/** A value for each moment, NaN for an empty cell. The series of one table usually share their list of moments. */
export interface Samples {
  moments: Moment[];
  values: number[];
}

/** By the heading or name of each series. */
export type Series = Map<string, Samples>;

/** Each day's values by step. A step that is missing, empty or given twice holds NaN. */
type Days = Map<number | undefined, number[]>;

/** Factors seldom exceed this, and measurements seldom stay below it. */
const LARGEST_FACTOR = 2;
const MEASURED = /(^|[\s_([])([km]?(w|wh|va|var)|veh\/h|vph|%)[)\]]?$/i;
const BRACKETED_UNIT = /(?<=\S) ?[([](?:[km]?(?:w|wh|va|var)|veh\/h|vph|%|p\.?u\.?|-)[)\]]$/i;

const timeOf = ({ day = 0, minute }: Stamp): number => day * MINUTES_PER_DAY + minute;
const largest = (values: number[]): number =>
  values.reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 0);
const isWhole = (values?: number[]): boolean => values !== undefined && !values.some(Number.isNaN);

/** The commonest time between samples. */
function findStep(table: Table, times: number[]): number {
  const counts = new Map<number, number>();
  for (let at = 1; at < times.length; at++)
    counts.set(times[at] - times[at - 1], (counts.get(times[at] - times[at - 1]) ?? 0) + 1);
  const [step] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [NaN, 0]);
  if (!Number.isInteger(step) || step >= MINUTES_PER_DAY || MINUTES_PER_DAY % step !== 0)
    table.refuse(
      "INVALID_VALUE",
      Number.isNaN(step) ? "The series has fewer than two times." : `The values are ${rounded(step)} minutes apart.`,
      "Give equal steps of whole minutes that divide the day, such as 15 or 60.",
    );
  return step;
}

function splitIntoDays(table: Table, series: Series): Map<string, Days> {
  const all = [...new Set([...series.values()].map(({ moments }) => moments))].flat();
  const times = [...new Set(all.map(timeOf))].sort((a, b) => a - b);
  const step = findStep(table, times);
  const steps = MINUTES_PER_DAY / step;
  const isDated = all[0].day !== undefined;
  // Meters stamp the end of each interval: their day runs from 00:15 to 24:00, or to the next 00:00.
  const [start, end] = [all[0].minute, all[all.length - 1].minute];
  const marksEnds = start === step && end % MINUTES_PER_DAY === 0;
  if (marksEnds) table.note("ASSUMED", "Each time marks the end of its interval, since the series ends at midnight.");
  const split = (samples: Samples): Days => {
    const days: Days = new Map();
    const seen = new Set<number>();
    for (const [at, moment] of samples.moments.entries()) {
      const time = timeOf(moment) - (marksEnds ? step : 0);
      // A curve of one day may be closed by its value at 24:00.
      if (!isDated && time === MINUTES_PER_DAY) continue;
      const slot = (((time % MINUTES_PER_DAY) + MINUTES_PER_DAY) % MINUTES_PER_DAY) / step;
      if (!Number.isInteger(slot))
        refuse(
          table.source(moment.row),
          "INVALID_VALUE",
          `The time does not fit steps of ${step} minutes from midnight.`,
          "Resample the series to equal steps.",
        );
      const day = isDated ? Math.floor(time / MINUTES_PER_DAY) : undefined;
      let values = days.get(day);
      if (!values) {
        checkLimit(table.file, (days.size + 1) * steps * series.size, IMPORT_LIMITS.cells, "steps in the series");
        days.set(day, (values = new Array<number>(steps).fill(NaN)));
      }
      values[slot] = seen.has(time) ? NaN : samples.values[at];
      seen.add(time);
    }
    return days;
  };
  return new Map([...series].map(([name, samples]) => [name, split(samples)]));
}

/** The whole day on which the loads together are highest. */
function findPeakDay(table: Table, all: Map<string, Days>): number | undefined {
  const loads = [...all.keys()].filter((name) => !isOtherThanLoad(name));
  const summed = loads.length > 0 ? loads : [...all.keys()];
  const candidates = [...(all.get(summed[0])?.keys() ?? [])].sort((a = 0, b = 0) => a - b);
  const ranked = candidates
    .map((day) => {
      const curves = summed.map((name) => all.get(name)?.get(day) ?? []);
      const total = curves[0].map((_, step) => curves.reduce((sum, curve) => sum + (curve[step] || 0), 0));
      return { day, peak: Math.max(...total), isWhole: [...all.values()].every((days) => isWhole(days.get(day))) };
    })
    .sort((a, b) => b.peak - a.peak);
  const best = ranked.find((candidate) => candidate.isWhole) ?? ranked[0];
  if (best.day === undefined || ranked.length === 1) return best.day;
  table.note(
    "ASSUMED",
    `Took ${isoDate(best.day)}, the peak day of ${listSome(summed)} among ${counted(ranked.length, "day")}. The option profileDate chooses another.`,
  );
  if (best.peak < ranked[0].peak)
    table.note(
      "SKIPPED",
      `The peak of ${isoDate(ranked[0].day ?? 0)} is higher, but that day has missing or repeated times.`,
    );
  return best.day;
}

function chooseDay(table: Table, all: Map<string, Days>, date?: string): number | undefined {
  const days = [...new Set([...all.values()].flatMap((series) => [...series.keys()]))];
  if (date === undefined || days[0] === undefined) return findPeakDay(table, all);
  const day = Date.parse(date) / MS_PER_DAY;
  const dates = (days as number[]).sort((a, b) => a - b);
  if (!dates.includes(day))
    table.refuse(
      "UNKNOWN_REFERENCE",
      `The series has no values for ${date}.`,
      `Set the option profileDate to one of its days, from ${isoDate(dates[0])} to ${isoDate(dates[dates.length - 1])}.`,
    );
  table.note("READ", `Took ${date}, as the option profileDate says.`);
  return day;
}

/** Turns a day's values into factors. `peak` is that of the whole series, so that a quiet day stays quiet. */
export function toFactors(values: number[], peak: number): number[] {
  return values.map((value) => (peak > 0 ? Number((value / peak).toPrecision(12)) : value));
}

export function dailyProfiles(table: Table, series: Series, options: ImportOptions): Record<string, number[]> {
  const all = splitIntoDays(table, series);
  const day = chooseDay(table, all, options.profileDate);
  const profiles = new Map<string, number[]>();
  const [scaled, kept]: string[][] = [[], []];
  for (const [heading, days] of all) {
    const values = days.get(day);
    if (!values || !isWhole(values)) {
      const time = values ? ` at ${clockTime(values.findIndex(Number.isNaN), MINUTES_PER_DAY / values.length)}` : "";
      table.refuse(
        "MISSING_VALUE",
        `${quote(heading)} has no value, or more than one,${time}${day === undefined ? "" : ` on ${isoDate(day)}`}.`,
        "Give one value for each step of the day, or choose a whole day with the option profileDate. Days on which the clocks change are not whole.",
      );
    }
    const name = heading.replace(BRACKETED_UNIT, "");
    if (profiles.has(name)) table.refuse("DUPLICATE_ID", `Two profiles are named ${quote(name)}.`, "Rename one.");
    const peak = largest(series.get(heading)?.values ?? []);
    const isPercent = /%[)\]]?$/.test(heading) && !options.profileScale;
    const isMeasured = options.profileScale
      ? options.profileScale === "PEAK"
      : MEASURED.test(heading) || peak > LARGEST_FACTOR;
    profiles.set(name, isMeasured ? toFactors(values, isPercent ? 100 : peak) : values);
    if (isMeasured && !isPercent) scaled.push(`${name} (${rounded(peak)})`);
    else kept.push(name);
  }
  if (scaled.length > 0)
    table.note(
      "ASSUMED",
      `Divided by the peak of the whole series: ${listSome(scaled)}. An element that follows one has its own power at that peak. The option profileScale NONE keeps the values.`,
    );
  if (kept.length > 0) table.note("READ", `Kept as factors of each element's own value: ${listSome(kept)}.`);
  return Object.fromEntries(profiles);
}
