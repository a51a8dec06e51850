// Units in which road files state lengths and times.

export const KM_PER_UNIT = { km: 1, m: 0.001, mi: 1.609344, ft: 0.0003048 } as const;
export const MINUTES_PER_UNIT = { minutes: 1, hours: 60, seconds: 1 / 60 } as const;

export type LengthUnit = keyof typeof KM_PER_UNIT;
export type TimeUnit = keyof typeof MINUTES_PER_UNIT;

export const LENGTH_UNIT_NAMES: Record<LengthUnit, string> = { km: "kilometres", m: "metres", mi: "miles", ft: "feet" };

export interface RoadOptions {
  /** The unit of link lengths in TNTP and GMNS files. It overrides what the file says. */
  lengthUnit?: LengthUnit;
  /** The unit of TNTP free-flow times. By default that of the file's header, else minutes. */
  timeUnit?: TimeUnit;
  /** TNTP: minutes of route cost for each unit of length, as the file measures it. */
  distanceWeight?: number;
  /** TNTP: minutes of route cost for each unit of toll. */
  tollWeight?: number;
}

const LENGTH_SPELLINGS: [LengthUnit, RegExp][] = [
  ["km", /^(km|kilomet(er|re)s?)$/i],
  ["m", /^(m|met(er|re)s?)$/i],
  ["mi", /^(mi|miles?)$/i],
  ["ft", /^(ft|foot|feet)$/i],
];

const TIME_SPELLINGS: [TimeUnit, RegExp][] = [
  ["minutes", /^min(ute)?s?$/i],
  ["hours", /^(h|hrs?|hours?)$/i],
  ["seconds", /^(s|sec(ond)?s?)$/i],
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
