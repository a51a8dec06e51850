// The search for the largest fleet: a bound from the relaxation, the binaries settled by rule of thumb, a plan just
// below what that allows, and then branching for as long as the gap and the time limit call for it.
import type { Binding } from "../blocks/binding.js";
import { MOST_VEHICLES } from "../blocks/fleet-size.js";
import { TimeUp } from "../lp/solver.js";
import { type Demand, NO_DEMAND, resized } from "../problem/demand.js";
import { idleDispatch } from "../replay/grid-day.js";
import { holds, type Replay } from "../replay/replay.js";
import type { CapacityStatus } from "../results.js";
import type { Calculation } from "./calculation.js";
import { dispatchFleet } from "./dispatch.js";
import { salvage, shareThatHolds } from "./salvage.js";
import { sizeFleet, type Sizing } from "./sizing.js";

/** How long HiGHS may branch when the scenario sets no time limit. */
export const DEFAULT_BRANCHING_SECONDS = 30;
/** The share of the gap that the rows' errors may take. As much again is kept as a margin for the plan. */
const ERROR_SHARE_OF_GAP = Number(process.env.ERRSHARE ?? 0.4);
const MOST_ATTEMPTS = 12;

export class Search {
  /** The day without vehicles: with idle SOPs if that holds, else with their help. */
  base: Replay;
  /** The sizing behind the best plan. */
  sizing: Sizing | undefined;
  private readonly tolerance: number;
  private relaxed: Sizing | undefined;
  private lastBindings: Binding[] = [];

  /** With a goal, the search ends at the first plan for exactly that many vehicles, and makes none for more. */
  constructor(
    private readonly calculation: Calculation,
    private readonly goal = Infinity,
  ) {
    const { problem } = calculation.model;
    this.tolerance = ERROR_SHARE_OF_GAP * Math.max(problem.scenario.gap, 1e-6);
    const sops = problem.grid.steps.map(() => idleDispatch(problem.grid).sops);
    this.base = calculation.model.replay({ demand: NO_DEMAND, wishKw: new Map(), sops });
  }

  get bindings(): Binding[] {
    return this.sizing?.bindings ?? this.lastBindings;
  }

  get largestDemand(): Demand | undefined {
    return (this.sizing ?? this.relaxed)?.demand;
  }

  run(): CapacityStatus {
    const { calculation } = this;
    if (!this.secureBase()) return "BASE_CASE_VIOLATED";
    try {
      calculation.enter("MAXIMIZING");
      const relaxed = this.relax(this.tolerance);
      if (relaxed.vehicles >= MOST_VEHICLES && this.goal === Infinity) return "UNBOUNDED";
      if (this.outOfReach) return "SOLVED";
      this.realise(this.settleChoices(relaxed, this.tolerance));
      while (this.gapIsOpen && calculation.model.choices.length > 0) if (!this.branch()) break;
      return "SOLVED";
    } catch (error) {
      if (!(error instanceof TimeUp)) throw error;
      salvage(calculation, this.base, this.goal);
      return "TIME_LIMIT";
    }
  }

  get gapIsOpen(): boolean {
    const { vehicles, bound, model } = this.calculation;
    if (this.goal < Infinity) return vehicles < this.goal && !this.outOfReach;
    return vehicles < Math.floor((bound?.vehicles ?? Infinity) * (1 - model.problem.scenario.gap));
  }

  private get outOfReach(): boolean {
    return this.goal < Infinity && this.goal > (this.calculation.bound?.vehicles ?? Infinity);
  }

  /** The time limit does not apply here, since without this there is nothing to report. */
  private secureBase(): boolean {
    const { calculation } = this;
    const { model, solver } = calculation;
    calculation.enter("BASE_CASE");
    if (!holds(this.base) && model.problem.grid.sops.some(({ ratingKva }) => ratingKva > 0))
      this.base =
        solver.withoutDeadline(() =>
          dispatchFleet(calculation, NO_DEMAND, { margin: 0, respread: false, evenIfBroken: true }),
        ) ?? this.base;
    if (holds(this.base)) {
      calculation.offer(this.base);
      model.gridLimits.reference = this.base.grid;
      model.gridLimits.seed();
    }
    calculation.report();
    return holds(this.base);
  }

  private relax(tolerance: number): Sizing {
    const { calculation } = this;
    const { model } = calculation;
    for (const choices of [model.directions, ...model.choices]) choices.reopen();
    let shortfall = 1;
    const onRound = (): void => {
      this.lastBindings = model.bindings();
      // With roads a replay costs a day of traffic, so it waits until the time is up.
      if (model.roads || this.goal < Infinity) return;
      const missing = 1 - shareThatHolds(this.base.grid, model.near);
      if (missing > shortfall / 8 || model.size.vehicles.value >= MOST_VEHICLES) return;
      shortfall = missing;
      salvage(calculation, this.base, Infinity);
    };
    const sizing = sizeFleet(calculation, { tolerance, relaxed: true, onRound });
    if (!sizing) throw new Error("The linear program has no solution, although the day without vehicles is one.");
    this.lastBindings = sizing.bindings;
    return (this.relaxed = sizing);
  }

  private settleChoices(sizing: Sizing | undefined, tolerance: number): Sizing | undefined {
    const { choices } = this.calculation.model;
    while (sizing && choices.some(({ conflicted }) => conflicted)) {
      for (const open of choices) if (open.conflicted) open.settle();
      sizing = sizeFleet(this.calculation, { tolerance, relaxed: false });
    }
    return sizing;
  }

  /** Looks for a plan a little below the sizing. After a failure, the rows that it added make the next sizing better. */
  private realise(first: Sizing | undefined): void {
    const { calculation } = this;
    const { model } = calculation;
    const gap = model.problem.scenario.gap;
    let sizing = first;
    for (let attempt = 0, retreat = 0; sizing && attempt < MOST_ATTEMPTS; attempt++) {
      const trusted = sizing.vehicles * (1 - retreat) - sizing.error;
      const stretch = attempt < 3 && this.goal <= sizing.vehicles;
      const vehicles = stretch
        ? this.goal
        : Math.min(this.goal, Math.max(0, Math.floor(trusted - sizing.error + 1e-6), calculation.vehicles));
      if (vehicles > sizing.vehicles + 1) return;
      const margin = Math.max(
        0,
        Math.min((trusted - vehicles) / (sizing.vehicles || 1) + retreat / 2, Math.max(gap, retreat) / 2),
      );
      const plan = this.plan(sizing, vehicles, margin);
      if (plan) {
        calculation.offer(plan);
        this.sizing = sizing;
        return calculation.report();
      }
      calculation.enter("MAXIMIZING");
      const tolerance = this.tolerance / Math.min(2 ** (attempt + 1), 8);
      const before = sizing.vehicles;
      sizing =
        model.choices.length > 0
          ? this.settleChoices(sizeFleet(calculation, { tolerance, relaxed: false }), tolerance)
          : this.relax(tolerance);
      if (this.outOfReach) return;
      if (sizing && sizing.vehicles > before * (1 - this.tolerance))
        retreat = Math.min(0.5, Math.max(3 * retreat, this.tolerance / 2, 1e-5));
    }
    salvage(calculation, this.base, this.goal);
  }

  private plan(sizing: Sizing, vehicles: number, margin: number): Replay | undefined {
    const { calculation } = this;
    const { model } = calculation;
    calculation.enter("MINIMIZING_COST");
    model.directions.preferPresent();
    if (model.choices.includes(model.relocation!)) model.relocation?.settle();
    const demand = resized(sizing.demand, vehicles);
    for (const respread of model.spreadIsFree && vehicles > 0 ? [true, false] : [false]) {
      const plan = dispatchFleet(calculation, demand, { margin, respread, evenIfBroken: false });
      if (plan && holds(plan)) return plan;
    }
    return undefined;
  }

  /** One run of HiGHS's branch and bound on the rows so far. False when another would bring nothing. */
  private branch(): boolean {
    const { calculation } = this;
    const { model, solver } = calculation;
    const { scenario } = model.problem;
    const { bound, vehicles: before } = calculation;
    if (!bound) return false;
    if (solver.deadline === Infinity) solver.deadline = performance.now() + 1000 * DEFAULT_BRANCHING_SECONDS;
    calculation.enter("BRANCHING");
    // The choices of a settled solution are the first incumbent.
    if (!this.settleChoices(sizeFleet(calculation, { tolerance: this.tolerance, relaxed: false }), this.tolerance))
      return false;
    for (const choices of model.choices) choices.reopen();
    for (const block of [model.gridLimits, model.controls, model.roadLimits]) block?.recallCuts();
    model.roadLimits?.envelopes?.open();
    const program = model.program();
    program.restrict(model.size.vehicles, 0, bound.vehicles);
    program.minimize(model.size.vehicles, -1);
    const start = new Map(model.choices.flatMap((choices) => [...choices.addBinaries(program, bound.vehicles)]));

    const onBound = (objective: number): void => {
      if (!(-objective < bound.vehicles * (1 - 1e-4))) return;
      bound.vehicles = -objective;
      calculation.report();
    };
    // Some time is kept back for turning what is found into a plan.
    const outcome = solver.branch(program, start, scenario.gap / 4, 0.75 * solver.secondsLeft, onBound);
    const boundBefore = bound.vehicles;
    if (outcome.bound > -Infinity) bound.vehicles = Math.min(bound.vehicles, -outcome.bound * (1 + 1e-6));
    if (outcome.found && model.size.vehicles.value > before * (1 + this.tolerance) + 1) {
      for (const choices of model.choices) choices.adoptBinaries();
      this.realise(
        this.settleChoices(sizeFleet(calculation, { tolerance: this.tolerance, relaxed: false }), this.tolerance),
      );
    }
    if (outcome.timedOut && this.gapIsOpen) throw new TimeUp();
    return calculation.vehicles > before || bound.vehicles < boundBefore * (1 - this.tolerance);
  }
}
