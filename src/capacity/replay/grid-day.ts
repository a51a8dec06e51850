// The exact AC power flow of every island and step, at given station powers and SOP set-points.
import {
  copyInjections,
  divergenceError,
  type GridState,
  importMw,
  type LimitReadings,
  readLimits,
  solveIsland,
} from "../../grid/index.js";
import { endPower, IDLE, type SetPoint } from "../problem/converter.js";
import { type GridSide, KW_PER_MW, TOLERANCE } from "../problem/grid-side.js";
import { LIMIT_UNITS, type Violation } from "../results.js";

/** What is chosen in one step. */
export interface Dispatch {
  outletKw: number[];
  sops: SetPoint[];
}

/** One island in one step. */
export interface IslandFlow extends LimitReadings {
  dispatch: Dispatch;
  state: GridState;
  /** 1, unless the dispatch has no power flow. The state is then that of this share of it. */
  carried: number;
  /** The largest excess; infinite when the dispatch is not carried. */
  worst: number;
  /** What the substations deliver beyond the net load of the buses. */
  lossKw: number;
}

/** By step and island. */
export type GridDay = IslandFlow[][];

export const idleDispatch = ({ outlets, sops }: GridSide): Dispatch => ({
  outletKw: outlets.map(() => 0),
  sops: sops.map(() => IDLE),
});

/** The day with no vehicles and idle SOPs. Throws an InputError where it has no power flow. */
export function idleDay(side: GridSide): GridDay {
  const dispatch = idleDispatch(side);
  return side.injections.map((byIsland, step) =>
    byIsland.map((injections, island) => {
      const state = solveIsland(side.network.islands[island], injections);
      if (!state.converged) throw divergenceError(state, side.steps[step], side.stepMinutes);
      return read(state, dispatch, 1);
    }),
  );
}

/**
 * Solves a day, starting from the states of another. Where a dispatch has no power flow, the search for the share that
 * has one stops as soon as some limit is passed by `enough`.
 */
export function solveDay(side: GridSide, dispatches: Dispatch[], near: GridDay, enough = Infinity): GridDay {
  return near.map((flows, step) =>
    flows.map((flow, island) => solveFlow(side, step, island, dispatches[step], flow, enough)),
  );
}

/** How closely the point of collapse is found, as a fraction of the dispatch carried there. */
const COLLAPSE_PRECISION = 1e-5;

function solveFlow(
  side: GridSide,
  step: number,
  island: number,
  dispatch: Dispatch,
  near: IslandFlow,
  enough: number,
): IslandFlow {
  const attempt = (share: number, start: GridState): GridState | undefined => {
    const injections = copyInjections(side.injections[step][island]);
    const { activeMw, reactiveMvar } = injections;
    side.outlets.forEach((place, outlet) => {
      if (place.island === island) activeMw[place.node] -= (share * dispatch.outletKw[outlet]) / KW_PER_MW;
    });
    side.sops.forEach((sop, index) =>
      sop.ends.forEach((place, end) => {
        if (place.island !== island) return;
        const { activeKw, reactiveKvar } = endPower(sop, dispatch.sops[index], end);
        activeMw[place.node] += (share * activeKw) / KW_PER_MW;
        reactiveMvar[place.node] += (share * reactiveKvar) / KW_PER_MW;
      }),
    );
    const { injections: before } = start;
    if (activeMw.every((mw, node) => mw === before.activeMw[node] && reactiveMvar[node] === before.reactiveMvar[node]))
      return start;
    const state = solveIsland(start.island, injections, start);
    return state.converged ? state : undefined;
  };

  const whole = attempt(1, near.state);
  if (whole) return whole === near.state && near.carried === 1 ? { ...near, dispatch } : read(whole, dispatch, 1);
  let flow = read(attempt(0, near.state)!, dispatch, 0);
  const idleExcess = flow.excess;
  for (let tooMuch = 1; tooMuch - flow.carried > COLLAPSE_PRECISION * flow.carried + 1e-12;) {
    const share = (flow.carried + tooMuch) / 2;
    const state = attempt(share, flow.state);
    if (state) flow = read(state, dispatch, share);
    else tooMuch = share;
    if (flow.excess.some((excess, limit) => excess > enough + Math.max(0, idleExcess[limit]))) break;
  }
  return flow;
}

function read(state: GridState, dispatch: Dispatch, carried: number): IslandFlow {
  const { values, excess } = readLimits(state);
  let worst = carried < 1 ? Infinity : -Infinity;
  for (const amount of excess) if (amount > worst) worst = amount;
  let lossMw = importMw(state);
  for (const mw of state.injections.activeMw) lossMw += mw;
  return { dispatch, state, carried, values, excess, worst, lossKw: KW_PER_MW * lossMw };
}

export function worstExcess(day: GridDay): number {
  return day.reduce((worst, flows) => flows.reduce((most, flow) => Math.max(most, flow.worst), worst), -Infinity);
}

/** The limit on the least voltage of the bus whose voltage is lowest. */
export function weakestLimit({ state, values }: IslandFlow): number {
  let weakest = 0;
  for (let limit = 0; limit < 2 * state.island.nodes.length; limit += 2)
    if (values[limit] < values[weakest]) weakest = limit;
  return weakest;
}

/** A branch is listed once, by its worse end. Where the voltage collapses, nothing else can be known of the island. */
export function gridViolations(side: GridSide, day: GridDay): Violation[] {
  return day.flatMap((flows, at) =>
    flows.flatMap((flow, island): Violation[] => {
      if (flow.worst <= TOLERANCE) return [];
      const { limits } = flow.state.island;
      const step = side.steps[at];
      if (flow.carried < 1) {
        const value = side.outlets.reduce(
          (mw, place, outlet) => mw + (place.island === island ? flow.dispatch.outletKw[outlet] / KW_PER_MW : 0),
          0,
        );
        const { element } = limits[weakestLimit(flow)];
        return [
          {
            kind: "VOLTAGE_COLLAPSE",
            element,
            step,
            value,
            limit: flow.carried * value,
            unit: LIMIT_UNITS.VOLTAGE_COLLAPSE,
          },
        ];
      }
      return limits.flatMap(({ kind, element, bound, end }, limit) => {
        const value = end ? Math.max(flow.values[limit], flow.values[limit + 1]) : flow.values[limit];
        const excess = end ? value / bound - 1 : flow.excess[limit];
        return end !== "to" && excess > TOLERANCE
          ? [{ kind, element, step, value, limit: bound, unit: LIMIT_UNITS[kind] }]
          : [];
      });
    }),
  );
}
