// The user equilibrium of one step. Its load may depend on its own travel times, since the slower its trips are, the
// more of them load later steps instead. That is an equilibrium with elastic demand, and both are solved together.
import type { Assignment } from "./assignment.js";

/** Rounds without a new best, after which rounding errors are taken to have stopped the descent. */
const PATIENCE = 40;
const MOST_ROUNDS = 2000;

/** The part of a step's load that depends on its travel times. */
export interface ElasticLoad {
  /** How far the load is from what these times by pair would give, scaled like a relative gap. */
  mismatch(minutes: Float64Array): number;
  /** Moves the assignment's load towards what its times give. */
  adjust(assignment: Assignment): void;
}

/** Brings a loaded assignment to the relative gap `target`, or as near as it gets. Returns the gap reached. */
export function equilibrate(
  assignment: Assignment,
  loadVph: Float64Array,
  target: number,
  elastic?: ElasticLoad,
): number {
  let [best, bestRound] = [Infinity, 0];
  for (let round = 0; ; round++) {
    assignment.load(loadVph);
    const gap = assignment.survey();
    const mismatch = elastic?.mismatch(assignment.minutes) ?? 0;
    const error = Math.max(gap, mismatch);
    if (error < 0.99 * best) [best, bestRound] = [error, round];
    if (!(error > target) || round - bestRound >= PATIENCE || round === MOST_ROUNDS) return gap;
    if (mismatch > target) elastic?.adjust(assignment);
    assignment.equalize(gap);
  }
}
