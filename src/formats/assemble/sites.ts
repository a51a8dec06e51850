// Where a station may be attached, and the nearest such place.
import { around } from "geokdbush";
import KDBush from "kdbush";
import type { Bus, Grid, Location, RoadNode, Roads } from "../../twin/index.js";
import { explore, largestConnectedPart, neighbours } from "../connected.js";
import { distanceKm } from "./coordinates.js";

/** The top of medium voltage: 35 kV grids, with their margin. */
const HIGHEST_MEDIUM_KV = 40;

export interface Nearest {
  id: string;
  km: number;
}

/** Finds the nearest site; of several at one spot, the first. Undefined when no site has a location. */
export function nearestAmong(sites: readonly (Bus | RoadNode)[]): ((to: Location) => Nearest) | undefined {
  const spots = new Map<string, { id: string; location: Location }>();
  for (const { id, location } of sites)
    if (location && !spots.has(String(location))) spots.set(String(location), { id, location });
  const located = [...spots.values()];
  if (located.length === 0) return undefined;
  const index = new KDBush(located.length);
  for (const { location } of located) index.add(...location);
  index.finish();
  return (to) => {
    const { id, location } = located[around(index, ...to, 1)[0]];
    return { id, km: distanceKm(to, location) };
  };
}

/**
 * Energised buses at which customers connect, lowest voltage first. By default that is the lowest level and all up to
 * medium voltage, but not a level without load at which a substation feeds transformers: their high-voltage side.
 */
export function suitableBuses({ buses, branches, substations, loads }: Grid, maxKv?: number): Bus[] {
  const closed = branches.filter((branch) => branch.closed);
  const next = neighbours(closed.flatMap(({ from, to }) => [[from, to] as const, [to, from] as const]));
  const reached = new Set<string>();
  for (const { bus } of substations) explore(bus, next, reached);
  const energised = buses.filter((bus) => reached.has(bus.id)).sort((a, b) => a.baseKv - b.baseKv);
  if (maxKv !== undefined) return energised.filter((bus) => bus.baseKv <= maxKv);
  const levelsOf = (elements: { bus: string }[]): Set<number> => {
    const ids = new Set(elements.map(({ bus }) => bus));
    return new Set(energised.filter((bus) => ids.has(bus.id)).map((bus) => bus.baseKv));
  };
  const [loaded, supplied] = [levelsOf(loads), levelsOf(substations)];
  return energised.filter(
    ({ baseKv }) =>
      baseKv === energised[0].baseKv || (baseKv <= HIGHEST_MEDIUM_KV && (loaded.has(baseKv) || !supplied.has(baseKv))),
  );
}

/** Junctions of the open roads' main part, where every node can be driven to from every other. Zones are not roads. */
export function suitableRoadNodes({ nodes, links }: Roads): RoadNode[] {
  const open = links.filter((link) => !link.blocked);
  const junctions = new Set(nodes.filter((node) => node.throughTraffic).map((node) => node.id));
  const between = open.filter(({ from, to }) => junctions.has(from) && junctions.has(to));
  const main = largestConnectedPart(between.map(({ from, to }) => [from, to] as const));
  // A sketch of one-way roads has no such part. Then any node that a road leads to will do.
  const reachable = main.size > 1 ? main : new Set(open.map((link) => link.to));
  return nodes.filter((node) => reachable.has(node.id));
}
