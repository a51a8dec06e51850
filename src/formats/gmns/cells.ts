// The checks on single cells that all GMNS tables share. A faulty cell is recorded on its table and reads as undefined.
import { quote } from "../../twin/index.js";
import type { Row, Table } from "../tables/table.js";

/** Data frames write a column of whole numbers as `12.0` once one of its cells is empty. */
export function idText(table: Table, row: Row, column: number): string | undefined {
  return table.text(row, column)?.replace(/^(\d+)\.0$/, "$1");
}

export function requiredId(table: Table, row: Row, column: number): string | undefined {
  const text = idText(table, row, column);
  return (
    text ?? table.fault(row, "MISSING_VALUE", `${table.header[column]} is empty.`, "Fill it in, or remove the row.")
  );
}

/** An id that none of `earlier` has. */
export function newId(
  table: Table,
  row: Row,
  column: number,
  earlier: { has(id: string): boolean },
): string | undefined {
  const id = requiredId(table, row, column);
  if (id === undefined || !earlier.has(id)) return id;
  return table.fault(
    row,
    "DUPLICATE_ID",
    `An earlier row has ${table.header[column]} ${quote(id)}.`,
    "Give each its own.",
  );
}

export function amount(table: Table, row: Row, column: number): number | undefined {
  const value = table.number(row, column);
  if (value === undefined || value >= 0) return value;
  return table.fault(row, "INVALID_VALUE", `${table.header[column]} is ${value}.`, "Give 0 or more.");
}

export function positiveAmount(table: Table, row: Row, column: number): number | undefined {
  const value = table.number(row, column);
  if (value === undefined || value > 0) return value;
  const cure = "Give a value above 0, leave it empty for a usual one, or set lanes to 0 if the road is shut.";
  return table.fault(row, "INVALID_VALUE", `${table.header[column]} is ${value}.`, cure);
}
