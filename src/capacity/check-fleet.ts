// Whether a fleet of a given size can charge: the cheapest plan that holds, or the one that breaks the limits least.
import { InputError, type Scenario, type Twin } from "../twin/index.js";
import { MOST_VEHICLES } from "./blocks/fleet-size.js";
import { Solver } from "./lp/solver.js";
import { patternDemand, resized } from "./problem/demand.js";
import { compileProblem } from "./problem/problem.js";
import { holds, type Replay } from "./replay/replay.js";
import { reportPlan } from "./replay/report.js";
import type { FleetCheckResult, SolveOptions } from "./results.js";
import type { Calculation } from "./search/calculation.js";
import { leastBrokenPlan } from "./search/dispatch.js";
import { runSearch } from "./search/run.js";
import type { Search } from "./search/search.js";

/** Blocks its thread until done; throws InputError on bad input. */
export async function checkFleet(
  twin: Twin,
  scenario: Scenario,
  vehicles: number,
  { onProgress }: SolveOptions = {},
): Promise<FleetCheckResult> {
  if (!Number.isInteger(vehicles) || vehicles < 0 || vehicles > MOST_VEHICLES)
    throw new InputError([
      {
        code: "INVALID_VALUE",
        path: "vehicles",
        fault: `A fleet cannot have ${vehicles} vehicles.`,
        cure: `Give a whole number from 0 to ${MOST_VEHICLES}.`,
      },
    ]);
  return Solver.use(scenario.timeLimitSeconds, (solver) => {
    onProgress?.({ phase: "PREPARING", iteration: 0 });
    const { calculation, search, status } = runSearch(compileProblem(twin, scenario), solver, onProgress, vehicles);
    const { model } = calculation;
    const found = calculation.best && calculation.vehicles === vehicles ? calculation.best : undefined;
    const replay = found ?? solver.withoutDeadline(() => leastBroken(calculation, search, vehicles));
    calculation.enter("REPLAYING");
    calculation.report();

    const plan = reportPlan(model.problem, model.roads, replay);
    if (status === "BASE_CASE_VIOLATED") plan.warnings.push("The grid breaks its limits even without vehicles.");
    else if (!holds(replay) && (search.gapIsOpen || calculation.bound?.local))
      plan.warnings.push(
        `No plan that holds was found${status === "TIME_LIMIT" ? " within the time limit" : ""}, but that none exists is not proven.`,
      );
    return { vehicles, holds: holds(replay), violations: replay.violations, ...plan };
  });
}

/** The trips are spread as in the largest fleet, unless drivers would refuse that spread at this size. */
function leastBroken(calculation: Calculation, search: Search, vehicles: number): Replay {
  const { model } = calculation;
  const pattern = patternDemand(model.problem, 1);
  const largest = model.spreadIsFree ? search.largestDemand : undefined;
  calculation.enter("MINIMIZING_COST");
  for (const demand of largest && largest.vehicles > 0 ? [largest, pattern] : [pattern]) {
    model.directions.reopen();
    const replay = leastBrokenPlan(calculation, resized(demand, vehicles));
    if (replay.keepsRules) return replay;
  }
  throw new Error("No charging plan was found that keeps the vehicles' own rules.");
}
