// An uncertainty study: a full solve of each sampled day. Samples can be solved anywhere and in any order.
import { capacityProblems, solveHostingCapacity } from "../../capacity/index.js";
import type { SolveOptions } from "../../capacity/results.js";
import { runPowerFlow } from "../../grid/index.js";
import { InputError, quote, type Scenario, throwIfAny, type Twin } from "../../twin/index.js";
import type { SolvedSample, UncertaintyRequest, UncertaintyResult } from "../results.js";
import { reportProgress, stoppedShort } from "../summary.js";
import { parseUncertaintyRequest, sampleCase } from "./sampling.js";
import { summarizeSamples } from "./statistics.js";

/** The bus around which the voltage collapses, if the error is that of a power flow with no solution. */
function collapsingBus(error: unknown, twin: Twin): string | undefined {
  const problem = error instanceof InputError ? error.problems.find(({ code }) => code === "NOT_CONVERGED") : undefined;
  return problem && twin.grid.buses.find(({ id }) => problem.element === `bus ${quote(id)}`)?.id;
}

/** Solves the sample with that index, from 0. The limits of a violated sample are those that it breaks. */
export async function solveSample(
  twin: Twin,
  scenario: Scenario,
  request: UncertaintyRequest,
  index: number,
): Promise<SolvedSample> {
  const sample = sampleCase(twin, scenario, request, index);
  try {
    const result = await solveHostingCapacity(sample.twin, sample.scenario);
    const { status, capacity, limits, existingViolations } = result;
    const binding = status === "BASE_CASE_VIOLATED" ? existingViolations : limits;
    const distinct = new Map(binding.map(({ kind, element }) => [`${kind} ${element}`, { kind, element }]));
    const solved = { index, status, capacity, limits: [...distinct.values()] };
    return stoppedShort(result, scenario.gap) ? { ...solved, stoppedShort: true } : solved;
  } catch (error) {
    const element = collapsingBus(error, twin);
    if (element === undefined) throw error;
    // A heavy day may collapse a sound grid. If the twin as given collapses too, that is its data, and this throws.
    runPowerFlow(twin, { stepMinutes: scenario.stepMinutes });
    return { index, status: "BASE_CASE_VIOLATED", capacity: 0, limits: [{ kind: "VOLTAGE_COLLAPSE", element }] };
  }
}

export async function runUncertaintyStudy(
  twin: Twin,
  scenario: Scenario,
  request: UncertaintyRequest = {},
  options: SolveOptions = {},
): Promise<UncertaintyResult> {
  const { samples: count } = parseUncertaintyRequest(request);
  throwIfAny(capacityProblems(twin, scenario));
  const samples: SolvedSample[] = [];
  for (let index = 0; index < count; index++) {
    reportProgress(options, index, count, `Solving sample ${index + 1} of ${count}`);
    samples.push(await solveSample(twin, scenario, request, index));
  }
  reportProgress(options, count, count, "Solved every sample");
  return summarizeSamples(request, samples);
}
