// A day of traffic with EV trips in it, to be solved again and again as those trips change.
import { type Profiles, stepsPerDay } from "../twin/index.js";
import { DaySolver } from "./day-solver.js";
import { bunching, residualVehicles } from "./delay.js";
import { Demand } from "./demand.js";
import { beckmannObjective, travelTimeIndex } from "./link-costs.js";
import type { NodePair, RoadNetwork } from "./network.js";
import type { LinkState, UnreachablePair } from "./results.js";
import { RouteSplit } from "./route-split.js";
import { type SolvedStep, StepSolver } from "./step-solver.js";
import { dot } from "./vectors.js";
import { describeBunching, describeMissedGap, describeUnreachable, describeUnsettled } from "./warnings.js";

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
  /** Some, such as that of bunched trips, can stand on a converged day too. */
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
    const settled = solver.solve(demand.departingVph(evTrips), gap, onStep);
    const residual = residualVehicles(solver.departures, stepMinutes);
    const steps: StepState[] = [];
    solver.solved.forEach((solved, step) => {
      steps.push(solved === solver.solved[step - 1] ? steps[step - 1] : this.describe(solved, residual[step], gap));
    });
    const missed = [
      ...describeMissedGap(steps, gap, stepMinutes),
      ...(settled ? [] : [describeUnsettled(stepMinutes)]),
    ];
    const loads = solver.solved.map((solved) => solved.loadVph);
    return {
      steps,
      networkTravelTimeIndex: this.networkIndex(steps),
      converged: missed.length === 0,
      warnings: [...missed, ...describeBunching(bunching(solver.departures, loads), stepMinutes)],
    };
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
    const actual = steps.reduce((sum, step) => sum + dot(step.flowVph, step.travelMinutes), 0);
    const free = steps.reduce((sum, step) => sum + dot(step.flowVph, this.network.freeFlowMinutes), 0);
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
