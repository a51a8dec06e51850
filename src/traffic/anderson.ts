// Anderson's method for x = f(x). It learns how the residual f(x) − x changes with x from the points tried so far, and
// so finds fixed points that repel plain or damped iteration.
import { addScaled, dot, scaled } from "./vectors.js";

/** The share of the unexplained residual that a step follows. */
const DAMPING = 0.3;

export class Anderson {
  /** Changes of x, each with the change of the residual that it made. The latter are orthonormal. */
  private history: { point: Float64Array; residual: Float64Array }[] = [];
  private last?: { point: Float64Array; residual: Float64Array };

  /** It starts afresh after `depth` points. */
  constructor(private readonly depth: number) {}

  /** The next point to try. */
  next(point: Float64Array, residual: Float64Array): Float64Array {
    if (this.history.length >= this.depth) this.history = [];
    const { last } = this;
    if (last) {
      const change = this.unexplained(
        point.map((value, at) => value - last.point[at]),
        residual.map((value, at) => value - last.residual[at]),
      );
      const size = Math.sqrt(dot(change.residual, change.residual));
      if (size > 1e-8 * Math.sqrt(dot(residual, residual)))
        this.history.push({ point: scaled(change.point, 1 / size), residual: scaled(change.residual, 1 / size) });
    }
    this.last = { point, residual };
    const best = this.unexplained(point.slice(), residual.slice());
    addScaled(best.point, DAMPING, best.residual);
    return best.point;
  }

  private unexplained(point: Float64Array, residual: Float64Array): { point: Float64Array; residual: Float64Array } {
    for (const known of this.history) {
      const share = dot(known.residual, residual);
      addScaled(residual, -share, known.residual);
      addScaled(point, -share, known.point);
    }
    return { point, residual };
  }
}
