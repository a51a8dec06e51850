// Limits that no real file comes near, so that a wrong or hostile one is refused before it fills the memory.
import { refuse } from "./reader.js";

export const IMPORT_LIMITS = {
  /** Files in one import, counting those inside archives. */
  files: 1000,
  /** Bytes in one import, both as given and after decompression. */
  bytes: 256 * 2 ** 20,
  /** Archives inside archives. */
  archiveDepth: 3,
  /** Lists and objects inside each other in JSON, and elements in XML. */
  nesting: 64,
  /** Rows in one table, and elements of one kind in a twin. */
  rows: 2_000_000,
  columns: 20_000,
  /** Cells in one table, and values in one JSON file. */
  cells: 20_000_000,
  /** Empty cells between those of a workbook, which take no room in the file. */
  gaps: 5_000_000,
  /** Problems listed for one table before reading stops. */
  problems: 100,
} as const;

/** Refuses a file that has more than `limit` of something, such as `rows`. */
export function checkLimit(file: string | undefined, count: number, limit: number, what: string): void {
  if (count > limit)
    refuse(
      { file },
      "TOO_LARGE",
      `There are more than ${limit.toLocaleString("en")} ${what}, which is the limit.`,
      "Cut the data down to the area of the study.",
    );
}
