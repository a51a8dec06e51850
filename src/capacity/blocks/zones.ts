// Groups an island's limits by how the stations and SOPs act on them. The paths from the substations to those
// terminals split into segments at each fork and terminal. A zone is the limits of one kind on one segment and on the
// laterals that hang from it: they move together, so a cut for the worst of them serves for the rest. This is what
// keeps the program from growing with the number of buses.
import { type Island, otherEnd } from "../../grid/index.js";

export interface Zones {
  count: number;
  /** By limit. */
  zoneOf: Int32Array;
  /** The zone of the same kind one segment nearer the substation; −1 where there is none. */
  upstream: Int32Array;
}

const KINDS = ["MIN_VOLTAGE", "MAX_VOLTAGE", "BRANCH_RATING", "SUBSTATION_RATING"];

export function findZones(
  { nodes, branches, feedingBranch, substations, limits }: Island,
  terminalNodes: number[],
): Zones {
  const parent = feedingBranch.map((branch, node) => (branch < 0 ? -1 : otherEnd(branches[branch], node)));
  const isTerminal = new Set(terminalNodes);
  const pathsBelow = new Int32Array(nodes.length);
  const onPath = (node: number): boolean => pathsBelow[node] > 0 || isTerminal.has(node);
  for (let node = nodes.length - 1; node >= 0; node--)
    if (parent[node] >= 0 && onPath(node)) pathsBelow[parent[node]]++;

  const segmentOf = new Int32Array(nodes.length);
  const segmentAbove: number[] = [];
  parent.forEach((above, node) => {
    const starts = above < 0 || (onPath(node) && (parent[above] < 0 || pathsBelow[above] > 1 || isTerminal.has(above)));
    segmentOf[node] = starts ? segmentAbove.push(above < 0 ? -1 : segmentOf[above]) - 1 : segmentOf[above];
  });

  const zoneOf = Int32Array.from(limits, ({ kind, index, end }) => {
    const node = end
      ? Math.max(branches[index].from, branches[index].to)
      : kind === "SUBSTATION_RATING"
        ? substations[index].node
        : index;
    return KINDS.length * segmentOf[node] + KINDS.indexOf(kind);
  });
  const upstream = Int32Array.from(
    segmentAbove.flatMap((above) => KINDS.map((_, kind) => (above < 0 ? -1 : KINDS.length * above + kind))),
  );
  return { count: upstream.length, zoneOf, upstream };
}
