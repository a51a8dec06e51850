// Groups an island's limits by how the stations and SOPs act on them. The paths from the substations to those
// terminals split into segments at each fork and terminal. A zone is the limits of one kind on one segment and on the
// laterals that hang from it: they move together, so a cut for the worst of them serves for the rest. This is what
// keeps the program from growing with the number of buses.
import { type Island, otherEnd } from "../../grid/index.js";

const KINDS = ["MIN_VOLTAGE", "MAX_VOLTAGE", "BRANCH_RATING", "SUBSTATION_RATING"];

export class Zones {
  /** By node. */
  readonly segmentOf: Int32Array;
  /** By segment: the next one toward the substation; −1 for a substation's own. */
  readonly segmentAbove: number[] = [];
  /** The nodes on the paths, without those of the substations. */
  readonly pathNodes: number[];
  /** By limit. */
  readonly zoneOf: Int32Array;

  constructor({ nodes, branches, feedingBranch, substations, limits }: Island, terminalNodes: number[]) {
    const parent = feedingBranch.map((branch, node) => (branch < 0 ? -1 : otherEnd(branches[branch], node)));
    const isTerminal = new Set(terminalNodes);
    const pathsBelow = new Int32Array(nodes.length);
    const onPath = (node: number): boolean => pathsBelow[node] > 0 || isTerminal.has(node);
    for (let node = nodes.length - 1; node >= 0; node--)
      if (parent[node] >= 0 && onPath(node)) pathsBelow[parent[node]]++;
    this.pathNodes = [...nodes.keys()].filter((node) => parent[node] >= 0 && onPath(node));

    const segmentOf = (this.segmentOf = new Int32Array(nodes.length));
    parent.forEach((above, node) => {
      const starts =
        above < 0 || (onPath(node) && (parent[above] < 0 || pathsBelow[above] > 1 || isTerminal.has(above)));
      segmentOf[node] = starts ? this.segmentAbove.push(above < 0 ? -1 : segmentOf[above]) - 1 : segmentOf[above];
    });
    this.zoneOf = Int32Array.from(limits, ({ kind, index, end }) => {
      const node = end
        ? Math.max(branches[index].from, branches[index].to)
        : kind === "SUBSTATION_RATING"
          ? substations[index].node
          : index;
      return KINDS.length * segmentOf[node] + KINDS.indexOf(kind);
    });
  }

  segmentOfLimit(limit: number): number {
    return Math.floor(this.zoneOf[limit] / KINDS.length);
  }

  /** Among the limits that count, the worst of each zone that is no better off than the zones next to it. */
  worst(excessOf: (limit: number) => number, counts: (limit: number) => boolean): number[] {
    const { zoneOf, segmentAbove } = this;
    const worst = new Int32Array(KINDS.length * segmentAbove.length).fill(-1);
    const amount = new Float64Array(worst.length).fill(-Infinity);
    for (let limit = 0; limit < zoneOf.length; limit++) {
      const excess = excessOf(limit);
      if (!(excess > amount[zoneOf[limit]] && counts(limit))) continue;
      worst[zoneOf[limit]] = limit;
      amount[zoneOf[limit]] = excess;
    }
    amount.forEach((excess, zone) => {
      const above = KINDS.length * segmentAbove[Math.floor(zone / KINDS.length)] + (zone % KINDS.length);
      if (above >= 0) worst[amount[above] < excess ? above : zone] = -1;
    });
    return [...worst].filter((limit) => limit >= 0);
  }
}
