// Sets of routes as a graph, and how trips spread over them when a route's weight is exp(Σ u) over its links.

/**
 * The routes of all roots as one graph without cycles. Vertex 0 is every root; each other vertex is a node as one root
 * reaches it, by the arcs from `firstArc[vertex]` up to `firstArc[vertex + 1]`. An arc's tail comes before its head.
 */
export interface RouteGraph {
  readonly firstArc: Int32Array;
  /** By arc: its link, its tail vertex, and its flow in the bush. */
  readonly link: Int32Array;
  readonly tail: Int32Array;
  readonly flow: Float64Array;
}

/** Builds a RouteGraph, a vertex at a time. */
export class RouteGraphBuilder {
  private readonly firstArc = [0, 0];
  private readonly link: number[] = [];
  private readonly tail: number[] = [];
  private readonly flow: number[] = [];

  addArc(link: number, tail: number, flow: number): void {
    this.link.push(link);
    this.tail.push(tail);
    this.flow.push(flow);
  }

  /** The vertex that the arcs added since the last one enter. */
  addVertex(): number {
    return this.firstArc.push(this.link.length) - 2;
  }

  build(): RouteGraph {
    return {
      firstArc: new Int32Array(this.firstArc),
      link: new Int32Array(this.link),
      tail: new Int32Array(this.tail),
      flow: new Float64Array(this.flow),
    };
  }
}

/** By arc: its share of the weight of the routes to its head. */
export function arcShares({ firstArc, link, tail }: RouteGraph, u: Float64Array): Float64Array {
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
export function averageAlong(
  graph: RouteGraph,
  share: Float64Array,
  value: Float64Array,
  mean: Float64Array,
): Float64Array {
  const { firstArc, link, tail } = graph;
  for (let vertex = 1; vertex < mean.length; vertex++) {
    let sum = 0;
    for (let arc = firstArc[vertex]; arc < firstArc[vertex + 1]; arc++)
      sum += share[arc] * (mean[tail[arc]] + value[link[arc]]);
    mean[vertex] = sum;
  }
  return mean;
}

/** By vertex: 1 if it is a merge with flow, or lies between one and the last vertex that all routes to it share. */
function verticesWithChoice({ firstArc, tail, flow }: RouteGraph): Int32Array {
  const count = firstArc.length - 1;
  const lastShared = new Int32Array(count);
  for (let vertex = 1; vertex < count; vertex++) {
    let shared = tail[firstArc[vertex]];
    for (let arc = firstArc[vertex] + 1; arc < firstArc[vertex + 1]; arc++)
      for (let other = tail[arc]; other !== shared;)
        if (other > shared) other = lastShared[other];
        else shared = lastShared[shared];
    lastShared[vertex] = shared;
  }
  const chosen = new Int32Array(count);
  const backTo = new Int32Array(count).fill(count);
  for (let vertex = count - 1; vertex > 0; vertex--) {
    const first = firstArc[vertex];
    const end = firstArc[vertex + 1];
    if (end - first > 1 && flow.subarray(first, end).some((vph) => vph > 0))
      backTo[vertex] = Math.min(backTo[vertex], lastShared[vertex]);
    if (backTo[vertex] >= vertex) continue;
    chosen[vertex] = 1;
    for (let arc = first; arc < end; arc++) backTo[tail[arc]] = Math.min(backTo[tail[arc]], backTo[vertex]);
  }
  return chosen;
}

/** The part of the routes where there is flow and a choice. */
export class Choices {
  readonly graph: RouteGraph;
  /** The links in it. The graph numbers them by their places here. */
  readonly links: number[] = [];
  /** By vertex: the flow that goes no further in this part. */
  private readonly ending: Float64Array;
  private readonly passing: Float64Array;
  private readonly mean: Float64Array;
  private share: Float64Array = new Float64Array(0);
  private readonly arcFlow: Float64Array;

  constructor(routes: RouteGraph, linkCount: number) {
    const { firstArc, link, tail, flow } = routes;
    // 1 for a vertex to keep, and from its turn on its new number. The others stand for the root.
    const kept = verticesWithChoice(routes);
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
    const mean = averageAlong(graph, share, change, this.mean);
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
