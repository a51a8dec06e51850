// Who travels: the twin's trips and the EVs' pairs as one list of pairs, grouped by the end that they share.
import { InputError, profileLevels, type Profiles, stepsPerDay } from "../twin/index.js";
import type { Graph, NodePair, RoadNetwork } from "./network.js";
import type { UnreachablePair } from "./results.js";
import { PathSearch } from "./shortest-paths.js";
import { same } from "./vectors.js";

/** Routes are kept for each root at each node, at about 12 bytes each. */
const MOST_ROOTS_TIMES_NODES = 1e8;

/** The `pair` of a trip that ends where it starts, and of one that has no route. */
const STAYS = -1;
const NO_ROUTE = -2;

/** An origin (on the forward graph) or a destination (on the backward one), with its range of pairs. */
export interface Root {
  readonly graph: Graph;
  readonly node: number;
  readonly firstPair: number;
  readonly endPair: number;
}

/** For each root, the other end of each of its trips, and the trip's place among all trips. */
type TripsByRoot = Map<number, { ends: number[]; places: number[] }>;

/** Files trips under their origins or under their destinations, whichever adds fewer roots. */
function fileTrips(
  trips: readonly NodePair[],
  firstPlace: number,
  origins: TripsByRoot,
  destinations: TripsByRoot,
): void {
  const added = (end: keyof NodePair, known: TripsByRoot): number =>
    [...new Set(trips.map((trip) => trip[end]))].filter((node) => !known.has(node)).length;
  const byOrigin = added("origin", origins) <= added("destination", destinations);
  const roots = byOrigin ? origins : destinations;
  trips.forEach(({ origin, destination }, at) => {
    if (origin === destination) return;
    const root = byOrigin ? origin : destination;
    let filed = roots.get(root);
    if (!filed) roots.set(root, (filed = { ends: [], places: [] }));
    filed.ends.push(byOrigin ? destination : origin);
    filed.places.push(firstPlace + at);
  });
}

function checkSize(rootCount: number, nodeCount: number): void {
  if (rootCount * nodeCount <= MOST_ROOTS_TIMES_NODES) return;
  throw new InputError([
    {
      code: "TOO_LARGE",
      path: "roads.trips",
      fault: `Routes from ${rootCount} places over ${nodeCount} road nodes need too much memory.`,
      cure: `Merge the ends of trips into at most ${Math.floor(MOST_ROOTS_TIMES_NODES / nodeCount)} zones.`,
    },
  ]);
}

export class Demand {
  readonly roots: Root[] = [];
  /** By pair: the end that is not its root. */
  readonly end: Int32Array;
  /** By EV pair: its pair, STAYS or NO_ROUTE. */
  readonly evPair: Int32Array;
  readonly unreachablePairs: UnreachablePair[];
  /** By trip of the twin that has vehicles: its pair, its rate and its profile's levels. */
  private readonly tripPair: Int32Array;
  private readonly tripVph: Float64Array;
  private readonly tripLevels: Float64Array[];
  /** Those levels, each once. */
  private readonly levels: Float64Array[];

  constructor(
    network: RoadNetwork,
    profiles: Profiles,
    private readonly stepMinutes: number,
    evPairs: readonly NodePair[],
  ) {
    const trips = network.trips.filter((trip) => trip.vehiclesPerHour > 0);
    const levels = profileLevels(profiles, stepsPerDay(stepMinutes));
    this.tripVph = new Float64Array(trips.map((trip) => trip.vehiclesPerHour));
    this.tripLevels = trips.map((trip) => levels(trip.profile));
    this.levels = [...new Set(this.tripLevels)];
    const tripEnds = trips.map(({ origin, destination }) => ({
      origin: network.nodeIndex.get(origin)!,
      destination: network.nodeIndex.get(destination)!,
    }));

    const [origins, destinations]: TripsByRoot[] = [new Map(), new Map()];
    fileTrips(tripEnds, 0, origins, destinations);
    fileTrips(evPairs, trips.length, origins, destinations);
    checkSize(origins.size + destinations.size, network.nodeCount);
    const pairAt = new Int32Array(trips.length + evPairs.length).fill(STAYS);
    const ends: number[] = [];
    this.numberPairs(network, network.forward, origins, pairAt, ends);
    this.numberPairs(network, network.backward, destinations, pairAt, ends);
    this.end = new Int32Array(ends);
    this.tripPair = pairAt.subarray(0, trips.length);
    this.evPair = pairAt.subarray(trips.length);
    this.unreachablePairs = this.listUnreachable(network, tripEnds);
  }

  get pairCount(): number {
    return this.end.length;
  }

  /**
   * By step and pair: the vehicles per hour that leave. `evTrips` counts vehicles, by step and EV pair.
   * A step that repeats the one before shares its array.
   */
  departingVph(evTrips?: readonly ArrayLike<number>[]): Float64Array[] {
    const day: Float64Array[] = [];
    for (let step = 0; step < stepsPerDay(this.stepMinutes); step++) {
      const sameLevels = step > 0 && this.levels.every((levels) => levels[step] === levels[step - 1]);
      const vph = sameLevels && !evTrips ? day[step - 1] : this.otherTraffic(step);
      if (evTrips) this.addEvTrips(vph, evTrips[step]);
      day.push(step > 0 && (vph === day[step - 1] || same(vph, day[step - 1])) ? day[step - 1] : vph);
    }
    return day;
  }

  /** Values by pair as values by EV pair: 0 for one that stays, `noRoute` for one that has no route. */
  byEvPair(values: Float64Array, noRoute: number): Float64Array {
    const { evPair } = this;
    const result = new Float64Array(evPair.length);
    for (let at = 0; at < evPair.length; at++)
      if (evPair[at] !== STAYS) result[at] = evPair[at] === NO_ROUTE ? noRoute : values[evPair[at]];
    return result;
  }

  private otherTraffic(step: number): Float64Array {
    const { tripPair, tripVph, tripLevels } = this;
    const vph = new Float64Array(this.pairCount);
    for (let trip = 0; trip < tripPair.length; trip++)
      if (tripPair[trip] >= 0) vph[tripPair[trip]] += tripVph[trip] * tripLevels[trip][step];
    return vph;
  }

  private addEvTrips(vph: Float64Array, vehicles: ArrayLike<number>): void {
    const { evPair } = this;
    for (let at = 0; at < evPair.length; at++) {
      if (!Number.isFinite(vehicles[at]) || vehicles[at] < 0 || (vehicles[at] > 0 && evPair[at] === NO_ROUTE))
        throw new RangeError(`EV pair ${at} cannot carry ${vehicles[at]} vehicles.`);
      if (evPair[at] >= 0) vph[evPair[at]] += (vehicles[at] * 60) / this.stepMinutes;
    }
  }

  private numberPairs(
    network: RoadNetwork,
    graph: Graph,
    roots: TripsByRoot,
    pairAt: Int32Array,
    ends: number[],
  ): void {
    const search = new PathSearch(graph.nodeCount);
    const noCost = new Float64Array(network.linkCount);
    const pairTo = new Int32Array(graph.nodeCount).fill(-1);
    for (const [node, trips] of roots) {
      search.run(graph, node, noCost);
      const firstPair = ends.length;
      trips.ends.forEach((end, at) => {
        const reachable = search.label[end] === 0;
        if (reachable && pairTo[end] < firstPair) pairTo[end] = ends.push(end) - 1;
        pairAt[trips.places[at]] = reachable ? pairTo[end] : NO_ROUTE;
      });
      if (ends.length > firstPair) this.roots.push({ graph, node, firstPair, endPair: ends.length });
    }
  }

  private listUnreachable({ nodeIds, nodeCount }: RoadNetwork, tripEnds: readonly NodePair[]): UnreachablePair[] {
    const pairs = new Map<number, UnreachablePair>();
    tripEnds.forEach(({ origin, destination }, trip) => {
      if (this.tripPair[trip] !== NO_ROUTE) return;
      const hours = (this.tripLevels[trip].reduce((sum, level) => sum + level, 0) * this.stepMinutes) / 60;
      const key = origin * nodeCount + destination;
      const lostVehiclesPerDay = (pairs.get(key)?.lostVehiclesPerDay ?? 0) + this.tripVph[trip] * hours;
      if (lostVehiclesPerDay > 0)
        pairs.set(key, { origin: nodeIds[origin], destination: nodeIds[destination], lostVehiclesPerDay });
    });
    return [...pairs.values()];
  }
}
