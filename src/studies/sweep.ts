// A sweep: one full solve for each value of one scenario setting.
import { z } from "zod";
import { capacityProblems, solveHostingCapacity } from "../capacity/index.js";
import type { SolveOptions } from "../capacity/results.js";
import {
  describeProblem,
  InputError,
  parseScenario,
  type Problem,
  quote,
  type Scenario,
  throwIfAny,
  type Twin,
} from "../twin/index.js";
import { parseRequest } from "./request.js";
import type { SweepRequest, SweepResult } from "./results.js";
import { findSetting, withSetting } from "./settings.js";
import { reportProgress, summarize } from "./summary.js";

const MAX_VALUES = 200;

const requestSchema = z.strictObject({
  setting: z.string().min(1).max(300),
  values: z
    .array(z.union([z.number(), z.boolean()], "a number, true or false"))
    .min(1)
    .max(MAX_VALUES),
});

/** The scenario of each value, in order. Throws an InputError for all the values that cannot be solved. */
export function sweepScenarios(twin: Twin, scenario: Scenario, request: SweepRequest): Scenario[] {
  const { setting: name, values } = parseRequest(requestSchema, request);
  const setting = findSetting(scenario, name, "setting");
  if (!setting.sweepable)
    throw new InputError([
      {
        code: "INVALID_VALUE",
        path: "setting",
        fault: `${quote(name)} is neither a number nor true or false.`,
        cure: "Sweep another setting, or solve one scenario for each of its values.",
      },
    ]);
  const problems: Problem[] = [];
  const known = new Set(capacityProblems(twin, scenario).map(describeProblem));
  const scenarios = values.flatMap((value, at) => {
    const blame = (problem: Problem): Problem =>
      known.has(describeProblem(problem))
        ? problem
        : { ...problem, path: `values[${at}]`, fault: `With ${name} = ${value}: ${problem.fault}` };
    try {
      const varied = parseScenario(withSetting(scenario, setting, value), twin);
      throwIfAny(capacityProblems(twin, varied));
      return [varied];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems.map(blame));
      return [];
    }
  });
  // A problem that the scenario has whatever the value is listed once.
  throwIfAny([...new Map(problems.map((problem) => [describeProblem(problem), problem])).values()]);
  return scenarios;
}

export async function runSweep(
  twin: Twin,
  scenario: Scenario,
  request: SweepRequest,
  options: SolveOptions = {},
): Promise<SweepResult> {
  const scenarios = sweepScenarios(twin, scenario, request);
  const { setting, values } = request;
  const rows: SweepResult["rows"] = [];
  for (const [at, value] of values.entries()) {
    reportProgress(options, at, values.length, `Solving ${setting} = ${value}`);
    rows.push({ value, ...summarize(await solveHostingCapacity(twin, scenarios[at])) });
  }
  reportProgress(options, values.length, values.length, "Solved every value");
  return { setting, rows };
}
