// How the tables and plots write numbers. What the paper does not give is an empty cell.

type Format = (value: number | null | undefined) => string;

function format(digits: number, options: Intl.NumberFormatOptions = {}): Format {
  const numbers = new Intl.NumberFormat("en", {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
    ...options,
  });
  return (value) => (value == null ? "" : numbers.format(value).replace("-", "−"));
}

export const whole = format(0);
export const money = format(2);
export const perUnit = format(3);
export const percent = format(2, { style: "percent" });

const signedPercent = format(2, { style: "percent", signDisplay: "exceptZero" });

/** By how much `value` exceeds `reference`. */
export function change(value: number | undefined, reference: number | undefined): string {
  return value === undefined || reference === undefined ? "" : signedPercent(value / reference - 1);
}
