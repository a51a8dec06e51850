import { addScaled, dot } from "./vectors.js";

/**
 * Solves A x = b for a symmetric A with no negative eigenvalue, until the residual is `tolerance` times its first size.
 * `scale` is about the inverse of A's diagonal. Where it is 0, x stays 0.
 */
export function conjugateGradients(
  timesA: (vector: Float64Array) => Float64Array,
  b: Float64Array,
  scale: Float64Array,
  tolerance: number,
  mostRounds = 4 * b.length + 20,
): Float64Array {
  const x = new Float64Array(b.length);
  const residual = b.slice();
  const direction = new Float64Array(b.length);
  let [first, previous] = [0, Infinity];
  for (let round = 0; round < mostRounds; round++) {
    let size = 0;
    for (let at = 0; at < b.length; at++) size += scale[at] * residual[at] * residual[at];
    first ||= size;
    if (size <= tolerance * tolerance * first) break;
    const kept = size / previous;
    for (let at = 0; at < b.length; at++) direction[at] = scale[at] * residual[at] + kept * direction[at];
    previous = size;
    const image = timesA(direction);
    const curvature = dot(direction, image);
    if (!(curvature > 0)) break;
    addScaled(x, size / curvature, direction);
    addScaled(residual, -size / curvature, image);
  }
  return x;
}
