import { checkFleet, solveHostingCapacity } from "../capacity/index.js";
import type { SolveOptions } from "../capacity/results.js";
import { computeHeadroom, rankUpgrades, solveSample } from "../studies/index.js";
import { parseScenario } from "../twin/index.js";
import type { Calculation } from "./protocol.js";

/** The library call behind each kind of run. */
export async function calculate({ run, twin }: Calculation, options: SolveOptions): Promise<object> {
  if (run.kind === "HEADROOM") return computeHeadroom(twin, parseScenario(run.scenario), run.request, options);
  // A standing scenario may name what an edit has since removed.
  const scenario = parseScenario(run.scenario, twin);
  switch (run.kind) {
    case "CAPACITY":
      return solveHostingCapacity(twin, scenario, options);
    case "FLEET_CHECK":
      return checkFleet(twin, scenario, run.request.vehicles, options);
    case "UPGRADES":
      return rankUpgrades(twin, scenario, run.request, options);
    case "SAMPLE":
      return solveSample(twin, scenario, run.request, run.index ?? 0);
    default:
      throw new Error(`A ${run.kind} run is made of other runs, and has no calculation of its own.`);
  }
}
