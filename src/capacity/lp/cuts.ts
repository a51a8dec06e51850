// Tangents of a function f that must stay at or below zero: f(x̂) + ∇f(x̂)·(x − x̂) ≤ 0.
// Where f is convex a tangent never exceeds it. Where one is seen to, it is lowered and marked as local, so the same
// pool serves convex and other limits. Cuts that stay slack leave the program, and return when they are violated.
import { BASIC, type Block, type Column, type Expression, type Program, Row } from "./program.js";

export class Cut extends Row {
  idleSolves = 0;

  constructor(
    expression: Expression,
    /** True when the cut may exclude feasible points far from where it was made. */
    public local = false,
  ) {
    super(expression, -Infinity, 0);
  }

  get active(): boolean {
    return this.idleSolves <= RETIRE_AFTER;
  }

  /** What easing the cut by one unit is worth to the objective. */
  get price(): number {
    return this.active ? Math.max(0, -this.dual) : 0;
  }

  /**
   * Compares the cut with the true f at a point. One that lies above goes as far below, for if it only touched,
   * its wrong slope would make a corner at which the search could stop. True when it was lowered.
   */
  correct(truth: number, valueOf?: (column: Column) => number): boolean {
    const error = this.expression.value(valueOf) - truth;
    if (error <= NOISE) return false;
    this.expression.constant -= 2 * error;
    return (this.local = true);
  }
}

const RETIRE_AFTER = 3;
/** In the unit of the rows, which are all scaled so that this much is of no account. */
const NOISE = 1e-4;

export class CutPool<Member extends Cut = Cut> implements Block {
  readonly cuts: Member[] = [];

  add(cut: Member): Member {
    this.cuts.push(cut);
    return cut;
  }

  addTo(program: Program): void {
    for (const cut of this.cuts) if (cut.active) program.require(cut);
  }

  /** To be called after each solve. */
  review(): void {
    for (const cut of this.cuts) {
      if (cut.active) cut.idleSolves = cut.status === BASIC ? cut.idleSolves + 1 : 0;
      else if (cut.expression.value() > cut.upper + NOISE) cut.idleSolves = 0;
    }
  }

  retireAll(): void {
    for (const cut of this.cuts) Object.assign(cut, { idleSolves: Infinity, status: BASIC, dual: 0 });
  }

  /** Brings every cut back, for a solve that cannot add cuts as it goes. */
  recallAll(): void {
    for (const cut of this.cuts) cut.idleSolves = 0;
  }
}
