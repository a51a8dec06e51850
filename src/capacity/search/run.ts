// One calculation from start to end, for the largest fleet or for a given one.
import type { Solver } from "../lp/solver.js";
import type { HostingProblem } from "../problem/problem.js";
import type { CapacityStatus, SolveOptions } from "../results.js";
import { Calculation } from "./calculation.js";
import { Model } from "./model.js";
import { Search } from "./search.js";

export interface Outcome {
  calculation: Calculation;
  search: Search;
  status: CapacityStatus;
}

/** The fleet's own pattern is one of the spreads allowed, so a search that is only local must not end below it. */
export function runSearch(
  problem: HostingProblem,
  solver: Solver,
  onProgress: SolveOptions["onProgress"],
  goal = Infinity,
): Outcome {
  const own = runOnce(new Calculation(new Model(problem), solver, onProgress, goal));
  const { model, bound, vehicles } = own.calculation;
  if (!model.spreadIsFree || own.status !== "SOLVED" || vehicles === goal || !(bound?.local || own.search.gapIsOpen))
    return own;

  const plain = new Model({ ...problem, scenario: { ...problem.scenario, objective: "PATTERN" }, diversions: [] });
  const pattern = runOnce(new Calculation(plain, solver, undefined, goal));
  if (pattern.calculation.vehicles <= vehicles) return own;
  pattern.calculation.bound = {
    vehicles: Math.max(bound?.vehicles ?? 0, pattern.calculation.bound?.vehicles ?? 0),
    local: true,
  };
  return pattern;
}

function runOnce(calculation: Calculation): Outcome {
  const search = new Search(calculation);
  return { calculation, search, status: search.run() };
}
