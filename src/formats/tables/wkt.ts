// Geometry as well-known text, the way GIS programs put it into a table's cell.
import type { Location } from "../../twin/index.js";

const GEOMETRY = /^(?:SRID=(\d+);\s*)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s?(?:ZM|Z|M)?\s*(?:EMPTY$|\((.*)\)$)/is;

/** The positions of a point, line or polygon in order, without heights. Undefined for other text. */
export function parseWkt(text: string): { positions: Location[]; crs?: string } | undefined {
  const match = GEOMETRY.exec(text);
  if (!match) return undefined;
  const vertices = match[2]?.replace(/[()]/g, " ").split(",") ?? [];
  const numbers = vertices.map((vertex) => vertex.trim().split(/\s+/).map(Number));
  if (!numbers.every((vertex) => vertex.length >= 2 && vertex.length <= 4 && vertex.every(Number.isFinite)))
    return undefined;
  return { positions: numbers.map(([x, y]) => [x, y]), crs: match[1] && `EPSG:${match[1]}` };
}
