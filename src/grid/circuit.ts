// A connected part of the grid in per unit. The base is 1 MVA and each bus's `baseKv`, so powers are in MW and Mvar.
// A node is a bus, by its index in the circuit.

export const RADIANS_PER_DEGREE = Math.PI / 180;

/** An ideal ratio `tapRatio ∠ shiftRadians` at `from`, then a π section with half of its shunt at each end. */
export interface CircuitBranch {
  id: string;
  from: number;
  to: number;
  resistance: number;
  reactance: number;
  conductance: number;
  susceptance: number;
  tapRatio: number;
  shiftRadians: number;
  ratingMva: number | undefined;
}

export interface CircuitSubstation {
  id: string;
  node: number;
  voltagePu: number;
  angleRadians: number;
  ratingMva: number | undefined;
}

/** A generator that holds its node at a voltage, with whatever reactive power that takes. */
export interface VoltageHolder {
  id: string;
  node: number;
  voltagePu: number;
}

export interface CircuitNode {
  id: string;
  minVoltagePu: number;
  maxVoltagePu: number;
}

export interface Circuit {
  /** From the substations outward: a node comes after the one that feeds it. */
  nodes: CircuitNode[];
  /** The branch by which each node is reached from a substation; −1 at a substation's own node. */
  feedingBranch: Int32Array;
  /** What each node's shunts draw at 1 pu, without those of the branches. */
  shuntMw: Float64Array;
  shuntMvar: Float64Array;
  branches: CircuitBranch[];
  substations: CircuitSubstation[];
  holders: VoltageHolder[];
}

/** Power injected at each node: generation is positive, load negative. */
export interface Injections {
  activeMw: Float64Array;
  reactiveMvar: Float64Array;
}

export function zeroInjections(nodeCount: number): Injections {
  return { activeMw: new Float64Array(nodeCount), reactiveMvar: new Float64Array(nodeCount) };
}

export function copyInjections({ activeMw, reactiveMvar }: Injections): Injections {
  return { activeMw: activeMw.slice(), reactiveMvar: reactiveMvar.slice() };
}

export function otherEnd(branch: CircuitBranch, node: number): number {
  return node === branch.from ? branch.to : branch.from;
}
