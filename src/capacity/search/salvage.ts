// A plan that holds, from any solution: the solution is mixed with the day without vehicles until the replay passes.
// Where the limits are convex, a limit's excess is at most linear in the mix, so the second mix tried is enough.
import { between } from "../problem/converter.js";
import { type Demand, patternDemand, resized } from "../problem/demand.js";
import type { HostingProblem } from "../problem/problem.js";
import type { GridDay } from "../replay/grid-day.js";
import { type Decisions, holds, type Replay } from "../replay/replay.js";
import type { Calculation } from "./calculation.js";

const MOST_TRIES = 6;

/** Offers the calculation a plan made from the last solution, if it beats the best. With `only`, just that size is tried. */
export function salvage(calculation: Calculation, only?: Demand): void {
  const { model, base, goal } = calculation;
  let whole = model.decisions();
  let most = Math.min(whole.demand.vehicles, goal);
  if (!only && model.roads) most *= shareThatHolds(base.grid, model.near) * model.shareToSimulate(whole.demand);
  for (let tries = 0; tries < (only ? 1 : MOST_TRIES); tries++) {
    const demand = only ?? resized(whole.demand, Math.max(0, Math.floor(most)));
    if (!(demand.vehicles > calculation.vehicles)) return;
    const share = Math.min(1, demand.vehicles / whole.demand.vehicles);
    const sops = whole.sops.map((row, step) =>
      row.map((setPoint, sop) => between(base.decisions.sops[step][sop], setPoint, share)),
    );
    const replay = model.replay({ ...whole, demand, sops });
    if (holds(replay)) return calculation.offer(replay);
    if (replay.violations.length > 0) most = demand.vehicles * shareThatMayHold(base, replay) * (1 - 1e-4 * 5 ** tries);
    if (!replay.keepsRules) whole = withoutChoices(model.problem, whole);
  }
}

/** Nobody is moved and nobody discharges, which needs no prices or directions. */
function withoutChoices(problem: HostingProblem, { demand, wishKw, sops }: Decisions): Decisions {
  const charging = Array.from(wishKw, ([key, kw]): [number, number[]] => [key, kw.map((power) => Math.max(0, power))]);
  return {
    demand: demand.diverted.length > 0 ? patternDemand(problem, demand.vehicles) : demand,
    wishKw: problem.scenario.oneDirectionPerStation ? new Map(charging) : wishKw,
    sops,
  };
}

function shareThatMayHold(base: Replay, { grid, violations }: Replay): number {
  const others = violations.filter(({ kind }) => kind === "CHARGERS" || kind === "TRAVEL_TIME");
  return others.reduce((share, { value, limit }) => Math.min(share, limit / value), shareThatHolds(base.grid, grid));
}

/** How far from the first day toward the second every limit holds, by linear interpolation. */
export function shareThatHolds(start: GridDay, end: GridDay): number {
  let share = 1;
  end.forEach((flows, step) =>
    flows.forEach(({ excess, worst, carried }, island) => {
      if (worst <= 0) return;
      share = Math.min(share, carried);
      const before = start[step][island].excess;
      excess.forEach((after, limit) => {
        if (after > 1e-7 && after > before[limit])
          share = Math.min(share, (carried * Math.max(0, -before[limit])) / (after - before[limit]));
      });
    }),
  );
  return share;
}
