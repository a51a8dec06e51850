// The most likely split of each pair's trips between its tied routes.
//
// An equilibrium fixes the link flows x but not who drives where. Of all route flows that give x, those of greatest
// entropy give a route the weight exp(Σ u) over its links, so that all drivers who face the same choice split alike.
// The link values u minimise the convex function Σ q ln Z(u) − u·x, where q is a pair's load and Z the sum of its
// routes' weights. The equilibrium does not fix the flow of a link whose cost is as good as constant: there u is 0.
import type { Assignment } from "./assignment.js";
import { addScaled, conjugateGradients, dot } from "./conjugate-gradients.js";
import type { Demand } from "./demand.js";
import type { RoadNetwork } from "./network.js";
import { findTiedRoutes, type RouteGraph, RouteGraphBuilder, type TiedRoutes } from "./tied-routes.js";

/** A link's cost is as good as constant if its flow times its slope is below this share of a trip's cost. */
const CONSTANT_COST = 1e-8;
const LEAST_TIE = 1e-9;
const TIE_PER_GAP = 1000;
const MOST_NEWTON_STEPS = 100;
/** The most that one step changes a link's u. */
const LONGEST_STEP = 4;

/** By arc: its share of the weight of the routes to its head. */
function arcShares({ firstArc, link, tail }: RouteGraph, u: Float64Array): Float64Array {
  const share = new Float64Array(link.length).fill(1);
  const logWeight = new Float64Array(firstArc.length - 1);
  for (let vertex = 1; vertex < logWeight.length; vertex++) {
    const first = firstArc[vertex];
    const end = firstArc[vertex + 1];
    let most = -Infinity;
    for (let arc = first; arc < end; arc++) most = Math.max(most, logWeight[tail[arc]] + u[link[arc]]);
    logWeight[vertex] = most;
    if (end - first === 1) continue;
    let sum = 0;
    for (let arc = first; arc < end; arc++) sum += share[arc] = Math.exp(logWeight[tail[arc]] + u[link[arc]] - most);
    for (let arc = first; arc < end; arc++) share[arc] /= sum;
    logWeight[vertex] += Math.log(sum);
  }
  return share;
}

/** Sets `mean`, by vertex, to the sum of `value` over the links of the routes to it, averaged by their shares. */
function average(graph: RouteGraph, share: Float64Array, value: Float64Array, mean: Float64Array): Float64Array {
  const { firstArc, link, tail } = graph;
  for (let vertex = 1; vertex < mean.length; vertex++) {
    let sum = 0;
    for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++)
      sum += share[arc] * (mean[tail[arc]] + value[link[arc]]);
    mean[vertex] = sum;
  }
  return mean;
}

/** The part of the routes where there is flow and a choice: the merges, and what leads to them. */
class Choices {
  readonly graph: RouteGraph;
  /** The links in it. The graph numbers them by their places here. */
  readonly links: number[] = [];
  /** By vertex: the flow that goes no further in this part. */
  private readonly ending: Float64Array;
  private readonly passing: Float64Array;
  private readonly mean: Float64Array;
  private share: Float64Array = new Float64Array(0);
  private readonly arcFlow: Float64Array;

  constructor({ firstArc, link, tail, flow }: RouteGraph, linkCount: number) {
    const kept = new Int32Array(firstArc.length - 1);
    for (let vertex = kept.length - 1; vertex > 0; vertex--) {
      const first = firstArc[vertex];
      const end = firstArc[vertex + 1];
      if (end - first > 1) for (let arc = first; arc < end; arc++) if (flow[arc] > 0) kept[vertex] = 1;
      if (kept[vertex]) for (let arc = first; arc < end; arc++) kept[tail[arc]] = 1;
    }
    kept[0] = 0;
    const builder = new RouteGraphBuilder();
    const place = new Int32Array(linkCount).fill(-1);
    const ending = [0];
    for (let vertex = 1; vertex < kept.length; vertex++) {
      if (!kept[vertex]) continue;
      let entering = 0;
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
        if (place[link[arc]] < 0) place[link[arc]] = this.links.push(link[arc]) - 1;
        builder.addArc(place[link[arc]], kept[tail[arc]], flow[arc]);
        ending[kept[tail[arc]]] -= flow[arc];
        entering += flow[arc];
      }
      kept[vertex] = builder.addVertex();
      ending.push(entering);
    }
    this.graph = builder.build();
    this.ending = new Float64Array(ending).map((vph) => Math.max(0, vph));
    this.passing = new Float64Array(ending.length);
    this.mean = new Float64Array(ending.length);
    this.arcFlow = new Float64Array(this.graph.link.length);
  }

  /** By link: its flow when trips split by the weights of `u`, less its flow in the equilibrium. */
  excessFlow(u: Float64Array): Float64Array {
    const { graph, passing, arcFlow } = this;
    const { firstArc, link, tail, flow } = graph;
    const share = (this.share = arcShares(graph, u));
    const excess = new Float64Array(u.length);
    passing.set(this.ending);
    for (let vertex = passing.length - 1; vertex > 0; vertex--)
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
        passing[tail[arc]] += arcFlow[arc] = share[arc] * passing[vertex];
        excess[link[arc]] += arcFlow[arc] - flow[arc];
      }
    return excess;
  }

  /** By link: how the last `excessFlow` changes with a small change of u. */
  flowChange(change: Float64Array): Float64Array {
    const { graph, passing, arcFlow, share } = this;
    const { firstArc, link, tail } = graph;
    const mean = average(graph, share, change, this.mean);
    const changed = new Float64Array(change.length);
    passing.fill(0);
    for (let vertex = passing.length - 1; vertex > 0; vertex--)
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
        const vph = share[arc] * passing[vertex] + arcFlow[arc] * (mean[tail[arc]] + change[link[arc]] - mean[vertex]);
        passing[tail[arc]] += vph;
        changed[link[arc]] += vph;
      }
    return changed;
  }

  /** By link: roughly how its own flow changes with its own u. */
  ownFlowChange(): Float64Array {
    const { graph, passing, arcFlow, share } = this;
    const { firstArc, link, tail } = graph;
    const own = new Float64Array(this.links.length);
    passing.fill(0);
    for (let vertex = passing.length - 1; vertex > 0; vertex--)
      for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++) {
        const vph = Math.min(arcFlow[arc], share[arc] * passing[vertex] + arcFlow[arc] * (1 - share[arc]));
        passing[tail[arc]] += vph;
        own[link[arc]] += vph;
      }
    return own;
  }
}

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** By link of the choices: u, by Newton's method. `fixed` is 1 where the equilibrium fixes the flow, else 0. */
function fitWeights(choices: Choices, fixed: Float64Array, tolerance: number): Float64Array {
  const negligibleVph = 1e-4 * largest(choices.graph.flow);
  const u = new Float64Array(fixed.length);
  let excess = choices.excessFlow(u);
  for (let round = 0; round < MOST_NEWTON_STEPS; round++) {
    const scale = choices.ownFlowChange().map((own, at) => fixed[at] / (own + negligibleVph));
    const error = largest(excess.map((vph, at) => vph * scale[at]));
    if (!(error > tolerance)) break;
    const accuracy = Math.min(0.1, Math.max(error, (0.1 * tolerance) / error));
    const step = conjugateGradients((change) => choices.flowChange(change), excess, scale, accuracy);
    const descent = dot(excess, step);
    let length = Math.min(1, LONGEST_STEP / largest(step));
    addScaled(u, -length, step);
    const slopeLeft = (): number => dot((excess = choices.excessFlow(u)), step) / descent;
    let left = slopeLeft();
    // Where a tied route must stay empty, u has no end, and a whole step goes only part of the way.
    if (length === 1 && left > 0.25) {
      addScaled(u, -2, step);
      length = 3;
      left = slopeLeft();
    }
    for (; left < -0.5 && length > 1e-6; left = slopeLeft()) addScaled(u, (length /= 2), step);
  }
  return u;
}

/** The split at the assignment's present equilibrium, which was solved to the relative gap `gap`. */
export class RouteSplit {
  private readonly routes: TiedRoutes;
  private readonly share: Float64Array;

  constructor(network: RoadNetwork, demand: Demand, assignment: Assignment, gap: number) {
    // Single routes stay further from the cheapest than the mean that the gap measures.
    const tie = Math.max(LEAST_TIE, Math.min(TIE_PER_GAP * gap, 0.1 * Math.sqrt(gap)));
    this.routes = findTiedRoutes(network, demand, assignment, tie);
    const choices = new Choices(this.routes.graph, network.linkCount);
    const { flow, slope } = assignment.costs;
    const unfelt = CONSTANT_COST * assignment.meanTripCost();
    const fixed = Float64Array.from(choices.links, (link) => Number(flow[link] * slope[link] > unfelt));
    const u = new Float64Array(network.linkCount);
    fitWeights(choices, fixed, Math.max(gap, 1e-8)).forEach((value, at) => (u[choices.links[at]] = value));
    this.share = arcShares(this.routes.graph, u);
  }

  /** By pair: the sum of a value over the links of its routes, averaged over its trips, even if it has none. */
  mean(value: Float64Array): Float64Array {
    const { graph, pairVertex } = this.routes;
    const byVertex = average(graph, this.share, value, new Float64Array(graph.firstArc.length - 1));
    return new Float64Array(pairVertex).map((vertex) => byVertex[vertex]);
  }
}
