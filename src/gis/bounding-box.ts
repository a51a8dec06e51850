// Bounding boxes in longitude and latitude, and which geometries they touch.
import type { Location, Problem, Twin } from "../twin/index.js";
import type { Geometry } from "./geometry.js";

/** In degrees. A box whose `west` is greater than its `east` spans the antimeridian. */
export interface BoundingBox {
  west: number;
  south: number;
  east: number;
  north: number;
}

export function boundingBoxProblems({ west, south, east, north }: BoundingBox, path = "bbox"): Problem[] {
  const within = (limit: number, ...values: number[]): boolean => values.every((value) => Math.abs(value) <= limit);
  const cure = "Give west, south, east and north in degrees of WGS 84.";
  if (!within(180, west, east) || !within(90, south, north))
    return [{ code: "INVALID_VALUE", path, fault: "Longitudes lie within ±180 and latitudes within ±90.", cure }];
  if (south > north)
    return [{ code: "INVALID_VALUE", path, fault: "The box's south edge is north of its north edge.", cure }];
  return [];
}

/** Whether any part of the geometry lies in the box or on its edge. An element with no geometry is in no box. */
export function intersectsBox(geometry: Geometry | null, box: BoundingBox): boolean {
  if (!geometry) return false;
  if (box.west > box.east)
    return intersectsBox(geometry, { ...box, east: 180 }) || intersectsBox(geometry, { ...box, west: -180 });
  if (geometry.type === "Point") return segmentIntersects(geometry.coordinates, geometry.coordinates, box);
  return geometry.coordinates.some((end, at, course) => at > 0 && segmentIntersects(course[at - 1], end, box));
}

/** They meet unless an axis of the box, or the segment's own line, separates them. */
function segmentIntersects([x0, y0]: Location, [x1, y1]: Location, { west, south, east, north }: BoundingBox): boolean {
  if (Math.max(x0, x1) < west || Math.min(x0, x1) > east || Math.max(y0, y1) < south || Math.min(y0, y1) > north)
    return false;
  const side = (x: number, y: number): number => (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
  const sides = [side(west, south), side(west, north), side(east, south), side(east, north)];
  return Math.min(...sides) <= 0 && Math.max(...sides) >= 0;
}

/** The smallest box around some places; null when there are none. */
export function boxAround(places: Iterable<Location>): BoundingBox | null {
  const box = { west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (const [longitude, latitude] of places) {
    box.west = Math.min(box.west, longitude);
    box.east = Math.max(box.east, longitude);
    box.south = Math.min(box.south, latitude);
    box.north = Math.max(box.north, latitude);
  }
  return box.west <= box.east ? box : null;
}

/** The box around everything that the twin places; null for a twin without coordinates. */
export function twinBounds({ grid, roads, stations }: Twin): BoundingBox | null {
  return boxAround([
    ...[...grid.buses, ...roads.nodes, ...stations].flatMap(({ location }) => (location ? [location] : [])),
    ...[...grid.branches, ...roads.links].flatMap(({ geometry }) => geometry ?? []),
  ]);
}
