// A primal–dual interior-point method, with Mehrotra's predictor and corrector, for a linear program with some curved
// rows and cones. It sees the curvature that tangents must discover one round at a time, so it takes a few dozen
// sparse factorisations where the simplex method would take as many rounds of thousands of pivots.
// It is trusted with nothing: its point is only where to cut and what to replay, and it may give up.
import type { Column, Expression, Program } from "../lp/program.js";
import { addScaled, type Barrier, Cone, dot, type Inequality } from "./barriers.js";
import { type CurvedPart, NewtonSystem } from "./newton-system.js";

export interface InteriorOptions {
  /** Values to start from. The other columns start as near to zero as the equations allow. */
  start: Map<Column, number>;
  /** The error in the objective at which to stop, given the present point. */
  tolerance(): number;
  /** About how large the objective's changes are. */
  scale: number;
  /** Called once an iteration. It may throw. */
  onIteration(): void;
}

const MOST_ITERATIONS = 100;
/** The share of the way to the boundary that a step may go. */
const STEP_SHARE = Number(process.env.SHARE ?? 0.99);
/** Relative to the barriers' first curvature. They keep the pivots clear of rounding, and are too small to turn a step. */
const PRIMAL_FLOOR = Number(process.env.PF ?? 1e-7);
const DUAL_FLOOR = Number(process.env.DF ?? 1e-8);
/** What a row may be off by at the end, in its own unit. */
const ROW_TOLERANCE = 1e-4;

/**
 * Leaves an optimum in the columns and its prices in the rows, or gives up with undefined. The result is one linear
 * cut, at most zero wherever the curved rows and the cones hold, that can stand in for them without changing the optimum.
 */
export function solveInterior(program: Program, curved: CurvedPart, options: InteriorOptions): Expression | undefined {
  const system = new NewtonSystem(program, curved);
  const { unknowns, equations, inequalities, matrix } = system;
  const x = startingPoint(system, options.start);
  const y = new Float64Array(equations.length);
  system.setColumns(x);
  if (!curved.evaluate()) return undefined;
  system.readTangents();

  const typical = typicalSize(x);
  const sizeOf = ({ form }: Inequality): number =>
    form.indices.reduce((sum, index, at) => sum + Math.abs(form.factors[at] * x[index]), 0);
  const valueOf = ({ form }: Inequality): number => form.constant + dot(form, x);
  let product = (Number(process.env.MU ?? 10) * options.scale) / (inequalities.length + system.cones.length);
  for (const inequality of inequalities) {
    const largest = Math.max(...inequality.form.factors.map(Math.abs));
    inequality.s = Math.max(
      -valueOf(inequality),
      Math.abs(valueOf(inequality)) * 0.5,
      Number(process.env.SF ?? 1) * typical * Math.min(1, largest),
      1e-6,
    );
    inequality.z = product / inequality.s;
  }
  const cones = system.cones.map(({ forms, places }) => Object.assign(new Cone(forms, x, product), { places }));
  const barriers: Barrier[] = [...inequalities, ...cones];
  const total = (primal: number, dual: number): number =>
    barriers.reduce((sum, barrier) => sum + barrier.product(primal, dual), 0);

  const unit = product / typical ** 2;
  const residuals = new Float64Array(unknowns + equations.length);
  const step = new Float64Array(residuals.length);
  for (let iteration = 0, setbacks = 0; iteration < MOST_ITERATIONS; iteration++) {
    options.onIteration();
    let rowError = 0;
    residuals.set(system.costs);
    equations.forEach((form, row) => {
      addScaled(form, y[row], residuals);
      rowError = Math.max(rowError, Math.abs((residuals[unknowns + row] = form.constant + dot(form, x))));
    });
    for (const inequality of inequalities) {
      const value = valueOf(inequality);
      inequality.residual = value + inequality.s;
      rowError = Math.max(rowError, value);
    }
    for (const barrier of barriers) barrier.addGradient(residuals);
    let dualError = 0;
    for (let at = 0; at < unknowns; at++) dualError += Math.abs(residuals[at]) * (Math.abs(x[at]) + typical);
    const gap = total(0, 0);
    const drift = inequalities.reduce((sum, { z, residual }) => sum + z * Math.abs(residual), 0);
    const tolerance = options.tolerance();
    product = gap / barriers.length;
    if (!Number.isFinite(gap + dualError + rowError)) return undefined;
    if (process.env.IPM)
      console.error(
        "   ipm",
        iteration,
        "obj",
        system.costs.reduce((sum, c, at) => sum + c * x[at], 0).toFixed(3),
        "gap",
        gap.toExponential(1),
        "dual",
        dualError.toExponential(1),
        "drift",
        drift.toExponential(1),
        "row",
        rowError.toExponential(1),
        "m",
        barriers.length,
        "tol",
        tolerance.toExponential(1),
      );
    if (gap + dualError + drift <= tolerance && rowError <= ROW_TOLERANCE) {
      system.setPrices(
        y,
        (inequality) =>
          inequality.z * (sizeOf(inequality) + Math.abs(inequality.form.constant) + typical) > 300 * product &&
          inequality.s < 0.003 * (sizeOf(inequality) + Math.abs(inequality.form.constant) + typical),
      );
      const cut = system.weightedTangents();
      cones.forEach(({ z }, cone) => curved.cones[cone].forEach((part, at) => cut.add(part, -z[at])));
      return cut;
    }

    const values = system.reset(PRIMAL_FLOOR * unit, DUAL_FLOOR / unit);
    for (const barrier of barriers) barrier.addCurvature(values);
    system.addBends();
    matrix.factor();
    const direction = (target: number, correct: boolean): [primal: number, dual: number] => {
      for (let at = 0; at < step.length; at++) step[at] = -residuals[at];
      for (const barrier of barriers) barrier.addRightSide(step, target, correct);
      matrix.solve(step, correct);
      let [primal, dual] = [STEP_SHARE, STEP_SHARE];
      for (const barrier of barriers) {
        barrier.recover(step);
        primal = Math.max(primal, barrier.primalPush());
        dual = Math.max(dual, barrier.dualPush());
      }
      if (process.env.SAME) primal = dual = Math.max(primal, dual);
      return [STEP_SHARE / primal, STEP_SHARE / dual];
    };
    const centring = Math.min(1, total(...direction(0, false)) / gap) ** Number(process.env.POW ?? 2);
    // Curved rows are left behind by each step. The products wait for them, or the point would jam against the boundary.
    const least = Math.max(tolerance / 4, Number(process.env.WAIT ?? 0.1) * Math.min(gap * 5, drift + dualError));
    let [primal, dual] = direction(Math.max(centring * gap, least) / barriers.length, true);
    if (process.env.IPM)
      console.error("        step", primal.toFixed(3), dual.toFixed(3), "sigma", centring.toFixed(3));

    const from = x.slice();
    for (;;) {
      for (let at = 0; at < unknowns; at++) x[at] = from[at] + primal * step[at];
      system.setColumns(x);
      if (curved.evaluate()) break;
      if (++setbacks > 12) return undefined;
      [primal, dual] = [primal / 3, Math.min(dual, primal / 3)];
    }
    for (let row = 0; row < y.length; row++) y[row] += dual * step[unknowns + row];
    for (const barrier of barriers) barrier.advance(primal, dual);
    for (const inequality of system.readTangents()) {
      inequality.s = Math.max(Math.abs(valueOf(inequality)), 1);
      inequality.z = product / inequality.s;
      barriers.push(inequality);
    }
  }
  return undefined;
}

function startingPoint(system: NewtonSystem, start: Map<Column, number>): Float64Array {
  const { unknowns, equations, matrix } = system;
  const x = new Float64Array(unknowns);
  const values = system.reset(1, DUAL_FLOOR);
  for (const [column, value] of start) {
    const at = system.unknown(column);
    if (at >= 0) [x[at], values[matrix.place(at, at)]] = [value, 1e12];
  }
  matrix.factor();
  const move = new Float64Array(unknowns + equations.length);
  equations.forEach((form, row) => (move[unknowns + row] = -form.constant - dot(form, x)));
  matrix.solve(move, true);
  return x.map((value, at) => value + move[at]);
}

/** The mean size of the unknowns, without the few that are far larger than the rest. */
function typicalSize(x: Float64Array): number {
  const sizes = x
    .map(Math.abs)
    .filter((size) => size > 1e-9)
    .sort();
  return sizes[Math.floor(0.6 * sizes.length)] ?? 1;
}
