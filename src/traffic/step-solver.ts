// The user equilibrium of one step. Its load may depend on its own travel times, since the slower its trips are, the
// more of them load later steps instead. That is an equilibrium with elastic demand, and both are solved together.
import { Assignment, type Routing } from "./assignment.js";
import type { Demand } from "./demand.js";
import type { RoadNetwork } from "./network.js";
import type { OwnLoad } from "./own-load.js";
import { RouteSplit } from "./route-split.js";

/** Rounds without a new best, after which rounding errors are taken to have stopped the descent. */
const PATIENCE = 40;
const MOST_ROUNDS = 1000;
/** A round that leaves more than this share of the gap is slow, and the next takes a Newton step too. */
const SLOW = 0.3;

/** Nothing in it changes once it is made. */
export interface SolvedStep {
  readonly routing: Routing;
  /** By link. */
  readonly flowVph: Float64Array;
  /** By pair. */
  readonly loadVph: Float64Array;
  /** By EV pair. */
  readonly evMinutes: Float64Array;
  readonly relativeGap: number;
}

export class StepSolver {
  /** By pair: the travel times of the last step solved, and at first those of empty roads. */
  minutes: Float64Array;
  private readonly assignment: Assignment;
  /** The step whose routing the assignment holds. */
  private held?: SolvedStep;

  constructor(
    private readonly network: RoadNetwork,
    private readonly demand: Demand,
  ) {
    this.assignment = new Assignment(network, demand);
    this.minutes = this.assignment.minutes;
  }

  /**
   * Reaches the relative gap `target`, or gets as near as it can. It starts from the routing of `start`, or else from
   * the last one. `elastic` changes `loadVph` as the travel times change.
   */
  solve(loadVph: Float64Array, target: number, start?: SolvedStep, elastic?: OwnLoad): SolvedStep {
    const { assignment } = this;
    if (start) this.hold(start);
    let [best, bestRound, lastGap] = [Infinity, 0, Infinity];
    assignment.load(loadVph);
    for (let round = 0; ; round++) {
      const gap = assignment.survey();
      this.minutes = this.timePairs(target);
      const mismatch = elastic?.measure(this.minutes) ?? 0;
      const error = Math.max(gap, mismatch);
      if (error < 0.99 * best) [best, bestRound] = [error, round];
      if (!(error > target) || round - bestRound >= PATIENCE || round === MOST_ROUNDS) return this.record(loadVph, gap);
      if (mismatch > target) elastic?.adjust(this.minutes, assignment);
      assignment.equalize(gap, gap > SLOW * lastGap);
      assignment.load(loadVph);
      lastGap = gap;
    }
  }

  /** The assignment at a solved step's equilibrium, until the next call. */
  assignmentAt(step: SolvedStep): Assignment {
    this.hold(step);
    this.assignment.load(step.loadVph);
    return this.assignment;
  }

  /**
   * With extra costs, routes of one cost differ in time, and a pair's time depends on its split between them. The
   * bushes' split is as valid as any, but EVs must get the same times whatever was solved before.
   */
  private timePairs(target: number): Float64Array {
    const { network, demand, assignment } = this;
    if (!network.hasExtraCosts || demand.evPair.length === 0) return assignment.minutes;
    const linkMinutes = assignment.costs.cost.map((cost, link) => cost - network.extraCostMinutes[link]);
    return new RouteSplit(network, demand, assignment, target).mean(linkMinutes);
  }

  private hold(step: SolvedStep): void {
    if (step !== this.held) this.assignment.restore(step.routing);
    this.held = step;
  }

  private record(loadVph: Float64Array, relativeGap: number): SolvedStep {
    return (this.held = {
      routing: this.assignment.save(),
      flowVph: this.assignment.costs.flow.slice(),
      loadVph,
      evMinutes: this.demand.byEvPair(this.minutes, Infinity),
      relativeGap,
    });
  }
}
