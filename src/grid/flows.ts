// Voltages, currents and powers of a solved island, and how they stand to its limits.
import { BRANCH_STRIDE, type Equations } from "./equations.js";
import type { BranchEnd, Island, Limit } from "./island.js";
import type { GridState } from "./solve.js";

const { sqrt } = Math;

/** Any point x of an island, solved or not. */
export type Point = Pick<GridState, "island" | "x">;

export interface Power {
  active: number;
  reactive: number;
}

/** Where a current is measured: at one end of a branch, flowing into it, or at a substation, flowing out. */
export interface Terminal {
  index: number;
  end?: BranchEnd;
}

export function voltagePu({ island, x }: Point, node: number): number {
  const at = island.equations.voltageAt[node];
  return sqrt(x[at] * x[at] + x[at + 1] * x[at + 1]);
}

/** Writes the currents into a branch to `out`: real and imaginary at `from`, then at `to`. They are linear in x. */
export function branchCurrents(equations: Equations, x: Float64Array, branch: number, out: Float64Array): void {
  const { constants, voltageAt, ends } = equations;
  const c = BRANCH_STRIDE * branch;
  const from = voltageAt[ends[2 * branch]];
  const to = voltageAt[ends[2 * branch + 1]];
  const tie = equations.currentAt[branch];
  const ar = constants[c];
  const ai = constants[c + 1];
  const g = constants[c + 4];
  const b = constants[c + 5];
  const ur = ar * x[from] - ai * x[from + 1];
  const ui = ar * x[from + 1] + ai * x[from];
  const ir = tie < 0 ? constants[c + 2] * (ur - x[to]) - constants[c + 3] * (ui - x[to + 1]) : x[tie];
  const ii = tie < 0 ? constants[c + 2] * (ui - x[to + 1]) + constants[c + 3] * (ur - x[to]) : x[tie + 1];
  const innerRe = ir + g * ur - b * ui;
  const innerIm = ii + g * ui + b * ur;
  out[0] = ar * innerRe + ai * innerIm;
  out[1] = ar * innerIm - ai * innerRe;
  out[2] = g * x[to] - b * x[to + 1] - ir;
  out[3] = g * x[to + 1] + b * x[to] - ii;
}

const currents = new Float64Array(4);

export function terminalNode(island: Island, { index, end }: Terminal): number {
  return end ? island.branches[index][end] : island.substations[index].node;
}

export function terminalCurrent({ island, x }: Point, { index, end }: Terminal): [re: number, im: number] {
  if (!end) {
    const at = 2 * island.equations.layout.substationTies[index].slot;
    return [x[at], x[at + 1]];
  }
  branchCurrents(island.equations, x, index, currents);
  return end === "from" ? [currents[0], currents[1]] : [currents[2], currents[3]];
}

/** MW and Mvar through a terminal. */
export function terminalPower(point: Point, terminal: Terminal): Power {
  const { island, x } = point;
  const at = island.equations.voltageAt[terminalNode(island, terminal)];
  const [re, im] = terminalCurrent(point, terminal);
  return { active: x[at] * re + x[at + 1] * im, reactive: x[at + 1] * re - x[at] * im };
}

/** The two parts whose length a rating bounds: P and Q for a substation, P / |V| and Q / |V| for a branch's end. */
export function ratingComponents(point: Point, limit: Limit): Power {
  const { active, reactive } = terminalPower(point, limit);
  const divisor = limit.end ? voltagePu(point, terminalNode(point.island, limit)) : 1;
  return { active: active / divisor, reactive: reactive / divisor };
}

/** The active power that an island takes from all its substations. */
export function importMw(point: Point): number {
  return point.island.substations.reduce((sum, _, index) => sum + terminalPower(point, { index }).active, 0);
}

export interface LimitReadings {
  /** In the unit of each limit's bound. */
  values: Float64Array;
  /** Positive beyond the bound: in per unit for a voltage, and as a fraction of a rating. */
  excess: Float64Array;
}

/** Reads all of `island.limits`. Pass earlier readings of the same island as `out` to have them overwritten. */
export function readLimits(point: Point, out?: LimitReadings): LimitReadings {
  const { limits, nodes, equations } = point.island;
  out ??= { values: new Float64Array(limits.length), excess: new Float64Array(limits.length) };
  const { values, excess } = out;
  for (let node = 0; node < nodes.length; node++) {
    const voltage = (values[2 * node] = values[2 * node + 1] = voltagePu(point, node));
    excess[2 * node] = limits[2 * node].bound - voltage;
    excess[2 * node + 1] = voltage - limits[2 * node + 1].bound;
  }
  for (let at = 2 * nodes.length; at < limits.length; at++) {
    const limit = limits[at];
    if (limit.end === "from") {
      branchCurrents(equations, point.x, limit.index, currents);
      values[at] = sqrt(currents[0] * currents[0] + currents[1] * currents[1]);
      values[at + 1] = sqrt(currents[2] * currents[2] + currents[3] * currents[3]);
    } else if (!limit.end) {
      const { active, reactive } = terminalPower(point, limit);
      values[at] = sqrt(active * active + reactive * reactive);
    }
    excess[at] = values[at] / limit.bound - 1;
  }
  return out;
}
