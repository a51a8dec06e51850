// The inequalities of the interior-point method. Each has a slack s and a multiplier z that stay inside their cone,
// and Newton's method drives their product to a target. Each eliminates its own ds and dz from the Newton system.

/** `constant + Σ factors[k] × x[indices[k]]` over the unknowns. */
export interface Affine {
  indices: number[];
  factors: number[];
  constant: number;
}

export function dot({ indices, factors }: Affine, vector: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < indices.length; at++) sum += factors[at] * vector[indices[at]];
  return sum;
}

export function addScaled({ indices, factors }: Affine, scale: number, vector: Float64Array): void {
  for (let at = 0; at < indices.length; at++) vector[indices[at]] += scale * factors[at];
}

/** Adds `weight × a aᵀ` to the lower triangle of a dense block, whose places in the matrix are listed row by row. */
export function addOuter(a: number[], weight: number, places: number[], matrix: Float64Array): void {
  for (let row = 0, at = 0; row < a.length; row++) {
    const scaled = weight * a[row];
    if (scaled === 0) at += row + 1;
    else for (let column = 0; column <= row; column++) matrix[places[at++]] += scaled * a[column];
  }
}

export interface Barrier {
  /** Adds the multiplier's part of the Lagrangian's gradient. */
  addGradient(gradient: Float64Array): void;
  addCurvature(matrix: Float64Array): void;
  /** With `correct`, it allows for the second-order term of the step last recovered. */
  addRightSide(rightSide: Float64Array, target: number, correct: boolean): void;
  /** Works out ds and dz from dx. */
  recover(dx: Float64Array): void;
  /** The reciprocals of the longest steps that keep s, and z, inside. */
  primalPush(): number;
  dualPush(): number;
  /** s · z after steps of these lengths. */
  product(primal: number, dual: number): number;
  advance(primal: number, dual: number): void;
}

/** g(x) ≤ 0, as g(x) + s = 0. The form is g itself, or its tangent at the present point. */
export class Inequality implements Barrier {
  s = 0.5;
  z = 0.5;
  /** g(x) + s. */
  residual = 0.5;
  private ds = 0.5;
  private dz = 0.5;
  private offset = 0.5;

  constructor(
    readonly form: Affine,
    /** Of its block in the matrix; undefined for a long inequality, which has a node there instead. */
    private readonly places: number[] | undefined,
  ) {}

  addGradient(gradient: Float64Array): void {
    addScaled(this.form, this.z, gradient);
  }

  addCurvature(matrix: Float64Array): void {
    if (this.places) addOuter(this.form.factors, this.z / this.s, this.places, matrix);
  }

  addRightSide(rightSide: Float64Array, target: number, correct: boolean): void {
    this.offset = (target - (correct ? this.ds * this.dz : 0)) / this.s - this.z;
    addScaled(this.form, -this.offset - (this.z * this.residual) / this.s, rightSide);
  }

  recover(dx: Float64Array): void {
    this.ds = -this.residual - dot(this.form, dx);
    this.dz = this.offset - (this.z * this.ds) / this.s;
  }

  primalPush(): number {
    return -this.ds / this.s;
  }

  dualPush(): number {
    return -this.dz / this.z;
  }

  product(primal: number, dual: number): number {
    return (this.s + primal * this.ds) * (this.z + dual * this.dz);
  }

  advance(primal: number, dual: number): void {
    this.s += primal * this.ds;
    this.z += dual * this.dz;
  }
}

type Triple = [number, number, number];

const inner = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const hyperbolic = (a: Triple, b: Triple): number => a[0] * b[0] - a[1] * b[1] - a[2] * b[2];
const plus = (a: Triple, scale: number, b: Triple): Triple => [
  a[0] + scale * b[0],
  a[1] + scale * b[1],
  a[2] + scale * b[2],
];
const UNITS: Triple[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The cone's product a ∘ b, and its inverse in b. */
const times = (a: Triple, b: Triple): Triple => [inner(a, b), a[0] * b[1] + b[0] * a[1], a[0] * b[2] + b[0] * a[2]];
function over(c: Triple, a: Triple): Triple {
  const head = hyperbolic(a, c) / hyperbolic(a, a);
  return [head, (c[1] - head * a[1]) / a[0], (c[2] - head * a[2]) / a[0]];
}

function push(point: Triple, move: Triple): number {
  const [a, b, c] = [hyperbolic(point, point), hyperbolic(point, move), hyperbolic(move, move)];
  return (Math.sqrt(Math.max(0, b * b - a * c)) - b) / a;
}

/** s₀ ≥ |(s₁, s₂)| for three forms over the same unknowns, with the scaling W of Nesterov and Todd: W z = W⁻¹ s. */
export class Cone implements Barrier {
  private readonly s: Triple;
  z: Triple;
  private ds: Triple = [0, 0, 0];
  private dz: Triple = [0, 0, 0];
  private offset: Triple = [0, 0, 0];
  private axis: Triple = [1, 0, 0];
  private stretch = 1;

  /** x must be inside the cone. */
  constructor(
    private readonly forms: Affine[],
    private readonly places: number[],
    x: Float64Array,
    product: number,
  ) {
    this.s = forms.map((form) => form.constant + dot(form, x)) as Triple;
    this.z = over([product, 0, 0], this.s);
  }

  addGradient(gradient: Float64Array): void {
    this.forms.forEach((form, at) => addScaled(form, -this.z[at], gradient));
  }

  addCurvature(matrix: Float64Array): void {
    const { s, z, forms } = this;
    const [sizeS, sizeZ] = [Math.sqrt(hyperbolic(s, s)), Math.sqrt(hyperbolic(z, z))];
    const length = Math.sqrt(2 + (2 * inner(s, z)) / (sizeS * sizeZ));
    this.axis = s.map((part, at) => (part / sizeS + ((at === 0 ? 1 : -1) * z[at]) / sizeZ) / length) as Triple;
    this.stretch = Math.sqrt(sizeS / sizeZ);
    for (const unit of UNITS) {
      const row = this.scale(unit, -1);
      const factors = forms[0].factors.map(
        (factor, at) => row[0] * factor + row[1] * forms[1].factors[at] + row[2] * forms[2].factors[at],
      );
      addOuter(factors, 1, this.places, matrix);
    }
  }

  addRightSide(rightSide: Float64Array, target: number, correct: boolean): void {
    const second = times(this.scale(this.ds, -1), this.scale(this.dz, 1));
    const wanted = plus([target, 0, 0], correct ? -1 : 0, second);
    this.offset = plus(this.scale(over(wanted, this.scale(this.z, 1)), -1), -1, this.z);
    this.forms.forEach((form, at) => addScaled(form, this.offset[at], rightSide));
  }

  recover(dx: Float64Array): void {
    this.ds = [dot(this.forms[0], dx), dot(this.forms[1], dx), dot(this.forms[2], dx)];
    this.dz = plus(this.offset, -1, this.scale(this.scale(this.ds, -1), -1));
  }

  primalPush(): number {
    return push(this.s, this.ds);
  }

  dualPush(): number {
    return push(this.z, this.dz);
  }

  product(primal: number, dual: number): number {
    return inner(plus(this.s, primal, this.ds), plus(this.z, dual, this.dz));
  }

  advance(primal: number, dual: number): void {
    for (const at of [0, 1, 2]) this.s[at] += primal * this.ds[at];
    this.z = plus(this.z, dual, this.dz);
  }

  /** W v, or W⁻¹ v with a power of −1. */
  private scale(v: Triple, power: 1 | -1): Triple {
    const [head, a, b] = [this.axis[0], power * this.axis[1], power * this.axis[2]];
    const along = a * v[1] + b * v[2];
    const shift = v[0] + along / (1 + head);
    const size = power === 1 ? this.stretch : 1 / this.stretch;
    return [size * (head * v[0] + along), size * (v[1] + shift * a), size * (v[2] + shift * b)];
  }
}
