// Alternatives: two segments of a bush that part at one node and meet at another. Moving flow from one to the other
// keeps every trip, and equilibrium within the bushes is reached when no such move saves anything.
import type { Bush } from "./bush.js";
import type { LinkCosts } from "./link-costs.js";

/** Halvings of a move that went too far. */
const MOST_CORRECTIONS = 60;

export class Alternatives {
  private count = 0;
  /** Alternative k has one segment from entry `bounds[2k]` to `bounds[2k + 1]`, and the other up to `bounds[2k + 2]`. */
  private bounds: Int32Array = new Int32Array(1024);
  /** By entry: a link, and its slot in the bush. */
  private link: Int32Array = new Int32Array(1024);
  private slot: Int32Array = new Int32Array(1024);
  /** By alternative: its bush's flows. */
  private readonly bushFlow: Float64Array[] = [];
  /** By node: the slot of the link that leads back to the root, and -1 at the root. */
  private readonly mainSlot: Int32Array;
  private readonly secondSegment: Int32Array;

  constructor(nodeCount: number) {
    this.mainSlot = new Int32Array(nodeCount);
    this.secondSegment = new Int32Array(nodeCount);
  }

  clear(): void {
    this.count = 0;
  }

  /**
   * Adds one alternative for each link that merges with a busier one. Both segments run back over the busiest links,
   * where there is most room to move flow either way. Together they span every way to reroute within the bush.
   */
  collect(bush: Bush, usedOnly = false): void {
    const { links, merges, flow, root } = bush;
    if (merges.length === 0) return;
    const { head } = root.graph;
    const { mainSlot } = this;
    mainSlot[root.node] = -1;
    for (let slot = 0, end = merges[merges.length - 1]; slot < end; slot++) mainSlot[head[links[slot]]] = slot;
    for (let merge = 0; merge < merges.length; merge += 2) {
      const first = merges[merge];
      const end = merges[merge + 1];
      let main = first;
      for (let slot = first + 1; slot < end; slot++) if (flow[slot] > flow[main]) main = slot;
      mainSlot[head[links[main]]] = main;
      for (let slot = first; slot < end; slot++)
        if (slot !== main && flow[usedOnly ? slot : main] > 0) this.add(bush, main, slot);
    }
  }

  /** Moves flow within each alternative in turn. Returns the cost that its dearer segments' flow could have saved. */
  sweep(costs: LinkCosts, negligible: number): number {
    const { bounds, link } = this;
    const { cost, slope } = costs;
    let excess = 0;
    for (let k = 0; k < this.count; k++) {
      const start = bounds[2 * k];
      const middle = bounds[2 * k + 1];
      const end = bounds[2 * k + 2];
      let difference = 0;
      for (let at = start; at < middle; at++) difference += cost[link[at]];
      for (let at = middle; at < end; at++) difference -= cost[link[at]];
      if (Math.abs(difference) <= negligible) continue;
      const room = difference > 0 ? this.leastFlow(k, start, middle) : this.leastFlow(k, middle, end);
      if (room <= 0) continue;
      excess += Math.abs(difference) * room;
      let curvature = 0;
      for (let at = start; at < end; at++) curvature += slope[link[at]];
      let vph = Math.sign(difference) * Math.min(room, Math.abs(difference) / curvature);
      // Newton's step goes too far where a slope is about to rise, as on an empty link.
      let left = this.move(k, vph, costs);
      for (let tries = 0; left / difference < -0.5 && Math.abs(left) > negligible && tries < MOST_CORRECTIONS; tries++)
        left = this.move(k, -(vph /= 2), costs);
    }
    return excess;
  }

  /** By alternative: the sum of a value over its first segment, plus `sign` times the sum over its second. */
  sums(value: Float64Array, sign: 1 | -1): Float64Array {
    const { count, bounds, link } = this;
    const sums = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      for (let at = bounds[2 * k]; at < bounds[2 * k + 1]; at++) sums[k] += value[link[at]];
      for (let at = bounds[2 * k + 1]; at < bounds[2 * k + 2]; at++) sums[k] += sign * value[link[at]];
    }
    return sums;
  }

  /** By link: the flow that it loses when each alternative moves so much from its first segment to its second. */
  flowTaken(moves: Float64Array, linkCount: number): Float64Array {
    const taken = new Float64Array(linkCount);
    for (let k = 0; k < this.count; k++) this.take(k, moves[k], taken);
    return taken;
  }

  /** By alternative: how much can move whichever way it goes. */
  roomEitherWay(): Float64Array {
    return new Float64Array(this.count).map((_, k) => this.leastFlow(k, this.bounds[2 * k], this.bounds[2 * k + 2]));
  }

  /** The most that these moves can be multiplied by before a bush's flow on some link is 0. */
  longestStep(moves: Float64Array, linkCount: number): number {
    const { count, bounds, link, slot, bushFlow } = this;
    const taken = new Float64Array(linkCount);
    let longest = Infinity;
    for (let first = 0, k = 0; first < count; first = k) {
      for (; k < count && bushFlow[k] === bushFlow[first]; k++) this.take(k, moves[k], taken);
      for (let at = bounds[2 * first]; at < bounds[2 * k]; at++) {
        if (taken[link[at]] > 0) longest = Math.min(longest, bushFlow[first][slot[at]] / taken[link[at]]);
        taken[link[at]] = 0;
      }
    }
    return longest;
  }

  moveAll(moves: Float64Array, factor: number, costs: LinkCosts): void {
    const { count, bounds, slot, bushFlow } = this;
    for (let k = 0; k < count; k++)
      for (let at = bounds[2 * k]; at < bounds[2 * k + 2]; at++)
        bushFlow[k][slot[at]] -= (at < bounds[2 * k + 1] ? factor : -factor) * moves[k];
    // A flow that the step has emptied is left with a rounding error of either sign.
    for (let k = 0; k < count; k++)
      for (let at = bounds[2 * k]; at < bounds[2 * k + 2]; at++)
        if (bushFlow[k][slot[at]] < 1e-14 * Math.abs(factor * moves[k])) bushFlow[k][slot[at]] = 0;
    this.flowTaken(moves, costs.flow.length).forEach((vph, link) => costs.set(link, costs.flow[link] - factor * vph));
  }

  private take(k: number, vph: number, taken: Float64Array): void {
    const { bounds, link } = this;
    for (let at = bounds[2 * k]; at < bounds[2 * k + 1]; at++) taken[link[at]] += vph;
    for (let at = bounds[2 * k + 1]; at < bounds[2 * k + 2]; at++) taken[link[at]] -= vph;
  }

  private leastFlow(k: number, start: number, end: number): number {
    const flow = this.bushFlow[k];
    let least = Infinity;
    for (let at = start; at < end; at++) if (flow[this.slot[at]] < least) least = flow[this.slot[at]];
    return least;
  }

  /** Moves flow from the first segment to the second. Returns how much dearer the first is then. */
  private move(k: number, vph: number, costs: LinkCosts): number {
    const { bounds, link, slot } = this;
    const flow = this.bushFlow[k];
    const middle = bounds[2 * k + 1];
    let difference = 0;
    for (let at = bounds[2 * k], end = bounds[2 * k + 2]; at < end; at++) {
      const sign = at < middle ? 1 : -1;
      flow[slot[at]] -= sign * vph;
      costs.set(link[at], costs.flow[link[at]] - sign * vph);
      difference += sign * costs.cost[link[at]];
    }
    return difference;
  }

  private add({ links, flow, root }: Bush, first: number, second: number): void {
    const { mainSlot, secondSegment } = this;
    const { tail } = root.graph;
    let entries = this.bounds[2 * this.count];
    this.reserve(entries + 2 * mainSlot.length);
    const { link, slot } = this;
    let secondLength = 0;
    // Slots fall towards the root, so the walk that is further from it goes next, until the two meet.
    slot[entries++] = first;
    secondSegment[secondLength++] = second;
    for (let a = mainSlot[tail[links[first]]], b = mainSlot[tail[links[second]]]; a !== b;)
      if (a > b) a = mainSlot[tail[links[(slot[entries++] = a)]]];
      else b = mainSlot[tail[links[(secondSegment[secondLength++] = b)]]];
    this.bounds[2 * this.count + 1] = entries;
    for (let at = 0; at < secondLength; at++) slot[entries++] = secondSegment[at];
    for (let at = this.bounds[2 * this.count]; at < entries; at++) link[at] = links[slot[at]];
    this.bushFlow[this.count++] = flow;
    this.bounds[2 * this.count] = entries;
  }

  private reserve(entries: number): void {
    if (this.bounds.length < 2 * this.count + 3) this.bounds = grown(this.bounds, 2 * this.bounds.length);
    if (this.link.length >= entries) return;
    this.link = grown(this.link, 2 * entries);
    this.slot = grown(this.slot, 2 * entries);
  }
}

function grown(values: Int32Array, length: number): Int32Array {
  const longer = new Int32Array(length);
  longer.set(values);
  return longer;
}
