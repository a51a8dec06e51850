// From the many short arcs that draw a street to one chain between each two junctions.

export interface Arc {
  from: number;
  to: number;
}

function arcsAt<A extends Arc>(nodes: number, arcs: readonly A[], end: keyof Arc): A[][] {
  const lists = Array.from({ length: nodes }, (): A[] => []);
  for (const arc of arcs) lists[arc[end]].push(arc);
  return lists;
}

/** True where a driver has no choice: in the middle of a one-way or a two-way street. */
function isBend(entering: Arc[], leaving: Arc[]): boolean {
  if (entering.length !== leaving.length) return false;
  if (leaving.length === 1) return entering[0].from !== leaving[0].to;
  const returns = ({ to }: Arc): boolean => entering.some(({ from }) => from === to);
  return leaving.length === 2 && leaving[0].to !== leaving[1].to && leaving.every(returns);
}

/** Joins the arcs of a strongly connected graph into chains from junction to junction. No chain ends where it starts. */
export function chainsBetweenJunctions<A extends Arc>(nodes: number, arcs: readonly A[]): A[][] {
  const [leaving, entering] = [arcsAt(nodes, arcs, "from"), arcsAt(nodes, arcs, "to")];
  const isJunction = leaving.map((out, node) => out.length > 0 && !isBend(entering[node], out));
  if (arcs.length > 0 && !isJunction.includes(true)) isJunction[arcs[0].from] = true;

  const follow = (first: A): A[] => {
    const chain = [first];
    for (let last = first; !isJunction[last.to]; chain.push(last)) {
      const cameFrom = last.from;
      last = leaving[last.to].find(({ to }) => to !== cameFrom)!;
    }
    return chain;
  };
  const starts = (): A[] => arcs.filter(({ from }) => isJunction[from]);
  for (const first of starts()) {
    const chain = follow(first);
    if (chain[chain.length - 1].to === first.from) isJunction[chain[chain.length >> 1].from] = true;
  }
  return starts().map(follow);
}
