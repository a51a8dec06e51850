// The matrix of the interior-point method's Newton step. It has a node for each unknown, equation and long inequality:
//   [ H  Aᵀ  Gᵀ   ]     H: the curvature of the rows, and of the barriers over a few unknowns, in dense blocks
//   [ A  −δ       ]     A: the equations
//   [ G      −s/z ]     G: the long inequalities, which would fill H
import { addOuter, type Affine, type Inequality } from "./barriers.js";
import { SymmetricSystem } from "./ldl.js";

/** A dense block of H. The matrix fills in where its lower triangle is kept. */
export interface DenseBlock {
  indices: number[];
  places: number[];
}

export class NewtonMatrix {
  readonly system: SymmetricSystem;
  readonly size: number;
  private readonly constantPart: Float64Array;
  private readonly diagonal: Int32Array;
  private readonly longPlaces: number[][];

  constructor(
    private readonly unknowns: number,
    equations: Affine[],
    blocks: DenseBlock[],
    private readonly long: Inequality[],
    separators: Set<number>,
  ) {
    const rows = [...equations, ...long.map(({ form }) => form)];
    this.size = unknowns + rows.length;
    const neighbours = Array.from({ length: this.size }, (): number[] => []);
    for (const { indices } of blocks)
      for (const a of indices) for (const b of indices) if (a !== b) neighbours[a].push(b);
    rows.forEach(({ indices }, row) => {
      neighbours[unknowns + row] = indices;
      for (const index of indices) neighbours[index].push(unknowns + row);
    });
    const system = (this.system = new SymmetricSystem(
      neighbours.map((list) => [...new Set(list)]),
      { firstWeak: unknowns, separators },
    ));

    for (const block of blocks) block.places.splice(0, Infinity, ...this.placesOf(block.indices));
    this.diagonal = Int32Array.from(neighbours, (_, node) => system.place(node, node));
    const rowPlaces = rows.map(({ indices }, row) => indices.map((index) => system.place(index, unknowns + row)));
    this.longPlaces = rowPlaces.slice(equations.length);
    this.constantPart = new Float64Array(system.values.length);
    equations.forEach(({ factors }, row) =>
      rowPlaces[row].forEach((place, at) => (this.constantPart[place] = factors[at])),
    );
  }

  /** Resets the values to the equations alone, with a diagonal in place of H. */
  reset(diagonal: number, delta: number): Float64Array {
    const { values } = this.system;
    values.set(this.constantPart);
    this.diagonal.forEach((place, node) => (values[place] = node < this.unknowns ? diagonal : -delta));
    return values;
  }

  addLongInequalities(): void {
    const { values } = this.system;
    this.long.forEach(({ form, s, z }, row) => {
      this.longPlaces[row].forEach((place, at) => (values[place] = form.factors[at]));
      values[this.diagonal[this.size - this.long.length + row]] = -s / z;
    });
  }

  /** Adds `weight × form formᵀ` to H. The form's unknowns must lie within one block. */
  addBend({ indices, factors }: Affine, weight: number, places = this.placesOf(indices)): void {
    addOuter(factors, weight, places, this.system.values);
  }

  private placesOf(indices: number[]): number[] {
    const places: number[] = [];
    for (let row = 0; row < indices.length; row++)
      for (let column = 0; column <= row; column++) places.push(this.system.place(indices[row], indices[column]));
    return places;
  }
}
