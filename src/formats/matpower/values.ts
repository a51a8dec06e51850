// MATLAB's values, as far as case files need them, and MATPOWER's names for its columns.

/** Row by row. A table keeps the line on which each of its rows was written. */
export class Matrix {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly data: Float64Array,
    readonly lines?: number[],
  ) {}

  at(row: number, column: number): number {
    return this.data[row * this.columns + column];
  }
}

export type Struct = Map<string, Value>;
export type Value = number | string | Matrix | Value[] | Struct;

const numbered = (names: string, first = 1): [string, number][] =>
  names.split(" ").map((name, at) => [name, first + at]);

/** What each of MATPOWER's index functions returns, in order. That is not always the order of the columns. */
export const INDEX_FUNCTIONS = new Map([
  [
    "idx_bus",
    [
      ...numbered("PQ PV REF NONE"),
      ...numbered("BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
    ],
  ],
  [
    "idx_brch",
    [
      ...numbered("F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
      ...numbered("PF QF PT QT MU_SF MU_ST", 14),
      ...numbered("ANGMIN ANGMAX", 12),
      ...numbered("MU_ANGMIN MU_ANGMAX", 20),
    ],
  ],
  [
    "idx_gen",
    [
      ...numbered("GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
      ...numbered("MU_PMAX MU_PMIN MU_QMAX MU_QMIN", 22),
      ...numbered("PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF", 11),
    ],
  ],
  ["idx_cost", [...numbered("PW_LINEAR POLYNOMIAL"), ...numbered("MODEL STARTUP SHUTDOWN NCOST COST")]],
]);

/** Every such name with its number, counted from 1. */
export const COLUMN_NUMBERS = new Map([...INDEX_FUNCTIONS.values()].flat());

export const CONSTANTS = new Map(
  Object.entries({ pi: Math.PI, Inf: Infinity, inf: Infinity, NaN: NaN, nan: NaN, true: 1, false: 0 }),
);

export const FUNCTIONS = new Map(
  (["abs", "acos", "asin", "atan", "ceil", "cos", "exp", "floor", "log", "log10", "sin", "sqrt", "tan"] as const).map(
    (name): [string, (x: number) => number] => [name, Math[name]],
  ),
);
