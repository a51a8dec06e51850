// A circuit made ready to solve, with the limits that it must keep.
import type { Circuit, CircuitBranch, CircuitNode, CircuitSubstation, VoltageHolder } from "./circuit.js";
import { Equations } from "./equations.js";
import { findJunctions, type Junction } from "./junctions.js";
import { layOut } from "./layout.js";
import type { GridLimitKind } from "./results.js";

export type BranchEnd = "from" | "to";

export interface Limit {
  kind: Exclude<GridLimitKind, "VOLTAGE_COLLAPSE">;
  /** The id of the bus, branch or substation. */
  element: string;
  /** Per unit for a voltage, MVA for a substation, and MVA at nominal voltage for a branch's current. */
  bound: number;
  /** The element's place in the island's `nodes`, `branches` or `substations`. */
  index: number;
  end?: BranchEnd;
}

/** A part of the grid that is electrically independent of the rest. */
export class Island implements Circuit {
  readonly nodes: CircuitNode[];
  readonly feedingBranch: Int32Array;
  readonly shuntMw: Float64Array;
  readonly shuntMvar: Float64Array;
  readonly branches: CircuitBranch[];
  readonly substations: CircuitSubstation[];
  /** Only those that take effect: one a junction, and none where a substation sets the voltage. */
  readonly holders: VoltageHolder[];
  readonly junctions: Junction[];
  readonly warnings: string[];
  readonly equations: Equations;
  private knownLimits: Limit[] | undefined;

  constructor(circuit: Circuit) {
    const { junctions, warnings } = findJunctions(circuit);
    this.nodes = circuit.nodes;
    this.feedingBranch = circuit.feedingBranch;
    this.shuntMw = circuit.shuntMw;
    this.shuntMvar = circuit.shuntMvar;
    this.branches = circuit.branches;
    this.substations = circuit.substations;
    this.holders = junctions.flatMap(({ holder }) => holder ?? []);
    this.junctions = junctions;
    this.warnings = warnings;
    this.equations = new Equations(circuit, layOut(circuit, junctions));
  }

  /** True without loops, and without a path between two substations. */
  get radial(): boolean {
    return this.substations.length === 1 && this.branches.length === this.nodes.length - 1;
  }

  /** Node n's least and greatest voltage at 2n and 2n + 1, then both ends of rated branches, then rated substations. */
  get limits(): Limit[] {
    return (this.knownLimits ??= listLimits(this));
  }
}

function listLimits({ nodes, branches, substations }: Circuit): Limit[] {
  const limits: Limit[] = [];
  const add = (kind: Limit["kind"], element: string, bound: number | undefined, index: number, end?: BranchEnd): void =>
    void (bound !== undefined && limits.push({ kind, element, bound, index, end }));
  nodes.forEach(({ id, minVoltagePu, maxVoltagePu }, index) => {
    add("MIN_VOLTAGE", id, minVoltagePu, index);
    add("MAX_VOLTAGE", id, maxVoltagePu, index);
  });
  branches.forEach(({ id, ratingMva }, index) => {
    add("BRANCH_RATING", id, ratingMva, index, "from");
    add("BRANCH_RATING", id, ratingMva, index, "to");
  });
  substations.forEach(({ id, ratingMva }, index) => add("SUBSTATION_RATING", id, ratingMva, index));
  return limits;
}
