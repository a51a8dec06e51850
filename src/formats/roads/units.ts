// Units in which road files state lengths and times.
import type { LengthUnit, TimeUnit } from "../options.js";

const LENGTH_SPELLINGS: [LengthUnit, RegExp][] = [
  ["KILOMETRES", /^(km|kilomet(er|re)s?)$/i],
  ["METRES", /^(m|met(er|re)s?)$/i],
  ["MILES", /^(mi|miles?)$/i],
  ["FEET", /^(ft|foot|feet)$/i],
];

const TIME_SPELLINGS: [TimeUnit, RegExp][] = [
  ["MINUTES", /^min(ute)?s?$/i],
  ["HOURS", /^(h|hrs?|hours?)$/i],
  ["SECONDS", /^(s|sec(ond)?s?)$/i],
];

export function lengthUnitNamed(word: string): LengthUnit | undefined {
  return LENGTH_SPELLINGS.find(([, spelling]) => spelling.test(word.trim()))?.[0];
}

export function timeUnitNamed(word: string): TimeUnit | undefined {
  return TIME_SPELLINGS.find(([, spelling]) => spelling.test(word.trim()))?.[0];
}

/** The middle value, which a few odd links cannot move; undefined for no values. */
export function median(values: readonly number[]): number | undefined {
  return Float64Array.from(values).sort()[values.length >> 1];
}
