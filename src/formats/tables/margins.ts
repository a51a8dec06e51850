// Rows that people put around a table's data: units under the header, and totals at the foot.
import { parseNumber } from "./numbers.js";
import type { Cell, Row } from "./table.js";

const UNIT =
  /^[([]?([km]?(w|wh|va|var|v|a|m)|(ohm|Ω|[uµ]s)(\/km)?|p\.?u\.?|%|°|deg|mi|ft|min|h|s|km\/h|mph|veh\/h)[)\]]?$/i;
const NO_UNIT = /^[([]?[-–—]?[)\]]?$/;
const TOTAL = /^(grand total|totals?|sum|summe|gesamt)\W?$/i;

export function isUnitsRow({ cells, positions }: Row): boolean {
  return !positions && cells.every((cell) => UNIT.test(String(cell)) || NO_UNIT.test(String(cell)));
}

/** "P" over "kW" is "P (kW)". */
export function withUnit(heading: string, unit: Cell = ""): string {
  const bare = String(unit).replace(/[()[\]]/g, "");
  const isStated = heading
    .toLowerCase()
    .split(/[\s_()[\]]+/)
    .slice(1)
    .includes(bare.toLowerCase());
  return UNIT.test(bare) && !isStated ? `${heading} (${bare})` : heading;
}

/** Whether the last row calls itself a total and is one. The name is not enough: there are fuel stations called Total. */
export function endsWithTotal(rows: readonly Row[]): boolean {
  const last = rows.at(-1)?.cells ?? [];
  if (rows.length < 2 || !TOTAL.test(String(last.find((cell) => cell !== "")))) return false;
  // Two rows with equal numbers prove little, so the second must hold no other word.
  if (rows.length === 2 && last.filter((cell) => /\p{L}/u.test(String(cell))).length > 1) return false;
  return ([".", ","] as const).some((separator) => {
    const value = (cell: Cell = ""): number => (typeof cell === "number" ? cell : parseNumber(cell, separator));
    const columns = last.flatMap((cell, column) => (value(cell) ? [column] : []));
    const isSum = (column: number): boolean =>
      Math.abs(rows.reduce((sum, row) => sum + (value(row.cells[column]) || 0), 0) / value(last[column]) - 2) < 1e-3;
    return columns.length > 0 && columns.every(isSum);
  });
}
