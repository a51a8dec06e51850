// Numbers and times as the dashboard writes them.

export const MINUTES_PER_DAY = 1440;
const NO_VALUE = "–";

const formats = new Map<number, Intl.NumberFormat>();

export function fixed(value: number | null | undefined, digits = 0): string {
  if (value == null) return NO_VALUE;
  let format = formats.get(digits);
  if (!format) {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: "negative" } as const;
    formats.set(digits, (format = new Intl.NumberFormat("en", options)));
  }
  return format.format(value).replace("-", "−");
}

/** About three significant digits, and every digit before the point. */
export function rounded(value: number | null | undefined): string {
  const size = Math.abs(value ?? 0);
  return fixed(value, Number.isInteger(value) || size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 ? 2 : 3);
}

export function percent(fraction: number | null | undefined, digits = 0): string {
  return fraction == null ? NO_VALUE : `${fixed(fraction * 100, digits)}%`;
}

export function power(kilowatts: number | null | undefined): string {
  if (kilowatts == null) return NO_VALUE;
  return Math.abs(kilowatts) >= 1000 ? `${rounded(kilowatts / 1000)} MW` : `${rounded(kilowatts)} kW`;
}

/** A capacity, where null means that nothing limits the fleet. */
export function vehicles(capacity: number | null): string {
  return capacity === null ? "No limit" : fixed(capacity);
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${fixed(amount)} ${amount === 1 ? one : many}`;
}

export function clock(minutes: number): string {
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

/** Steps as spans of the day, such as `07:00–09:00, 22:00–02:00`. */
export function timeSpans(steps: number[], stepMinutes: number): string {
  const perDay = MINUTES_PER_DAY / stepMinutes;
  const chosen = new Set(steps);
  if (chosen.size === perDay) return "all day";
  const starts = [...chosen].filter((step) => !chosen.has((step + perDay - 1) % perDay)).sort((a, b) => a - b);
  return starts
    .map((start) => {
      let last = start;
      while (chosen.has((last + 1) % perDay)) last = (last + 1) % perDay;
      return `${clock(start * stepMinutes)}–${clock((last + 1) * stepMinutes)}`;
    })
    .join(", ");
}

export function dateTime(iso: string): string {
  return new Date(iso).toLocaleString("en-GB", { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });
}
