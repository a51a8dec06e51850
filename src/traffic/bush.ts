// A bush: the links that one root's trips may use, without cycles, and the flow of those trips on each.
import type { Root } from "./demand.js";
import type { PathSearch } from "./shortest-paths.js";

/** A bush without its demand: its links, and the flows on those that enter a node together with others. */
export interface SavedBush {
  readonly links: Int32Array;
  readonly mergingFlow: Float64Array;
}

export class Bush {
  /**
   * Every node that the root reaches has a link that enters it. Those that enter one node are neighbours here, and
   * come before any that leave it. A link's place in this list is its slot. The list is replaced, never changed.
   */
  links: Int32Array = new Int32Array(0);
  /** For each node that several links enter: the first of their slots, and the one after the last. */
  merges: Int32Array = new Int32Array(0);
  /** By slot. It may be longer than `links`. */
  flow: Float64Array = new Float64Array(0);

  constructor(readonly root: Root) {}

  /** Starts again from the tree of cheapest routes, with no flow. */
  plant(search: PathSearch, cost: Float64Array): void {
    search.run(this.root.graph, this.root.node, cost);
    this.setLinks(search.settled.slice(1, search.settledCount).map((node) => search.via[node]));
    this.flow.fill(0);
  }

  /** The caller fills in the flows. */
  setLinks(links: Int32Array): void {
    const { head } = this.root.graph;
    const merges: number[] = [];
    for (let slot = 1; slot < links.length; slot++) {
      if (head[links[slot]] !== head[links[slot - 1]]) continue;
      if (merges[merges.length - 1] === slot) merges[merges.length - 1]++;
      else merges.push(slot - 1, slot + 1);
    }
    this.links = links;
    this.merges = new Int32Array(merges);
    if (this.flow.length < links.length) this.flow = new Float64Array(links.length + (links.length >> 3));
  }

  /**
   * Sends each pair's load to its end, in the present proportions wherever links merge, and adds the flows to
   * `linkFlow`. `passing` is work space by node, all zero before and after.
   */
  load(loadVph: Float64Array, end: Int32Array, passing: Float64Array, linkFlow: Float64Array): void {
    const { links, merges, flow, root } = this;
    const { tail, head } = root.graph;
    for (let pair = root.firstPair; pair < root.endPair; pair++) passing[end[pair]] = loadVph[pair];
    let slot = links.length - 1;
    for (let merge = merges.length - 2; ; merge -= 2) {
      for (const stop = merge < 0 ? 0 : merges[merge + 1]; slot >= stop; slot--) {
        const link = links[slot];
        const vph = passing[head[link]];
        passing[head[link]] = 0;
        flow[slot] = vph;
        linkFlow[link] += vph;
        passing[tail[link]] += vph;
      }
      if (merge < 0) break;
      const first = merges[merge];
      const node = head[links[first]];
      let before = 0;
      for (let at = first; at <= slot; at++) before += flow[at];
      if (before === 0) before = flow[first] = 1;
      for (; slot >= first; slot--) {
        const vph = (flow[slot] / before) * passing[node];
        flow[slot] = vph;
        linkFlow[links[slot]] += vph;
        passing[tail[links[slot]]] += vph;
      }
      passing[node] = 0;
    }
    passing[root.node] = 0;
  }

  /** Sets `mean`, by node, to the sum of `value` along the routes that lead there, averaged by their flows. */
  average(value: Float64Array, mean: Float64Array): void {
    const { links, merges, flow, root } = this;
    const { tail, head } = root.graph;
    mean[root.node] = 0;
    let slot = 0;
    for (let merge = 0; ; merge += 2) {
      for (const stop = merge < merges.length ? merges[merge] : links.length; slot < stop; slot++)
        mean[head[links[slot]]] = mean[tail[links[slot]]] + value[links[slot]];
      if (merge === merges.length) break;
      const first = links[slot];
      let [sum, vph] = [0, 0];
      for (; slot < merges[merge + 1]; slot++) {
        sum += flow[slot] * (mean[tail[links[slot]]] + value[links[slot]]);
        vph += flow[slot];
      }
      mean[head[first]] = vph > 0 ? sum / vph : mean[tail[first]] + value[first];
    }
  }

  save(): SavedBush {
    const { links, merges, flow } = this;
    const mergingFlow: number[] = [];
    for (let merge = 0; merge < merges.length; merge += 2)
      for (let slot = merges[merge]; slot < merges[merge + 1]; slot++) mergingFlow.push(flow[slot]);
    return { links, mergingFlow: new Float64Array(mergingFlow) };
  }

  /** The other flows follow from the next `load`. */
  restore({ links, mergingFlow }: SavedBush): void {
    if (links !== this.links) this.setLinks(links);
    const { merges, flow } = this;
    for (let merge = 0, at = 0; merge < merges.length; merge += 2)
      for (let slot = merges[merge]; slot < merges[merge + 1]; slot++) flow[slot] = mergingFlow[at++];
  }
}
