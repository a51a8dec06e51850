// An origin-destination matrix: a row for each origin, a column for each destination.
import type { TripInput } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import type { Source } from "../reader.js";
import { counted } from "../report.js";
import { HEADER_SEARCH_ROWS, type Sheet, type Table } from "./table.js";

/** The row whose headings are the labels of the rows below it, or -1. */
export function findMatrixHeader({ rows }: Sheet): number {
  return rows.slice(0, HEADER_SEARCH_ROWS).findIndex(({ cells }, at) => {
    const zones = cells.slice(1);
    return (
      zones.length >= 2 &&
      zones.length === rows.length - at - 1 &&
      zones.every((zone, k) => String(zone) === String(rows[at + 1 + k].cells[0]))
    );
  });
}

export function readMatrix(table: Table): Part {
  const trips: TripInput[] = [];
  const sources = new Map<object, Source>();
  for (const row of table.rows)
    for (let column = 1; column < table.header.length; column++) {
      const vehiclesPerHour = table.number(row, column);
      if (!vehiclesPerHour) continue;
      const trip = { origin: String(row.cells[0]), destination: table.header[column], vehiclesPerHour };
      checkLimit(table.file, trips.push(trip), IMPORT_LIMITS.rows, "trips");
      sources.set(trip, table.source(row));
    }
  table.check();
  table.note("READ", `${counted(trips.length, "trip")} from a matrix.`);
  table.note(
    "ASSUMED",
    "Rows are origins, columns are destinations, and cells are vehicles an hour. The option tripScale converts others.",
  );
  return { file: table.file, roads: { trips }, sources, notes: table.notes };
}
