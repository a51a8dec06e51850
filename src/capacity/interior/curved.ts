// What a program may have besides its linear rows, for the interior-point method.
import type { Column, Expression } from "../lp/program.js";

/** A smooth convex g(x) ≤ 0, at the columns' present values. */
export interface CurvedRow {
  tangent: Expression;
  /** Its Hessian, or one near it, as a sum of `weight × direction directionᵀ`. */
  bends: { weight: number; direction: Expression }[];
  dual: number;
}

/** Curved rows over the same columns. Rows may be added as the point moves. */
export interface Patch {
  columns: Column[];
  rows: CurvedRow[];
  /** For a patch too wide to be a dense block: small groups of other columns, one of which holds each bend. */
  groups?: Column[][];
}

export interface CurvedPart {
  patches: Patch[];
  /** In each, the first is at least the length of the other two. */
  cones: Expression[][];
  /** Brings the rows up to date with the columns' values. False where they are not defined there. */
  evaluate(): boolean;
}
