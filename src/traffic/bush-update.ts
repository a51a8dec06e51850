// Keeps a bush on the cheapest routes: unused links go, and the links of cheaper routes come in.
//
// A link i → j may come in if U(i) < U(j), where U is the cost of the dearest route within the bush. U never falls
// along the links that are there, so no cycle can form, not even over links that cost nothing.
import type { Bush } from "./bush.js";
import { PathSearch } from "./shortest-paths.js";

const NONE = -1;

export class BushUpdater {
  /** After `survey`, its labels are the least costs over the whole network. */
  readonly search: PathSearch;
  /** By node: U. */
  readonly dearest: Float64Array;
  /** By node: its first slot, the slot of its cheapest link in the bush, and the link to bring in. */
  private readonly firstSlot: Int32Array;
  private readonly cheapestSlot: Int32Array;
  private readonly newLink: Int32Array;
  private readonly placed: Uint8Array;
  private readonly waiting: Int32Array;
  private readonly links: Int32Array;
  private readonly flow: Float64Array;
  private hasUnusedLinks = false;

  constructor(nodeCount: number, linkCount: number) {
    this.search = new PathSearch(nodeCount);
    this.dearest = new Float64Array(nodeCount);
    this.firstSlot = new Int32Array(nodeCount);
    this.cheapestSlot = new Int32Array(nodeCount);
    this.newLink = new Int32Array(nodeCount).fill(NONE);
    this.placed = new Uint8Array(nodeCount);
    this.waiting = new Int32Array(nodeCount);
    this.links = new Int32Array(linkCount);
    this.flow = new Float64Array(linkCount);
  }

  /**
   * Finds the least cost to every node: within the bush, which is quick and nearly right, and then over all links.
   * U leaves out the links that `update` will drop, unless it is asked for `withUnused`.
   */
  survey(bush: Bush, cost: Float64Array, withUnused = false): void {
    const { links, merges, flow, root } = bush;
    const { tail, head } = root.graph;
    const { dearest, firstSlot, cheapestSlot } = this;
    const least = this.search.label.fill(Infinity);
    least[root.node] = dearest[root.node] = 0;
    this.hasUnusedLinks = false;
    let slot = 0;
    for (let merge = 0; ; merge += 2) {
      for (const stop = merge < merges.length ? merges[merge] : links.length; slot < stop; slot++) {
        const link = links[slot];
        const node = head[link];
        least[node] = least[tail[link]] + cost[link];
        dearest[node] = dearest[tail[link]] + cost[link];
        firstSlot[node] = cheapestSlot[node] = slot;
      }
      if (merge === merges.length) break;
      const node = head[links[slot]];
      const end = merges[merge + 1];
      let cheapest = (firstSlot[node] = slot);
      for (let at = slot; at < end; at++) {
        const reached = least[tail[links[at]]] + cost[links[at]];
        if (reached >= least[node]) continue;
        least[node] = reached;
        cheapest = at;
      }
      cheapestSlot[node] = cheapest;
      dearest[node] = 0;
      for (; slot < end; slot++)
        if (flow[slot] > 0 || slot === cheapest || withUnused)
          dearest[node] = Math.max(dearest[node], dearest[tail[links[slot]]] + cost[links[slot]]);
        else this.hasUnusedLinks = true;
    }
    this.search.correct(root.graph, root.node, cost);
  }

  /** Acts on the last `survey`, which must be of this bush. No flow changes. */
  update(bush: Bush): void {
    const { settled, settledCount, via } = this.search;
    const { tail } = bush.root.graph;
    let changed = this.hasUnusedLinks;
    for (let at = 0; at < settledCount; at++) {
      const node = settled[at];
      const link = via[node];
      if (this.keeps(bush, node, link) || this.dearest[tail[link]] >= this.dearest[node]) continue;
      this.newLink[node] = link;
      changed = true;
    }
    if (changed) this.rebuild(bush);
  }

  private keeps({ links, flow, root }: Bush, node: number, link: number): boolean {
    for (let slot = this.firstSlot[node]; slot < links.length && root.graph.head[links[slot]] === node; slot++)
      if (links[slot] === link) return flow[slot] > 0 || slot === this.cheapestSlot[node];
    return false;
  }

  /** Lists the links again in their old order, except that a node waits until the tails of its links are placed. */
  private rebuild(bush: Bush): void {
    const { links: oldLinks, flow: oldFlow, root } = bush;
    const { tail, head } = root.graph;
    const { links, flow, waiting, newLink, firstSlot, cheapestSlot } = this;
    const placed = this.placed.fill(0);
    placed[root.node] = 1;
    let count = 0;
    for (let next = 0; next < oldLinks.length; next++) {
      const link = oldLinks[next];
      const entered = head[link];
      if (placed[entered]) continue;
      const alone = next + 1 === oldLinks.length || head[oldLinks[next + 1]] !== entered;
      if (alone && newLink[entered] === NONE && placed[tail[link]]) {
        links[count] = link;
        flow[count++] = oldFlow[next];
        placed[entered] = 1;
        continue;
      }
      waiting[0] = entered;
      for (let depth = 0; depth >= 0;) {
        const node = waiting[depth];
        const start = count;
        const keptSlot = newLink[node] === NONE ? cheapestSlot[node] : NONE;
        if (keptSlot === NONE) {
          links[count] = newLink[node];
          flow[count++] = 0;
        }
        for (let slot = firstSlot[node]; slot < oldLinks.length && head[oldLinks[slot]] === node; slot++) {
          if (oldFlow[slot] === 0 && slot !== keptSlot) continue;
          links[count] = oldLinks[slot];
          flow[count++] = oldFlow[slot];
        }
        let ready = start;
        while (ready < count && placed[tail[links[ready]]]) ready++;
        if (ready < count) {
          waiting[++depth] = tail[links[ready]];
          count = start;
        } else {
          placed[node] = 1;
          newLink[node] = NONE;
          depth--;
        }
      }
    }
    bush.setLinks(links.slice(0, count));
    bush.flow.set(flow.subarray(0, count));
  }
}
