// Numbers as people write them. "1.234" and "1,234" each have two readings; the numbers around them tell which.

export type Separator = "." | ",";

const PLAIN = /^[+-]?\d+(e[+-]?\d+)?$/i;
const WRITTEN: Record<Separator, RegExp> = {
  ".": /^[+-]?(\d+\.?\d*|\.\d+|[1-9]\d{0,2}([, ']\d{3})+(\.\d*)?)(e[+-]?\d+)?$/i,
  ",": /^[+-]?(\d+,?\d*|,\d+|[1-9]\d{0,2}([. ']\d{3})+(,\d*)?)(e[+-]?\d+)?$/i,
};
const LONGEST = 60;

/** The value of `text` when `separator` is the decimal one, or NaN. */
export function parseNumber(text: string, separator: Separator = "."): number {
  if (text.length > LONGEST) return NaN;
  if (PLAIN.test(text)) return Number(text);
  const tidy = text
    .normalize("NFKC")
    .replace(/^[\u2212\u2013]/, "-")
    .replace(/\s/g, " ")
    .replaceAll("’", "'");
  if (!WRITTEN[separator].test(tidy)) return NaN;
  return Number(separator === "." ? tidy.replace(/[, ']/g, "") : tidy.replace(/[. ']/g, "").replace(",", "."));
}

export function looksNumeric(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
}

/** The decimal separators that these cells prove to be in use. */
export function separatorsIn(cells: Iterable<unknown>): Separator[] {
  const found = new Set<Separator>();
  for (const cell of cells) {
    if (typeof cell !== "string" || !/[.,]/.test(cell)) continue;
    const readings = ([".", ","] as const).filter((separator) => !Number.isNaN(parseNumber(cell, separator)));
    if (readings.length === 1) found.add(readings[0]);
  }
  return [...found];
}
