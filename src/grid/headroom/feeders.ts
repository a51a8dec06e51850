// A substation holds its voltage, so a load on one of its feeders leaves the others exactly as they are. Each feeder
// can thus be searched as a smaller island, in which the others are a constant load at the substation.
import { terminalPower } from "../flows.js";
import { buildGraph } from "../graph.js";
import { Island } from "../island.js";
import { type GridState, iterate } from "../solve.js";

/** With one substation, that is node 0 of the island and of each of its feeders. */
const ROOT = 0;

export interface Feeder {
  island: Island;
  /** Its nodes and branches in the whole island. */
  nodes: number[];
  branches: number[];
}

/** An island with several substations, or with a single feeder, stays whole. */
export function splitIntoFeeders(whole: Island): Feeder[] {
  const { nodes, branches, feedingBranch, substations, holders } = whole;
  const { start, other } = buildGraph(nodes.length, whole.equations.ends);
  const feederOf = new Int32Array(nodes.length).fill(-1);
  const parts: { nodes: number[]; branches: number[] }[] = [];
  const nodeIndex = new Int32Array(nodes.length);
  for (let node = 1; node < nodes.length; node++) {
    if (feederOf[node] < 0) {
      const feeder = (feederOf[node] = parts.push({ nodes: [ROOT], branches: [] }) - 1);
      const reached = [node];
      for (const here of reached)
        for (const next of other.subarray(start[here], start[here + 1]))
          if (next !== ROOT && feederOf[next] < 0) {
            feederOf[next] = feeder;
            reached.push(next);
          }
    }
    nodeIndex[node] = parts[feederOf[node]].nodes.push(node) - 1;
  }
  if (substations.length > 1 || parts.length < 2)
    return [{ island: whole, nodes: [...nodes.keys()], branches: [...branches.keys()] }];

  const branchIndex = branches.map(
    ({ from, to }, branch) => parts[feederOf[Math.max(from, to)]].branches.push(branch) - 1,
  );
  return parts.map((part, feeder) => ({
    ...part,
    island: new Island({
      nodes: part.nodes.map((node) => nodes[node]),
      feedingBranch: Int32Array.from(part.nodes, (node) => (node === ROOT ? -1 : branchIndex[feedingBranch[node]])),
      shuntMw: Float64Array.from(part.nodes, (node) => whole.shuntMw[node]),
      shuntMvar: Float64Array.from(part.nodes, (node) => whole.shuntMvar[node]),
      branches: part.branches.map((at) => ({
        ...branches[at],
        from: nodeIndex[branches[at].from],
        to: nodeIndex[branches[at].to],
      })),
      substations,
      holders: holders
        .filter(({ node }) => feederOf[node] === feeder)
        .map((holder) => ({ ...holder, node: nodeIndex[holder.node] })),
    }),
  }));
}

/** The feeder's share of a state of the whole island; undefined where extreme data loses it to rounding. */
export function feederState(whole: GridState, { island, nodes, branches }: Feeder): GridState | undefined {
  if (island === whole.island) return whole;
  const activeMw = Float64Array.from(nodes, (node) => whole.injections.activeMw[node]);
  const reactiveMvar = Float64Array.from(nodes, (node) => whole.injections.reactiveMvar[node]);
  const square = island.substations[0].voltagePu ** 2;
  const supply = terminalPower(whole, { index: 0 });
  activeMw[ROOT] = island.shuntMw[ROOT] * square - supply.active;
  reactiveMvar[ROOT] = island.shuntMvar[ROOT] * square - supply.reactive;
  for (const index of branches)
    for (const end of ["from", "to"] as const) {
      if (whole.island.branches[index][end] !== ROOT) continue;
      const { active, reactive } = terminalPower(whole, { index, end });
      activeMw[ROOT] += active;
      reactiveMvar[ROOT] += reactive;
    }

  const { voltageAt, layout, length } = island.equations;
  const wide = whole.island.equations;
  const x = new Float64Array(length);
  nodes.forEach((node, at) => x.set(whole.x.subarray(wide.voltageAt[node], wide.voltageAt[node] + 2), voltageAt[at]));
  for (const { node, slot } of layout.holders)
    x[2 * slot] = whole.x[2 * wide.layout.holders.find((holder) => holder.node === nodes[node])!.slot];
  return iterate(island, { activeMw, reactiveMvar }, x);
}
