// The search for the largest fleet: a bound from the relaxation, the binaries settled by rule of thumb, a plan just
// below what that allows, and then branching for as long as the gap and the time limit call for it.
import { MOST_VEHICLES } from "../blocks/fleet-size.js";
import { SolverFailure, TimeUp } from "../lp/solver.js";
import { type Demand, NO_DEMAND, resized } from "../problem/demand.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { holds, type Replay } from "../replay/replay.js";
import type { CapacityStatus } from "../results.js";
import { branch } from "./branching.js";
import type { Calculation } from "./calculation.js";
import { guidedPlan, leastBrokenPlan, planByCuts } from "./dispatch.js";
import { salvage } from "./salvage.js";
import { bestProposal, settleChoices } from "./settling.js";
import { sizeFleet, type Sizing } from "./sizing.js";

/** How long HiGHS may branch when the scenario sets no time limit. */
const DEFAULT_BRANCHING_SECONDS = 30;
/** The share of the gap that the rows' errors may take. As much again is kept as a margin for the plan. */
const ERROR_SHARE_OF_GAP = 0.4;
/** The replay's own tolerance blurs anything finer. */
const FINEST_GAP = 1e-5;
const MOST_ATTEMPTS = 12;

export class Search {
  /** The sizing behind the best plan. */
  sizing: Sizing | undefined;
  /** The trips of the relaxation's fleet. */
  largestDemand: Demand | undefined;
  private cheapest: Replay | undefined;
  private readonly tolerance: number;

  constructor(private readonly calculation: Calculation) {
    this.tolerance = ERROR_SHARE_OF_GAP * Math.max(calculation.model.problem.scenario.gap, FINEST_GAP);
  }

  run(): CapacityStatus {
    const { calculation } = this;
    if (!this.secureBase()) return "BASE_CASE_VIOLATED";
    try {
      calculation.enter("MAXIMIZING");
      const relaxed = this.relax(this.tolerance, true);
      if (relaxed.vehicles >= MOST_VEHICLES && calculation.goal === Infinity) return "UNBOUNDED";
      if (this.outOfReach) return "SOLVED";
      this.realise(bestProposal(calculation, relaxed, this.tolerance));
      while (this.gapIsOpen && calculation.model.choices.length > 0) if (!this.improveChoices()) break;
      return "SOLVED";
    } catch (error) {
      if (!(error instanceof TimeUp || error instanceof SolverFailure)) throw error;
      if (!this.sizing) salvage(calculation);
      if (error instanceof TimeUp) return "TIME_LIMIT";
      // A plan that holds is still an answer, and the result tells how far it may be from the best.
      if (calculation.vehicles === 0) throw error;
      return "SOLVED";
    }
  }

  get gapIsOpen(): boolean {
    const { vehicles, bound, model, goal } = this.calculation;
    if (goal < Infinity) return vehicles < goal && !this.outOfReach;
    return (
      vehicles < Math.floor((bound?.vehicles ?? Infinity) * (1 - Math.max(model.problem.scenario.gap, FINEST_GAP)))
    );
  }

  /** False when the best plan is one from along the way, whose cost was never minimised. */
  get planIsCheapest(): boolean {
    return this.cheapest === this.calculation.best;
  }

  private get outOfReach(): boolean {
    const { goal, bound } = this.calculation;
    return goal < Infinity && goal > (bound?.vehicles ?? Infinity);
  }

  /** The time limit does not apply here, since without this there is nothing to report. */
  private secureBase(): boolean {
    const { calculation } = this;
    const { model, solver } = calculation;
    calculation.enter("BASE_CASE");
    if (!holds(calculation.base) && model.problem.grid.sops.some(({ ratingKva }) => ratingKva > 0))
      calculation.base = solver.withoutDeadline(
        () =>
          guidedPlan(calculation, { demand: NO_DEMAND, margin: 0, respread: false }) ??
          leastBrokenPlan(calculation, NO_DEMAND),
      );
    const { base } = calculation;
    if (holds(base)) {
      calculation.offer(base);
      model.gridLimits.reference = base.grid;
      model.gridLimits.seed();
    }
    calculation.report();
    return holds(base);
  }

  private relax(tolerance: number, guided: boolean): Sizing {
    const { model } = this.calculation;
    for (const choices of [model.directions, ...model.choices]) choices.reopen();
    const sizing = sizeFleet(this.calculation, { tolerance, relaxed: true, guided });
    if (!sizing) throw new Error("The linear program has no solution, although the day without vehicles is one.");
    this.largestDemand = sizing.demand;
    // Against an upper limit it pays to waste energy by charging and discharging at once, so that takes binaries too.
    const wastes =
      sizing.bindings.some(({ upper }) => upper) && model.directions.conflicted && !this.holdsAsItIs(sizing);
    if (wastes && !model.choices.includes(model.directions)) model.choices.push(model.directions);
    return sizing;
  }

  private holdsAsItIs({ vehicles, demand }: Sizing): boolean {
    const whole = Math.min(Math.floor(vehicles), this.calculation.goal);
    salvage(this.calculation, resized(demand, whole));
    return this.calculation.vehicles >= whole;
  }

  /** Looks for a plan a little below the sizing. After a failure, the rows that it added make the next sizing better. */
  private realise(first: Sizing | undefined): void {
    const { calculation } = this;
    const { model, goal } = calculation;
    let sizing = first;
    for (let attempt = 0, retreat = 0; sizing && attempt < MOST_ATTEMPTS; attempt++) {
      const trusted = sizing.vehicles * (1 - retreat) - sizing.error;
      const within = Math.max(0, Math.floor(trusted - sizing.error));
      if (attempt === 0) this.roundUp(sizing);
      // A goal between the size that is safe and the bound deserves a few tries. Beyond them, nothing less is of use.
      if (
        goal < Infinity &&
        goal > (attempt < 3 ? Math.max(sizing.vehicles, calculation.bound?.vehicles ?? 0) : within)
      )
        return;
      const vehicles = goal < Infinity ? goal : Math.max(within, calculation.vehicles);
      const spare = Math.max(0, trusted - vehicles) / (sizing.vehicles || 1) + retreat / 2;
      model.gridLimits.leeway = vehicles > trusted ? TOLERANCE / 2 : 0;
      const plan = this.plan(sizing, vehicles, Math.min(spare, Math.max(model.problem.scenario.gap, retreat) / 2));
      model.gridLimits.leeway = 0;
      if (plan) {
        calculation.best = this.cheapest = plan;
        this.sizing = sizing;
        return calculation.report();
      }
      if (calculation.vehicles >= Math.max(1, vehicles)) return void (this.sizing = sizing);

      calculation.enter("MAXIMIZING");
      const tolerance = this.tolerance / Math.min(2 ** (attempt + 1), 8);
      const before = sizing.vehicles;
      sizing = model.choices.length > 0 ? settleChoices(calculation, tolerance, false) : this.relax(tolerance, false);
      if (this.outOfReach) return;
      if (sizing && sizing.vehicles > before * (1 - this.tolerance))
        retreat = Math.min(0.5, Math.max(3 * retreat, this.tolerance / 2, 1e-5));
    }
    salvage(calculation);
  }

  /** An optimum that is a whole number is approached from below, and must not be rounded down to the one before. */
  private roundUp({ vehicles, demand }: Sizing): void {
    const whole = Math.ceil(vehicles);
    if (whole - vehicles <= Math.min(TOLERANCE * (whole + 1), 0.05) && whole <= this.calculation.goal)
      salvage(this.calculation, resized(demand, whole));
  }

  private plan(sizing: Sizing, vehicles: number, margin: number): Replay | undefined {
    const { calculation } = this;
    const { model } = calculation;
    const demand = resized(sizing.demand, vehicles);
    // The sizing's own solution is often a plan already, if not a cheap one.
    if (!model.frozen) salvage(calculation, demand);
    calculation.enter("MINIMIZING_COST");
    calculation.report();
    model.directions.preferPresent();
    model.relocation?.settle();
    const request = { demand, margin, respread: model.spreadIsFree && vehicles > 0 };
    // At the very largest fleet the limits leave next to no inside, so a few vehicles fewer can be far easier to plan.
    const fewer = Math.floor(vehicles * (1 - this.tolerance / 4));
    const mayYield =
      calculation.goal === Infinity && fewer >= sizing.vehicles * (1 - 2 * this.tolerance) && !this.sizing;
    const guided =
      guidedPlan(calculation, request) ??
      (mayYield ? guidedPlan(calculation, { ...request, demand: resized(demand, fewer) }) : undefined);
    if (guided || (calculation.vehicles >= vehicles && model.isTooLargeForCuts)) return guided;
    const asSized = { ...request, respread: false };
    const respread = request.respread
      ? (planByCuts(calculation, request) ?? guidedPlan(calculation, asSized))
      : undefined;
    return respread ?? planByCuts(calculation, asSized);
  }

  /** One run of branch and bound. False when another would bring nothing. */
  private improveChoices(): boolean {
    const { calculation, tolerance } = this;
    const { model, solver, bound, vehicles } = calculation;
    if (!bound) return false;
    if (solver.deadline === Infinity) solver.deadline = performance.now() + 1000 * DEFAULT_BRANCHING_SECONDS;
    calculation.enter("BRANCHING");
    // Rounds of cuts on the settled choices give HiGHS its rows and its first solution.
    if (!settleChoices(calculation, 2 * tolerance, false)) return false;
    const boundBefore = bound.vehicles;
    const outcome = branch(calculation, bound);
    if (outcome.vehicles > vehicles * (1 + 2 * tolerance) + 1) {
      for (const choices of model.choices) choices.adoptBinaries();
      const sizing = settleChoices(calculation, tolerance, true);
      if (sizing && sizing.vehicles >= vehicles + 1) this.realise(sizing);
    }
    if (outcome.timedOut && this.gapIsOpen) throw new TimeUp();
    return calculation.vehicles > vehicles || bound.vehicles < boundBefore * (1 - tolerance);
  }
}
