// GMNS's node table.
import type { Location } from "../../twin/index.js";
import type { Table } from "../tables/table.js";
import { idText, newId } from "./cells.js";

export interface GmnsNode {
  id: string;
  name?: string;
  location?: Location;
  zone?: string;
  isCentroid: boolean;
}

export type Nodes = ReadonlyMap<string, GmnsNode>;

export function readNodes(table: Table): Nodes {
  const [id, name, x, y, zone, type] = ["node_id", "name", "x_coord", "y_coord", "zone_id", "node_type"].map(
    (heading) => table.column(heading),
  );
  const nodes = new Map<string, GmnsNode>();
  for (const row of table.rows) {
    const nodeId = newId(table, row, id, nodes);
    const [east, north] = [table.number(row, x), table.number(row, y)];
    if (nodeId === undefined) continue;
    nodes.set(nodeId, {
      id: nodeId,
      name: table.text(row, name),
      location: east === undefined || north === undefined ? undefined : [east, north],
      zone: idText(table, row, zone),
      isCentroid: /^centroid$/i.test(table.text(row, type) ?? ""),
    });
  }
  table.check();
  return nodes;
}
