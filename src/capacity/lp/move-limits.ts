// A box around the last solution, which shrinks as in Eq. 14. Tangents are wrong by the square of the distance moved, so
// halving the box quarters their error. Each column has its own side: it keeps its length while the column travels one
// way, and halves when the column turns back or stops short.
import type { Block, Column, Program } from "./program.js";

interface Side {
  column: Column;
  centre: number;
  radius: number;
  /** −1 or 1 when the last move ended on the box, else 0. */
  heading: number;
}

const FIRST_RADIUS = 0.25;
const SHRINK = 0.5;
const KEEP = 0.9;

export class MoveLimits implements Block {
  private sides: Side[] = [];

  get closed(): boolean {
    return this.sides.length > 0;
  }

  /** Closes the box around the columns' present values. Each comes with a size that is typical of it. */
  close(scales: Iterable<[Column, number]>, factor = 1): void {
    this.sides = Array.from(scales, ([column, scale]) => ({
      column,
      centre: column.value,
      radius: factor * FIRST_RADIUS * scale,
      heading: 0,
    }));
  }

  open(): void {
    this.sides = [];
  }

  follow(): void {
    for (const side of this.sides) {
      const move = side.column.value - side.centre;
      const heading = Math.abs(move) > 0.999 * side.radius ? Math.sign(move) : 0;
      side.radius *= heading !== 0 && heading !== -side.heading ? KEEP : SHRINK;
      side.centre = side.column.value;
      side.heading = heading;
    }
  }

  widen(factor: number): void {
    if (factor === Infinity) this.open();
    for (const side of this.sides) side.radius *= factor;
  }

  /** To first order, how much the objective would gain from a box twice as large. */
  forgone(): number {
    let gain = 0;
    for (const { column, centre, radius } of this.sides)
      if (Math.abs(column.value - centre) > 0.999 * radius) gain += Math.abs(column.reducedCost) * radius;
    return gain;
  }

  addTo(program: Program): void {
    for (const { column, centre, radius } of this.sides) program.restrict(column, centre - radius, centre + radius);
  }
}
