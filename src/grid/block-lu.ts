// Sparse LU factors of a matrix of 2×2 blocks with a symmetric pattern, pivoting on the diagonal in the order given.
// A = (I + L) D (I + U). The pattern, its fill and the target of every update are worked out once, so that a
// factorisation is a walk over flat arrays. A block is four numbers, row by row.
import { buildGraph, checkUpdates } from "./graph.js";

export class BlockLu {
  /** The matrix before `factor`; after it D⁻¹, U and L D. */
  readonly values: Float64Array;
  /** Row `k` has its blocks right of the diagonal in the columns `column[start[k]]` up to `column[start[k + 1]]`. */
  private readonly start: Int32Array;
  private readonly column: Int32Array;
  private readonly targets: Int32Array;

  /** `pairs` holds the row and column of each block off the diagonal in turn; its mirror image is implied. */
  constructor(
    readonly size: number,
    pairs: Int32Array,
  ) {
    [this.start, this.column] = filledPattern(size, pairs);
    const { start, column } = this;
    this.values = new Float64Array(4 * (size + 2 * column.length));
    let updates = 0;
    for (let k = 0; k < size; k++) updates += (start[k + 1] - start[k]) ** 2;
    this.targets = new Int32Array(updates);
    for (let k = 0, next = 0; k < size; k++)
      for (let right = start[k]; right < start[k + 1]; right++)
        for (let below = start[k]; below < start[k + 1]; below++)
          this.targets[next++] = this.place(column[below], column[right]);
  }

  /** Where a block starts in `values`. */
  place(row: number, col: number): number {
    if (row === col) return 4 * row;
    const first = Math.min(row, col);
    const second = Math.max(row, col);
    let low = this.start[first];
    for (let high = this.start[first + 1] - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (this.column[middle] < second) low = middle + 1;
      else high = middle;
    }
    return 4 * this.size + 8 * low + (row < col ? 0 : 4);
  }

  /** Factors in place, and counts the pivots whose determinant is not positive. */
  factor(): number {
    const { size, start, targets, values: v } = this;
    let negative = 0;
    for (let k = 0, next = 0; k < size; k++) {
      const p = 4 * k;
      const determinant = v[p] * v[p + 3] - v[p + 1] * v[p + 2];
      if (!(determinant > 0)) negative++;
      const scale = 1 / determinant;
      const a = v[p + 3] * scale;
      const b = -v[p + 1] * scale;
      const c = -v[p + 2] * scale;
      const d = v[p] * scale;
      v[p] = a;
      v[p + 1] = b;
      v[p + 2] = c;
      v[p + 3] = d;
      const first = 4 * size + 8 * start[k];
      const end = 4 * size + 8 * start[k + 1];
      for (let u = first; u < end; u += 8) {
        const u0 = a * v[u] + b * v[u + 2];
        const u1 = a * v[u + 1] + b * v[u + 3];
        const u2 = c * v[u] + d * v[u + 2];
        const u3 = c * v[u + 1] + d * v[u + 3];
        v[u] = u0;
        v[u + 1] = u1;
        v[u + 2] = u2;
        v[u + 3] = u3;
        for (let l = first + 4; l < end; l += 8) {
          const t = targets[next++];
          v[t] -= v[l] * u0 + v[l + 1] * u2;
          v[t + 1] -= v[l] * u1 + v[l + 1] * u3;
          v[t + 2] -= v[l + 2] * u0 + v[l + 3] * u2;
          v[t + 3] -= v[l + 2] * u1 + v[l + 3] * u3;
        }
      }
    }
    return negative;
  }

  /** Replaces `x` by A⁻¹ x. */
  solve(x: Float64Array): void {
    const { size, start, column, values: v } = this;
    for (let k = 0; k < size; k++) {
      const r0 = x[2 * k];
      const r1 = x[2 * k + 1];
      if (r0 === 0 && r1 === 0) continue;
      const x0 = (x[2 * k] = v[4 * k] * r0 + v[4 * k + 1] * r1);
      const x1 = (x[2 * k + 1] = v[4 * k + 2] * r0 + v[4 * k + 3] * r1);
      for (let at = start[k], end = start[k + 1]; at < end; at++) {
        const l = 4 * size + 8 * at + 4;
        const j = 2 * column[at];
        x[j] -= v[l] * x0 + v[l + 1] * x1;
        x[j + 1] -= v[l + 2] * x0 + v[l + 3] * x1;
      }
    }
    for (let k = size - 1; k >= 0; k--)
      for (let at = start[k], end = start[k + 1]; at < end; at++) {
        const u = 4 * size + 8 * at;
        const x0 = x[2 * column[at]];
        const x1 = x[2 * column[at] + 1];
        x[2 * k] -= v[u] * x0 + v[u + 1] * x1;
        x[2 * k + 1] -= v[u + 2] * x0 + v[u + 3] * x1;
      }
  }

  /** Replaces `x` by A⁻ᵀ x. */
  solveTransposed(x: Float64Array): void {
    const { size, start, column, values: v } = this;
    for (let k = 0; k < size; k++) {
      const x0 = x[2 * k];
      const x1 = x[2 * k + 1];
      if (x0 === 0 && x1 === 0) continue;
      for (let at = start[k], end = start[k + 1]; at < end; at++) {
        const u = 4 * size + 8 * at;
        const j = 2 * column[at];
        x[j] -= v[u] * x0 + v[u + 2] * x1;
        x[j + 1] -= v[u + 1] * x0 + v[u + 3] * x1;
      }
    }
    for (let k = size - 1; k >= 0; k--) {
      let r0 = x[2 * k];
      let r1 = x[2 * k + 1];
      for (let at = start[k], end = start[k + 1]; at < end; at++) {
        const l = 4 * size + 8 * at + 4;
        const j = 2 * column[at];
        r0 -= v[l] * x[j] + v[l + 2] * x[j + 1];
        r1 -= v[l + 1] * x[j] + v[l + 3] * x[j + 1];
      }
      x[2 * k] = v[4 * k] * r0 + v[4 * k + 2] * r1;
      x[2 * k + 1] = v[4 * k + 1] * r0 + v[4 * k + 3] * r1;
    }
  }
}

/** Each row's later columns, in order: its own, and those of its children in the elimination tree. */
function filledPattern(size: number, pairs: Int32Array): [start: Int32Array, column: Int32Array] {
  const graph = buildGraph(size, pairs);
  const start = new Int32Array(size + 1);
  const column: number[] = [];
  const firstChild = new Int32Array(size).fill(-1);
  const sibling = new Int32Array(size);
  const seenIn = new Int32Array(size).fill(-1);
  const include = (row: number, col: number): void => {
    if (col <= row || seenIn[col] === row) return;
    seenIn[col] = row;
    let at = column.push(col) - 1;
    for (; at > start[row] && column[at - 1] > col; at--) column[at] = column[at - 1];
    column[at] = col;
  };
  for (let row = 0, updates = 0; row < size; row++) {
    for (let child = firstChild[row]; child >= 0; child = sibling[child])
      for (let at = start[child] + 1; at < start[child + 1]; at++) include(row, column[at]);
    for (let at = graph.start[row]; at < graph.start[row + 1]; at++) include(row, graph.other[at]);
    start[row + 1] = column.length;
    checkUpdates((updates += (column.length - start[row]) ** 2));
    if (column.length === start[row]) continue;
    const parent = column[start[row]];
    sibling[row] = firstChild[parent];
    firstChild[parent] = row;
  }
  return [start, new Int32Array(column)];
}
