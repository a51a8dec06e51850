// A GeoJSON file as a table: a row for each feature, a column for each property.
import type { Location } from "../../twin/index.js";
import { isRecord, readJson } from "../files/json.js";
import { lineAt } from "../files/text.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";
import type { Cell, Row, Sheet } from "./table.js";

const FEATURE = /"type"\s*:\s*"Feature"/g;

export function isGeoJson({ head }: OpenFile): boolean {
  return /^\s*\{/.test(head) && /"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[/.test(head);
}

/** All positions of any geometry, in order; undefined when it is malformed. */
function positionsIn(coordinates: unknown): Location[] | undefined {
  if (!Array.isArray(coordinates)) return undefined;
  if (typeof coordinates[0] === "number")
    return Number.isFinite(coordinates[0]) && Number.isFinite(coordinates[1])
      ? [[coordinates[0], coordinates[1]]]
      : undefined;
  const parts = coordinates.map(positionsIn);
  return parts.includes(undefined) ? undefined : (parts as Location[][]).flat();
}

function toCell(value: unknown): Cell {
  if (value == null) return "";
  return typeof value === "number" ? value : (typeof value === "object" ? JSON.stringify(value) : String(value)).trim();
}

/** The line of each feature: that of its "type". */
function featureLines(text: string): number[] {
  let [line, from] = [1, 0];
  return Array.from(text.matchAll(FEATURE), ({ index }) => {
    line += lineAt(text.slice(from, index), Infinity) - 1;
    from = index;
    return line;
  });
}

/** The system that a file from before RFC 7946 declares; later ones are in degrees. */
function declaredSystem({ crs }: Record<string, unknown>): string {
  const { name, code } = isRecord(crs) && isRecord(crs.properties) ? crs.properties : { name: crs, code: undefined };
  return typeof name === "string" ? name : `EPSG:${typeof code === "number" ? code : 4326}`;
}

export function readGeoJsonSheet(file: OpenFile): Sheet {
  const json = readJson(file);
  const features = isRecord(json) && (json.type === "Feature" ? [json] : json.features);
  if (!isRecord(json) || !Array.isArray(features))
    refuse({ file: file.name }, "UNREADABLE_FILE", "The GeoJSON has no list of features.", "Export the layer again.");
  checkLimit(file.name, features.length, IMPORT_LIMITS.rows, "features");
  const lines = featureLines(file.text());
  const columns = new Map<string, number>();
  const records = features.map((feature: unknown, at) => {
    const line = lines[at] ?? 1;
    const { type, id, properties, geometry } = isRecord(feature) ? feature : ({} as Record<string, unknown>);
    const positions = geometry == null ? [] : isRecord(geometry) ? positionsIn(geometry.coordinates) : undefined;
    if (type !== "Feature" || !positions)
      refuse(
        { file: file.name, line },
        "UNREADABLE_FILE",
        `Feature ${at + 1} needs the type "Feature", and a point, line or polygon with numbers as coordinates.`,
        "Mend it, or export the layer as GeoJSON again.",
      );
    const values = new Map(Object.entries(isRecord(properties) ? properties : {}));
    // The feature's own id is often just a counter, so it gives way to any property that is an id.
    if (id != null) values.set("feature id", id);
    for (const key of values.keys()) if (!columns.has(key)) columns.set(key, columns.size);
    return { line, values, positions };
  });
  checkLimit(file.name, columns.size, IMPORT_LIMITS.columns, "properties");
  checkLimit(file.name, columns.size * records.length, IMPORT_LIMITS.cells, "values");
  const header = [...columns.keys()];
  const rows = records.map(({ line, values, positions }): Row => ({
    line,
    cells: header.map((key) => toCell(values.get(key))),
    ...(positions.length > 0 && { positions }),
  }));
  const title = typeof json.name === "string" ? `${json.name.replaceAll("/", " ")}` : undefined;
  return {
    file: file.name,
    title,
    rows: [{ line: 1, cells: header }, ...rows],
    pointByDefault: true,
    crs: declaredSystem(json),
  };
}
