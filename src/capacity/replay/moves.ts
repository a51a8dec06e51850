// The replay of relocation: the stations' prices, and every rule on who may be moved.
import type { Demand, Journeys } from "../problem/demand.js";
import { arrivesAboveMinSoc } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { givenPrices, PriceGaps, satisfaction, savingNeeded } from "../problem/prices.js";
import type { HostingProblem } from "../problem/problem.js";
import type { Move, StationState } from "../results.js";

/** Sets the stations' prices, and holds each move against the threshold at the replayed travel times. */
export function replayMoves(
  problem: HostingProblem,
  demand: Demand,
  journeys: Journeys,
  stations: StationState[][],
): { moves: Move[][]; willing: boolean } {
  const { twin, scenario, routes, diversions, groups } = problem;
  const { relocation } = scenario;
  if (!relocation) return { moves: stations.map(() => []), willing: true };
  const given = relocation.optimizePrices ? undefined : givenPrices(problem, relocation);
  let willing = withinMaxShare(problem, demand, relocation.maxShare);
  const moves = stations.map((states, step) => {
    const own = demand.diverted
      .filter((move) => move.step === step)
      .map((move) => ({
        ...move,
        from: routes[diversions[move.diversion].from],
        to: routes[diversions[move.diversion].to],
      }));
    const gaps = new PriceGaps(given ? 0 : states.length, relocation);
    if (!given)
      for (const { from, to, diversion } of own)
        gaps.tryAdd(from.station, to.station, savingNeeded(problem, relocation, journeys, diversion, step));
    const prices = given?.map((byStep) => byStep[step]) ?? gaps.prices();
    states.forEach((state, station) => (state.price = prices[station]));
    return own.map(({ from, to, diversion, vehicles }): Move => {
      const { spec } = groups[from.group];
      const felt = satisfaction(
        problem,
        relocation,
        journeys,
        diversion,
        step,
        prices[from.station] - prices[to.station],
      );
      willing &&=
        felt >= relocation.minSatisfaction - TOLERANCE &&
        arrivesAboveMinSoc(spec, journeys.km(diversions[diversion].to, step));
      const [fromStation, toStation] = [twin.stations[from.station].id, twin.stations[to.station].id];
      return {
        group: spec.name,
        origin: twin.roads.nodes[from.origin].id,
        fromStation,
        toStation,
        vehicles,
        satisfaction: felt,
      };
    });
  });
  return { moves, willing };
}

function withinMaxShare(
  { routes, diversions }: HostingProblem,
  { trips, diverted }: Demand,
  maxShare: number,
): boolean {
  const allowed = new Map<string, number>();
  const add = (route: number, step: number, vehicles: number): void => {
    const key = `${routes[route].group} ${routes[route].origin} ${step}`;
    allowed.set(key, (allowed.get(key) ?? TOLERANCE) + vehicles);
  };
  for (const { route, step, vehicles } of trips) add(route, step, maxShare * vehicles * (1 + TOLERANCE));
  for (const { diversion, step, vehicles } of diverted) add(diversions[diversion].from, step, -vehicles);
  return [...allowed.values()].every((left) => left >= 0);
}
