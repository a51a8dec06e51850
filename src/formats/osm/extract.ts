// The roads of one or more extracts. Ways are read first, so that of all the nodes only theirs are kept.
import type { Location } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";
import { DOWNLOAD_AGAIN, type Visitor } from "./elements.js";
import { isOsmPbf } from "./pbf-blocks.js";
import { scanPbf } from "./pbf.js";
import { type Road, roadOf, stopsCars } from "./tags.js";
import { scanXml } from "./xml.js";

export interface Point {
  id: number;
  /** Absent when the extract was cut off before this node. */
  location?: Location;
  stopsCars?: boolean;
}

export interface Way extends Road {
  /** Indices into the extract's points. */
  points: number[];
}

export interface Extract {
  points: Point[];
  ways: Way[];
  otherHighways: number;
  ferries: number;
  turnRestrictions: number;
}

function scan(file: OpenFile, visitor: Visitor): void {
  (isOsmPbf(file) ? scanPbf : scanXml)(file, visitor);
}

export function readExtract(files: OpenFile[]): Extract {
  const counts = { otherHighways: 0, ferries: 0, turnRestrictions: 0 };
  const points: Point[] = [];
  const indices = new Map<number, number>();
  const indexOf = (id: number): number => {
    if (!indices.has(id)) indices.set(id, points.push({ id }) - 1);
    return indices.get(id)!;
  };

  // By id, since neighbouring extracts share the ways that cross their border.
  const ways = new Map<number, Way>();
  let wayNodes = 0;
  for (const file of files)
    scan(file, {
      way(id, nodes, tags) {
        const road = roadOf(tags);
        if (road && nodes.length > 1) {
          checkLimit(file.name, (wayNodes += nodes.length), IMPORT_LIMITS.rows, "points along roads");
          ways.set(id, { ...road, points: nodes.map(indexOf) });
        } else if (tags.has("highway")) counts.otherHighways++;
        else if (tags.get("route") === "ferry") counts.ferries++;
      },
      relation(tags) {
        if (tags.get("type")?.startsWith("restriction")) counts.turnRestrictions++;
      },
    });

  for (const file of files)
    scan(file, {
      node(id, longitude, latitude, tags) {
        const index = indices.get(id);
        if (index === undefined) return;
        if (!(Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90)) {
          const fault = `Node ${id} is at longitude ${longitude} and latitude ${latitude}, which is not on Earth.`;
          refuse({ file: file.name }, "INVALID_VALUE", fault, DOWNLOAD_AGAIN);
        }
        points[index].location = [longitude, latitude];
        points[index].stopsCars ||= stopsCars(tags);
      },
    });
  return { points, ways: [...ways.values()], ...counts };
}
