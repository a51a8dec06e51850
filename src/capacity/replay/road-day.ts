// The exact traffic of a day with a fleet's trips in it, and the road limits that it is held against.
import {
  type DayState,
  flowAtIndex,
  type NodePair,
  type RoadNetwork,
  type StepState,
  TrafficDay,
} from "../../traffic/index.js";
import { InputError } from "../../twin/index.js";
import type { Demand, Journeys } from "../problem/demand.js";
import { TOLERANCE } from "../problem/grid-side.js";
import type { HostingProblem } from "../problem/problem.js";
import { LIMIT_UNITS, type Violation } from "../results.js";

/** Relative gaps of the equilibrium: for a plan that may be reported, and for the rounds that lead to it. */
export const EXACT_GAP = 1e-11;
export const ROUND_GAP = 1e-8;

export function journeysWithoutTraffic({ routes }: HostingProblem): Journeys {
  return { delayMinutes: () => 0, minutes: (route) => routes[route].freeFlowMinutes, km: () => 0 };
}

export class RoadDay {
  readonly simulator: TrafficDay;
  readonly pairOfRoute: Int32Array;
  /** The day without vehicles of the fleet. */
  readonly base: DayState;
  /** By step and link: the greatest travel time index allowed, and the flow at which it is reached. */
  readonly indexLimits: Float64Array[];
  readonly flowLimits: Float64Array[];
  private readonly pairs: NodePair[] = [];
  private last: { demand: Demand; gap: number; state: DayState } | undefined;

  constructor(
    private readonly problem: HostingProblem,
    readonly network: RoadNetwork,
  ) {
    const { twin, scenario, routes } = problem;
    const known = new Map<number, number>();
    this.pairOfRoute = Int32Array.from(routes, ({ origin, station }) => {
      const destination = network.nodeIndex.get(twin.stations[station].roadNode!)!;
      const key = origin * network.nodeCount + destination;
      if (!known.has(key)) known.set(key, this.pairs.push({ origin, destination }) - 1);
      return known.get(key)!;
    });
    this.simulator = new TrafficDay(network, twin.profiles, scenario.stepMinutes, this.pairs);
    this.base = this.simulator.solve(undefined, EXACT_GAP);
    if (!this.base.converged)
      throw new InputError([
        {
          code: "NOT_CONVERGED",
          path: "roads",
          fault: "No plan can be replayed on these roads.",
          cure: this.base.warnings.join(" "),
        },
      ]);
    this.indexLimits = this.base.steps.map(({ travelTimeIndex }) =>
      travelTimeIndex.map((index) => Math.max(scenario.maxTravelTimeIndex, (1 + scenario.congestedAllowance) * index)),
    );
    this.flowLimits = this.indexLimits.map((limits) => limits.map((index, link) => flowAtIndex(network, link, index)));
  }

  simulate(demand: Demand, gap: number): DayState {
    if (demand.vehicles === 0) return this.base;
    if (this.last?.demand === demand && this.last.gap <= gap) return this.last.state;
    const trips = this.base.steps.map(() => new Float64Array(this.pairs.length));
    for (const { route, step, vehicles } of demand.trips) trips[step][this.pairOfRoute[route]] += vehicles;
    this.last = { demand, gap, state: this.simulator.solve(trips, gap) };
    return this.last.state;
  }

  journeys({ steps }: DayState): Journeys {
    const minutes = (route: number, step: number): number => steps[step].evMinutes[this.pairOfRoute[route]];
    return { delayMinutes: minutes, minutes, km: (route, step) => steps[step].evKm[this.pairOfRoute[route]] };
  }

  /** The flow that a link can take in a step beyond what it has without the fleet. */
  room(step: number, link: number): number {
    return Math.max(0, this.flowLimits[step][link] - this.base.steps[step].flowVph[link]);
  }

  /** A link's room as a size against which errors in its flow can be measured: never zero. */
  scaleOf(step: number, link: number): number {
    return Math.max(this.room(step, link), 1e-3 * this.network.capacityVph[link]);
  }

  /** By step and link: 1 where the flow is at its limit, and 0 where all of the room is left. */
  fullness({ steps }: DayState): Float64Array[] {
    return steps.map(({ flowVph }, step) =>
      flowVph.map((flow, link) => 1 + (flow - this.flowLimits[step][link]) / this.scaleOf(step, link) || 0),
    );
  }

  /** Stricter than the replay. On a road that is nearly empty, the replay's tolerance would be worth many vehicles. */
  isOver({ travelTimeIndex, flowVph }: StepState, step: number, link: number): boolean {
    const surplusVph = flowVph[link] - this.flowLimits[step][link];
    return (
      travelTimeIndex[link] > this.indexLimits[step][link] * (1 + TOLERANCE / 2) ||
      surplusVph > 1e-4 * this.network.capacityVph[link]
    );
  }

  violations({ steps }: DayState): Violation[] {
    const violations: Violation[] = [];
    steps.forEach(({ travelTimeIndex }, step) =>
      travelTimeIndex.forEach((value, link) => {
        const limit = this.indexLimits[step][link];
        if (value > limit * (1 + TOLERANCE))
          violations.push({
            kind: "TRAVEL_TIME",
            element: this.network.linkIds[link],
            step,
            value,
            limit,
            unit: LIMIT_UNITS.TRAVEL_TIME,
          });
      }),
    );
    return violations;
  }
}
