// How an equilibrium answers a small change, while the same routes stay in use.
//
// Let the columns of C be the alternatives in use and D the slopes of the link costs. A change e of the link costs
// moves the flows by C y, where Cᵀ D C y = −Cᵀ e, so that the two segments of each alternative still cost the same.
import { Alternatives } from "./alternatives.js";
import type { Assignment } from "./assignment.js";

/** Links whose cost is constant get this share of the mean slope, so that the system always has a solution. */
const LEAST_SLOPE = 1e-10;
const TOLERANCE = 1e-10;

export class LinearResponse {
  private readonly alternatives: Alternatives;
  private readonly slope: Float64Array;

  constructor(assignment: Assignment, nodeCount: number) {
    this.alternatives = new Alternatives(nodeCount);
    for (const bush of assignment.bushes) this.alternatives.collect(bush, true);
    const { slope, flow } = assignment.costs;
    const mean = slope.reduce((sum, value, link) => sum + (flow[link] > 0 ? value : 0), 0) / slope.length || 1;
    this.slope = slope.map((value) => Math.max(value, LEAST_SLOPE * mean));
  }

  /** By link: the change of its cost, once drivers have answered the change `imposed`. */
  costChange(imposed: Float64Array): Float64Array {
    const { count } = this.alternatives;
    const change = imposed.slice();
    const diagonal = this.sumOverSegments(this.slope, 1);
    const direction = new Float64Array(count);
    let [previous, first] = [Infinity, 0];
    // Conjugate gradients, with the diagonal as preconditioner.
    for (let round = 0; round < 4 * count + 20; round++) {
      const residual = this.sumOverSegments(change, -1);
      let size = 0;
      let largest = 0;
      for (let k = 0; k < count; k++) {
        size += residual[k] ** 2 / diagonal[k];
        largest = Math.max(largest, Math.abs(residual[k]));
      }
      first ||= largest;
      if (largest <= TOLERANCE * first) break;
      for (let k = 0; k < count; k++) direction[k] = residual[k] / diagonal[k] + (size / previous) * direction[k];
      previous = size;
      const moved = this.linkFlows(direction);
      const length = size / moved.reduce((sum, vph, link) => sum + this.slope[link] * vph * vph, 0);
      for (let link = 0; link < change.length; link++) change[link] += length * this.slope[link] * moved[link];
    }
    return change;
  }

  /** By alternative: the sum over its first segment, plus `sign` times the sum over its second. */
  private sumOverSegments(value: Float64Array, sign: number): Float64Array {
    const { count, bounds, link } = this.alternatives;
    const sums = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      for (let at = bounds[2 * k]; at < bounds[2 * k + 1]; at++) sums[k] += value[link[at]];
      for (let at = bounds[2 * k + 1]; at < bounds[2 * k + 2]; at++) sums[k] += sign * value[link[at]];
    }
    return sums;
  }

  /** By link: the change of flow when each alternative moves this much from its first segment to its second. */
  private linkFlows(moves: Float64Array): Float64Array {
    const { count, bounds, link } = this.alternatives;
    const flow = new Float64Array(this.slope.length);
    for (let k = 0; k < count; k++) {
      for (let at = bounds[2 * k]; at < bounds[2 * k + 1]; at++) flow[link[at]] -= moves[k];
      for (let at = bounds[2 * k + 1]; at < bounds[2 * k + 2]; at++) flow[link[at]] += moves[k];
    }
    return flow;
  }
}
