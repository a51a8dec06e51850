// A fill-reducing order for a symmetric matrix, by approximate minimum fill on the quotient graph: an eliminated node
// becomes an element that stands for the clique of its neighbours, and absorbs the elements that it touched.

export interface OrderHints {
  /** Nodes from this one on are poor pivots until a neighbour has been eliminated, so they wait for that. */
  firstWeak: number;
  /** Nodes without which the graph falls into parts. They wait until the parts are done. */
  separators: Set<number>;
}

/** The nodes in the order in which to eliminate them. `neighbours` has each edge from both ends, and is used up. */
export function minimumFillOrder(neighbours: number[][], { firstWeak, separators }: OrderHints): Int32Array {
  const count = neighbours.length;
  const order = new Int32Array(count);
  const gone = new Uint8Array(count);
  // A node that touches most others, as the size of the fleet does, would be visited at every step. It goes last.
  let last = count;
  for (let node = 0; node < count; node++)
    if (neighbours[node].length > 40 + 4 * Math.sqrt(count)) gone[(order[--last] = node)] = 1;

  const elementsOf: number[][] = neighbours.map(() => []);
  const members: (number[] | undefined)[] = new Array(count);
  const queue = new ScoreQueue(2 * count + 1);
  const put = (node: number, score: number): void => queue.put(node, separators.has(node) ? count + score : score);
  for (let node = count - 1; node >= 0; node--)
    if (!gone[node]) put(node, node < firstWeak ? neighbours[node].length : count - 1);
  const inClique = new Int32Array(count).fill(-1);
  const counted = new Int32Array(count).fill(-1);
  /** For an element, how many of its members are outside the newest clique. */
  const outside = new Int32Array(count);

  for (let step = 0; step < last; step++) {
    const pivot = (order[step] = queue.take());
    gone[pivot] = 1;
    const clique: number[] = [];
    const gather = (nodes: number[] = []): void => {
      for (const node of nodes) {
        if (gone[node] || inClique[node] === step) continue;
        inClique[node] = step;
        clique.push(node);
      }
    };
    gather(neighbours[pivot]);
    for (const element of elementsOf[pivot]) {
      gather(members[element]);
      members[element] = undefined;
    }

    for (const node of clique)
      for (const element of elementsOf[node]) {
        if (counted[element] !== step) outside[element] = members[element]?.length ?? 0;
        counted[element] = step;
        outside[element]--;
      }
    for (const node of clique) {
      const [elements, others] = [elementsOf[node], neighbours[node]];
      let degree = clique.length - 1;
      let kept = 0;
      for (const element of elements) {
        if (outside[element] <= 0) continue;
        degree += outside[element];
        elements[kept++] = element;
      }
      elements[kept] = pivot;
      elements.length = kept + 1;
      kept = 0;
      for (const other of others) if (!gone[other] && inClique[other] !== step) others[kept++] = other;
      others.length = kept;
      // What counts is the fill that eliminating the node would add, and the newest clique is filled already.
      const reach = Math.min(degree + kept, last - step - 1);
      put(node, Math.round(Math.sqrt(Math.max(0, reach ** 2 - (clique.length - 1) ** 2))));
    }
    members[pivot] = clique;
  }
  return order;
}

/** Nodes by score, as a doubly linked list for each score. */
class ScoreQueue {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly score: Int32Array;
  private least = 0;

  constructor(count: number) {
    [this.first, this.next, this.previous, this.score] = [0, 1, 2, 3].map(() => new Int32Array(count + 1).fill(-1));
  }

  put(node: number, score: number): void {
    if (this.score[node] >= 0) this.remove(node);
    this.score[node] = score;
    this.previous[node] = -1;
    this.next[node] = this.first[score];
    if (this.first[score] >= 0) this.previous[this.first[score]] = node;
    this.first[score] = node;
    this.least = Math.min(this.least, score);
  }

  take(): number {
    while (this.first[this.least] < 0) this.least++;
    const node = this.first[this.least];
    this.remove(node);
    return node;
  }

  private remove(node: number): void {
    const [before, after] = [this.previous[node], this.next[node]];
    if (before >= 0) this.next[before] = after;
    else this.first[this.score[node]] = after;
    if (after >= 0) this.previous[after] = before;
  }
}
