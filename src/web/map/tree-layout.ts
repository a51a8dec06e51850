// A grid as a tree that grows from its substations, from left to right like a one-line diagram.
import { hierarchy, tree } from "d3-hierarchy";
import { type Graph, type Place, spread } from "./graph.js";

const ASPECT = 2.1;

interface Twig {
  node: number;
  children: Twig[];
}

export interface TreeLayout {
  /** About one unit high. */
  places: Place[];
  /** The course of a branch between two buses. */
  course(from: number, to: number): Place[];
}

export function layOutTree(graph: Graph, sources: number[]): TreeLayout {
  const twigs = graph.ids.map((_, node): Twig => ({ node, children: [] }));
  const parents = new Int32Array(twigs.length).fill(-1);
  const seen = new Uint8Array(twigs.length);
  const trunk: Twig = { node: -1, children: [] };
  const attach = (node: number, parent: number): void => {
    parents[node] = parent;
    twigs[parent].children.push(twigs[node]);
  };
  const grow = (roots: number[]): void => {
    for (const root of roots) trunk.children.push(twigs[root]);
    spread(graph, roots, attach, seen);
  };
  grow([...new Set(sources)]);
  for (const { node } of twigs) if (!seen[node]) grow([node]);

  const layout = tree<Twig>().separation(() => 1);
  const places: Place[] = [];
  for (const { data, x, y } of layout.size([1, ASPECT])(hierarchy(trunk)).descendants().slice(1))
    places[data.node] = [y, -x];

  function course(from: number, to: number): Place[] {
    if (parents[from] === to) return course(to, from).reverse();
    const [start, end] = [places[from], places[to]];
    if (parents[to] !== from) return arc(start, end);
    const middle = (start[0] + end[0]) / 2;
    return [start, [middle, start[1]], [middle, end[1]], end];
  }
  return { places, course };
}

/** A bowed line, so that a tie does not hide among the lines and buses between its ends. */
export function arc([x0, y0]: Place, [x1, y1]: Place, bow = 0.15): Place[] {
  return Array.from({ length: 17 }, (_, at) => {
    const along = at / 16;
    const out = 2 * bow * along * (1 - along);
    return [x0 + (x1 - x0) * along - (y1 - y0) * out, y0 + (y1 - y0) * along + (x1 - x0) * out];
  });
}
