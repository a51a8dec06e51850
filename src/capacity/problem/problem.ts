// A twin and a scenario, checked against each other and turned into indices.
import { compileNetwork, findLoop, type Network } from "../../grid/index.js";
import { compileRoads, type RoadNetwork } from "../../traffic/index.js";
import {
  chooseSteps,
  entry,
  type FleetGroup,
  hasRoads,
  InputError,
  listSome,
  type Problem,
  quote,
  resample,
  type Scenario,
  scenarioReferenceProblems,
  type Station,
  throwIfAny,
  type Twin,
} from "../../twin/index.js";
import { canFinish, type Group, layOutGroups, mostKwh, needKwh } from "./fleet.js";
import { type GridSide, gridSide } from "./grid-side.js";
import { type Diversion, type Route, routesOnRoads, routesWithoutRoads } from "./routes.js";

export interface HostingProblem {
  twin: Twin;
  scenario: Scenario;
  stepCount: number;
  stepHours: number;
  grid: GridSide;
  groups: Group[];
  routes: Route[];
  diversions: Diversion[];
  /** Undefined without roads, and with `ignoreTraffic`. */
  roads: RoadNetwork | undefined;
  /** Per kWh, by step. */
  energyPrices: Float64Array;
  warnings: string[];
}

/** Throws an InputError with everything that stops this twin from being solved under this scenario. */
export function compileProblem(twin: Twin, scenario: Scenario): HostingProblem {
  const network = compileNetwork(twin.grid);
  const steps = chooseSteps(undefined, scenario.stepMinutes);
  const groups = layOutGroups(scenario.fleet, steps.length);
  const problems = [...stationProblems(twin, network), ...scenarioProblems(twin, scenario, network)];
  if (problems.some(({ code }) => code === "MISSING_VALUE" || code === "UNKNOWN_REFERENCE")) throwIfAny(problems);

  const roads = hasRoads(twin) ? compileRoads(twin.roads) : undefined;
  const routing = roads ? routesOnRoads(twin, scenario, groups, roads) : routesWithoutRoads(twin, groups);
  throwIfAny([...problems, ...routing.problems, ...dwellProblems(twin, scenario, routing.routes)]);
  const grid = gridSide(
    twin,
    scenario,
    network,
    twin.stations.map(({ bus }) => bus),
    steps,
  );
  return {
    twin,
    scenario,
    stepCount: steps.length,
    stepHours: scenario.stepMinutes / 60,
    grid,
    groups,
    routes: routing.routes,
    diversions: routing.diversions,
    roads: scenario.ignoreTraffic ? undefined : roads,
    energyPrices: resample(scenario.energyPrices ?? [1], steps.length),
    warnings: [...grid.warnings, ...routing.warnings, ...priceWarnings(twin, scenario)],
  };
}

/** Why this twin cannot be solved under this scenario; empty when it can. It solves nothing, so it is quick. */
export function capacityProblems(twin: Twin, scenario: Scenario): Problem[] {
  try {
    compileProblem(twin, scenario);
    return [];
  } catch (error) {
    if (error instanceof InputError) return [...error.problems];
    throw error;
  }
}

function stationProblems(twin: Twin, network: Network): Problem[] {
  if (twin.stations.length === 0)
    return [
      {
        code: "MISSING_VALUE",
        path: "stations",
        fault: "The twin has no charging station.",
        cure: "Add at least one, with its bus and chargerKw.",
      },
    ];
  return twin.stations.flatMap(({ id, bus, roadNode }, at) => {
    const problems: Problem[] = [];
    const element = `station ${quote(id)}`;
    if (!network.placeOfBus(bus))
      problems.push({
        code: "DISCONNECTED",
        path: `stations[${at}].bus`,
        element,
        fault: `Bus ${quote(bus)} is cut off from every substation.`,
        cure: "Close a branch that leads to it, or move the station.",
      });
    if (hasRoads(twin) && roadNode === undefined)
      problems.push({
        code: "MISSING_VALUE",
        path: `stations[${at}].roadNode`,
        element,
        fault: "The twin has roads, and this station is on none of them.",
        cure: "Give its roadNode.",
      });
    return problems;
  });
}

function scenarioProblems(twin: Twin, scenario: Scenario, network: Network): Problem[] {
  const problems = scenarioReferenceProblems(twin, scenario);
  if (scenario.relocation && !hasRoads(twin))
    problems.push({
      code: "UNSUPPORTED",
      path: "scenario.relocation",
      fault: "Relocation needs road distances, and the twin has no roads.",
      cure: "Add roads, or leave relocation out.",
    });
  const loop = scenario.method === "NESTED_TIGHTENING" && !network.radial && (findLoop(network) ?? []);
  if (loop)
    problems.push({
      code: "UNSUPPORTED",
      path: "scenario.method",
      fault: `NESTED_TIGHTENING needs a radial grid with one substation to each feeder, and ${loop.length > 0 ? `branches ${listSome(loop, 30)} form a loop or join two substations` : "two substations share a bus"}.`,
      cure: "Use the method CUTTING_PLANE, which handles meshed grids, or open the loop.",
    });
  return problems;
}

/** One problem for each group and kind of charger, at the longest drive. */
function dwellProblems({ stations }: Twin, { fleet }: Scenario, routes: Route[]): Problem[] {
  const worst = new Map<string, Route>();
  for (const route of routes) {
    const [spec, station] = [fleet[route.group], stations[route.station]];
    if (route.weight === 0 || canFinish(spec, station, needKwh(spec, route.freeFlowKm))) continue;
    const key = `${route.group} ${station.chargerKw}`;
    if (route.freeFlowKm > (worst.get(key)?.freeFlowKm ?? -1)) worst.set(key, route);
  }
  return [...worst.values()].map(({ group, station, freeFlowKm }) =>
    dwellProblem(fleet[group], group, stations[station], needKwh(fleet[group], freeFlowKm)),
  );
}

export function dwellProblem(spec: FleetGroup, group: number, station: Station, kwh: number): Problem {
  const hours = (spec.dwellHours * (kwh < 0 ? -kwh * spec.efficiency ** 2 : kwh)) / mostKwh(spec, station);
  const enough = Math.ceil(100 * hours) / 100;
  return {
    code: "CANNOT_CHARGE_IN_TIME",
    path: `scenario.fleet[${group}].dwellHours`,
    element: `group ${quote(spec.name)}`,
    fault: `At station ${quote(station.id)} a vehicle needs ${enough} h at ${station.chargerKw} kW to reach targetSoc, and it stays ${spec.dwellHours} h.`,
    cure: `Raise dwellHours to ${enough} or more, raise the station's chargerKw, or bring targetSoc closer to initialSoc.`,
  };
}

function priceWarnings({ stations }: Twin, { relocation }: Scenario): string[] {
  if (!relocation) return [];
  if (relocation.optimizePrices)
    return relocation.prices ? ["relocation.prices is not used, because optimizePrices is on."] : [];
  const unpriced = stations.filter(({ id }) => !entry(relocation.prices, id)).map(({ id }) => id);
  return unpriced.length > 0
    ? [`Stations without a price in relocation.prices charge the middle of priceRange: ${listSome(unpriced)}.`]
    : [];
}
