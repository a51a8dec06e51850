// Who drives where: each origin's vehicles head for the stations that are quickest at free flow, and with relocation
// may be diverted to others nearby.
import { type FreeFlowRoutes, freeFlowRoutesTo, roadKmFrom, type RoadNetwork } from "../../traffic/index.js";
import {
  listSome,
  type Problem,
  profileLevels,
  quote,
  type Scenario,
  stationShares,
  type Twin,
} from "../../twin/index.js";
import { arrivesAboveMinSoc, canFinish, type Group, needKwh, sum } from "./fleet.js";

/** One group's vehicles from one origin to one station. */
export interface Route {
  group: number;
  /** A road node; −1 without roads. */
  origin: number;
  station: number;
  /** The share of the group that takes it unless diverted. */
  weight: number;
  freeFlowMinutes: number;
  /** 0 where driving takes no energy. */
  freeFlowKm: number;
}

/** Drivers on one route who might be sent along another, with the road distance between the two stations. */
export interface Diversion {
  from: number;
  to: number;
  distanceKm: number;
}

export interface Routing {
  routes: Route[];
  diversions: Diversion[];
  warnings: string[];
  problems: Problem[];
}

/** Sums of link times differ by rounding when they are added in another order. */
const TIE_MINUTES = 1e-9;

export function routesWithoutRoads({ stations }: Twin, groups: Group[]): Routing {
  const shares = stationShares(stations);
  const total = sum(shares);
  const routes = groups.flatMap(({ share }, group) =>
    share === 0
      ? []
      : shares.map((weight, station) => ({
          group,
          origin: -1,
          station,
          weight: weight / total,
          freeFlowMinutes: 0,
          freeFlowKm: 0,
        })),
  );
  const problems: Problem[] =
    total > 0
      ? []
      : [
          {
            code: "INVALID_VALUE",
            path: "stations",
            fault: "Every station's share is 0.",
            cure: "Give at least one station a share above 0.",
          },
        ];
  return { routes, diversions: [], warnings: [], problems };
}

export function routesOnRoads(twin: Twin, scenario: Scenario, groups: Group[], network: RoadNetwork): Routing {
  const routing: Routing = { routes: [], diversions: [], warnings: [], problems: [] };
  const nodes = twin.stations.map(({ roadNode }) => network.nodeIndex.get(roadNode!)!);
  const drives = nodes.map((node) => freeFlowRoutesTo(network, node));
  const shares = stationShares(twin.stations);
  const neighbours = scenario.relocation && stationsWithin(network, nodes, scenario.relocation.maxDistanceKm);

  groups.forEach(({ spec, share }, group) => {
    if (share === 0) return;
    const origins = spec.origins ? Object.entries(spec.origins) : defaultOrigins(twin);
    const first = routing.routes.length;
    const leftOut: [string, number][] = [];
    for (const [id, weight] of origins) {
      if (weight === 0) continue;
      const reachable = reachableRoutes(drives, group, network.nodeIndex.get(id)!, scenario).filter((route) =>
        arrivesAboveMinSoc(spec, route.freeFlowKm),
      );
      if (reachable.length === 0) leftOut.push([id, weight]);
      const quickest = reachable.reduce((least, route) => Math.min(least, route.freeFlowMinutes), Infinity);
      const chosen = reachable.filter(
        (route) => route.freeFlowMinutes <= quickest + scenario.detourMinutes + TIE_MINUTES,
      );
      const total = sum(chosen.map(({ station }) => shares[station]));
      for (const route of chosen)
        route.weight = weight * (total > 0 ? shares[route.station] / total : 1 / chosen.length);

      const taken = chosen.filter((route) => route.weight > 0);
      const indices = new Map(taken.map((route) => [route, routing.routes.push(route) - 1]));
      for (const from of neighbours ? taken : [])
        for (const to of reachable) {
          const distanceKm = neighbours?.[from.station].get(to.station);
          if (distanceKm === undefined || !canFinish(spec, twin.stations[to.station], needKwh(spec, to.freeFlowKm)))
            continue;
          if (!indices.has(to)) indices.set(to, routing.routes.push(to) - 1);
          routing.diversions.push({ from: indices.get(from)!, to: indices.get(to)!, distanceKm });
        }
    }

    const own = routing.routes.slice(first);
    const kept = sum(own.map(({ weight }) => weight));
    for (const route of own) route.weight /= kept;
    const lost = sum(leftOut.map(([, weight]) => weight));
    if (kept === 0)
      routing.problems.push({
        code: "DISCONNECTED",
        path: `scenario.fleet[${group}]`,
        element: `group ${quote(spec.name)}`,
        fault: "None of its origins reaches a station above minSoc.",
        cure: "Check the stations' roadNode and the links' directions, or raise initialSoc.",
      });
    else if (lost > 0)
      routing.warnings.push(
        `Group ${quote(spec.name)} leaves out origins that reach no station above minSoc, with ${Number(((100 * lost) / (lost + kept)).toPrecision(3))}% of its weight: ${listSome(leftOut.map(([id]) => id))}.`,
      );
  });
  return routing;
}

function reachableRoutes(
  drives: FreeFlowRoutes[],
  group: number,
  origin: number,
  { ignoreTraffic }: Scenario,
): Route[] {
  return drives.flatMap(({ minutes, km }, station) =>
    minutes[origin] === Infinity
      ? []
      : [
          {
            group,
            origin,
            station,
            weight: 0,
            freeFlowMinutes: minutes[origin],
            freeFlowKm: ignoreTraffic ? 0 : km[origin],
          },
        ],
  );
}

/** Each node weighted by its outgoing trips over the day; all nodes alike if there are no trips. */
function defaultOrigins({ roads, profiles }: Twin): [string, number][] {
  const meanOf = profileLevels(profiles, 1);
  const starts = new Map<string, number>();
  for (const { origin, vehiclesPerHour, profile } of roads.trips)
    starts.set(origin, (starts.get(origin) ?? 0) + vehiclesPerHour * meanOf(profile)[0]);
  return sum(starts.values()) > 0 ? [...starts] : roads.nodes.map(({ id }) => [id, 1]);
}

/** For each station, the road distance to the others that are near enough. */
function stationsWithin(network: RoadNetwork, nodes: number[], maxKm: number): Map<number, number>[] {
  return nodes.map((node, station) => {
    const km = roadKmFrom(network, node);
    return new Map(
      nodes.flatMap((other, at): [number, number][] =>
        at !== station && km[other] <= maxKm * (1 + 1e-12) ? [[at, km[other]]] : [],
      ),
    );
  });
}
