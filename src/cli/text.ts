// Text for a terminal: safe characters, numbers and aligned tables.
import stringWidth from "string-width";

/** Control characters, line separators, and the marks that reorder the text around them. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line in which nothing can move the cursor or restyle the terminal. Such characters appear as JSON escapes. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const formats = new Map<number, Intl.NumberFormat>();

/** `12,345.6`, or `absent` for no number. */
export function fixed(value: number | null | undefined, decimals = 0, absent = "–"): string {
  if (value == null) return absent;
  let format = formats.get(decimals);
  if (!format) {
    format = new Intl.NumberFormat("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
    formats.set(decimals, format);
  }
  return format.format(value).replace(/^-(?=[0.]+$)/, "");
}

/** A number that is never rounded up, since it promises room. Null is unlimited. */
export function room(value: number | null | undefined, decimals = 0): string {
  return fixed(value == null ? value : Math.floor(value * 10 ** decimals) / 10 ** decimals, decimals, "unlimited");
}

export function percent(fraction: number | null | undefined, decimals = 1): string {
  return fraction == null ? "–" : `${fixed(100 * fraction, decimals)}%`;
}

export interface Column<Row> {
  heading: string;
  cell: (row: Row) => string;
  /** Numbers stand to the right, which is the default. */
  left?: boolean;
}

/** The lines of a table, without a head when no column has a heading. */
export function table<Row>(columns: readonly Column<Row>[], rows: readonly Row[]): string[] {
  const head = columns.some(({ heading }) => heading) ? [columns.map(({ heading }) => printable(heading))] : [];
  const body = rows.map((row) => columns.map(({ cell }) => printable(cell(row))));
  const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));
  const widths = columns.map((_, at) =>
    [...head, ...body].reduce((most, cells) => Math.max(most, widthOf(cells[at])), 0),
  );
  const rule = head.map(() => widths.map((width) => "─".repeat(width)));
  const padded = (text: string, at: number): string => {
    const padding = " ".repeat(widths[at] - widthOf(text));
    return columns[at].left ? text + padding : padding + text;
  };
  return [...head, ...rule, ...body].map((cells) => `  ${cells.map(padded).join("  ")}`.trimEnd());
}

/** A table of at most `most` rows, which says how many it leaves out. */
export function shortTable<Row>(columns: readonly Column<Row>[], rows: readonly Row[], most: number): string[] {
  const rest = rows.length > most ? [`  … and ${fixed(rows.length - most)} more; --json gives them all.`] : [];
  return rows.length === 0 ? [] : [...table(columns, rows.slice(0, most)), ...rest];
}

/** A titled block after an empty line; nothing when it has no lines. */
export function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? ["", title, ...lines] : [];
}

export function warningSection(warnings: readonly string[]): string[] {
  return section(
    "Warnings",
    warnings.map((warning) => `  ! ${warning}`),
  );
}

/** The item with the largest score; items whose score is null do not count. */
export function highest<Item>(items: readonly Item[], score: (item: Item) => number | null): Item | undefined {
  let [best, most]: [Item | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const value = score(item);
    if (value !== null && value > most) [best, most] = [item, value];
  }
  return best;
}

export function total<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + value(item), 0);
}
