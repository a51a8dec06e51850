// Which nodes of a directed graph can all reach each other (Kosaraju's two passes, without recursion).

export type Arc<Node> = readonly [from: Node, to: Node];

export function neighbours<Node>(arcs: Iterable<Arc<Node>>): Map<Node, Node[]> {
  const next = new Map<Node, Node[]>();
  for (const [from, to] of arcs) {
    const known = next.get(from);
    if (known) known.push(to);
    else next.set(from, [to]);
  }
  return next;
}

/** The nodes that can be reached from `start` and are not yet `seen`, each after all that it leads to. */
export function explore<Node>(start: Node, next: Map<Node, Node[]>, seen: Set<Node>): Node[] {
  if (seen.has(start)) return [];
  seen.add(start);
  const finished: Node[] = [];
  const path = [{ node: start, tried: 0 }];
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const node = next.get(top.node)?.[top.tried++];
    if (node === undefined) {
      finished.push(top.node);
      path.pop();
    } else if (!seen.has(node)) {
      seen.add(node);
      path.push({ node, tried: 0 });
    }
  }
  return finished;
}

/** The largest set of nodes in which there is a route from each to every other. */
export function largestConnectedPart<Node>(arcs: readonly Arc<Node>[]): Set<Node> {
  const [forward, backward] = [neighbours(arcs), neighbours(arcs.map(([from, to]) => [to, from] as const))];
  const [seen, placed] = [new Set<Node>(), new Set<Node>()];
  const order = [...forward.keys()].flatMap((node) => explore(node, forward, seen)).reverse();
  const parts = order.map((node) => explore(node, backward, placed));
  return new Set(parts.reduce((largest, part) => (part.length > largest.length ? part : largest), []));
}
