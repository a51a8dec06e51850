// An undirected graph on typed arrays, and the order in which to eliminate its vertices.
import { InputError } from "../twin/index.js";

/** Block updates in one factorisation. The European transmission grid needs under a hundredth of this. */
const MAX_UPDATES = 5e7;

export function checkUpdates(updates: number): void {
  if (updates <= MAX_UPDATES) return;
  const fault = "The grid has far more loops than a real one, beyond what its power flow can hold in memory.";
  const cure = "Check the branches' ends and impedances, and open those that are normally open.";
  throw new InputError([{ code: "TOO_LARGE", path: "grid.branches", fault, cure }]);
}

/** The edges at vertex `v` are `edge[start[v]]` up to `edge[start[v + 1]]`, and lead to the same range of `other`. */
export interface Graph {
  start: Int32Array;
  edge: Int32Array;
  other: Int32Array;
}

/** `ends` holds the two vertices of each edge in turn. An edge whose ends are equal is left out. */
export function buildGraph(vertexCount: number, ends: Int32Array): Graph {
  const start = new Int32Array(vertexCount + 1);
  for (let at = 0; at < ends.length; at++) if (ends[at] !== ends[at ^ 1]) start[ends[at]]++;
  for (let vertex = 0; vertex < vertexCount; vertex++) start[vertex + 1] += start[vertex];
  const edge = new Int32Array(start[vertexCount]);
  const other = new Int32Array(edge.length);
  for (let at = ends.length - 1; at >= 0; at--) {
    if (ends[at] === ends[at ^ 1]) continue;
    const place = --start[ends[at]];
    edge[place] = at >> 1;
    other[place] = ends[at ^ 1];
  }
  return { start, edge, other };
}

/** A fill-reducing order: leaves first, which is all that a tree needs, then least degree, then the `last` vertices. */
export function eliminationOrder({ start, other }: Graph, last: readonly number[]): number[] {
  const count = start.length - 1;
  const order: number[] = [];
  const placed = new Uint8Array(count);
  const degree = new Int32Array(count);
  for (const vertex of last) placed[vertex] = 1;
  for (let vertex = 0; vertex < count; vertex++) degree[vertex] = start[vertex + 1] - start[vertex];
  for (let first = count - 1; first >= 0; first--)
    for (let leaf = first; leaf >= 0 && !placed[leaf] && degree[leaf] <= 1;) {
      const vertex = leaf;
      placed[vertex] = 1;
      order.push(vertex);
      leaf = -1;
      for (let at = start[vertex]; at < start[vertex + 1]; at++)
        if (!placed[other[at]] && --degree[other[at]] <= 1 && other[at] > first) leaf = other[at];
    }

  const core = new Map<number, Set<number>>();
  for (let vertex = 0; vertex < count; vertex++)
    if (!placed[vertex])
      core.set(vertex, new Set(other.subarray(start[vertex], start[vertex + 1]).filter((next) => !placed[next])));
  return order.concat(leastDegreeOrder(core), last);
}

/** Consumes `neighbours`. A vertex is filed again whenever its degree changes, and stale entries are passed over. */
function leastDegreeOrder(neighbours: Map<number, Set<number>>): number[] {
  const order: number[] = [];
  const byDegree: (number[] | undefined)[] = [];
  let [least, updates] = [0, 0];
  const file = (vertex: number, degree: number): void => {
    (byDegree[degree] ??= []).push(vertex);
    least = Math.min(least, degree);
  };
  for (const [vertex, around] of neighbours) file(vertex, around.size);
  while (neighbours.size > 0) {
    const vertex = byDegree[least]?.pop();
    if (vertex === undefined) {
      least++;
      continue;
    }
    const around = neighbours.get(vertex);
    if (around?.size !== least) continue;
    checkUpdates((updates += least * least));
    neighbours.delete(vertex);
    order.push(vertex);
    for (const next of around) {
      const theirs = neighbours.get(next)!;
      theirs.delete(vertex);
      for (const joined of around) if (joined !== next) theirs.add(joined);
      file(next, theirs.size);
    }
  }
  return order;
}
