// The lines that links follow, which GMNS gives as well-known text, in the link table or in a table of their own.
import type { Location } from "../../twin/index.js";
import { distanceKm, placeOnMap } from "../assemble/coordinates.js";
import type { ImportOptions, TwinPart } from "../reader.js";
import type { Table } from "../tables/table.js";
import { parseWkt } from "../tables/wkt.js";
import { idText } from "./cells.js";

/** Undefined for anything but a line of two or more points. */
export function parseLine(text: string): Location[] | undefined {
  const positions = /LINESTRING/i.test(text) ? parseWkt(text)?.positions : undefined;
  return positions && positions.length > 1 ? positions : undefined;
}

/** The text of each line by its id. */
export function readGeometries(table: Table): Map<string, string> {
  const [id, geometry] = [table.column("geometry_id"), table.column("geometry")];
  return new Map(table.rows.map((row) => [idText(table, row, id) ?? "", table.text(row, geometry) ?? ""]));
}

/** The line in the direction from `start` to `end`. The nodes' places are a surer guide to that than `dir_flag`. */
export function directLine(line: Location[], start: Location | undefined, end: Location | undefined): Location[] {
  if (!start || !end) return line;
  const apart = (a: Location, b: Location): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
  const [first, last] = [line[0], line[line.length - 1]];
  return apart(start, last) + apart(end, first) < apart(start, first) + apart(end, last) ? line.toReversed() : line;
}

/** The length of each line on the map, by the same choice of coordinate system that the import will make later. */
export function measureKm(
  lines: (Location[] | undefined)[],
  origin: Pick<TwinPart, "file" | "crs">,
  options: ImportOptions,
): (number | undefined)[] {
  const blank = { id: "", from: "", to: "", capacityVph: 0, freeFlowMinutes: 0, lengthKm: 0 };
  const links = lines.map((geometry) => ({ ...blank, geometry }));
  placeOnMap({ ...origin, roads: { links }, notes: [] }, options);
  return links.map(({ geometry }) =>
    geometry?.slice(1).reduce((km, point, at) => km + distanceKm(geometry[at], point), 0),
  );
}
