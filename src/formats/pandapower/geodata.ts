// Positions, in the file's own coordinates: version 3 has GeoJSON in a `geo` column, version 2 has tables of its own.
import type { Location } from "../../twin/index.js";
import { isRecord } from "../files/json.js";
import type { GridDraft } from "./draft.js";
import type { Row } from "./net.js";

const isPosition = (value: unknown): value is number[] =>
  Array.isArray(value) && Number.isFinite(value[0]) && Number.isFinite(value[1]);

function geoCoordinates(row: Row): unknown {
  const geo = row.raw("geo");
  if (typeof geo !== "string") return isRecord(geo) ? geo.coordinates : geo;
  try {
    const parsed: unknown = JSON.parse(geo);
    return isRecord(parsed) ? parsed.coordinates : (parsed ?? undefined);
  } catch {
    return geo;
  }
}

/** Gives a function from an element to its positions. A drawing that cannot be read is left out with a note. */
function positions(
  draft: GridDraft,
  table: string,
  stored: (row: Row) => unknown,
): (row: Row) => Location[] | undefined {
  const rows = new Map(draft.net.rows(table).map((row) => [row.index, row]));
  return (row) => {
    const old = rows.get(row.index);
    const found = geoCoordinates(row) ?? (old && (geoCoordinates(old) ?? stored(old)));
    if (found === undefined) return undefined;
    const list: unknown = isPosition(found) ? [found] : found;
    if (Array.isArray(list) && list.every(isPosition)) return list.map(([x, y]) => [x, y]);
    draft.note("SKIPPED", "Coordinates that are not numbers are left out", row.id);
    return undefined;
  };
}

/** A busbar that is drawn as a line is placed at its start. */
export function busLocations(draft: GridDraft): (bus: Row) => Location | undefined {
  const of = positions(draft, "bus_geodata", (row) =>
    row.raw("x") === undefined ? row.raw("coords") : [row.raw("x"), row.raw("y")],
  );
  return (bus) => of(bus)?.[0];
}

export function lineGeometries(draft: GridDraft): (line: Row) => Location[] | undefined {
  const of = positions(draft, "line_geodata", (row) => row.raw("coords"));
  return (line) => {
    const path = of(line);
    return path && path.length > 1 ? path : undefined;
  };
}
