// The most likely split of each pair's trips between its tied routes.
//
// An equilibrium fixes the link flows x but not who drives where. Of all route flows that give x, those of greatest
// entropy give a route the weight exp(Σ u) over its links, so that all drivers who face the same choice split alike.
// The link values u minimise the convex function Σ q ln Z(u) − u·x + ½ Σ R u², where q is a pair's load and Z the sum
// of its routes' weights. R is 0 where a link's cost pins its flow down. On a nearly empty link it hardly does, and R
// lets the flow give way as far as no driver would feel; on one whose cost is constant, R is infinite and u is 0.
import type { Assignment } from "./assignment.js";
import { conjugateGradients } from "./conjugate-gradients.js";
import type { Demand } from "./demand.js";
import type { RoadNetwork } from "./network.js";
import { arcShares, averageAlong, Choices } from "./route-graph.js";
import { findTiedRoutes, type TiedRoutes } from "./tied-routes.js";
import { addScaled, dot, largest } from "./vectors.js";

/** A change of a link's cost by this share of the mean trip's is not felt. */
const UNFELT_COST = 1e-6;
/** A link's flow does not give way at all if a change by this share would be felt. */
const LEAST_GIVE = 1e-2;
/** Routes are tied within this share of their cost, or more at a loose gap: the gap is only the mean error. */
const LEAST_TIE = 1e-9;
const TIE_PER_GAP = 1000;
const MOST_NEWTON_STEPS = 40;
const MOST_GRADIENT_STEPS = 100;
/** The most that one Newton step changes a link's u. */
const LONGEST_STEP = 4;

/** By link of the choices: u, by Newton's method. `give` is R. */
function fitWeights(choices: Choices, give: Float64Array, tolerance: number): Float64Array {
  const withGive = (flows: Float64Array, u: Float64Array): Float64Array => {
    for (let at = 0; at < u.length; at++) flows[at] = give[at] === Infinity ? 0 : flows[at] + give[at] * u[at];
    return flows;
  };
  const curvature = (change: Float64Array): Float64Array => withGive(choices.flowChange(change), change);
  const negligibleVph = 1e-4 * largest(choices.graph.flow);
  const u = new Float64Array(give.length);
  let gradient = withGive(choices.excessFlow(u), u);
  for (let round = 0; round < MOST_NEWTON_STEPS; round++) {
    const scale = choices.ownFlowChange();
    let error = 0;
    for (let at = 0; at < u.length; at++) {
      scale[at] = 1 / (scale[at] + give[at] + negligibleVph);
      error = Math.max(error, Math.abs(gradient[at]) * scale[at]);
    }
    if (!(error > tolerance)) break;
    const accuracy = Math.min(0.1, Math.max(error, (0.1 * tolerance) / error));
    const step = conjugateGradients(curvature, gradient, scale, accuracy, MOST_GRADIENT_STEPS);
    const descent = dot(gradient, step);
    const advance = (length: number): number => {
      addScaled(u, -length, step);
      gradient = withGive(choices.excessFlow(u), u);
      return dot(gradient, step) / descent;
    };
    let length = Math.min(1, LONGEST_STEP / largest(step));
    let descentLeft = advance(length);
    // Where a tied route must stay empty, u has no end, and a whole step goes only part of the way.
    if (length === 1 && descentLeft > 0.25) [length, descentLeft] = [3, advance(2)];
    while (descentLeft < -0.5 && length > 1e-6) descentLeft = advance(-(length /= 2));
  }
  return u;
}

/** The split at the assignment's present equilibrium, which was solved to the relative gap `gap`. */
export class RouteSplit {
  private readonly routes: TiedRoutes;
  private readonly share: Float64Array;

  constructor(network: RoadNetwork, demand: Demand, assignment: Assignment, gap: number) {
    const tie = Math.max(LEAST_TIE, Math.min(TIE_PER_GAP * gap, 0.1 * Math.sqrt(gap)));
    this.routes = findTiedRoutes(network, demand, assignment, tie);
    const choices = new Choices(this.routes.graph, network.linkCount);
    const { flow, slope } = assignment.costs;
    const unfelt = UNFELT_COST * assignment.meanTripCost();
    const give = new Float64Array(choices.links).map((link) =>
      flow[link] * slope[link] > 0 ? Math.max(0, unfelt / slope[link] - LEAST_GIVE * flow[link]) : Infinity,
    );
    const u = new Float64Array(network.linkCount);
    fitWeights(choices, give, Math.max(gap, 1e-8)).forEach((value, at) => (u[choices.links[at]] = value));
    this.share = arcShares(this.routes.graph, u);
  }

  /** By pair: the sum of a value over the links of its routes, averaged over its trips, even if it has none. */
  mean(value: Float64Array): Float64Array {
    const { graph, pairVertex } = this.routes;
    const byVertex = averageAlong(graph, this.share, value, new Float64Array(graph.firstArc.length - 1));
    return new Float64Array(pairVertex).map((vertex) => byVertex[vertex]);
  }
}
