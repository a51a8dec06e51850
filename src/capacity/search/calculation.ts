// What the stages of one calculation share: the model, the solver, the bounds so far and the progress reports.
import type { Binding } from "../blocks/binding.js";
import { MOST_VEHICLES } from "../blocks/fleet-size.js";
import type { Refinement } from "../blocks/grid-limits.js";
import type { Purpose } from "../blocks/grid-method.js";
import type { MoveLimits } from "../lp/move-limits.js";
import type { Program } from "../lp/program.js";
import { type Solver, TimeUp } from "../lp/solver.js";
import { NO_DEMAND } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { idleDispatch, solveDay } from "../replay/grid-day.js";
import type { Replay } from "../replay/replay.js";
import type { Phase, Progress } from "../results.js";
import type { Model } from "./model.js";

/** The inner loop halves its ranges each time, so this is never reached by a flow that settles. */
const MOST_INNER_ITERATIONS = 30;
/** A price this small, in vehicles for the whole of a limit, is the solver's rounding. */
const NO_PRICE = 1e-4;

export class Calculation {
  /** The day without vehicles: with idle SOPs if that holds, else with their help. */
  base: Replay;
  /** The largest fleet whose plan has been replayed and holds. */
  best: Replay | undefined;
  /** The latest bound from a relaxation, and the limits that had a price in it. */
  bound: { vehicles: number; local: boolean } | undefined;
  bindings: Binding[] = [];
  envelopeGap: number | undefined;
  private phase: Phase = "PREPARING";
  private iteration = 0;

  /** With a goal, the calculation ends at a plan for exactly that many vehicles, and makes none for more. */
  constructor(
    readonly model: Model,
    readonly solver: Solver,
    private readonly onProgress: ((progress: Progress) => void) | undefined,
    readonly goal = Infinity,
  ) {
    const { grid, scenario } = model.problem;
    this.envelopeGap = scenario.method === "NESTED_TIGHTENING" ? 0 : undefined;
    this.base = model.replay({
      demand: NO_DEMAND,
      wishKw: new Map(),
      sops: grid.steps.map(() => idleDispatch(grid).sops),
    });
  }

  get vehicles(): number {
    return this.best?.decisions.demand.vehicles ?? 0;
  }

  /** Whether plans and bounds on the way are of use to anyone. They never change the final ones. */
  get isWatched(): boolean {
    return this.goal === Infinity && (this.onProgress !== undefined || this.solver.deadline < Infinity);
  }

  enter(phase: Phase): void {
    if (phase !== this.phase) [this.phase, this.iteration] = [phase, 0];
  }

  /** Keeps a plan that holds, unless one for more vehicles is known. */
  offer(plan: Replay): void {
    if (plan.decisions.demand.vehicles >= this.vehicles) this.best = plan;
  }

  /** The replay lets limits be passed by its tolerance, so the bound is raised by what that could gain. */
  setBound(vehicles: number, bindings: Binding[]): void {
    const leeway = sum(
      bindings
        .filter(({ kind }) => kind !== "TRAVEL_TIME")
        .map(({ kind, gainPerUnit, bound }) => TOLERANCE * gainPerUnit * (kind.endsWith("VOLTAGE") ? 1 : bound)),
    );
    this.bound =
      vehicles < MOST_VEHICLES
        ? {
            vehicles: Math.max(0, vehicles) + leeway + this.model.gridLimits.method.tieBreak(),
            local: this.isLocal(bindings),
          }
        : undefined;
    this.bindings = bindings;
  }

  isLocal(bindings: Binding[]): boolean {
    const { problem, gridLimits, relocation } = this.model;
    if (!problem.grid.network.radial || gridLimits.method.leansOnLocalRows() || relocation?.barredAny) return true;
    return bindings.some(({ local, gainPerUnit, bound }) => local && gainPerUnit * bound > NO_PRICE);
  }

  report(more: Partial<Progress> = {}): void {
    const lowerBound = this.best && this.vehicles;
    const upperBound = this.bound && Math.max(this.bound.vehicles, this.vehicles);
    const gap = !lowerBound || upperBound === undefined ? undefined : relativeGap(lowerBound, upperBound);
    const { envelopeGap } = this;
    const gaps = envelopeGap === undefined ? {} : { coneGap: this.model.gridLimits.method.coneGap(), envelopeGap };
    this.onProgress?.({ phase: this.phase, iteration: this.iteration, lowerBound, upperBound, gap, ...gaps, ...more });
  }

  /** Counts an iteration that does not go through HiGHS, and holds it to the time limit. */
  tick(): void {
    if (this.solver.secondsLeft <= 0) throw new TimeUp();
    this.iteration++;
    this.report();
  }

  /** Solves the model under an objective, with NESTED_TIGHTENING's inner loop. False when there is no solution. */
  solve(objective: (program: Program) => void, boxes: MoveLimits[]): boolean {
    const { envelopes } = this.model;
    this.iteration++;
    for (let innerIteration = 1; this.solveUnhindered(objective, boxes); innerIteration++) {
      if (!envelopes) return true;
      this.envelopeGap = envelopes.gap;
      this.report({ innerIteration });
      if (innerIteration === MOST_INNER_ITERATIONS || !envelopes.tighten()) return true;
    }
    return false;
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

  /** Ranges of link flows that hold the solution back are opened. A box that leaves no solution is widened, then opened. */
  private solveUnhindered(objective: (program: Program) => void, boxes: MoveLimits[]): boolean {
    const { envelopes } = this.model;
    const once = (): boolean => {
      const program = this.model.program().include(...boxes);
      objective(program);
      return this.solver.solve(program);
    };
    if (once() && !envelopes?.restricts) return true;
    envelopes?.open();
    if (envelopes && once()) return true;
    for (const factor of [4, 16, Infinity]) {
      if (!boxes.some(({ closed }) => closed)) break;
      for (const box of boxes) box.widen(factor);
      if (once()) return true;
    }
    return false;
  }
}

export const relativeGap = (vehicles: number, bound: number): number =>
  bound > 1e-3 ? Math.max(0, 1 - vehicles / bound) : 0;
