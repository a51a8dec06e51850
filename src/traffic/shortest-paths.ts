// Dijkstra's method, from scratch or from labels that are nearly right.
import type { Graph, RoadNetwork } from "./network.js";

/** Routes whose times differ by less than this share are tied: sums of the same times differ by their rounding. */
const TIE = 1e-12;

/** Work space for one search at a time. */
export class PathSearch {
  /** By node: the least cost from the root, and the last link of a route at that cost. */
  readonly label: Float64Array;
  readonly via: Int32Array;
  /** The nodes whose labels the last search lowered, nearest first. */
  readonly settled: Int32Array;
  settledCount = 0;
  private readonly heap: Int32Array;
  private readonly heapSlot: Int32Array;
  private heapSize = 0;

  constructor(nodeCount: number) {
    this.label = new Float64Array(nodeCount);
    this.via = new Int32Array(nodeCount);
    this.settled = new Int32Array(nodeCount);
    this.heap = new Int32Array(nodeCount);
    this.heapSlot = new Int32Array(nodeCount).fill(-1);
  }

  run(graph: Graph, root: number, cost: Float64Array): void {
    this.label.fill(Infinity);
    this.lower(root, 0, -1);
    this.settle(graph, root, cost);
  }

  /** Makes the labels least, given that each is the cost of some route from the root, or Infinity. */
  correct(graph: Graph, root: number, cost: Float64Array): void {
    const { label } = this;
    const { tail, head, throughLinks } = graph;
    for (let at = 0; at < throughLinks.length; at++) {
      const link = throughLinks[at];
      const reached = label[tail[link]] + cost[link];
      if (reached < label[head[link]]) this.lower(head[link], reached, link);
    }
    this.relax(graph, root, cost);
    this.settle(graph, root, cost);
  }

  private settle(graph: Graph, root: number, cost: Float64Array): void {
    let count = 0;
    while (this.heapSize > 0) {
      const node = this.takeNearest();
      this.settled[count++] = node;
      if (graph.through[node] || node === root) this.relax(graph, node, cost);
    }
    this.settledCount = count;
  }

  private relax({ firstLeaving, leaving, head }: Graph, node: number, cost: Float64Array): void {
    const { label } = this;
    for (let at = firstLeaving[node], end = firstLeaving[node + 1]; at < end; at++) {
      const link = leaving[at];
      const reached = label[node] + cost[link];
      if (reached < label[head[link]]) this.lower(head[link], reached, link);
    }
  }

  private lower(node: number, value: number, link: number): void {
    const { heap, heapSlot, label } = this;
    label[node] = value;
    this.via[node] = link;
    let slot = heapSlot[node] < 0 ? this.heapSize++ : heapSlot[node];
    while (slot > 0) {
      const parent = heap[(slot - 1) >> 1];
      if (label[parent] <= value) break;
      heap[slot] = parent;
      heapSlot[parent] = slot;
      slot = (slot - 1) >> 1;
    }
    heap[slot] = node;
    heapSlot[node] = slot;
  }

  private takeNearest(): number {
    const { heap, heapSlot, label } = this;
    const nearest = heap[0];
    const size = --this.heapSize;
    const last = heap[size];
    const value = label[last];
    let slot = 0;
    for (let child = 1; child < size; child = 2 * slot + 1) {
      if (child + 1 < size && label[heap[child + 1]] < label[heap[child]]) child++;
      if (label[heap[child]] >= value) break;
      heap[slot] = heap[child];
      heapSlot[heap[child]] = slot;
      slot = child;
    }
    heap[slot] = last;
    heapSlot[last] = slot;
    heapSlot[nearest] = -1;
    return nearest;
  }
}

/** By node: the quickest route on empty roads, and of several the shortest. Infinity where there is none. */
export interface FreeFlowRoutes {
  minutes: Float64Array;
  km: Float64Array;
}

function leastCosts(graph: Graph, root: number, cost: Float64Array): Float64Array {
  const search = new PathSearch(graph.nodeCount);
  search.run(graph, root, cost);
  return search.label;
}

function freeFlowRoutes({ freeFlowMinutes, lengthKm }: RoadNetwork, graph: Graph, root: number): FreeFlowRoutes {
  const minutes = leastCosts(graph, root, freeFlowMinutes);
  const kmIfQuickest = lengthKm.map((km, link) =>
    minutes[graph.tail[link]] + freeFlowMinutes[link] <= minutes[graph.head[link]] * (1 + TIE) ? km : Infinity,
  );
  return { minutes, km: leastCosts(graph, root, kmIfQuickest) };
}

export function freeFlowRoutesFrom(network: RoadNetwork, origin: number): FreeFlowRoutes {
  return freeFlowRoutes(network, network.forward, origin);
}

export function freeFlowRoutesTo(network: RoadNetwork, destination: number): FreeFlowRoutes {
  return freeFlowRoutes(network, network.backward, destination);
}

/** By node: the shortest distance by road from the origin, or Infinity. */
export function roadKmFrom(network: RoadNetwork, origin: number): Float64Array {
  return leastCosts(network.forward, origin, network.lengthKm);
}
