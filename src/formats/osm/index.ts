// OpenStreetMap, as XML or PBF: the public roads that a car can drive, as links between junctions.
import type { LinkInput, Location, RoadNodeInput } from "../../twin/index.js";
import { largestConnectedPart } from "../connected.js";
import { distanceKm } from "../assemble/coordinates.js";
import { type ImportNote, type NoteKind, type OpenFile, type Reader, refuse, type TwinPart } from "../reader.js";
import { linkNamer } from "../roads/link-ids.js";
import { type Arc, chainsBetweenJunctions } from "./chains.js";
import { type Extract, readExtract } from "./extract.js";
import { isOsmPbf } from "./pbf-blocks.js";
import type { Carriageway } from "./tags.js";
import { isOsmXml } from "./xml.js";

/** One direction of the stretch between two neighbouring points of a way. */
interface Segment extends Arc {
  km: number;
  road: Carriageway;
}

const CREDIT = "Roads © OpenStreetMap contributors, under the Open Database Licence.";

const lengthOf = (segments: Segment[]): number => segments.reduce((km, segment) => km + segment.km, 0);

function segmentsOf({ points, ways }: Extract): Segment[] {
  const segments: Segment[] = [];
  for (const way of ways)
    for (let at = 1; at < way.points.length; at++) {
      const [from, to] = [way.points[at - 1], way.points[at]];
      const [start, end] = [points[from], points[to]];
      if (from === to || !start.location || !end.location || start.stopsCars || end.stopsCars) continue;
      const km = distanceKm(start.location, end.location);
      if (way.forward) segments.push({ from, to, km, road: way.forward });
      if (way.backward) segments.push({ from: to, to: from, km, road: way.backward });
    }
  return segments;
}

/** The name that the most kilometres of a chain bear. */
function mainName(chain: Segment[]): string | undefined {
  const lengths = new Map<string, number>();
  for (const { km, road } of chain) if (road.name) lengths.set(road.name, (lengths.get(road.name) ?? 0) + km);
  return [...lengths].sort(([, a], [, b]) => b - a)[0]?.[0];
}

function roadsOf({ points }: Extract, chains: Segment[][]): { nodes: RoadNodeInput[]; links: LinkInput[] } {
  const idOf = (point: number): string => String(points[point].id);
  const locationOf = (point: number): Location => [...points[point].location!];
  const nameLink = linkNamer();
  const links = chains.map((chain): LinkInput => {
    const path = [chain[0].from, ...chain.map(({ to }) => to)];
    const [from, to] = [idOf(path[0]), idOf(path[chain.length])];
    const name = mainName(chain);
    return {
      id: nameLink(from, to),
      ...(name && { name }),
      from,
      to,
      capacityVph: chain.reduce((least, { road }) => Math.min(least, road.capacityVph), Infinity),
      freeFlowMinutes: chain.reduce((minutes, { km, road }) => minutes + (60 * km) / road.speedKmh, 0),
      lengthKm: lengthOf(chain),
      ...(path.length > 2 && { geometry: path.map(locationOf) }),
    };
  });
  const junctions = [...new Set(chains.map(([{ from }]) => from))].sort((a, b) => points[a].id - points[b].id);
  return { nodes: junctions.map((point) => ({ id: idOf(point), location: locationOf(point) })), links };
}

function assumptions(extract: Extract, all: Segment[], kept: Segment[]): [NoteKind, string][] {
  const percentWithout = (tagged: "speedIsTagged" | "lanesAreTagged"): number =>
    Math.ceil((100 * lengthOf(kept.filter(({ road }) => !road[tagged]))) / (lengthOf(kept) || 1) - 1e-9);
  const unconnectedKm = (lengthOf(all) - lengthOf(kept)).toFixed(1);
  const skipped: [number, string][] = [
    [extract.otherHighways, "Paths, tracks, service roads and ways that are closed to cars"],
    [extract.ferries, "Ferry routes"],
    [extract.turnRestrictions, "Turn restrictions, since every turn is allowed"],
    [extract.points.filter((point) => point.stopsCars).length, "Barriers that stop cars, with the road next to them"],
    [extract.points.filter((point) => !point.location).length, "Nodes of roads that the file does not hold"],
    [all.length - kept.length, `Stretches outside the largest connected part, ${unconnectedKm} km in all`],
  ];
  return [
    [
      "ASSUMED",
      `Cars drive at the speed limit. Their class gives the speed of ${percentWithout("speedIsTagged")}% of the roads.`,
    ],
    [
      "ASSUMED",
      `Capacity is lanes times a value for the class, which also gives the lanes of ${percentWithout("lanesAreTagged")}% of the roads.`,
    ],
    [
      "APPROXIMATED",
      "A link has the capacity of its narrowest part. Signals and rules for certain hours are left out.",
    ],
    ...skipped
      .filter(([count]) => count > 0)
      .map(([count, what]): [NoteKind, string] => ["SKIPPED", `${what}: ${count}.`]),
  ];
}

function read(files: OpenFile[]): TwinPart[] {
  const file = files[0].name;
  const extract = readExtract(files);
  const all = segmentsOf(extract);
  const connected = largestConnectedPart(all.map(({ from, to }) => [from, to]));
  const kept = all.filter(({ from, to }) => connected.has(from) && connected.has(to));
  if (kept.length === 0) {
    const cure = "Export a larger area, with the nodes of its ways.";
    refuse({ file }, "MISSING_VALUE", "The file holds no public road that a car can drive there and back.", cure);
  }
  const roads = roadsOf(extract, chainsBetweenJunctions(extract.points.length, kept));
  const summary = `${roads.nodes.length} road nodes and ${roads.links.length} one-way links, ${lengthOf(kept).toFixed(1)} km in all.`;
  const notes = [["READ", `${summary} ${CREDIT}`] as const, ...assumptions(extract, all, kept)].map(
    ([kind, message]): ImportNote => ({ kind, file, message }),
  );
  return [{ description: CREDIT, roads, crs: "EPSG:4326", notes }];
}

export const osmReader = {
  format: "OpenStreetMap",
  recognizes: (file: OpenFile): boolean => isOsmPbf(file) || isOsmXml(file),
  read,
} satisfies Reader;
