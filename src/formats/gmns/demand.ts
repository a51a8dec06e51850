// The trip table that travels with a GMNS network. It names zones, which have to become nodes.
import { quote, type TripInput } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import type { Row, Table } from "../tables/table.js";
import { amount, idText, requiredId } from "./cells.js";
import type { GmnsNode, Nodes } from "./nodes.js";

/** Origin, destination and flow, as DTALite and as the GMNS examples head them. */
export const DEMAND_HEADINGS = [
  ["o_zone_id", "d_zone_id", "volume"],
  ["orig_taz", "dest_taz", "total"],
];

/** The nodes at which each zone's trips start and end. */
type Zones = Map<string, GmnsNode[]>;

/** A zone's centroids; else the node with its number, if that lies in it; else all its nodes. */
function zonesByZoneId(nodes: Nodes): Zones {
  const zones: Zones = new Map();
  for (const node of nodes.values())
    if (node.zone !== undefined && !zones.get(node.zone)?.push(node)) zones.set(node.zone, [node]);
  for (const [zone, members] of zones) {
    const choices = [members.filter((node) => node.isCentroid), members.filter((node) => node.id === zone), members];
    zones.set(
      zone,
      choices.find((choice) => choice.length > 0)!,
    );
  }
  return zones;
}

/**
 * Many models number a zone's centroid like the zone, and use `zone_id` only for the area that a node lies in.
 * That shows in most zones holding the node of their own number.
 */
function findZones(table: Table, nodes: Nodes, named: string[]): Zones {
  const zones = zonesByZoneId(nodes);
  const known = named.filter((zone) => zones.has(zone));
  const numberedAlike = known.filter((zone) => zones.get(zone)!.every((node) => node.id === zone));
  if (known.length > 0 && 2 * numberedAlike.length <= known.length) return zones;
  table.note("ASSUMED", "A zone's trips start and end at the node that has the zone's number.");
  for (const zone of named) {
    const node = nodes.get(zone);
    if (node && !zones.get(zone)?.[0].isCentroid) zones.set(zone, [node]);
  }
  return zones;
}

/** `nodes` are those that a road reaches. */
export function readDemand(table: Table, nodes: Nodes): TripInput[] {
  const [from, to, flow] = [0, 1, 2].map((at) => table.column(...DEMAND_HEADINGS.map((headings) => headings[at])));
  const named = new Set(table.rows.flatMap((row) => [from, to].flatMap((column) => idText(table, row, column) ?? [])));
  const zones = findZones(table, nodes, [...named]);
  const ends = (row: Row, column: number): GmnsNode[] => {
    const zone = requiredId(table, row, column);
    if (zone === undefined) return [];
    const cure = "Give a node on a road that zone_id, or remove the row.";
    return zones.get(zone) ?? table.fault(row, "UNKNOWN_REFERENCE", `No road reaches zone ${quote(zone)}.`, cure) ?? [];
  };

  const trips: TripInput[] = [];
  let total = 0;
  for (const row of table.rows) {
    const faults = table.problems.length;
    const vehicles = amount(table, row, flow);
    if (vehicles === undefined && table.problems.length === faults)
      table.fault(row, "MISSING_VALUE", `${table.header[flow]} has no value.`, "Give the trips, or 0.");
    if (!vehicles) continue;
    const [origins, destinations] = [ends(row, from), ends(row, to)];
    const pairs = origins.length * destinations.length;
    checkLimit(table.file, trips.length + pairs, IMPORT_LIMITS.rows, "pairs of nodes with trips");
    for (const origin of origins)
      for (const destination of destinations)
        trips.push({ origin: origin.id, destination: destination.id, vehiclesPerHour: vehicles / pairs });
    total += vehicles;
  }
  table.check();

  const used = [...named].map((zone) => zones.get(zone) ?? []);
  table.note("READ", `${Math.round(total)} trips between ${named.size} zones.`);
  table.note("ASSUMED", "The flows are vehicles an hour, the same all day until the trips are given a profile.");
  if (used.some((members) => members.length > 1))
    table.note("APPROXIMATED", "The trips of a zone with several nodes are split evenly between them.");
  if (used.flat().some((node) => !node.isCentroid))
    table.note("ASSUMED", "Routes may pass through a zone's node, unless its node_type is centroid.");
  return trips;
}
