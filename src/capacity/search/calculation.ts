// What the stages of one calculation share: the model, the solver, the best plan so far and the progress reports.
import type { Refinement } from "../blocks/grid-limits.js";
import type { Purpose } from "../blocks/grid-limits.js";
import type { MoveLimits } from "../lp/move-limits.js";
import type { Program } from "../lp/program.js";
import { type Solver, TimeUp } from "../lp/solver.js";
import { solveDay } from "../replay/grid-day.js";
import type { Replay } from "../replay/replay.js";
import type { Phase, Progress } from "../results.js";
import type { Model } from "./model.js";

/** The inner loop halves its ranges each time, so this is never reached by a flow that settles. */
const MOST_INNER_ITERATIONS = 30;

export class Calculation {
  /** The largest fleet whose plan has been replayed and holds. */
  best: Replay | undefined;
  /** The latest bound from a relaxation. */
  bound: { vehicles: number; local: boolean } | undefined;
  envelopeGap: number | undefined;
  private phase: Phase = "PREPARING";
  private iteration = 0;

  constructor(
    readonly model: Model,
    readonly solver: Solver,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
  ) {
    this.envelopeGap = model.problem.scenario.method === "NESTED_TIGHTENING" ? 0 : undefined;
  }

  get vehicles(): number {
    return this.best?.decisions.demand.vehicles ?? 0;
  }

  enter(phase: Phase): void {
    if (phase !== this.phase) [this.phase, this.iteration] = [phase, 0];
  }

  /** Counts an iteration of a method that does not go through HiGHS, and holds it to the time limit. */
  tick(): void {
    if (this.solver.secondsLeft <= 0) throw new TimeUp();
    this.iteration++;
    this.report();
  }

  /** Keeps a plan that holds, unless one for more vehicles is known. */
  offer(plan: Replay): void {
    if (plan.decisions.demand.vehicles >= this.vehicles) this.best = plan;
  }

  report(more: Partial<Progress> = {}): void {
    const lowerBound = this.best && this.vehicles;
    const upperBound = this.bound && Math.max(this.bound.vehicles, this.vehicles);
    const gap = lowerBound === undefined || upperBound === undefined ? undefined : relativeGap(lowerBound, upperBound);
    const gaps =
      this.envelopeGap === undefined
        ? {}
        : { coneGap: this.model.gridLimits.method.coneGap(), envelopeGap: this.envelopeGap };
    this.onProgress?.({ phase: this.phase, iteration: this.iteration, lowerBound, upperBound, gap, ...gaps, ...more });
  }

  /**
   * Solves the model under an objective, within the boxes. A box that leaves no solution is widened, and at last opened.
   * False when there is none even then.
   */
  solve(objective: (program: Program) => void, boxes: MoveLimits[]): boolean {
    const envelopes = this.model.frozen ? undefined : this.model.roadLimits?.envelopes;
    const once = (): boolean => {
      const program = this.model.program().include(...boxes);
      objective(program);
      return this.solver.solve(program);
    };
    const unrestricted = (): boolean => {
      if (once() && !envelopes?.restricts) return true;
      envelopes?.open();
      if (envelopes && once()) return true;
      for (const factor of [4, 16, Infinity]) {
        if (!boxes.some(({ closed }) => closed)) return false;
        for (const box of boxes) box.widen(factor);
        if (once()) return true;
      }
      return false;
    };

    this.iteration++;
    if (!unrestricted()) return false;
    for (let innerIteration = 1; envelopes && innerIteration <= MOST_INNER_ITERATIONS; innerIteration++) {
      this.envelopeGap = envelopes.gap;
      if (!envelopes.tighten()) break;
      this.report({ innerIteration });
      if (!unrestricted()) return false;
    }
    return true;
  }

  /** Runs the exact power flows at the last solution, and improves the grid's rows by them. */
  refine(purpose: Purpose): Refinement {
    const { model } = this;
    const enough = model.gridLimits.penalty === undefined ? 0.01 : Infinity;
    model.near = solveDay(model.problem.grid, model.controls.dispatches(), model.near, enough);
    const refinement = model.gridLimits.refine(model.near, purpose);
    model.controls.refine();
    if (!model.frozen) model.roadLimits?.review();
    return refinement;
  }
}

export const relativeGap = (vehicles: number, bound: number): number =>
  bound > 0 ? Math.max(0, 1 - vehicles / bound) : 0;
