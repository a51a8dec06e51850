// A day's trips, as numbers or as columns of the program, and the cohorts in which they arrive.
import { splitDelay } from "../../traffic/index.js";
import { type Column, type Expression, linear } from "../lp/program.js";
import { mostKwh, needKwh, sum } from "./fleet.js";
import type { HostingProblem } from "./problem.js";

export interface Trip {
  route: number;
  /** Of departure. */
  step: number;
  vehicles: number;
}

/** Trips that grow together: so many for each unit of the column, or exactly so many where there is none. */
export interface Stream {
  column?: Column;
  trips: Trip[];
}

export interface Diverted {
  diversion: number;
  step: number;
  vehicles: number;
}

/** The trips of a fleet of a given size. Those that are diverted are counted on the routes that they end up taking. */
export interface Demand {
  vehicles: number;
  trips: Trip[];
  diverted: Diverted[];
}

export const NO_DEMAND: Demand = { vehicles: 0, trips: [], diverted: [] };

/** The same mix of trips at another size. */
export function resized(demand: Demand, vehicles: number): Demand {
  if (vehicles === 0) return NO_DEMAND;
  const scale = <Part extends { vehicles: number }>(part: Part): Part => ({
    ...part,
    vehicles: (part.vehicles * vehicles) / demand.vehicles,
  });
  return { vehicles, trips: demand.trips.map(scale), diverted: demand.diverted.map(scale) };
}

/** A solver keeps the groups' shares only to its tolerance, so each group's trips are scaled until they are exact. */
export function withExactShares(
  { groups, routes, diversions }: HostingProblem,
  trips: Trip[],
  diverted: Diverted[],
): Demand {
  const totals = groups.map(() => 0);
  for (const { route, vehicles } of trips) totals[routes[route].group] += vehicles;
  if (groups.some(({ share }, group) => share > 0 && totals[group] === 0)) return NO_DEMAND;
  const vehicles = sum(totals);
  const factor = (route: number): number =>
    (groups[routes[route].group].share * vehicles) / totals[routes[route].group];
  return {
    vehicles,
    trips: trips.map((trip) => ({ ...trip, vehicles: trip.vehicles * factor(trip.route) })),
    diverted: diverted.map((move) => ({ ...move, vehicles: move.vehicles * factor(diversions[move.diversion].from) })),
  };
}

/** The trips of one vehicle of a fleet that keeps its shares and departure times. */
export function patternTrips({ routes, groups }: HostingProblem): Trip[] {
  return routes.flatMap(({ group, weight }, route) =>
    Array.from(groups[group].departures, (part, step) => ({
      route,
      step,
      vehicles: groups[group].share * weight * part,
    })).filter(({ vehicles }) => vehicles > 0),
  );
}

export function patternDemand(problem: HostingProblem, vehicles: number): Demand {
  return resized({ vehicles: 1, trips: patternTrips(problem), diverted: [] }, vehicles);
}

/** How long and how far a route is for those who depart in a step. */
export interface Journeys {
  /** Until arrival; 0 where traffic is not simulated. */
  delayMinutes(route: number, step: number): number;
  /** As drivers judge it: at free flow where traffic is not simulated. */
  minutes(route: number, step: number): number;
  km(route: number, step: number): number;
}

/** Vehicles with the same group, station and step of arrival. */
export interface Arrival {
  group: number;
  station: number;
  step: number;
  vehicles: Expression;
  /** What their batteries must gain, together. */
  needKwh: Expression;
}

/** By a key that is the same for the same cohort throughout a calculation. */
export function arrivalsOf(problem: HostingProblem, streams: Stream[], journeys: Journeys): Map<number, Arrival> {
  const { routes, groups, stepCount, scenario, twin } = problem;
  const arrivals = new Map<number, Arrival>();
  for (const { column, trips } of streams)
    for (const { route, step, vehicles } of trips) {
      const { group, station } = routes[route];
      const { spec } = groups[group];
      // A trial size can jam the roads into detours that no stay makes up for. Only a replayed plan may fail on that.
      const kwh = Math.min(
        needKwh(spec, journeys.km(route, step)),
        column ? mostKwh(spec, twin.stations[station]) : Infinity,
      );
      const { steps, laterShare } = splitDelay(journeys.delayMinutes(route, step), scenario.stepMinutes);
      for (const later of [0, 1]) {
        const part = vehicles * (later ? laterShare : 1 - laterShare);
        if (part === 0) continue;
        const at = (step + steps + later) % stepCount;
        const key = (group * twin.stations.length + station) * stepCount + at;
        let arrival = arrivals.get(key);
        if (!arrival)
          arrivals.set(key, (arrival = { group, station, step: at, vehicles: linear(), needKwh: linear() }));
        arrival.vehicles.add(column ?? 1, part);
        arrival.needKwh.add(column ?? 1, part * kwh);
      }
    }
  return arrivals;
}
