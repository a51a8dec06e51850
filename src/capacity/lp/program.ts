// Linear programs as objects, so that no block of the model handles an index. Columns and rows outlive a solve: each
// keeps its value, its dual and its place in the basis, and the next program that contains it starts from there.

/** HiGHS's codes for a place in the basis. */
export const AT_LOWER = 0;
export const BASIC = 1;
export const AT_UPPER = 2;

export class Column {
  value = 0;
  reducedCost = 0;
  status = AT_LOWER;
  /** The program that last listed this column, and its place there. */
  program: Program | undefined;
  index = -1;

  constructor(
    public lower = 0,
    public upper = Infinity,
    readonly integer = false,
  ) {}
}

export const freeColumn = (): Column => new Column(-Infinity, Infinity);

/** `constant + Σ factor × column`. A column may appear more than once. */
export class Expression {
  readonly columns: Column[] = [];
  readonly factors: number[] = [];

  constructor(public constant = 0) {}

  add(term: Column | Expression | number, factor = 1): this {
    if (factor === 0) return this;
    if (typeof term === "number") this.constant += factor * term;
    else if (term instanceof Expression) {
      this.constant += factor * term.constant;
      term.columns.forEach((column, at) => this.add(column, factor * term.factors[at]));
    } else if (this.columns.at(-1) === term) this.factors[this.factors.length - 1] += factor;
    else {
      this.columns.push(term);
      this.factors.push(factor);
    }
    return this;
  }

  /** Its value at the last solution, or where `valueOf` puts the columns. */
  value(valueOf?: (column: Column) => number): number {
    const { columns, factors } = this;
    let sum = this.constant;
    for (let at = 0; at < columns.length; at++)
      sum += factors[at] * (valueOf ? valueOf(columns[at]) : columns[at].value);
    return sum;
  }
}

/** `factor × term`, to be added to. */
export const linear = (term: Column | Expression | number = 0, factor = 1): Expression =>
  new Expression().add(term, factor);

/** `lower ≤ expression ≤ upper`. */
export class Row {
  /** The objective's change per unit by which the row's bounds are raised. */
  dual = 0;
  status = BASIC;

  constructor(
    public expression: Expression,
    public lower: number,
    public upper: number,
  ) {}
}

export const atMostZero = (expression = linear()): Row => new Row(expression, -Infinity, 0);
export const equalToZero = (expression = linear()): Row => new Row(expression, 0, 0);

/** A block of a model's variables and constraints. */
export interface Block {
  addTo(program: Program): void;
}

/** What one solve is given: rows, and an objective to minimise. Its columns are those that they mention. */
export class Program {
  readonly rows: Row[] = [];
  readonly columns: Column[] = [];
  readonly costs: number[] = [];
  readonly lowers: number[] = [];
  readonly uppers: number[] = [];
  offset = 0;

  indexOf(column: Column): number {
    if (column.program !== this) {
      column.program = this;
      column.index = this.columns.push(column) - 1;
      this.costs.push(0);
      this.lowers.push(column.lower);
      this.uppers.push(column.upper);
    }
    return column.index;
  }

  /** Makes the columns' indices this program's again, after another has listed them. */
  reclaim(): void {
    this.columns.forEach((column, index) => Object.assign(column, { program: this, index }));
  }

  include(...blocks: (Block | undefined)[]): this {
    for (const block of blocks) block?.addTo(this);
    return this;
  }

  require(row: Row): void {
    this.rows.push(row);
    for (const column of row.expression.columns) this.indexOf(column);
  }

  /** Narrows a column's bounds in this program alone. */
  restrict(column: Column, lower: number, upper: number): void {
    const at = this.indexOf(column);
    this.lowers[at] = Math.min(Math.max(this.lowers[at], lower), this.uppers[at]);
    this.uppers[at] = Math.max(Math.min(this.uppers[at], upper), this.lowers[at]);
  }

  minimize(term: Column | Expression, cost = 1): void {
    if (term instanceof Column) this.costs[this.indexOf(term)] += cost;
    else {
      this.offset += cost * term.constant;
      term.columns.forEach((column, at) => this.minimize(column, cost * term.factors[at]));
    }
  }
}
