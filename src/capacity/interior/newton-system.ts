// A program with curved rows and cones, laid out for the interior-point method: its columns that are not fixed become
// unknowns, its rows and bounds become equations and inequalities, and in the end their multipliers become prices.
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
import { type Affine, Inequality } from "./barriers.js";
import type { CurvedPart, Patch } from "./curved.js";
import { type DenseBlock, NewtonMatrix } from "./newton-matrix.js";

interface PatchLayout {
  patch: Patch;
  /** Undefined for a wide patch. */
  block: DenseBlock | undefined;
  inequalities: Inequality[];
}

/** The most unknowns that a linear inequality may have and still be a dense block. */
const LONGEST_INEQUALITY = 6;

export class NewtonSystem {
  readonly unknowns: number;
  readonly costs: Float64Array;
  readonly equations: Affine[] = [];
  readonly inequalities: Inequality[] = [];
  readonly cones: { forms: Affine[]; places: number[] }[];
  private readonly patches: PatchLayout[];
  private readonly blocks: DenseBlock[] = [];
  private readonly long: Inequality[] = [];
  /** The unknowns that patches share. Without them the grid's islands are independent. */
  private readonly separators = new Set<number>();
  private laidOut: NewtonMatrix | undefined;
  private readonly unknownOf: Int32Array;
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
    this.unknowns = unknowns;
    this.costs = Float64Array.from(costs.filter((_, at) => this.unknownOf[at] >= 0));
    columns.forEach((column, at) => this.addBounds(column, lowers[at], uppers[at]));
    for (const row of rows) this.addRow(row);

    const inPatch = new Set<number>();
    this.patches = curved.patches.map((patch) => {
      const indices = this.indicesOf(patch.columns);
      for (const index of indices) (inPatch.has(index) ? this.separators : inPatch).add(index);
      for (const group of patch.groups ?? []) this.addBlock(this.indicesOf(group));
      return { patch, block: patch.groups ? undefined : this.addBlock(indices), inequalities: [] };
    });
    this.cones = curved.cones.map((parts) => {
      const { indices, places } = this.addBlock(this.indicesOf(parts.flatMap((part) => part.columns)));
      return { forms: parts.map((part) => this.affine(part, indices)), places };
    });
  }

  /** It is laid out anew whenever a long inequality has been added or has grown. */
  get matrix(): NewtonMatrix {
    return (this.laidOut ??= new NewtonMatrix(
      this.unknowns,
      this.equations,
      this.blocks,
      [...this.long],
      this.separators,
    ));
  }

  /** The unknown that stands for a column; −1 for a fixed one. */
  unknown(column: Column): number {
    return column.program === this.program ? this.unknownOf[column.index] : -1;
  }

  setColumns(x: Float64Array): void {
    this.program.columns.forEach((column, at) => this.unknownOf[at] >= 0 && (column.value = x[this.unknownOf[at]]));
  }

  /** Takes over the curved rows' present tangents. Gives the inequalities of the rows that are new. */
  readTangents(): Inequality[] {
    const added: Inequality[] = [];
    for (const { patch, block, inequalities } of this.patches)
      patch.rows.forEach(({ tangent }, at) => {
        const before = inequalities.at(at)?.form;
        const indices = block?.indices ?? [
          ...new Set([...(before?.indices ?? []), ...this.indicesOf(tangent.columns)]),
        ];
        if (!block && indices.length !== before?.indices.length) this.laidOut = undefined;
        if (before) Object.assign(before, this.affine(tangent, indices));
        else added.push((inequalities[at] = this.addInequality(this.affine(tangent, indices), block)));
      });
    return added;
  }

  addBends(): void {
    for (const { patch, block, inequalities } of this.patches) {
      const weights = new Map<Expression, number>();
      patch.rows.forEach(({ bends }, at) => {
        for (const { weight, direction } of bends)
          weights.set(direction, (weights.get(direction) ?? 0) + weight * inequalities[at].z);
      });
      for (const [direction, weight] of weights)
        this.matrix.addBend(
          this.affine(direction, block?.indices ?? this.indicesOf(direction.columns)),
          weight,
          block?.places,
        );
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

  private addBounds(column: Column, lower: number, upper: number): void {
    const indices = [this.unknown(column)];
    if (indices[0] < 0) return void (column.value = lower);
    const block = this.addBlock(indices);
    for (const sign of [-1, 1]) {
      const form = { indices, factors: [sign], constant: sign < 0 ? lower : -upper };
      if (Number.isFinite(form.constant))
        this.boundParts.push({ column, sign, inequality: this.addInequality(form, block) });
    }
  }

  private addRow(row: Row): void {
    if (row.lower !== row.upper && row.lower !== -Infinity)
      throw new Error("A row must be an equation or have only an upper bound.");
    const indices = this.indicesOf(row.expression.columns);
    const form = this.affine(row.expression, indices);
    form.constant -= row.upper;
    if (indices.length === 0) this.rowParts.set(row, {});
    else if (row.lower === row.upper) this.rowParts.set(row, { equation: this.equations.push(form) - 1 });
    else
      this.rowParts.set(row, {
        inequality: this.addInequality(form, indices.length > LONGEST_INEQUALITY ? undefined : this.addBlock(indices)),
      });
  }

  private addBlock(indices: number[]): DenseBlock {
    return this.blocks[this.blocks.push({ indices, places: [] }) - 1];
  }

  /** Without a block, it is a long one. */
  private addInequality(form: Affine, block: DenseBlock | undefined): Inequality {
    const inequality = new Inequality(form, block?.places);
    this.inequalities.push(inequality);
    if (!block) this.long.push(inequality);
    return inequality;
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
