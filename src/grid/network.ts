// From a twin's grid to islands in per unit. Ids become indices here, once.
import { type Grid, InputError, listSome } from "../twin/index.js";
import { type Circuit, otherEnd, RADIANS_PER_DEGREE } from "./circuit.js";
import { buildGraph, type Graph } from "./graph.js";
import { Island } from "./island.js";
import type { CutOffBus } from "./results.js";

/** Where the rows of one of the grid's tables went: an island, or −1 for none, and an index within it. */
export interface Places {
  island: Int32Array;
  index: Int32Array;
}

export interface Network {
  grid: Grid;
  islands: Island[];
  /** Undefined for a bus that is cut off. `island` is an index into `islands`. */
  placeOfBus(id: string): { island: number; node: number } | undefined;
  places: Record<"buses" | "branches" | "substations", Places>;
  cutOffBuses: CutOffBus[];
  warnings: string[];
  radial: boolean;
}

const nowhere = (count: number): Places => ({ island: new Int32Array(count).fill(-1), index: new Int32Array(count) });

export function compileNetwork(grid: Grid): Network {
  if (grid.substations.length === 0)
    throw new InputError([
      {
        code: "MISSING_VALUE",
        path: "grid.substations",
        fault: grid.buses.length > 0 ? "The grid has no substation, so nothing feeds it." : "The twin has no grid.",
        cure: grid.buses.length > 0 ? "Add one at the bus where power enters." : "Add buses and a substation.",
      },
    ]);
  const busIndex = new Map<string, number>();
  grid.buses.forEach(({ id }, bus) => busIndex.set(id, bus));
  const ends = new Int32Array(2 * grid.branches.length);
  grid.branches.forEach(({ from, to, closed }, branch) => {
    if (!closed) return;
    ends[2 * branch] = busIndex.get(from)!;
    ends[2 * branch + 1] = busIndex.get(to)!;
  });
  const sources = grid.substations.map(({ bus }) => busIndex.get(bus)!);
  const { buses, members, feeding } = walkFromSources(buildGraph(grid.buses.length, ends), sources);
  const places = { buses, branches: nowhere(grid.branches.length), substations: nowhere(grid.substations.length) };
  const placeOfBus: Network["placeOfBus"] = (id) => {
    const bus = busIndex.get(id);
    return bus === undefined || buses.island[bus] < 0
      ? undefined
      : { island: buses.island[bus], node: buses.index[bus] };
  };

  const circuits = members.map((list): Circuit => ({
    nodes: list.map((bus) => grid.buses[bus]),
    feedingBranch: new Int32Array(list.length),
    shuntMw: new Float64Array(list.length),
    shuntMvar: new Float64Array(list.length),
    branches: [],
    substations: [],
    holders: [],
  }));
  addBranches(grid, ends, circuits, places);
  members.forEach((list, island) =>
    list.forEach((bus, node) => {
      circuits[island].feedingBranch[node] = feeding[bus] < 0 ? -1 : places.branches.index[feeding[bus]];
    }),
  );
  grid.substations.forEach(({ id, bus, voltagePu, angleDegrees, ratingMva }, row) => {
    const { island, node } = placeOfBus(bus)!;
    const substation = { id, node, voltagePu, angleRadians: angleDegrees * RADIANS_PER_DEGREE, ratingMva };
    places.substations.island[row] = island;
    places.substations.index[row] = circuits[island].substations.push(substation) - 1;
  });
  for (const { bus, activeMw, reactiveMvar } of grid.shunts) {
    const place = placeOfBus(bus);
    if (!place) continue;
    circuits[place.island].shuntMw[place.node] += activeMw;
    circuits[place.island].shuntMvar[place.node] += reactiveMvar;
  }
  for (const { id, bus, voltagePu } of grid.generators) {
    const place = placeOfBus(bus);
    if (place && voltagePu !== undefined) circuits[place.island].holders.push({ id, node: place.node, voltagePu });
  }

  const islands = circuits.map((circuit) => new Island(circuit));
  const cutOffBuses = listCutOff(grid, buses);
  const warnings = [...cutOffWarning(cutOffBuses), ...unratedWarnings(islands), ...islands.flatMap((i) => i.warnings)];
  return { grid, islands, placeOfBus, places, cutOffBuses, warnings, radial: islands.every(({ radial }) => radial) };
}

/** Finds each island's buses, breadth first from all its substations, and the branch that reaches each. */
function walkFromSources(graph: Graph, sources: number[]): { buses: Places; members: number[][]; feeding: Int32Array } {
  const { start, edge, other } = graph;
  const buses = nowhere(start.length - 1);
  const members: number[][] = [];
  for (const source of sources) {
    if (buses.island[source] >= 0) continue;
    const island = (buses.island[source] = members.push([]) - 1);
    const stack = [source];
    for (let bus = stack.pop(); bus !== undefined; bus = stack.pop())
      for (let at = start[bus]; at < start[bus + 1]; at++)
        if (buses.island[other[at]] < 0) {
          buses.island[other[at]] = island;
          stack.push(other[at]);
        }
  }

  const UNREACHED = -2;
  const feeding = new Int32Array(start.length - 1).fill(UNREACHED);
  const reach = (bus: number, branch: number): void => {
    if (feeding[bus] !== UNREACHED) return;
    feeding[bus] = branch;
    buses.index[bus] = members[buses.island[bus]].push(bus) - 1;
  };
  for (const source of sources) reach(source, -1);
  for (const list of members)
    for (const bus of list) for (let at = start[bus]; at < start[bus + 1]; at++) reach(other[at], edge[at]);
  return { buses, members, feeding };
}

function addBranches(grid: Grid, ends: Int32Array, circuits: Circuit[], { buses, branches }: Network["places"]): void {
  grid.branches.forEach((branch, row) => {
    const island = buses.island[ends[2 * row]];
    if (!branch.closed || island < 0) return;
    const baseOhm = grid.buses[ends[2 * row + 1]].baseKv ** 2;
    branches.island[row] = island;
    branches.index[row] = circuits[island].branches.length;
    circuits[island].branches.push({
      id: branch.id,
      from: buses.index[ends[2 * row]],
      to: buses.index[ends[2 * row + 1]],
      resistance: branch.resistanceOhm / baseOhm,
      reactance: branch.reactanceOhm / baseOhm,
      conductance: branch.conductanceMicrosiemens * 1e-6 * baseOhm,
      susceptance: branch.susceptanceMicrosiemens * 1e-6 * baseOhm,
      tapRatio: branch.tapRatio,
      shiftRadians: branch.shiftDegrees * RADIANS_PER_DEGREE,
      ratingMva: branch.ratingMva,
    });
  });
}

function listCutOff(grid: Grid, buses: Places): CutOffBus[] {
  const cutOff = new Map(grid.buses.filter((_, bus) => buses.island[bus] < 0).map(({ id }) => [id, { id, loadMw: 0 }]));
  if (cutOff.size > 0)
    for (const { bus, activeMw } of grid.loads) if (cutOff.has(bus)) cutOff.get(bus)!.loadMw += activeMw;
  return [...cutOff.values()];
}

function cutOffWarning(cutOff: CutOffBus[]): string[] {
  if (cutOff.length === 0) return [];
  const loadMw = Number(cutOff.reduce((sum, bus) => sum + bus.loadMw, 0).toPrecision(4));
  const count = cutOff.length === 1 ? "1 bus is" : `${cutOff.length} buses are`;
  return [
    `${count} cut off from every substation and left out, with ${loadMw} MW of load: ${listSome(cutOff.map(({ id }) => id))}.`,
  ];
}

function unratedWarnings(islands: Island[]): string[] {
  return (
    [
      ["branches", "branch"],
      ["substations", "substation"],
    ] as const
  ).flatMap(([table, one]) => {
    const ids: string[] = [];
    for (const island of islands)
      for (const { id, ratingMva } of island[table]) if (ratingMva === undefined) ids.push(id);
    if (ids.length === 0) return [];
    const subject =
      ids.length === 1 ? `1 ${one} has no rating, so its` : `${ids.length} ${table} have no rating, so their`;
    return `${subject} loading went unchecked: ${listSome(ids)}.`;
  });
}

/** The ids of the branches along one loop, or along a path between two substations; undefined where there is none. */
export function findLoop({ islands }: Network): string[] | undefined {
  for (const { branches, feedingBranch } of islands) {
    const closing = branches.find(
      ({ from, to }, index) => feedingBranch[from] !== index && feedingBranch[to] !== index,
    );
    if (!closing) continue;
    const [back, onward] = [closing.from, closing.to].map((node) => {
      const path: string[] = [];
      for (; feedingBranch[node] >= 0; node = otherEnd(branches[feedingBranch[node]], node))
        path.push(branches[feedingBranch[node]].id);
      return path;
    });
    while (back.length > 0 && back.at(-1) === onward.at(-1)) {
      back.pop();
      onward.pop();
    }
    return [...back.reverse(), closing.id, ...onward];
  }
  return undefined;
}
