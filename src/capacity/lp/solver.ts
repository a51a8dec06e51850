// Hands a program to HiGHS as sparse arrays, with the basis that its columns and rows remember, and writes back the
// solution. One model stays in memory for a whole calculation.
import * as highsPackage from "highs";
import type { Highs, Model, ModelData } from "highs";
import { AT_LOWER, AT_UPPER, BASIC, type Column, type Program } from "./program.js";

/** The package's types describe CommonJS, but it is loaded as a module whose default export is the loader. */
const loadHighs = highsPackage.default as unknown as () => Promise<Highs>;
let runtime: Promise<Highs> | undefined;

/** Thrown out of a calculation when its time limit has passed. */
export class TimeUp extends Error {}

/** HiGHS found neither a solution nor a proof that there is none. */
export class SolverFailure extends Error {}

export interface Branching {
  /** No solution has a lower objective. */
  bound: number;
  /** Whether the columns now hold a solution. */
  found: boolean;
  timedOut: boolean;
}

const OPTIONS = {
  output_flag: false,
  small_matrix_value: 1e-12,
  // Devex. Steepest edge would compute its weights anew for each of the many short solves.
  simplex_dual_edge_weight_strategy: 1,
  ipm_iteration_limit: 300,
};

const RETRIES = [
  ["presolve", "on"],
  ["presolve", "off"],
  ["solver", "ipm"],
];

export class Solver {
  private constructor(
    private readonly highs: Highs,
    private readonly model: Model,
    /** In `performance.now()` time. */
    public deadline: number,
  ) {}

  /** Runs `work` with a solver, and frees its memory afterwards. */
  static async use<Result>(timeLimitSeconds: number | undefined, work: (solver: Solver) => Result): Promise<Result> {
    const deadline = performance.now() + 1000 * (timeLimitSeconds ?? Infinity);
    const highs = await (runtime ??= loadHighs());
    return highs.withModel((model) => {
      model.options.set(OPTIONS);
      return work(new Solver(highs, model, deadline));
    });
  }

  get secondsLeft(): number {
    return (this.deadline - performance.now()) / 1000;
  }

  withoutDeadline<Result>(work: () => Result): Result {
    const { deadline } = this;
    this.deadline = Infinity;
    const result = work();
    this.deadline = deadline;
    return result;
  }

  /** Leaves an optimum in the columns and rows. False when the program is infeasible. */
  solve(program: Program): boolean {
    const { model } = this;
    if (
      !this.optimize(
        program,
        program.rows.some(({ status }) => status !== BASIC),
      )
    )
      return false;
    const { colValue, colDual, rowDual } = model.getSolution();
    const { colStatus, rowStatus } = model.getBasis();
    program.columns.forEach((column, at) => {
      column.value = colValue[at];
      column.reducedCost = colDual[at];
      column.status = colStatus[at];
    });
    program.rows.forEach((row, at) => {
      row.dual = rowDual[at];
      row.status = rowStatus[at];
    });
    return true;
  }

  /** Infinite when the program is infeasible. It is solved afresh, and its columns and rows are left as they are. */
  leastObjective(program: Program): number {
    return this.optimize(program, false) ? this.model.getObjectiveValue() : Infinity;
  }

  /** Branches on the integer columns, from the given values of them, until the gap is closed or the seconds are over. */
  branch(
    program: Program,
    start: Map<Column, number>,
    gap: number,
    seconds: number,
    onBound: (bound: number) => void,
  ): Branching {
    const { model } = this;
    const { modelStatus, solutionStatus, callbackType } = this.highs.constants;
    model.passModel({
      ...toModelData(program),
      integrality: Int32Array.from(program.columns, ({ integer }) => +integer),
    });
    model.options.set({ mip_rel_gap: gap, simplex_iteration_limit: 2 ** 31 - 1 });
    model.setSolution({ indices: [...start.keys()].map(({ index }) => index), values: [...start.values()] });
    const status = this.run(seconds, {
      [callbackType.mipInterrupt]: ({ data }) => void onBound(data.mip_dual_bound ?? -Infinity),
    });
    const timedOut = status === modelStatus.timeLimit;
    if (!timedOut && status !== modelStatus.optimal) return { bound: -Infinity, found: false, timedOut };
    const found = model.info.get("primal_solution_status") === solutionStatus.feasible;
    if (found) model.getSolution().colValue.forEach((value, at) => (program.columns[at].value = value));
    return { bound: Number(model.info.get("mip_dual_bound")), found, timedOut };
  }

  private optimize(program: Program, warm: boolean): boolean {
    const { model } = this;
    const { optimal, empty, infeasible, timeLimit } = this.highs.constants.modelStatus;
    model.passModel(toModelData(program));
    // The simplex method can cycle among cuts that are nearly alike.
    model.options.set("simplex_iteration_limit", 1e4 + 10 * (program.rows.length + program.columns.length));
    if (warm) model.setBasis(basisOf(program));
    let status = this.run(this.secondsLeft);
    // A basis from another program can be nearly singular, and presolve cannot always tell infeasible from unbounded.
    for (const [option, value] of RETRIES) {
      if (status === optimal || status === infeasible || status === timeLimit || status === empty) break;
      model.clearSolver();
      model.options.set(option, value);
      status = this.run(this.secondsLeft);
      model.options.set(option, "choose");
    }
    if (status === timeLimit) throw new TimeUp();
    if (status === optimal || status === empty || status === infeasible) return status !== infeasible;
    throw new SolverFailure(`HiGHS could not solve the linear program (model status ${status}).`);
  }

  private run(seconds: number, callbacks?: Parameters<Model["run"]>[0]): number {
    if (seconds <= 0) throw new TimeUp();
    this.model.zeroAllClocks();
    this.model.options.set("time_limit", Math.min(seconds, 1e9));
    try {
      return this.model.run(callbacks).modelStatus;
    } catch (error) {
      if (!(error instanceof this.highs.errors.HighsError)) throw error;
      return this.highs.constants.modelStatus.solveError;
    }
  }
}

function toModelData({ rows, columns, costs, lowers, uppers, offset }: Program): ModelData {
  const most = rows.reduce((count, { expression }) => count + expression.columns.length, 0);
  const [starts, indices, values] = [new Int32Array(rows.length + 1), new Int32Array(most), new Float64Array(most)];
  const placeOfColumn = new Int32Array(columns.length).fill(-1);
  const [rowLower, rowUpper] = [new Float64Array(rows.length), new Float64Array(rows.length)];
  let count = 0;
  rows.forEach(({ expression, lower, upper }, row) => {
    for (let term = 0; term < expression.columns.length; term++) {
      const { index } = expression.columns[term];
      if (placeOfColumn[index] < starts[row]) indices[(placeOfColumn[index] = count++)] = index;
      values[placeOfColumn[index]] += expression.factors[term];
    }
    starts[row + 1] = count;
    rowLower[row] = lower - expression.constant;
    rowUpper[row] = upper - expression.constant;
  });
  const size = { numRows: rows.length, numCols: columns.length };
  const matrix = {
    format: "csr",
    ...size,
    starts,
    indices: indices.subarray(0, count),
    values: values.subarray(0, count),
  } as const;
  const [colCost, colLower, colUpper] = [costs, lowers, uppers].map((list) => Float64Array.from(list));
  return { ...size, offset, colCost, colLower, colUpper, rowLower, rowUpper, matrix };
}

const FREE_AT_ZERO = 3;

/** HiGHS mends a basis that has too many or too few members, which happens whenever a binding row is left out. */
function basisOf({ rows, columns, lowers, uppers }: Program): { colStatus: Int32Array; rowStatus: Int32Array } {
  const place = (status: number, lower: number, upper: number): number => {
    if (status === BASIC || (status === AT_UPPER && upper < Infinity)) return status;
    return lower > -Infinity ? AT_LOWER : upper < Infinity ? AT_UPPER : FREE_AT_ZERO;
  };
  const [colStatus, rowStatus] = [new Int32Array(columns.length), new Int32Array(rows.length)];
  columns.forEach(({ status }, at) => (colStatus[at] = place(status, lowers[at], uppers[at])));
  rows.forEach(({ status, lower, upper }, at) => (rowStatus[at] = place(status, lower, upper)));
  return { colStatus, rowStatus };
}
