// A primal–dual interior-point method, with Mehrotra's predictor and corrector, for a linear program with some curved
// rows and cones. It sees the curvature that tangents must discover one round at a time, so it takes a few dozen
// sparse factorisations where the simplex method would take as many rounds of thousands of pivots.
// It is trusted with nothing: its point only says where to cut and what to replay, and it may give up.
import type { Column, Expression, Program } from "../lp/program.js";
import { addScaled, type Barrier, Cone, dot, type Inequality } from "./barriers.js";
import type { CurvedPart } from "./curved.js";
import { NewtonSystem } from "./newton-system.js";

export interface InteriorOptions {
  /** Values to start from, inside the cones. The other columns start as near to zero as the equations allow. */
  start: Map<Column, number>;
  /** About how much the objective can change. */
  scale: number;
  /** The error in the objective at which to stop, given the present point. */
  tolerance(): number;
  /** How many times that error will do when the last digits are slow to come, as rounding makes them in large programs. */
  leniency: number;
  /** Hears the error before each step. It may throw, and it may solve other programs over the same columns. */
  onIteration(error: number): void;
}

const MOST_ITERATIONS = 80;
/** Iterations without a better point, after which the problem is taken to be infeasible or too far from convex. */
const PATIENCE = 20;
/** Iterations that are spent on the last digits, once the error would do. */
const LAST_DIGITS = 8;
/** The share of the way to the boundary that a step may go. */
const STEP_SHARE = 0.99;
/** Relative to the barriers' first curvature. They keep the pivots clear of rounding, and hardly turn a step. */
const PRIMAL_FLOOR = 1e-7;
const DUAL_FLOOR = 1e-8;
/** What a row may be off by at the end, in its own unit. */
const ROW_TOLERANCE = 1e-4;

export class InteriorPoint {
  /** After a solve: what the objective may be off by. */
  error = Infinity;
  private readonly system: NewtonSystem;
  private readonly x: Float64Array;
  /** The equations' multipliers. */
  private readonly y: Float64Array;
  /** The Lagrangian's gradient, then the equations' errors; and the step, laid out alike. */
  private readonly residuals: Float64Array;
  private step = new Float64Array(0);
  private readonly typical: number;
  private barriers: Barrier[] = [];
  private cones: Cone[] = [];
  /** The mean of slack times multiplier. */
  private product = 0;

  constructor(
    program: Program,
    private readonly curved: CurvedPart,
    private readonly options: InteriorOptions,
  ) {
    this.system = new NewtonSystem(program, curved);
    this.x = startingPoint(this.system, options.start);
    this.y = new Float64Array(this.system.equations.length);
    this.residuals = new Float64Array(this.x.length + this.y.length);

    this.typical = typicalSize(this.x);
  }

  /** True when the columns hold an optimum and the rows its prices. */
  solve(): boolean {
    if (!this.begin()) return false;
    const unit = this.product / this.typical ** 2;
    let best = { error: Infinity, iteration: 0 };
    let nearSince = Infinity;
    for (let iteration = 0; iteration < Math.min(MOST_ITERATIONS, best.iteration + PATIENCE); iteration++) {
      const { gap, lag, rowError } = this.measure();
      const [error, tolerance] = [gap + lag, this.options.tolerance()];
      if (!Number.isFinite(error + rowError)) return false;
      const near = error <= this.options.leniency * tolerance;
      if (near) nearSince = Math.min(nearSince, iteration);
      if (rowError <= ROW_TOLERANCE && (error <= tolerance || (near && iteration >= nearSince + LAST_DIGITS))) {
        this.error = Math.max(error, tolerance);
        this.system.setPrices(this.y, (inequality) => this.binds(inequality));
        return true;
      }
      if (error / tolerance < 0.9 * best.error) best = { error: error / tolerance, iteration };
      this.options.onIteration(rowError < this.typical ? error : Infinity);

      this.factor(unit);
      const centring = Math.min(1, this.totalProduct(...this.direction(0, false)) / gap) ** 2;
      // Each step leaves the curved rows behind. The products wait for them, or the point would jam at the boundary.
      const target = Math.max(centring * gap, tolerance / 4, Math.min(gap / 2, lag / 10));
      if (!this.advance(...this.direction(target / this.barriers.length, true))) return false;
    }
    return false;
  }

  /**
   * The curved rows' tangents and the cones, each times its multiplier, added up. It is at most zero wherever they
   * hold, and at the optimum it can stand in for all of them.
   */
  cut(): Expression {
    const cut = this.system.weightedTangents();
    this.cones.forEach(({ z }, cone) => this.curved.cones[cone].forEach((part, at) => cut.add(part, -z[at])));
    return cut;
  }

  private begin(): boolean {
    const { system, x, typical } = this;
    system.setColumns(x);
    for (let halvings = 0; !this.curved.evaluate(); halvings++) {
      if (halvings === 20) return false;
      x.forEach((value, at) => (x[at] = value / 2));
      system.setColumns(x);
    }
    system.readTangents();
    this.product = (10 * this.options.scale) / (system.inequalities.length + system.cones.length);
    for (const inequality of system.inequalities) {
      const value = this.valueOf(inequality);
      const steepest = inequality.form.factors.reduce((most, factor) => Math.max(most, Math.abs(factor)), 0);
      this.enter(inequality, Math.max(-value, value / 2, typical * Math.min(1, steepest), 1e-6));
    }
    this.cones = system.cones.map(({ forms, places }) => new Cone(forms, places, x, this.product));
    this.barriers = this.barriers.concat(this.cones);
    return true;
  }

  private enter(inequality: Inequality, slack: number): void {
    inequality.s = slack;
    inequality.z = this.product / slack;
    this.barriers.push(inequality);
  }

  /** `lag` is what the objective may be off by because the point is not feasible or the multipliers do not balance. */
  private measure(): { gap: number; lag: number; rowError: number } {
    const { system, residuals, x } = this;
    let [lag, rowError] = [0, 0];
    residuals.set(system.costs);
    system.equations.forEach((form, row) => {
      addScaled(form, this.y[row], residuals);
      residuals[x.length + row] = form.constant + dot(form, x);
      rowError = Math.max(rowError, Math.abs(residuals[x.length + row]));
    });
    for (const inequality of system.inequalities) {
      const value = this.valueOf(inequality);
      inequality.residual = value + inequality.s;
      lag += inequality.z * Math.abs(inequality.residual);
      rowError = Math.max(rowError, value);
    }
    for (const barrier of this.barriers) barrier.addGradient(residuals);
    for (let at = 0; at < x.length; at++) lag += Math.abs(residuals[at]) * (Math.abs(x[at]) + this.typical);
    const gap = this.totalProduct(0, 0);
    this.product = gap / this.barriers.length;
    return { gap, lag, rowError };
  }

  private factor(unit: number): void {
    const { matrix } = this.system;
    const values = matrix.reset(PRIMAL_FLOOR * unit, DUAL_FLOOR / unit);
    for (const barrier of this.barriers) barrier.addCurvature(values);
    matrix.addLongInequalities();
    this.system.addBends();
    matrix.system.factor();
    if (this.step.length !== matrix.size) this.step = new Float64Array(matrix.size);
  }

  /** Newton's step toward products of `target`. Gives how far along it slacks, and multipliers, may go. */
  private direction(target: number, correct: boolean): [primal: number, dual: number] {
    const { step, residuals, barriers } = this;
    for (let at = 0; at < step.length; at++) step[at] = at < residuals.length ? -residuals[at] : 0;
    for (const barrier of barriers) barrier.addRightSide(step, target, correct);
    this.system.matrix.system.solve(step, correct);
    let [primal, dual] = [STEP_SHARE, STEP_SHARE];
    for (const barrier of barriers) {
      barrier.recover(step);
      primal = Math.max(primal, barrier.primalPush());
      dual = Math.max(dual, barrier.dualPush());
    }
    return [STEP_SHARE / primal, STEP_SHARE / dual];
  }

  /** False when even a very short step leads to where the curved rows are not defined. */
  private advance(primal: number, dual: number): boolean {
    const { x, y, step, system } = this;
    const from = x.slice();
    for (;;) {
      for (let at = 0; at < x.length; at++) x[at] = from[at] + primal * step[at];
      system.setColumns(x);
      if (this.curved.evaluate()) break;
      if (!(primal >= 1e-3)) return false;
      [primal, dual] = [primal / 3, Math.min(dual, primal / 3)];
    }
    for (let row = 0; row < y.length; row++) y[row] += dual * step[x.length + row];
    for (const barrier of this.barriers) barrier.advance(primal, dual);
    for (const inequality of system.readTangents())
      this.enter(inequality, Math.max(Math.abs(this.valueOf(inequality)), 1));
    return true;
  }

  /** Inside, every inequality has some slack and some price. One that binds has a slack that shrinks with the error. */
  private binds({ form, s }: Inequality): boolean {
    const size = form.indices.reduce(
      (sum, index, at) => sum + Math.abs(form.factors[at] * this.x[index]),
      Math.abs(form.constant) + this.typical,
    );
    return s < 0.03 * Math.sqrt(this.error / this.options.scale) * size;
  }

  private valueOf({ form }: Inequality): number {
    return form.constant + dot(form, this.x);
  }

  private totalProduct(primal: number, dual: number): number {
    let total = 0;
    for (const barrier of this.barriers) total += barrier.product(primal, dual);
    return total;
  }
}

function startingPoint(system: NewtonSystem, start: Map<Column, number>): Float64Array {
  const { unknowns, equations, matrix } = system;
  const x = new Float64Array(unknowns);
  const values = matrix.reset(1, DUAL_FLOOR);
  for (const [column, value] of start) {
    const at = system.unknown(column);
    if (at >= 0) [x[at], values[matrix.system.place(at, at)]] = [value, 1e12];
  }
  matrix.system.factor();
  const move = new Float64Array(matrix.size);
  equations.forEach((form, row) => (move[unknowns + row] = -form.constant - dot(form, x)));
  matrix.system.solve(move, true);
  return x.map((value, at) => value + move[at]);
}

/** A size of the unknowns that a few very large ones do not sway. */
function typicalSize(x: Float64Array): number {
  const sizes = x
    .map(Math.abs)
    .filter((size) => size > 1e-6)
    .sort();
  return sizes[Math.floor(0.6 * sizes.length)] ?? 1;
}
