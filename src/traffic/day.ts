// A day of traffic with EV trips in it, to be solved again and again as those trips change.
import { clockTime, type Profiles, quote, stepsPerDay } from "../twin/index.js";
import { DaySolver } from "./day-solver.js";
import { residualVehicles } from "./delay.js";
import { Demand } from "./demand.js";
import { beckmannObjective, travelTimeIndex } from "./link-costs.js";
import type { NodePair, RoadNetwork } from "./network.js";
import type { LinkState, UnreachablePair } from "./results.js";
import { RouteSplit } from "./route-split.js";
import { type SolvedStep, StepSolver } from "./step-solver.js";

/** Later solves leave it as it is. */
export interface StepState {
  /** By link. */
  readonly flowVph: Float64Array;
  readonly travelMinutes: Float64Array;
  readonly travelTimeIndex: Float64Array;
  readonly relativeGap: number;
  readonly beckmannObjective: number;
  readonly residualVehicles: number;
  /** By EV pair, with or without trips: the mean time of its routes. Infinity if it has none. */
  readonly evMinutes: Float64Array;
  /** Likewise their mean length, which is worked out when first read. */
  readonly evKm: Float64Array;
}

export interface DayState {
  readonly steps: readonly StepState[];
  /** All vehicles' time on the roads over what their routes take at free flow; 1 with no traffic. */
  readonly networkTravelTimeIndex: number;
  /** False if a step missed the gap or the day its fixed point. The warnings then say which. */
  readonly converged: boolean;
  readonly warnings: readonly string[];
}

export class TrafficDay {
  readonly stepCount: number;
  /** Of the twin's own trips. */
  readonly unreachablePairs: UnreachablePair[];
  /** About those pairs. */
  readonly warnings: string[];
  private readonly demand: Demand;
  private readonly stepSolver: StepSolver;
  private readonly solver: DaySolver;

  constructor(
    private readonly network: RoadNetwork,
    profiles: Profiles,
    private readonly stepMinutes: number,
    evPairs: readonly NodePair[] = [],
  ) {
    this.stepCount = stepsPerDay(stepMinutes);
    this.demand = new Demand(network, profiles, stepMinutes, evPairs);
    this.stepSolver = new StepSolver(network, this.demand);
    this.solver = new DaySolver(this.stepSolver, stepMinutes, this.stepCount);
    this.unreachablePairs = this.demand.unreachablePairs;
    this.warnings = describeUnreachable(this.unreachablePairs);
  }

  /**
   * Starts from the last solution. `evTrips[step][pair]` is the number of vehicles that leave in that step.
   * `onStep` hears how many steps have been solved at least once.
   */
  solve(evTrips: readonly ArrayLike<number>[] | undefined, gap: number, onStep?: (done: number) => void): DayState {
    const { solver, demand, stepMinutes } = this;
    const departing = Array.from({ length: this.stepCount }, (_, step) => demand.departingVph(step, evTrips?.[step]));
    const settled = solver.solve(departing, gap, onStep);
    const residual = residualVehicles(solver.departures, stepMinutes);
    const steps = solver.solved.map((solved, step) => this.describe(solved, residual[step], gap));
    const warnings = describeMissedGap(steps, gap, stepMinutes);
    if (!settled)
      warnings.push(
        "The traffic of the day did not settle: the roads are so congested that the trips carried from step to step " +
          "keep changing. Check the trips against the links' capacities, or use longer steps.",
      );
    return { steps, networkTravelTimeIndex: this.networkIndex(steps), converged: warnings.length === 0, warnings };
  }

  /**
   * By EV pair, at the last solution: the flow that a link gains for each vehicle per hour that the pair loads onto the
   * step, after all drivers have changed route. By symmetry, it is what a toll on the link adds to the pair's cost.
   */
  linkFlowGradient(step: number, link: number): Float64Array {
    const assignment = this.stepSolver.assignmentAt(this.solver.solved[step]);
    return this.demand.byEvPair(assignment.tollResponse(link), 0);
  }

  private describe(solved: SolvedStep, residual: number, gap: number): StepState {
    const { network, demand } = this;
    const index = solved.flowVph.map((flow, link) => travelTimeIndex(network, link, flow));
    let km: Float64Array | undefined;
    const evKm = (): Float64Array => {
      const split = new RouteSplit(network, demand, this.stepSolver.assignmentAt(solved), gap);
      return demand.byEvPair(split.mean(network.lengthKm), Infinity);
    };
    return {
      flowVph: solved.flowVph,
      travelMinutes: index.map((value, link) => value * network.freeFlowMinutes[link]),
      travelTimeIndex: index,
      relativeGap: solved.relativeGap,
      beckmannObjective: beckmannObjective(network, solved.flowVph),
      residualVehicles: residual,
      evMinutes: solved.evMinutes,
      get evKm(): Float64Array {
        return (km ??= evKm());
      },
    };
  }

  private networkIndex(steps: readonly StepState[]): number {
    let [actual, free] = [0, 0];
    for (const { flowVph, travelMinutes } of steps)
      flowVph.forEach((flow, link) => {
        actual += flow * travelMinutes[link];
        free += flow * this.network.freeFlowMinutes[link];
      });
    return free === 0 ? 1 : actual / free;
  }
}

export function linkStates(network: RoadNetwork, step: StepState): LinkState[] {
  return network.linkIds.map((id, link) => ({
    id,
    flowVph: step.flowVph[link],
    travelMinutes: step.travelMinutes[link],
    travelTimeIndex: step.travelTimeIndex[link],
  }));
}

function describeUnreachable(pairs: readonly UnreachablePair[]): string[] {
  if (pairs.length === 0) return [];
  const lost = pairs.reduce((sum, pair) => sum + pair.lostVehiclesPerDay, 0);
  const others = pairs.length > 1 ? `, nor between ${pairs.length - 1} more of the pairs with trips` : "";
  return [
    `No route leads from road node ${quote(pairs[0].origin)} to ${quote(pairs[0].destination)}${others}, so ` +
      `${Number(lost.toPrecision(6))} vehicles a day are left out. Check for missing, one-way and blocked links.`,
  ];
}

function describeMissedGap(steps: readonly StepState[], gap: number, stepMinutes: number): string[] {
  const missed = steps.filter((step) => !(step.relativeGap <= gap));
  if (missed.length === 0) return [];
  const worst = missed.reduce((a, b) => (b.relativeGap > a.relativeGap ? b : a));
  return [
    `The traffic equilibrium did not reach the relative gap ${gap} in ${missed.length} of ${steps.length} steps. ` +
      `The worst is ${worst.relativeGap.toExponential(1)}, at ${clockTime(steps.indexOf(worst), stepMinutes)}.`,
  ];
}
