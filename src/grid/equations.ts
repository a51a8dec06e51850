// The AC power flow as F(x) = 0, in rectangular coordinates with current balances. With a = 1 / (tap ∠ shift):
//
//   node     Σ currents into its branches + y_shunt V − conj(S / V) = 0
//   line     I = y (a V_from − V_to), which takes conj(a) I from `from` and brings I to `to`
//   tie      a V_from − V_to − z I = 0, with I an unknown; for a substation, its set voltage stands for a V_from
//   holder   |V|² − V_set² = 0, with its reactive power an unknown
//
// Only the terms in S and the holders are not linear, so the Jacobian is a constant matrix plus one block a node.
// Currents are taken from voltage differences, never from the admittance matrix, which keeps short lines accurate.
// Indices called `at` or `row` are offsets into x or F: twice the slot of layout.ts.
import { BlockLu } from "./block-lu.js";
import type { Circuit, Injections } from "./circuit.js";
import type { Layout } from "./layout.js";

/** Numbers kept for each branch: a, then y for a line or z for a tie, then half of its shunt admittance. */
export const BRANCH_STRIDE = 6;

export class Equations {
  /** The length of x. */
  readonly length: number;
  readonly lu: BlockLu;
  /** Each node's voltage in x, and its balance in F. */
  readonly voltageAt: Int32Array;
  readonly balanceRow: Int32Array;
  /** Each branch's two nodes in turn. */
  readonly ends: Int32Array;
  readonly constants: Float64Array;
  /** Each tie's current in x; −1 for a line. */
  readonly currentAt: Int32Array;
  /** Voltages as the taps and shifts alone make them. */
  readonly flatStart: Float64Array;
  /** The x at which `lu` was last factored, if its owner promised not to change it. */
  factoredAt: Float64Array | undefined;

  private readonly tieRow: Int32Array;
  private readonly shunt: Float64Array;
  private readonly linearPart: Float64Array;
  private readonly nodeBlock: Int32Array;

  constructor(
    readonly circuit: Circuit,
    readonly layout: Layout,
  ) {
    const { nodes, branches } = circuit;
    this.length = 2 * layout.slotCount;
    this.voltageAt = new Int32Array(nodes.length);
    this.balanceRow = new Int32Array(nodes.length);
    this.ends = new Int32Array(2 * branches.length);
    this.constants = new Float64Array(BRANCH_STRIDE * branches.length);
    this.currentAt = new Int32Array(branches.length).fill(-1);
    this.tieRow = new Int32Array(branches.length);
    this.shunt = new Float64Array(2 * nodes.length);
    this.readCircuit();

    this.lu = new BlockLu(layout.slotCount, this.pattern());
    this.nodeBlock = new Int32Array(nodes.length);
    for (let node = 0; node < nodes.length; node++)
      this.nodeBlock[node] = this.lu.place(layout.balanceRow[node], layout.voltageSlot[node]);
    this.linearPart = new Float64Array(this.lu.values.length);
    this.addLinearTerms();
    this.flatStart = this.unloadedVoltages();
  }

  private readCircuit(): void {
    const { circuit, layout, ends, constants, shunt } = this;
    for (let node = 0; node < circuit.nodes.length; node++) {
      this.voltageAt[node] = 2 * layout.voltageSlot[node];
      this.balanceRow[node] = 2 * layout.balanceRow[node];
      shunt[2 * node] = circuit.shuntMw[node];
      shunt[2 * node + 1] = -circuit.shuntMvar[node];
    }
    for (const [index, { slot, row }] of layout.branchTies) {
      this.currentAt[index] = 2 * slot;
      this.tieRow[index] = 2 * row;
    }
    for (let index = 0; index < circuit.branches.length; index++) {
      const { from, to, resistance, reactance, tapRatio, shiftRadians, conductance, susceptance } =
        circuit.branches[index];
      const c = BRANCH_STRIDE * index;
      ends[2 * index] = from;
      ends[2 * index + 1] = to;
      constants[c] = (shiftRadians === 0 ? 1 : Math.cos(shiftRadians)) / tapRatio;
      constants[c + 1] = shiftRadians === 0 ? 0 : -Math.sin(shiftRadians) / tapRatio;
      if (this.currentAt[index] < 0) {
        const square = resistance * resistance + reactance * reactance;
        constants[c + 2] = resistance / square;
        constants[c + 3] = -reactance / square;
      } else {
        constants[c + 2] = resistance + layout.branchTies.get(index)!.addedResistance;
        constants[c + 3] = reactance;
      }
      constants[c + 4] = conductance / 2;
      constants[c + 5] = susceptance / 2;
      for (let part = 0; part < 2; part++) {
        shunt[2 * from + part] += constants[c + 4 + part] / (tapRatio * tapRatio);
        shunt[2 * to + part] += constants[c + 4 + part];
      }
    }
  }

  /** The row and the column, as slots, of every block of the Jacobian that may lie off the diagonal. */
  private pattern(): Int32Array {
    const { ends, layout } = this;
    const { voltageSlot, balanceRow, branchTies, substationTies, holders } = layout;
    const pairs = new Int32Array(2 * ends.length + 12 * branchTies.size + 6 * (substationTies.length + holders.length));
    let count = 0;
    const couple = (row: number, slot: number): void => {
      pairs[count++] = row;
      pairs[count++] = slot;
    };
    const touch = (node: number, row: number, slot: number): void => {
      couple(balanceRow[node], voltageSlot[node]);
      couple(balanceRow[node], slot);
      couple(row, voltageSlot[node]);
    };
    for (let end = 0; end < ends.length; end++)
      if (this.currentAt[end >> 1] < 0) couple(balanceRow[ends[end]], voltageSlot[ends[end ^ 1]]);
    for (const [index, { row, slot }] of branchTies) for (const end of [0, 1]) touch(ends[2 * index + end], row, slot);
    substationTies.forEach(({ row, slot }, index) => touch(this.circuit.substations[index].node, row, slot));
    for (const { node, slot } of holders) touch(node, slot, slot);
    return pairs.subarray(0, count);
  }

  private addLinearTerms(): void {
    const { voltageAt, balanceRow, ends, constants, currentAt, tieRow, shunt } = this;
    for (let node = 0; node < voltageAt.length; node++)
      this.addTerm(balanceRow[node], voltageAt[node], shunt[2 * node], shunt[2 * node + 1]);
    for (let index = 0; index < currentAt.length; index++) {
      const from = ends[2 * index];
      const to = ends[2 * index + 1];
      const ar = constants[BRANCH_STRIDE * index];
      const ai = constants[BRANCH_STRIDE * index + 1];
      const re = constants[BRANCH_STRIDE * index + 2];
      const im = constants[BRANCH_STRIDE * index + 3];
      if (currentAt[index] < 0) {
        this.addTerm(balanceRow[from], voltageAt[from], (ar * ar + ai * ai) * re, (ar * ar + ai * ai) * im);
        this.addTerm(balanceRow[from], voltageAt[to], -(ar * re + ai * im), -(ar * im - ai * re));
        this.addTerm(balanceRow[to], voltageAt[from], -(ar * re - ai * im), -(ar * im + ai * re));
        this.addTerm(balanceRow[to], voltageAt[to], re, im);
      } else {
        this.addTerm(balanceRow[from], currentAt[index], ar, -ai);
        this.addTerm(balanceRow[to], currentAt[index], -1, 0);
        this.addTerm(tieRow[index], voltageAt[from], ar, ai);
        this.addTerm(tieRow[index], voltageAt[to], -1, 0);
        this.addTerm(tieRow[index], currentAt[index], -re, -im);
      }
    }
    this.circuit.substations.forEach(({ node }, index) => {
      const { slot, row, addedResistance } = this.layout.substationTies[index];
      this.addTerm(balanceRow[node], 2 * slot, -1, 0);
      this.addTerm(2 * row, voltageAt[node], -1, 0);
      this.addTerm(2 * row, 2 * slot, -addedResistance, 0);
    });
  }

  /** Adds the term `(re + j im) × x[at]` to `F[row]`. */
  private addTerm(row: number, at: number, re: number, im: number): void {
    const block = this.lu.place(row >> 1, at >> 1);
    this.linearPart[block] += re;
    this.linearPart[block + 1] -= im;
    this.linearPart[block + 2] += im;
    this.linearPart[block + 3] += re;
  }

  private unloadedVoltages(): Float64Array {
    const { voltageAt, ends, constants } = this;
    const { feedingBranch, substations } = this.circuit;
    const x = new Float64Array(this.length);
    for (const { node, voltagePu, angleRadians } of substations)
      x.set([voltagePu * Math.cos(angleRadians), voltagePu * Math.sin(angleRadians)], voltageAt[node]);
    const held = new Float64Array(voltageAt.length);
    for (const { node, voltagePu } of this.layout.holders) held[node] = voltagePu;
    for (let node = 0; node < voltageAt.length; node++) {
      const branch = feedingBranch[node];
      if (branch < 0) continue;
      const isTo = ends[2 * branch + 1] === node;
      const parent = voltageAt[ends[2 * branch + (isTo ? 0 : 1)]];
      const ar = constants[BRANCH_STRIDE * branch];
      const ai = constants[BRANCH_STRIDE * branch + 1] * (isTo ? 1 : -1);
      const e = ar * x[parent] - ai * x[parent + 1];
      const f = ar * x[parent + 1] + ai * x[parent];
      const scale = held[node] > 0 ? held[node] / Math.hypot(e, f) : isTo ? 1 : 1 / (ar * ar + ai * ai);
      x[voltageAt[node]] = scale * e;
      x[voltageAt[node] + 1] = scale * f;
    }
    return x;
  }

  /** Writes F(x) into `out`. */
  residual(x: Float64Array, { activeMw, reactiveMvar }: Injections, out: Float64Array): void {
    const { voltageAt, balanceRow, ends, constants, currentAt, tieRow, shunt, layout } = this;
    for (let node = 0; node < voltageAt.length; node++) {
      const e = x[voltageAt[node]];
      const f = x[voltageAt[node] + 1];
      const inverse = 1 / (e * e + f * f);
      const g = shunt[2 * node] - activeMw[node] * inverse;
      const b = shunt[2 * node + 1] + reactiveMvar[node] * inverse;
      out[balanceRow[node]] = g * e - b * f;
      out[balanceRow[node] + 1] = g * f + b * e;
    }
    for (let index = 0; index < currentAt.length; index++) {
      const from = ends[2 * index];
      const to = ends[2 * index + 1];
      const c = BRANCH_STRIDE * index;
      const ar = constants[c];
      const ai = constants[c + 1];
      const e = x[voltageAt[from]];
      const f = x[voltageAt[from] + 1];
      const dr = ar * e - ai * f - x[voltageAt[to]];
      const di = ar * f + ai * e - x[voltageAt[to] + 1];
      let ir: number, ii: number;
      if (currentAt[index] < 0) {
        ir = constants[c + 2] * dr - constants[c + 3] * di;
        ii = constants[c + 2] * di + constants[c + 3] * dr;
      } else {
        ir = x[currentAt[index]];
        ii = x[currentAt[index] + 1];
        out[tieRow[index]] = dr - (constants[c + 2] * ir - constants[c + 3] * ii);
        out[tieRow[index] + 1] = di - (constants[c + 2] * ii + constants[c + 3] * ir);
      }
      out[balanceRow[from]] += ar * ir + ai * ii;
      out[balanceRow[from] + 1] += ar * ii - ai * ir;
      out[balanceRow[to]] -= ir;
      out[balanceRow[to] + 1] -= ii;
    }
    for (let index = 0; index < layout.substationTies.length; index++) {
      const { slot, row, addedResistance } = layout.substationTies[index];
      const { node } = this.circuit.substations[index];
      for (let part = 0; part < 2; part++) {
        const at = voltageAt[node] + part;
        out[balanceRow[node] + part] -= x[2 * slot + part];
        out[2 * row + part] = this.flatStart[at] - x[at] - addedResistance * x[2 * slot + part];
      }
    }
    for (const { node, voltagePu, slot } of layout.holders) {
      const e = x[voltageAt[node]];
      const f = x[voltageAt[node] + 1];
      const b = x[2 * slot] / (e * e + f * f);
      out[balanceRow[node]] -= b * f;
      out[balanceRow[node] + 1] += b * e;
      out[2 * slot] = e * e + f * f - voltagePu * voltagePu;
      out[2 * slot + 1] = 0;
    }
  }

  /** Factors the Jacobian at x into `lu`, and returns its number of negative pivots. */
  factor(x: Float64Array, { activeMw, reactiveMvar }: Injections): number {
    const { lu, voltageAt, layout } = this;
    const { values } = lu;
    values.set(this.linearPart);
    for (let node = 0; node < voltageAt.length; node++) this.addPower(x, node, activeMw[node], reactiveMvar[node]);
    for (const { node, slot } of layout.holders) {
      const e = x[voltageAt[node]];
      const f = x[voltageAt[node] + 1];
      this.addPower(x, node, 0, x[2 * slot]);
      const byPower = lu.place(layout.balanceRow[node], slot);
      values[byPower] = -f / (e * e + f * f);
      values[byPower + 2] = e / (e * e + f * f);
      const byVoltage = lu.place(slot, layout.voltageSlot[node]);
      values[byVoltage] = 2 * e;
      values[byVoltage + 1] = 2 * f;
      // The slot's second unknown is idle.
      values[lu.place(slot, slot) + 3] = 1;
    }
    this.factoredAt = undefined;
    return lu.factor();
  }

  /** The derivative of −conj(S / V) is conj(S / V²) times the conjugate of the change in V. */
  private addPower(x: Float64Array, node: number, p: number, q: number): void {
    const { values } = this.lu;
    const e = x[this.voltageAt[node]];
    const f = x[this.voltageAt[node] + 1];
    const square = e * e + f * f;
    const scale = 1 / (square * square);
    const re = (p * (e * e - f * f) + q * 2 * e * f) * scale;
    const im = (p * 2 * e * f - q * (e * e - f * f)) * scale;
    const block = this.nodeBlock[node];
    values[block] += re;
    values[block + 1] += im;
    values[block + 2] += im;
    values[block + 3] -= re;
  }
}
