// A grid as a tree that grows from its substations: left to right like a one-line diagram, or, when large, in rings.
import { hierarchy, tree } from "d3-hierarchy";
import { boxOf, type Graph, type Place, spread } from "./graph.js";

/** With more buses than this, a tree is too tall to read from left to right. */
const MOST_IN_ROWS = 300;
const ASPECT = 1.9;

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

  const inRows = twigs.length <= MOST_IN_ROWS;
  const layout = tree<Twig>().separation((a, b) => (inRows ? 1 : (a.parent === b.parent ? 1 : 2) / a.depth));
  const root = layout.size([1, 1])(hierarchy(trunk));
  const places: Place[] = [];
  for (const { data, x, y, depth } of root.descendants().slice(1)) {
    const [angle, radius] = [2 * Math.PI * x, (depth - (trunk.children.length === 1 ? 1 : 0)) / root.height / 2];
    places[data.node] = inRows ? [ASPECT * y, -x] : [radius * Math.sin(angle), radius * Math.cos(angle)];
  }
  const [, bottom, , top] = boxOf(places);

  function course(from: number, to: number): Place[] {
    if (parents[from] === to) return course(to, from).reverse();
    const [start, end] = [places[from], places[to]];
    if (parents[to] !== from) return arc(start, end, top === bottom ? 0.3 : 0.15);
    const middle = (start[0] + end[0]) / 2;
    return inRows ? [start, [middle, start[1]], [middle, end[1]], end] : [start, end];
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
