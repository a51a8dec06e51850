// Sparse L D Lᵀ of a quasi-definite matrix: one whose diagonal is positive in some nodes and negative in the others, so
// that it can be factored in any order without pivoting. The pattern is analysed once, and the values change freely.
// The factorisation is left-looking. Runs of columns with the same pattern below them are applied together.
import { minimumFillOrder, type OrderHints } from "./ordering.js";

export class SymmetricSystem {
  /** The matrix's entries, at the places that `place` gives. */
  readonly values: Float64Array;
  private readonly position: Int32Array;
  /** The lower triangle by column, in elimination order, each column with its diagonal first. */
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  /** L below its diagonal, likewise. */
  private readonly factorStarts: Int32Array;
  private readonly factorRows: Int32Array;
  private readonly factors: Float64Array;
  private readonly pivots: Float64Array;
  /** For each column, the first of its run. */
  private readonly runStart: Int32Array;
  private readonly work: Float64Array;
  private readonly gathered: Float64Array;

  /** `neighbours` lists each off-diagonal entry from both ends, once. */
  constructor(neighbours: number[][], hints: OrderHints) {
    const size = neighbours.length;
    const order = minimumFillOrder(
      neighbours.map((list) => list.slice()),
      hints,
    );
    this.position = new Int32Array(size);
    order.forEach((node, at) => (this.position[node] = at));
    const below = Array.from(order, (node, at) =>
      Int32Array.from(neighbours[node].map((other) => this.position[other]).filter((row) => row > at)).sort(),
    );
    [this.starts, this.rows] = packed(below.map((rows, at) => [at, ...rows]));
    this.values = new Float64Array(this.rows.length);

    const patterns = filledPatterns(below);
    [this.factorStarts, this.factorRows] = packed(patterns);
    this.factors = new Float64Array(this.factorRows.length);
    this.runStart = new Int32Array(size);
    for (let at = 1; at < size; at++)
      this.runStart[at] =
        patterns[at - 1][0] === at && patterns[at - 1].length === patterns[at].length + 1 ? this.runStart[at - 1] : at;
    [this.pivots, this.work, this.gathered] = [0, 1, 2].map(() => new Float64Array(size));
  }

  /** Where the entry of two nodes is kept in `values`. */
  place(a: number, b: number): number {
    const [column, row] = [Math.min(this.position[a], this.position[b]), Math.max(this.position[a], this.position[b])];
    let [low, high] = [this.starts[column], this.starts[column + 1] - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  factor(): void {
    const { starts, rows, values, factorStarts, factorRows, factors, pivots, runStart, work } = this;
    const size = pivots.length;
    // Each run waits, by its last column, in the list of the next column that it touches.
    const waiting = new Int32Array(size).fill(-1);
    const nextWaiting = new Int32Array(size);
    const cursor = new Int32Array(size);
    const enlist = (last: number, at: number): void => {
      if (at === factorStarts[last + 1]) return;
      cursor[last] = at;
      nextWaiting[last] = waiting[factorRows[at]];
      waiting[factorRows[at]] = last;
    };
    work.fill(0);
    for (let column = 0; column < size; column++) {
      for (let at = starts[column]; at < starts[column + 1]; at++) work[rows[at]] = values[at];
      for (let last = waiting[column], next; last >= 0; last = next) {
        next = nextWaiting[last];
        this.subtractRun(runStart[last], last, cursor[last]);
        enlist(last, cursor[last] + 1);
      }
      if (runStart[column] < column) this.subtractRun(runStart[column], column - 1, factorStarts[column - 1]);

      // Cancellation can leave a pivot that is only rounding. It gets the right sign, and the size of that rounding.
      const diagonal = values[starts[column]];
      const least = 1e-15 * Math.abs(diagonal);
      const pivot = (pivots[column] = Math.sign(diagonal) * Math.max(Math.abs(work[column]), least));
      work[column] = 0;
      for (let at = factorStarts[column]; at < factorStarts[column + 1]; at++) {
        factors[at] = work[factorRows[at]] / pivot;
        work[factorRows[at]] = 0;
      }
      if (column + 1 === size || runStart[column + 1] > column) enlist(column, factorStarts[column]);
    }
  }

  /** Overwrites the right-hand side with the solution. With `refine`, it is solved once more for what rounding left. */
  solve(vector: Float64Array, refine: boolean): void {
    const { position, starts, rows, values, work: solution, gathered: residual } = this;
    const size = position.length;
    for (let node = 0; node < size; node++) solution[position[node]] = residual[position[node]] = vector[node];
    this.substitute(solution);
    if (refine) {
      for (let column = 0; column < size; column++) {
        residual[column] -= values[starts[column]] * solution[column];
        for (let at = starts[column] + 1; at < starts[column + 1]; at++) {
          residual[rows[at]] -= values[at] * solution[column];
          residual[column] -= values[at] * solution[rows[at]];
        }
      }
      this.substitute(residual);
    }
    for (let node = 0; node < size; node++)
      vector[node] = solution[position[node]] + (refine ? residual[position[node]] : 0);
  }

  private substitute(work: Float64Array): void {
    const { factorStarts, factorRows, factors, pivots } = this;
    const size = pivots.length;
    for (let column = 0; column < size; column++) {
      const value = work[column];
      for (let at = factorStarts[column], end = factorStarts[column + 1]; at < end; at++)
        work[factorRows[at]] -= factors[at] * value;
    }
    for (let column = size - 1; column >= 0; column--) {
      let value = work[column] / pivots[column];
      for (let at = factorStarts[column], end = factorStarts[column + 1]; at < end; at++)
        value -= factors[at] * work[factorRows[at]];
      work[column] = value;
    }
  }

  /** Takes the columns `first` to `last` off the one being formed, whose row is at `from` in the last of them. */
  private subtractRun(first: number, last: number, from: number): void {
    const { factorStarts, factorRows, factors, pivots, work, gathered } = this;
    const length = factorStarts[last + 1] - from;
    if (first === last) {
      const multiple = factors[from] * pivots[last];
      for (let at = from, end = from + length; at < end; at++) work[factorRows[at]] -= multiple * factors[at];
      return;
    }
    for (let at = 0; at < length; at++) gathered[at] = 0;
    let column = first;
    for (; column + 3 <= last; column += 4) {
      const a = factorStarts[column + 1] - length;
      const b = factorStarts[column + 2] - length;
      const c = factorStarts[column + 3] - length;
      const d = factorStarts[column + 4] - length;
      const ma = factors[a] * pivots[column];
      const mb = factors[b] * pivots[column + 1];
      const mc = factors[c] * pivots[column + 2];
      const md = factors[d] * pivots[column + 3];
      for (let at = 0; at < length; at++)
        gathered[at] += ma * factors[a + at] + mb * factors[b + at] + mc * factors[c + at] + md * factors[d + at];
    }
    for (; column <= last; column++) {
      const a = factorStarts[column + 1] - length;
      const multiple = factors[a] * pivots[column];
      for (let at = 0; at < length; at++) gathered[at] += multiple * factors[a + at];
    }
    for (let at = 0; at < length; at++) work[factorRows[from + at]] -= gathered[at];
  }
}

/** Each column of L has the rows of its own column of the matrix, and those of its children in the elimination tree. */
function filledPatterns(below: Int32Array[]): Int32Array[] {
  const children: number[][] = below.map(() => []);
  const seen = new Int32Array(below.length).fill(-1);
  const found = new Int32Array(below.length);
  const patterns: Int32Array[] = [];
  below.forEach((own, column) => {
    let count = 0;
    seen[column] = column;
    for (const rows of [own, ...children[column].map((child) => patterns[child])])
      for (let at = 0; at < rows.length; at++) {
        if (seen[rows[at]] === column) continue;
        seen[rows[at]] = column;
        found[count++] = rows[at];
      }
    patterns.push(found.slice(0, count).sort());
    if (count > 0) children[patterns[column][0]].push(column);
  });
  return patterns;
}

function packed(lists: ArrayLike<number>[]): [starts: Int32Array, entries: Int32Array] {
  const starts = new Int32Array(lists.length + 1);
  lists.forEach((list, at) => (starts[at + 1] = starts[at] + list.length));
  const entries = new Int32Array(starts[lists.length]);
  lists.forEach((list, at) => entries.set(list, starts[at]));
  return [starts, entries];
}
