// The unknowns and equations of a circuit's power flow, and their places. A slot is a pair of unknowns together with
// the pair of equations that is solved for it. Slots are numbered in the order of elimination.
//
//   unknown                           equation
//   an ordinary node's voltage        its current balance
//   a tied node's voltage             the voltage across the tie that reaches it
//   that tie's current                the tied node's current balance
//   the current of a tie in a loop    the voltage across it
//   a holder's reactive power         the size of the voltage that it holds
//
// A substation is a tie from an ideal source. With a junction's slots together, from its rim to its root, no pivot
// vanishes, so zero impedance needs neither merged buses nor row exchanges.
import type { Circuit } from "./circuit.js";
import { buildGraph, eliminationOrder } from "./graph.js";
import type { Junction } from "./junctions.js";

/** The resistance that decides how ideal paths in parallel share a current. Its voltage drop is below any tolerance. */
const SHARING_RESISTANCE = 1e-12;

export interface Tie {
  /** The slot of its current, which flows towards its `to` node or out of the substation. */
  slot: number;
  /** The slot of its voltage equation. */
  row: number;
  addedResistance: number;
}

export interface Layout {
  slotCount: number;
  voltageSlot: Int32Array;
  /** The slot of each node's current balance. */
  balanceRow: Int32Array;
  /** By the branch's index. */
  branchTies: Map<number, Tie>;
  substationTies: Tie[];
  holders: { node: number; voltagePu: number; slot: number }[];
}

export function layOut(circuit: Circuit, junctions: Junction[]): Layout {
  const count = circuit.nodes.length;
  const rootOf = new Int32Array(count);
  for (let node = 0; node < count; node++) rootOf[node] = node;
  const junctionAt = new Array<Junction | undefined>(count);
  for (const junction of junctions) {
    junctionAt[junction.root] = junction;
    for (const { node } of junction.members) rootOf[node] = junction.root;
  }
  const ends = new Int32Array(2 * circuit.branches.length);
  circuit.branches.forEach(({ from, to }, index) => {
    ends[2 * index] = rootOf[from];
    ends[2 * index + 1] = rootOf[to];
  });
  const sources = junctions.filter(({ substations }) => substations.length > 0).map(({ root }) => root);

  const layout: Layout = {
    slotCount: 0,
    voltageSlot: new Int32Array(count),
    balanceRow: new Int32Array(count),
    branchTies: new Map(),
    substationTies: [],
    holders: [],
  };
  // A lone source goes last, so that a tree is eliminated towards it. Several that waited would fill the matrix.
  for (const node of eliminationOrder(buildGraph(count, ends), sources.length === 1 ? sources : [])) {
    const junction = junctionAt[node];
    if (junction) placeJunction(layout, circuit, junction);
    else if (rootOf[node] === node) layout.voltageSlot[node] = layout.balanceRow[node] = layout.slotCount++;
  }
  return layout;
}

function placeJunction(layout: Layout, circuit: Circuit, junction: Junction): void {
  const { root, members, chords, substations, holder } = junction;
  const reaching = (node: number, addedResistance: number): Tie => {
    const row = (layout.voltageSlot[node] = layout.slotCount++);
    const slot = (layout.balanceRow[node] = layout.slotCount++);
    return { slot, row, addedResistance };
  };
  const closing = (addedResistance: number): Tie => {
    const slot = layout.slotCount++;
    return { slot, row: slot, addedResistance };
  };

  const inLoops = chords.length > 0 ? SHARING_RESISTANCE : 0;
  for (const { node, branch } of members.toReversed()) layout.branchTies.set(branch, reaching(node, inLoops));

  const ratings = substations.map((index) => circuit.substations[index].ratingMva ?? 0);
  const least = ratings.reduce((a, b) => Math.min(a, b), Infinity);
  substations.forEach((index, at) => {
    const resistance = substations.length === 1 ? 0 : SHARING_RESISTANCE * (least > 0 ? least / ratings[at] : 1);
    layout.substationTies[index] = at === 0 ? reaching(root, resistance) : closing(resistance);
  });
  if (substations.length === 0) layout.voltageSlot[root] = layout.balanceRow[root] = layout.slotCount++;

  for (const branch of chords) layout.branchTies.set(branch, closing(inLoops));
  if (holder) layout.holders.push({ node: holder.node, voltagePu: holder.voltagePu, slot: layout.slotCount++ });
}
