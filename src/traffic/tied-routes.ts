// All the cheapest routes of an equilibrium. A bush holds only those that the search happened to use.
import type { Assignment } from "./assignment.js";
import type { Bush } from "./bush.js";
import type { Demand } from "./demand.js";
import type { RoadNetwork } from "./network.js";
import { type RouteGraph, RouteGraphBuilder } from "./route-graph.js";

const NONE = -1;

/** One root's links at a time, as a list for each node of those that enter it. */
class EnteringLinks {
  /** By node: the first link of its list, and its vertex once it has one. */
  private readonly first: Int32Array;
  readonly vertex: Int32Array;
  /** By link: the next of its list, its flow, and whether it is listed. */
  private readonly next: Int32Array;
  private readonly flow: Float64Array;
  private readonly listed: Uint8Array;
  private tail: Int32Array;
  private head: Int32Array;

  constructor({ nodeCount, linkCount, from, to }: RoadNetwork) {
    this.first = new Int32Array(nodeCount);
    this.vertex = new Int32Array(nodeCount);
    this.next = new Int32Array(linkCount);
    this.flow = new Float64Array(linkCount);
    this.listed = new Uint8Array(linkCount);
    [this.tail, this.head] = [from, to];
  }

  startFrom({ links, flow, root }: Bush): void {
    ({ tail: this.tail, head: this.head } = root.graph);
    this.first.fill(NONE);
    this.listed.fill(0);
    this.vertex.fill(NONE)[root.node] = 0;
    for (let slot = 0; slot < links.length; slot++) this.add(links[slot], flow[slot]);
  }

  has(link: number): boolean {
    return this.listed[link] === 1;
  }

  add(link: number, flow = 0): void {
    this.next[link] = this.first[this.head[link]];
    this.first[this.head[link]] = link;
    this.flow[link] = flow;
    this.listed[link] = 1;
  }

  closesCycle(link: number): boolean {
    const upstream = new Set([this.tail[link]]);
    for (const node of upstream) {
      if (node === this.head[link]) return true;
      for (let entering = this.first[node]; entering !== NONE; entering = this.next[entering])
        upstream.add(this.tail[entering]);
    }
    return false;
  }

  /** Gives a vertex to the node, after all that lead to it. A link that is neither used nor tied is a last resort. */
  place(end: number, isTied: (link: number) => boolean, graph: RouteGraphBuilder): void {
    const { first, next, tail, flow, vertex } = this;
    const waiting = [end];
    while (waiting.length > 0) {
      const node = waiting[waiting.length - 1];
      let link = first[node];
      while (link !== NONE && vertex[tail[link]] !== NONE) link = next[link];
      if (link !== NONE) {
        waiting.push(tail[link]);
        continue;
      }
      let arcs = 0;
      for (link = first[node]; link !== NONE; link = next[link])
        if (flow[link] > 0 || (arcs === 0 && next[link] === NONE) || isTied(link)) {
          graph.addArc(link, vertex[tail[link]], flow[link]);
          arcs++;
        }
      vertex[node] = graph.addVertex();
      waiting.pop();
    }
  }
}

export interface TiedRoutes {
  readonly graph: RouteGraph;
  /** By pair: the vertex at which its routes end. */
  readonly pairVertex: Int32Array;
}

/** The routes in use, and all that cost within the share `tie` of the cheapest. None goes round a costless cycle. */
export function findTiedRoutes(network: RoadNetwork, demand: Demand, assignment: Assignment, tie: number): TiedRoutes {
  const graph = new RouteGraphBuilder();
  const pairVertex = new Int32Array(demand.pairCount);
  const entering = new EnteringLinks(network);
  const { cost } = assignment.costs;
  for (const bush of assignment.bushes) {
    const { root } = bush;
    const { tail, head, leaving, through } = root.graph;
    const { least, dearest } = assignment.labels(bush);
    const isTied = (link: number): boolean => least[tail[link]] + cost[link] <= least[head[link]] * (1 + tie);
    entering.startFrom(bush);
    // Links along which the dearest cost rises cannot close a cycle among themselves. The others are few.
    const doubtful: number[] = [];
    for (let at = 0; at < leaving.length; at++) {
      const link = leaving[at];
      if (entering.has(link) || !isTied(link) || least[tail[link]] === Infinity) continue;
      if (!through[tail[link]] && tail[link] !== root.node) continue;
      if (dearest[tail[link]] < dearest[head[link]]) entering.add(link);
      else doubtful.push(link);
    }
    for (const link of doubtful) if (!entering.closesCycle(link)) entering.add(link);
    for (let pair = root.firstPair; pair < root.endPair; pair++) {
      const end = demand.end[pair];
      if (entering.vertex[end] === NONE) entering.place(end, isTied, graph);
      pairVertex[pair] = entering.vertex[end];
    }
  }
  return { graph: graph.build(), pairVertex };
}
