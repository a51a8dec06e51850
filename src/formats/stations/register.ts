// What the public registers of charging stations have in common: they are long, and some of their rows are faulty.
import { listSome } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import type { ImportOptions, Source, TwinPart } from "../reader.js";
import { counted } from "../report.js";
import { parseNumber } from "../tables/numbers.js";
import type { Cell, Row, Table } from "../tables/table.js";

export type RegisterStation = NonNullable<TwinPart["stations"]>[number];

/** A row's stations without their location, or the reason to leave it out, as in "5 rows that …". */
export type ReadRow = (row: Row) => RegisterStation[] | string;

export interface Register {
  name: string;
  /** Headings by which it is recognised. */
  headings: string[];
  position: [longitude: string, latitude: string];
  prepare(table: Table, options: ImportOptions): ReadRow;
}

/** Registers write no thousands separators, but mix decimal points and commas. NaN for anything else. */
export function registerNumber(cell: Cell = ""): number {
  return typeof cell === "number" ? cell : parseNumber(cell.replace(",", "."));
}

/** Nobody can mend a national list, so its faulty rows are left out and reported rather than refused. */
export function readRegister(register: Register, table: Table, options: ImportOptions): Part {
  table.check();
  const readRow = register.prepare(table, options);
  const position = register.position.map((heading) => table.column(heading));
  const stations = new Map<string, RegisterStation>();
  const sources = new Map<object, Source>();
  const leftOut = new Map<string, number[]>();
  for (const row of table.rows) {
    const [longitude, latitude] = position.map((column) => registerNumber(row.cells[column]));
    let found = readRow(row);
    if (typeof found !== "string" && !(Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90))
      found = "without valid coordinates";
    if (typeof found !== "string" && found.some(({ id }) => stations.has(id))) found = "with the id of an earlier row";
    if (typeof found === "string") {
      if (!leftOut.has(found)) leftOut.set(found, []);
      leftOut.get(found)?.push(row.line);
    } else
      for (const station of found) {
        station.location = [longitude, latitude];
        stations.set(station.id, station);
        sources.set(station, table.source(row));
      }
  }
  const skipped = [...leftOut].map(
    ([reason, lines]) =>
      `${counted(lines.length, "row")} ${reason} (line ${listSome(lines.map(String), 3).replaceAll('"', "")})`,
  );
  if (stations.size === 0)
    table.refuse(
      "MISSING_VALUE",
      `The list has no usable charging station${skipped.length > 0 ? `, only ${skipped.join(", and ")}` : ""}.`,
      "Download it again, with electric stations in it.",
    );
  table.note("READ", `${counted(stations.size, "station")} from the ${register.name}.`);
  for (const rows of skipped) table.note("SKIPPED", `Left out ${rows}.`);
  return {
    file: table.file,
    stations: [...stations.values()],
    sources,
    crs: "EPSG:4326",
    isRegister: true,
    notes: table.notes,
  };
}
