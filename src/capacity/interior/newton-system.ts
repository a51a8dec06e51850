// A program with curved rows and cones, laid out for the interior-point method. The unknowns are the columns that are
// not fixed. The matrix has a node for each of them and for each equation:
//   [ H  Aᵀ ] [ dx ]     H: the curvature of the rows and of all the barriers
//   [ A  −δ ] [ dy ]     A: the equations. A long inequality becomes one, with a slack, so that it does not fill H.
import {
  AT_LOWER,
  AT_UPPER,
  BASIC,
  type Column,
  type Expression,
  linear,
  type Program,
  type Row,
} from "../lp/program.js";
import { addOuter, type Affine, Inequality } from "./barriers.js";
import { SymmetricSystem } from "./ldl.js";

/** A smooth convex g(x) ≤ 0, at the columns' present values. */
export interface CurvedRow {
  tangent: Expression;
  /** Its Hessian, or one near it, as a sum of `weight × direction directionᵀ`. */
  bends: { weight: number; direction: Expression }[];
  dual: number;
}

/** Curved rows over the same few columns. Rows may be added as the point moves. */
export interface Patch {
  columns: Column[];
  rows: CurvedRow[];
}

export interface CurvedPart {
  patches: Patch[];
  /** In each, the first is at least the length of the other two. */
  cones: Expression[][];
  /** Brings the rows up to date with the columns' values. False where they are not defined there. */
  evaluate(): boolean;
}

interface PatchLayout {
  patch: Patch;
  indices: number[];
  places: number[];
  inequalities: Inequality[];
}

const LONGEST_INEQUALITY = 6;

export class NewtonSystem {
  readonly unknowns: number;
  readonly costs: Float64Array;
  readonly equations: Affine[] = [];
  readonly inequalities: Inequality[] = [];
  readonly cones: { forms: Affine[]; places: number[] }[];
  readonly matrix: SymmetricSystem;
  private readonly patches: PatchLayout[];
  private readonly unknownOf: Int32Array;
  private readonly constantPart: Float64Array;
  private readonly diagonal: Int32Array;
  private readonly placeOf: Int32Array;
  /** How each row and each column's bounds came to be represented. */
  private readonly rowParts = new Map<Row, { equation?: number; inequality?: Inequality }>();
  private readonly boundParts: { column: Column; sign: number; inequality: Inequality }[] = [];

  constructor(
    private readonly program: Program,
    curved: CurvedPart,
  ) {
    for (const { columns } of curved.patches) for (const column of columns) program.indexOf(column);
    const { columns, lowers, uppers, rows, costs } = program;
    let unknowns = 0;
    this.placeOf = new Int32Array(columns.length);
    this.unknownOf = Int32Array.from(columns, (_, at) => (lowers[at] < uppers[at] ? unknowns++ : -1));
    const atMostZero = (form: Affine): Inequality =>
      this.inequalities[this.inequalities.push(new Inequality(form)) - 1];
    columns.forEach((column, at) => {
      if (this.unknownOf[at] < 0) return void (column.value = lowers[at]);
      for (const [sign, bound] of [
        [-1, lowers[at]],
        [1, uppers[at]],
      ])
        if (Number.isFinite(bound))
          this.boundParts.push({
            column,
            sign,
            inequality: atMostZero({ indices: [this.unknownOf[at]], factors: [sign], constant: -sign * bound }),
          });
    });
    for (const row of rows) {
      if (row.lower !== row.upper && row.lower !== -Infinity)
        throw new Error("A row must be an equation or have only an upper bound.");
      const form = this.affine(row.expression, this.indicesOf(row.expression.columns));
      form.constant -= row.upper;
      if (form.indices.length === 0) this.rowParts.set(row, {});
      else if (row.lower === row.upper) this.rowParts.set(row, { equation: this.equations.push(form) - 1 });
      else if (form.indices.length <= LONGEST_INEQUALITY) this.rowParts.set(row, { inequality: atMostZero(form) });
      else {
        const slack = unknowns++;
        this.equations.push({
          indices: [...form.indices, slack],
          factors: [...form.factors, 1],
          constant: form.constant,
        });
        this.rowParts.set(row, { inequality: atMostZero({ indices: [slack], factors: [-1], constant: 0 }) });
      }
    }
    this.unknowns = unknowns;
    this.costs = new Float64Array(unknowns);
    costs.forEach((cost, at) => this.unknownOf[at] >= 0 && (this.costs[this.unknownOf[at]] = cost));
    this.patches = curved.patches.map((patch) => ({
      patch,
      indices: this.indicesOf(patch.columns),
      places: [],
      inequalities: [],
    }));
    this.cones = curved.cones.map((parts) => {
      const indices = this.indicesOf(parts.flatMap((part) => part.columns));
      return { forms: parts.map((part) => this.affine(part, indices)), places: [] };
    });

    const blocks: [{ places: number[] }, number[]][] = [
      ...this.inequalities.map((inequality): [Inequality, number[]] => [inequality, inequality.form.indices]),
      ...this.patches.map((layout): [PatchLayout, number[]] => [layout, layout.indices]),
      ...this.cones.map((cone): [typeof cone, number[]] => [cone, cone.forms[0].indices]),
    ];
    const neighbours = Array.from({ length: unknowns + this.equations.length }, (): number[] => []);
    for (const [, indices] of blocks)
      for (const a of indices) for (const b of indices) if (a !== b) neighbours[a].push(b);
    this.equations.forEach(({ indices }, row) => {
      neighbours[unknowns + row] = indices;
      for (const index of indices) neighbours[index].push(unknowns + row);
    });
    const inPatch = new Set<number>();
    const separators = new Set<number>();
    for (const { indices } of this.patches)
      for (const index of indices) (inPatch.has(index) ? separators : inPatch).add(index);
    const matrix = (this.matrix = new SymmetricSystem(
      neighbours.map((list) => [...new Set(list)]),
      { firstWeak: unknowns, separators },
    ));
    for (const [block, indices] of blocks)
      indices.forEach((a, row) =>
        indices.forEach((b, column) => column <= row && block.places.push(matrix.place(a, b))),
      );
    this.constantPart = new Float64Array(matrix.values.length);
    this.diagonal = Int32Array.from(neighbours, (_, node) => matrix.place(node, node));
    this.equations.forEach(({ indices, factors }, row) =>
      indices.forEach((index, at) => (this.constantPart[matrix.place(index, unknowns + row)] = factors[at])),
    );
  }

  /** The unknown that stands for a column; −1 for a fixed one. */
  unknown(column: Column): number {
    return column.program === this.program ? this.unknownOf[column.index] : -1;
  }

  /** Resets the matrix to the equations, with a diagonal in place of H and with δ. */
  reset(diagonal: number, delta: number): Float64Array {
    const { values } = this.matrix;
    values.set(this.constantPart);
    this.diagonal.forEach((place, node) => (values[place] = node < this.unknowns ? diagonal : -delta));
    return values;
  }

  setColumns(x: Float64Array): void {
    this.program.columns.forEach((column, at) => this.unknownOf[at] >= 0 && (column.value = x[this.unknownOf[at]]));
  }

  /** Takes over the curved rows' present tangents. Gives the inequalities of the rows that are new. */
  readTangents(): Inequality[] {
    const added: Inequality[] = [];
    for (const { patch, indices, places, inequalities } of this.patches)
      patch.rows.forEach(({ tangent }, at) => {
        const form = this.affine(tangent, indices);
        if (at < inequalities.length) Object.assign(inequalities[at].form, form);
        else added.push((inequalities[at] = new Inequality(form, places)));
      });
    this.inequalities.push(...added);
    return added;
  }

  addBends(): void {
    for (const { patch, indices, places, inequalities } of this.patches) {
      const weights = new Map<Expression, number>();
      patch.rows.forEach(({ bends }, at) => {
        for (const { weight, direction } of bends)
          weights.set(direction, (weights.get(direction) ?? 0) + weight * inequalities[at].z);
      });
      for (const [direction, weight] of weights) {
        const { factors } = this.affine(direction, indices);
        addOuter(factors, factors, weight, places, this.matrix.values);
      }
    }
  }

  /** Writes prices as the simplex method would: an inequality that `binds` has its multiplier, and any other has none. */
  setPrices(y: Float64Array, binds: (inequality: Inequality) => boolean): void {
    const price = (inequality: Inequality | undefined): number => (inequality && binds(inequality) ? inequality.z : 0);
    for (const [row, { equation, inequality }] of this.rowParts) {
      row.dual = equation === undefined ? -price(inequality) : -y[equation];
      row.status = equation === undefined && row.dual === 0 ? BASIC : AT_UPPER;
    }
    for (const column of this.program.columns)
      Object.assign(column, { reducedCost: 0, status: this.unknown(column) < 0 ? AT_LOWER : BASIC });
    for (const { column, sign, inequality } of this.boundParts)
      if (binds(inequality))
        Object.assign(column, { reducedCost: -sign * inequality.z, status: sign < 0 ? AT_LOWER : AT_UPPER });
    for (const { patch, inequalities } of this.patches)
      patch.rows.forEach((row, at) => (row.dual = -price(inequalities[at])));
  }

  /** The curved rows' tangents, each times its multiplier, added up. */
  weightedTangents(): Expression {
    const total = linear();
    for (const { patch, inequalities } of this.patches)
      patch.rows.forEach(({ tangent }, at) => total.add(tangent, inequalities[at].z));
    return total;
  }

  private indicesOf(columns: Column[]): number[] {
    return [...new Set(columns.map((column) => this.unknown(column)))].filter((index) => index >= 0);
  }

  /** An expression over the given unknowns, which must include all of its own. */
  private affine({ columns, factors, constant }: Expression, indices: number[]): Affine {
    const form = { indices, factors: indices.map(() => -0), constant };
    for (let at = 0; at < indices.length; at++) this.placeOf[indices[at]] = at;
    for (let at = 0; at < columns.length; at++) {
      const index = this.unknownOf[columns[at].index];
      if (index < 0) form.constant += factors[at] * columns[at].value;
      else form.factors[this.placeOf[index]] += factors[at];
    }
    return form;
  }
}
