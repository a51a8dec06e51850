// A plan that holds, from any solution: the solution is mixed with the day without vehicles until the replay passes.
// Where the limits are convex, a limit's excess is at most linear in the mix, so the first mix tried is enough.
import { between } from "../problem/converter.js";
import { NO_DEMAND, patternTrips, resized } from "../problem/demand.js";
import type { GridDay } from "../replay/grid-day.js";
import { type Decisions, holds, type Replay } from "../replay/replay.js";
import type { Calculation } from "./calculation.js";

const MOST_TRIES = 6;

/** Offers the calculation a plan of at most `most` vehicles, if one is found that beats its best. */
export function salvage(calculation: Calculation, base: Replay, most: number): void {
  const { model } = calculation;
  const { problem } = model;
  let whole = model.decisions();
  let share = Math.min(shareThatHolds(base.grid, model.near), most / whole.demand.vehicles);
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const vehicles = Math.floor(share * whole.demand.vehicles);
    if (!(vehicles > calculation.vehicles)) return;
    share = vehicles / whole.demand.vehicles;
    const sops = whole.sops.map((row, step) =>
      row.map((setPoint, sop) => between(base.decisions.sops[step][sop], setPoint, share)),
    );
    const replay = model.replay({ ...whole, demand: resized(whole.demand, vehicles), sops });
    if (holds(replay)) return calculation.offer(replay);
    if (!replay.keepsRules) whole = withoutChoices(whole);
    else
      share *=
        Math.min(
          shareThatHolds(base.grid, replay.grid),
          ...replay.violations.map(({ kind, value, limit }) =>
            kind === "CHARGERS" || kind === "TRAVEL_TIME" ? limit / value : 1,
          ),
        ) *
        (1 - 0.002 * 3 ** tries);
  }

  /** Nobody is moved and nobody discharges, which needs no prices or directions. */
  function withoutChoices({ demand, wishKw, sops }: Decisions): Decisions {
    const unmoved =
      demand.diverted.length > 0
        ? resized({ ...NO_DEMAND, vehicles: 1, trips: patternTrips(problem) }, demand.vehicles)
        : demand;
    const charging = Array.from(wishKw, ([key, kw]): [number, number[]] => [
      key,
      kw.map((power) => Math.max(0, power)),
    ]);
    return { demand: unmoved, wishKw: problem.scenario.oneDirectionPerStation ? new Map(charging) : wishKw, sops };
  }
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
