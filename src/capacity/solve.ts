// The hosting capacity of a twin under a scenario.
import { listSome, type Scenario, stationShares, type Twin } from "../twin/index.js";
import { bindingLimits } from "./limits.js";
import { Solver } from "./lp/solver.js";
import { compileProblem, type HostingProblem } from "./problem/problem.js";
import { reportPlan } from "./replay/report.js";
import type { CapacityResult, SolveOptions } from "./results.js";
import { relativeGap } from "./search/calculation.js";
import { type Outcome, runSearch } from "./search/run.js";

/**
 * How many vehicles a day can charge with every limit kept. The capacity is that of a plan which has been replayed
 * through the exact power flow and traffic equilibrium. Blocks its thread until done; throws InputError on bad input.
 */
export async function solveHostingCapacity(
  twin: Twin,
  scenario: Scenario,
  { onProgress }: SolveOptions = {},
): Promise<CapacityResult> {
  let secondsLeft = Infinity;
  const result = await Solver.use(scenario.timeLimitSeconds, (solver): CapacityResult => {
    onProgress?.({ phase: "PREPARING", iteration: 0 });
    const problem = compileProblem(twin, scenario);
    const outcome = report(problem, runSearch(problem, solver, onProgress));
    secondsLeft = solver.secondsLeft;
    return outcome;
  });

  const full = result.limits.filter(({ kind }) => kind === "CHARGERS").map(({ element }) => element);
  if (full.length === 0) return result;
  onProgress?.({
    phase: "STUDYING",
    iteration: 0,
    lowerBound: result.capacity ?? undefined,
    upperBound: result.upperBound ?? undefined,
    message: "Solving again without limits on chargers",
  });
  const shares = stationShares(twin.stations);
  const stations = twin.stations.map((station, at) => ({ ...station, chargers: undefined, share: shares[at] }));
  const timeLimitSeconds = scenario.timeLimitSeconds && Math.max(secondsLeft, scenario.timeLimitSeconds / 4);
  const unlimited = await solveHostingCapacity({ ...twin, stations }, { ...scenario, timeLimitSeconds });
  const capacity = unlimited.capacity === null ? null : Math.max(unlimited.capacity, result.capacity ?? 0);
  const beyond =
    capacity === null
      ? "nothing else limits the fleet"
      : `${unlimited.status === "TIME_LIMIT" ? "at least " : ""}${capacity} vehicles could charge`;
  const warning = `The number of chargers at ${listSome(full)} limits the fleet. With enough chargers, ${beyond}.`;
  return { ...result, capacityWithoutChargerLimits: capacity, warnings: [...result.warnings, warning] };
}

function report({ scenario }: HostingProblem, { calculation, search, status }: Outcome): CapacityResult {
  const { model, bound, vehicles, envelopeGap } = calculation;
  const planned = status === "SOLVED" || status === "TIME_LIMIT";
  const replay = planned ? calculation.best! : calculation.base;
  calculation.enter("REPLAYING");
  calculation.report();
  const { warnings, ...plan } = reportPlan(model.problem, model.roads, replay);
  const upperBound = status === "BASE_CASE_VIOLATED" ? 0 : planned && bound ? Math.max(bound.vehicles, vehicles) : null;
  const gap = upperBound === null ? null : relativeGap(vehicles, upperBound);
  if (planned && search.gapIsOpen) {
    const cause = status === "TIME_LIMIT" ? "The time limit ended the search" : "The search could not get closer";
    const range =
      upperBound === null ? "No upper bound is known yet" : `The true capacity may be up to ${Math.floor(upperBound)}`;
    warnings.push(`${cause}. The plan for ${vehicles} vehicles holds. ${range}.`);
  }
  if (planned && vehicles > 0 && !search.planIsCheapest)
    warnings.push("The plan holds, but it is not the cheapest one for this many vehicles.");
  const nearly = search.sizing?.pricesAreShared
    ? undefined
    : 3 * Math.min(gap ?? 0, Math.max(scenario.gap, 1 / (upperBound || 1)), 0.01);
  return {
    status,
    method: scenario.method,
    objective: scenario.objective,
    capacity: status === "UNBOUNDED" ? null : vehicles,
    upperBound,
    boundIsLocal: planned && (bound?.local ?? false),
    gap,
    ...(envelopeGap === undefined ? {} : { coneGap: model.gridLimits.method.coneGap(), envelopeGap }),
    warnings,
    existingViolations: status === "BASE_CASE_VIOLATED" ? replay.violations : [],
    limits: planned
      ? bindingLimits(model, search.sizing?.bindings ?? calculation.bindings, calculation.base, replay, nearly)
      : [],
    ...plan,
  };
}
