// A better start for grids with wide angles, as between generators that hold their voltage. Current balances converge
// quickly on feeders but wander there, so this takes Newton's steps on power balances in polar coordinates instead.
// The Jacobian of conj(V) F is that of F with the power that flows at each node in the place of the power specified.
import { copyInjections, type Injections } from "./circuit.js";
import type { Equations } from "./equations.js";
import type { Island } from "./island.js";

const MAX_ITERATIONS = 20;
const CLOSE_ENOUGH = 1e-3;
const LONGEST_MAGNITUDE_STEP = 0.2;

/** An x near the solution, or undefined. */
export function polarStart({ equations }: Island, injections: Injections): Float64Array | undefined {
  const { voltageAt } = equations;
  const x = equations.flatStart.slice();
  const step = new Float64Array(x.length);
  for (let count = 0; count < MAX_ITERATIONS; count++) {
    factorWithPowerFlowing(equations, x, injections, step);
    equations.lu.solve(step);

    const before = x.slice();
    step.forEach((change, at) => (x[at] -= change));
    let longest = 0;
    for (const at of voltageAt) {
      const [e, f] = [before[at], before[at + 1]];
      const growth = -(e * step[at] + f * step[at + 1]) / (e * e + f * f);
      const turn = -(e * step[at + 1] - f * step[at]) / (e * e + f * f);
      const scale = 1 + Math.max(-LONGEST_MAGNITUDE_STEP, Math.min(LONGEST_MAGNITUDE_STEP, growth));
      x[at] = scale * (e * Math.cos(turn) - f * Math.sin(turn));
      x[at + 1] = scale * (e * Math.sin(turn) + f * Math.cos(turn));
      longest = Math.max(longest, Math.hypot(growth, turn));
    }
    if (!(longest >= CLOSE_ENOUGH)) return Number.isNaN(longest) ? undefined : x;
  }
  return undefined;
}

/** Factors the Jacobian as if x were a solution, and counts its negative pivots. Leaves F(x) in `residual`. */
export function factorWithPowerFlowing(
  equations: Equations,
  x: Float64Array,
  injections: Injections,
  residual: Float64Array,
): number {
  equations.residual(x, injections, residual);
  const flowing = copyInjections(injections);
  equations.voltageAt.forEach((at, node) => {
    const row = equations.balanceRow[node];
    flowing.activeMw[node] += x[at] * residual[row] + x[at + 1] * residual[row + 1];
    flowing.reactiveMvar[node] += x[at + 1] * residual[row] - x[at] * residual[row + 1];
  });
  return equations.factor(x, flowing);
}
