// The grid and the roads as plain graphs, for drawing what has no coordinates.

export type Place = [x: number, y: number];

export interface Graph {
  ids: string[];
  indexOf: Map<string, number>;
  neighbours: number[][];
}

export function buildGraph(ids: string[], edges: { from?: string; to?: string }[]): Graph {
  const indexOf = new Map(ids.map((id, at) => [id, at]));
  const neighbours = ids.map((): number[] => []);
  for (const { from, to } of edges) {
    const [a, b] = [indexOf.get(from!)!, indexOf.get(to!)!];
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  return { ids, indexOf, neighbours };
}

/** Calls `visit` for each node that the starts lead to and that is not yet `seen`, nearest first. */
export function spread(
  { neighbours }: Graph,
  starts: number[],
  visit: (node: number, parent: number) => void,
  seen = new Uint8Array(neighbours.length),
): void {
  const queue = [...starts];
  for (const start of starts) seen[start] = 1;
  for (const parent of queue)
    for (const node of neighbours[parent]) {
      if (seen[node]) continue;
      seen[node] = 1;
      visit(node, parent);
      queue.push(node);
    }
}

export type Box = [west: number, south: number, east: number, north: number];

export function boxOf(places: Iterable<number[]>): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of places) {
    [box[0], box[2]] = [Math.min(box[0], x), Math.max(box[2], x)];
    [box[1], box[3]] = [Math.min(box[1], y), Math.max(box[3], y)];
  }
  return box;
}
