// Evaluates MATLAB expressions while it reads them: arithmetic, tables, ranges, fields and indexing.
import { quote } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import type { Tokens } from "./tokens.js";
import { CONSTANTS, FUNCTIONS, Matrix, type Struct, type Value } from "./values.js";

const OPERATIONS: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
};

/** The cells that an index picks, as places in the matrix's data, and the shape that they make. */
export interface Selection {
  rows: number;
  columns: number;
  places: Int32Array;
}

export class Expressions {
  private depth = 0;
  private valuesMade = 0;
  /** True directly inside [ ] or { }, where a space separates values. */
  private inTable = false;
  /** What `end` stands for inside an index. */
  private last: number | undefined;

  constructor(
    private readonly tokens: Tokens,
    private readonly variables: Struct,
  ) {}

  /** A sum, or a range `first:last` or `first:step:last`. */
  evaluate(): Value {
    const first = this.sum();
    if (!this.tokens.is(":")) return first;
    const bounds = [first];
    while (bounds.length < 3 && this.tokens.accept(":")) bounds.push(this.sum());
    if (!bounds.every((bound) => Number.isFinite(bound))) this.tokens.cannotFollow("a range needs single numbers");
    const [from, step, to] = (bounds.length === 2 ? [first, 1, bounds[1]] : bounds) as number[];
    const count = step === 0 ? 0 : Math.max(0, Math.floor((to - from) / step + 1e-10) + 1);
    return this.make(1, count, (at) => from + at * step);
  }

  /** Reads `(rows, columns)`, or `(places)` for a vector. */
  select(matrix: Matrix): Selection {
    const { tokens } = this;
    const isVector = matrix.rows === 1 || matrix.columns === 1;
    const index = (last: number | undefined): Matrix | undefined =>
      tokens.accept(":") ? undefined : this.matrix(this.nested(false, last, () => this.evaluate()));
    const checked = (picked: Matrix | undefined, size: number): ArrayLike<number> => {
      const outside = picked?.data.find((at) => !Number.isInteger(at) || at < 1 || at > size);
      if (outside !== undefined) tokens.cannotFollow(`the index ${outside} is not one of 1 to ${size}`);
      return (picked ?? this.make(1, size, (at) => at + 1)).data;
    };
    tokens.expect("(");
    // Whether `end` counts the cells or the rows of a single row would depend on what follows it.
    const first = index(matrix.rows === 1 && matrix.columns > 1 ? undefined : matrix.rows);
    let rows: ArrayLike<number>, columns: ArrayLike<number>;
    if (tokens.accept(","))
      [rows, columns] = [checked(first, matrix.rows), checked(index(matrix.columns), matrix.columns)];
    else if (!isVector) return tokens.cannotFollow("a table needs both a row and a column index");
    else if (matrix.rows === 1 && first) [rows, columns] = [[1], checked(first, matrix.columns)];
    else [rows, columns] = [checked(first, matrix.data.length), [1]];
    tokens.expect(")");
    const stride = isVector && matrix.rows === 1 ? 1 : matrix.columns;
    const { data } = this.make(
      rows.length,
      columns.length,
      (at) => (rows[Math.floor(at / columns.length)] - 1) * stride + columns[at % columns.length] - 1,
    );
    return { rows: rows.length, columns: columns.length, places: new Int32Array(data) };
  }

  matrix(value: Value): Matrix {
    if (typeof value === "number") return new Matrix(1, 1, Float64Array.of(value));
    return value instanceof Matrix
      ? value
      : this.tokens.cannotFollow("it calculates with something that is not a number");
  }

  /** Every value that is made counts towards one limit, which bounds both time and memory. */
  count(values: number): void {
    checkLimit(this.tokens.file, (this.valuesMade += values), IMPORT_LIMITS.cells, "values to calculate");
  }

  private make(rows: number, columns: number, cell: (at: number) => number): Matrix {
    this.count(rows * columns);
    const data = new Float64Array(rows * columns);
    for (let at = 0; at < data.length; at++) data[at] = cell(at);
    return new Matrix(rows, columns, data);
  }

  private nested<Result>(inTable: boolean, last: number | undefined, read: () => Result): Result {
    checkLimit(this.tokens.file, ++this.depth, IMPORT_LIMITS.nesting, "brackets inside each other");
    const outer = [this.inTable, this.last] as const;
    [this.inTable, this.last] = [inTable, last];
    const result = read();
    [this.inTable, this.last] = outer;
    this.depth--;
    return result;
  }

  private sum(): Value {
    const { tokens } = this;
    let value = this.product();
    while (tokens.is("+") || tokens.is("-")) {
      if (this.inTable && tokens.current.spaceBefore && !tokens.current.spaceAfter) break;
      value = this.combine(tokens.next().text, value, this.product());
    }
    return value;
  }

  private product(): Value {
    const { tokens } = this;
    let value = this.signed(() => this.power());
    while (tokens.is("*") || tokens.is("/") || tokens.is(".*") || tokens.is("./"))
      value = this.combine(
        tokens.next().text,
        value,
        this.signed(() => this.power()),
      );
    return value;
  }

  private signed(operand: () => Value): Value {
    let sign = 1;
    while (this.tokens.is("+") || this.tokens.is("-")) if (this.tokens.next().text === "-") sign = -sign;
    return sign > 0 ? operand() : this.combine("-", 0, operand());
  }

  private power(): Value {
    const { tokens } = this;
    let value = this.operand();
    for (;;) {
      if (tokens.is("^") || tokens.is(".^"))
        value = this.combine(
          tokens.next().text,
          value,
          this.signed(() => this.operand()),
        );
      else if (tokens.accept("'") || tokens.accept(".'")) value = this.transposed(value);
      else return value;
    }
  }

  private transposed(value: Value): Value {
    if (Array.isArray(value) || typeof value === "number") return value;
    const matrix = this.matrix(value);
    return this.make(matrix.columns, matrix.rows, (at) => matrix.at(at % matrix.rows, Math.floor(at / matrix.rows)));
  }

  private combine(operator: string, left: Value, right: Value): Value {
    const operation = OPERATIONS[operator.at(-1)!];
    if (typeof left === "number" && typeof right === "number") return operation(left, right);
    const [a, b] = [this.matrix(left), this.matrix(right)];
    const [oneA, oneB] = [a.data.length === 1, b.data.length === 1];
    if ((operator === "*" && !oneA && !oneB) || (operator === "/" && !oneB) || (operator === "^" && !(oneA && oneB)))
      this.tokens.cannotFollow(`it needs matrix algebra; ".${operator}" works cell by cell`);
    if (!oneA && !oneB && (a.rows !== b.rows || a.columns !== b.columns))
      this.tokens.cannotFollow(`it combines ${a.rows}×${a.columns} values with ${b.rows}×${b.columns}`);
    const { rows, columns } = oneA ? b : a;
    return simplest(this.make(rows, columns, (at) => operation(a.data[oneA ? 0 : at], b.data[oneB ? 0 : at])));
  }

  private operand(): Value {
    const { tokens } = this;
    const { kind } = tokens.current;
    if (kind === "number") return Number(tokens.next().text.replace(/d/i, "e"));
    if (kind === "text") return tokens.next().text;
    if (kind === "name") return this.named();
    if (tokens.accept("[")) return this.table();
    if (tokens.accept("{")) return this.rows("}").flatMap(({ cells }) => cells);
    return tokens.is("(") ? this.bracketed() : tokens.unexpected("a value");
  }

  private bracketed(): Value {
    this.tokens.expect("(");
    const value = this.nested(false, this.last, () => this.evaluate());
    this.tokens.expect(")");
    return value;
  }

  private named(): Value {
    const { tokens } = this;
    const { text: name, line } = tokens.next();
    const known = this.variables.get(name) ?? CONSTANTS.get(name) ?? (name === "end" ? this.last : undefined);
    if (known === undefined) {
      const apply = FUNCTIONS.get(name) ?? tokens.cannotFollow(`${quote(name)} is not known`, line);
      const { rows, columns, data } = this.matrix(this.bracketed());
      return simplest(this.make(rows, columns, (at) => apply(data[at])));
    }
    let value = known;
    while (tokens.accept(".")) {
      const field = tokens.name();
      const inner: Value | undefined = value instanceof Map ? value.get(field) : undefined;
      value = inner ?? tokens.cannotFollow(`there is no field ${quote(field)} yet`, line);
    }
    if (!tokens.is("(") || (this.inTable && tokens.current.spaceBefore)) return value;
    const matrix = this.matrix(value);
    const { rows, columns, places } = this.select(matrix);
    return simplest(this.make(rows, columns, (at) => matrix.data[places[at]]));
  }

  /** The rows up to a closing bracket. */
  private rows(closing: string): { cells: Value[]; line: number }[] {
    const { tokens } = this;
    const opened = tokens.current.line;
    const rows: { cells: Value[]; line: number }[] = [];
    this.nested(true, this.last, () => {
      while (!tokens.accept(closing))
        if (tokens.current.kind === "eof")
          tokens.fail(
            "UNREADABLE_FILE",
            "The table that starts here never ends.",
            "Check that the file is complete.",
            opened,
          );
        else if (tokens.current.kind === "newline" || tokens.is(";")) tokens.next();
        else rows.push({ line: tokens.current.line, cells: this.row(closing) });
    });
    return rows;
  }

  private row(closing: string): Value[] {
    const { tokens } = this;
    const cells: Value[] = [];
    let [bySpace, byBareComma] = [false, false];
    const ended = (): boolean =>
      ["newline", "eof"].includes(tokens.current.kind) || tokens.is(";") || tokens.is(closing);
    for (;;) {
      cells.push(this.evaluate());
      this.count(1);
      const comma = tokens.is(",") ? tokens.next() : undefined;
      if (ended()) break;
      if (comma) byBareComma ||= !comma.spaceBefore && !comma.spaceAfter && tokens.current.kind === "number";
      else if (tokens.current.spaceBefore) bySpace = true;
      else tokens.unexpected("a space or a comma");
    }
    if (bySpace && byBareComma)
      tokens.fail(
        "AMBIGUOUS",
        "This row seems to have decimal commas, which MATLAB reads as two numbers.",
        "Write decimal points.",
      );
    return cells;
  }

  /** Joins each row's values side by side, and the rows one below the other. */
  private table(): Value {
    const data: number[] = [];
    const lines: number[] = [];
    let width: number | undefined;
    for (const { cells, line } of this.rows("]")) {
      const blocks = cells.map((cell) => (typeof cell === "number" ? cell : this.matrix(cell)));
      const filled = blocks.filter((block) => typeof block === "number" || block.data.length > 0);
      const heights = new Set(filled.map((block) => (typeof block === "number" ? 1 : block.rows)));
      if (heights.size > 1) this.tokens.cannotFollow("it puts tables of different heights side by side", line);
      for (let row = 0, [height = 0] = heights; row < height; row++) {
        const start = data.length;
        for (const block of filled)
          if (typeof block === "number") data.push(block);
          else {
            this.count(block.columns);
            for (let column = 0; column < block.columns; column++) data.push(block.at(row, column));
          }
        if ((width ??= data.length - start) !== data.length - start)
          this.tokens.fail(
            "UNREADABLE_FILE",
            `This row has ${data.length - start} values, but the rows above it have ${width}.`,
            "Give every row of the table the same columns.",
            line,
          );
        lines.push((typeof filled[0] === "number" ? undefined : filled[0].lines?.[row]) ?? line);
      }
    }
    return simplest(new Matrix(lines.length, width ?? 0, new Float64Array(data), lines));
  }
}

const simplest = (matrix: Matrix): Value => (matrix.data.length === 1 ? matrix.data[0] : matrix);
