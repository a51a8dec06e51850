// The replay. It takes only decisions from the solver (trips, wished-for charging, SOP set-points), works out all that
// follows from the traffic equilibrium, the batteries' rules and the AC power flow, and lists what is broken.
import type { DayState } from "../../traffic/index.js";
import { InputError } from "../../twin/index.js";
import type { SetPoint } from "../problem/converter.js";
import { arrivalsOf, type Demand, type Journeys } from "../problem/demand.js";
import { canFinish } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";

import { dwellProblem, type HostingProblem } from "../problem/problem.js";
import { type Cohort, LIMIT_UNITS, type Move, type StationState, type Violation } from "../results.js";
import { type GridDay, gridViolations, solveDay } from "./grid-day.js";
import { replayMoves } from "./moves.js";
import { EXACT_GAP, journeysWithoutTraffic, type RoadDay } from "./road-day.js";
import { schedule } from "./schedule.js";

export interface Decisions {
  demand: Demand;
  /** By the cohort's key: one vehicle's power in each step from arrival. */
  wishKw: Map<number, number[]>;
  /** By step and SOP. */
  sops: SetPoint[][];
}

export interface Replay {
  decisions: Decisions;
  traffic: DayState | undefined;
  journeys: Journeys;
  cohorts: Cohort[];
  /** By step. */
  stations: StationState[][];
  moves: Move[][];
  grid: GridDay;
  violations: Violation[];
  /** False when a station charges and discharges at once against the scenario, or a driver is moved unwillingly. */
  keepsRules: boolean;
}

export const holds = ({ violations, keepsRules, traffic }: Replay): boolean =>
  keepsRules && violations.length === 0 && (traffic?.converged ?? true);

/** Below this, a cohort or a power is rounding. */
const NOTHING = 1e-9;
const NO_POWER_KW = 1e-4;

const MODE_FIELDS = { FIXED: "fixedKw", ADJUSTABLE: "adjustableKw", BIDIRECTIONAL: "bidirectionalKw" } as const;

export function replay(
  problem: HostingProblem,
  roads: RoadDay | undefined,
  decisions: Decisions,
  near: GridDay,
): Replay {
  const { twin, scenario, stepCount, stepHours, groups } = problem;
  const traffic = roads?.simulate(decisions.demand, EXACT_GAP);
  const journeys = roads && traffic ? roads.journeys(traffic) : journeysWithoutTraffic(problem);
  const stations = problem.grid.steps.map(() =>
    twin.stations.map(({ id }): StationState => ({
      id,
      powerKw: 0,
      fixedKw: 0,
      adjustableKw: 0,
      bidirectionalKw: 0,
      arrivals: 0,
      pluggedIn: 0,
    })),
  );

  const cohorts: Cohort[] = [];
  const directions = new Map<StationState, number>();
  let oneDirection = true;
  for (const [key, arrival] of [...arrivalsOf(problem, [decisions.demand], journeys)].sort(([a], [b]) => a - b)) {
    const vehicles = arrival.vehicles.constant;
    if (vehicles <= NOTHING) continue;
    const [group, station] = [groups[arrival.group], twin.stations[arrival.station]];
    const { name, mode, targetSoc, batteryKwh } = group.spec;
    const needKwh = arrival.needKwh.constant / vehicles;
    if (!canFinish(group.spec, station, needKwh))
      throw new InputError([dwellProblem(group.spec, arrival.group, station, needKwh)]);
    const powerKw = schedule(group, station.chargerKw, stepHours, needKwh, decisions.wishKw.get(key)).map(
      (kw) => kw * vehicles,
    );
    cohorts.push({
      group: name,
      mode,
      station: station.id,
      arrivalStep: arrival.step,
      vehicles,
      arrivalSoc: targetSoc - needKwh / batteryKwh,
      powerKw,
    });
    stations[arrival.step][arrival.station].arrivals += vehicles;
    powerKw.forEach((kw, since) => {
      const state = stations[(arrival.step + since) % stepCount][arrival.station];
      state.powerKw += kw;
      state[MODE_FIELDS[mode]] += kw;
      state.pluggedIn += vehicles;
      if (mode !== "BIDIRECTIONAL" || Math.abs(kw) <= NO_POWER_KW) return;
      oneDirection &&= directions.get(state) !== -Math.sign(kw);
      directions.set(state, Math.sign(kw));
    });
  }

  const { moves, willing } = replayMoves(problem, decisions.demand, journeys, stations);
  const dispatches = stations.map((states, step) => ({
    outletKw: states.map(({ powerKw }) => powerKw),
    sops: decisions.sops[step],
  }));
  const grid = solveDay(problem.grid, dispatches, near);
  const violations = [
    ...gridViolations(problem.grid, grid),
    ...chargerViolations(problem, stations),
    ...(roads && traffic ? roads.violations(traffic) : []),
  ];
  const keepsRules = willing && (oneDirection || !scenario.oneDirectionPerStation);
  return { decisions, traffic, journeys, cohorts, stations, moves, grid, violations, keepsRules };
}

function chargerViolations({ twin }: HostingProblem, stations: StationState[][]): Violation[] {
  return stations.flatMap((states, step) =>
    states.flatMap(({ id, pluggedIn }, station): Violation[] => {
      const limit = twin.stations[station].chargers ?? Infinity;
      const over = pluggedIn - limit > Math.min(TOLERANCE * Math.max(1, limit), 1e-4);
      return over ? [{ kind: "CHARGERS", element: id, step, value: pluggedIn, limit, unit: LIMIT_UNITS.CHARGERS }] : [];
    }),
  );
}
