// All alternatives at once, to first order.
//
// Let the columns of C be the alternatives and D the slopes of the link costs. Moves y change the link flows by −C y,
// and they cancel the differences d between the segments' costs when Cᵀ D C y = d.
import type { Alternatives } from "./alternatives.js";
import { conjugateGradients } from "./conjugate-gradients.js";
import type { LinkCosts } from "./link-costs.js";
import { dot, total } from "./vectors.js";

/** Links whose cost is constant get this share of a typical slope, so that the system always has a solution. */
const LEAST_SLOPE = 1e-10;
/** A Newton step ends early where a flow reaches 0. So many are taken in a row. */
const MOST_CUT_STEPS = 8;

class LinearModel {
  private readonly slope: Float64Array;
  private readonly inverseDiagonal: Float64Array;

  constructor(
    private readonly alternatives: Alternatives,
    costs: LinkCosts,
  ) {
    const slopes = costs.slope.filter((slope, link) => slope > 0 && costs.flow[link] > 0).sort();
    const least = LEAST_SLOPE * (slopes[slopes.length >> 1] ?? 1);
    this.slope = costs.slope.map((slope) => Math.max(slope, least));
    this.inverseDiagonal = alternatives.sums(this.slope, 1).map((diagonal) => 1 / diagonal);
  }

  /** By link: D C y. */
  relief(moves: Float64Array): Float64Array {
    const relief = this.alternatives.flowTaken(moves, this.slope.length);
    for (let link = 0; link < relief.length; link++) relief[link] *= this.slope[link];
    return relief;
  }

  /** Where several y will do, alternatives take part by their weights. */
  solve(differences: Float64Array, tolerance: number, weights?: Float64Array, mostRounds?: number): Float64Array {
    const scale = this.inverseDiagonal.map((inverse, k) => inverse * (weights?.[k] ?? 1));
    const times = (moves: Float64Array): Float64Array => this.alternatives.sums(this.relief(moves), -1);
    return conjugateGradients(times, differences, scale, tolerance, mostRounds);
  }
}

/** By link: the change of its cost at equilibrium, once drivers have answered a small change `imposed` on the costs. */
export function costResponse(inUse: Alternatives, costs: LinkCosts, imposed: Float64Array): Float64Array {
  const model = new LinearModel(inUse, costs);
  return model.relief(model.solve(inUse.sums(imposed, -1), 1e-10)).map((relief, link) => imposed[link] - relief);
}

/** Moves all alternatives together. One by one they crawl when they share a steep link and undo each other's moves. */
export function moveTogether(alternatives: Alternatives, costs: LinkCosts): void {
  for (let step = 0; step < MOST_CUT_STEPS; step++) {
    const room = alternatives.roomEitherWay();
    const meanRoom = total(room) / room.length;
    if (!(meanRoom > 0)) return;
    const differences = alternatives.sums(costs.cost, -1);
    const weights = room.map((vph) => Math.min(1, vph / meanRoom));
    const moves = new LinearModel(alternatives, costs).solve(differences, 1e-4, weights, 100);
    const descent = dot(differences, moves);
    if (!(descent > 0)) return;
    const longest = alternatives.longestStep(moves, costs.flow.length);
    let length = Math.min(1, longest);
    alternatives.moveAll(moves, length, costs);
    for (let tries = 0; tries < 60 && dot(alternatives.sums(costs.cost, -1), moves) < -descent / 2; tries++)
      alternatives.moveAll(moves, -(length /= 2), costs);
    if (length < longest) return;
  }
}
