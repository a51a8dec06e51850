// The roads as typed arrays. Nodes and links keep the twin's order.
import type { Link, Roads, Trip } from "../twin/index.js";

/** The open links as a search sees them: along the traffic from an origin, or against it from a destination. */
export interface Graph {
  readonly nodeCount: number;
  /** By link: the end nearer the root of the search, and the end further from it. */
  readonly tail: Int32Array;
  readonly head: Int32Array;
  /** The links that leave node n are `leaving[firstLeaving[n]]` up to `leaving[firstLeaving[n + 1]]`. */
  readonly firstLeaving: Int32Array;
  readonly leaving: Int32Array;
  /** By node: 0 for a zone, which no route passes through. */
  readonly through: Uint8Array;
  /** The links that a route from any root may use: those that leave a node that is not a zone. */
  readonly throughLinks: Int32Array;
}

export interface NodePair {
  origin: number;
  destination: number;
}

export interface RoadNetwork {
  readonly nodeCount: number;
  readonly linkCount: number;
  readonly nodeIds: readonly string[];
  readonly linkIds: readonly string[];
  readonly nodeIndex: ReadonlyMap<string, number>;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly capacityVph: Float64Array;
  readonly freeFlowMinutes: Float64Array;
  readonly lengthKm: Float64Array;
  readonly bprAlpha: Float64Array;
  readonly bprBeta: Float64Array;
  readonly extraCostMinutes: Float64Array;
  readonly hasExtraCosts: boolean;
  readonly blocked: Uint8Array;
  readonly trips: readonly Trip[];
  readonly forward: Graph;
  readonly backward: Graph;
}

function buildGraph(tail: Int32Array, head: Int32Array, open: Int32Array, through: Uint8Array): Graph {
  const nodeCount = through.length;
  const firstLeaving = new Int32Array(nodeCount + 1);
  for (const link of open) firstLeaving[tail[link] + 1]++;
  for (let node = 0; node < nodeCount; node++) firstLeaving[node + 1] += firstLeaving[node];
  const next = firstLeaving.slice();
  const leaving = new Int32Array(open.length);
  for (const link of open) leaving[next[tail[link]]++] = link;
  const throughLinks = leaving.filter((link) => through[tail[link]]);
  return { nodeCount, tail, head, firstLeaving, leaving, through, throughLinks };
}

/** The roads must come from a validated twin. */
export function compileRoads({ nodes, links, trips }: Roads): RoadNetwork {
  const nodeIndex = new Map(nodes.map((node, at) => [node.id, at]));
  const column = (value: (link: Link) => number): Float64Array => Float64Array.from(links, value);
  const from = Int32Array.from(links, (link) => nodeIndex.get(link.from)!);
  const to = Int32Array.from(links, (link) => nodeIndex.get(link.to)!);
  const blocked = Uint8Array.from(links, (link) => Number(link.blocked));
  const through = Uint8Array.from(nodes, (node) => Number(node.throughTraffic));
  const open = Int32Array.from(links.keys()).filter((link) => !blocked[link] && from[link] !== to[link]);
  return {
    nodeCount: nodes.length,
    linkCount: links.length,
    nodeIds: nodes.map((node) => node.id),
    linkIds: links.map((link) => link.id),
    nodeIndex,
    from,
    to,
    capacityVph: column((link) => link.capacityVph),
    freeFlowMinutes: column((link) => link.freeFlowMinutes),
    lengthKm: column((link) => link.lengthKm),
    bprAlpha: column((link) => link.bprAlpha),
    bprBeta: column((link) => link.bprBeta),
    extraCostMinutes: column((link) => link.extraCostMinutes),
    hasExtraCosts: links.some((link) => link.extraCostMinutes > 0),
    blocked,
    trips,
    forward: buildGraph(from, to, open, through),
    backward: buildGraph(to, from, open, through),
  };
}
