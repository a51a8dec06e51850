import type { CapacityResult, SolveOptions } from "../capacity/results.js";
import type { CapacitySummary } from "./results.js";

/** A capacity result without its plan. */
export function summarize(result: CapacityResult): CapacitySummary {
  const { status, capacity, upperBound, boundIsLocal, limits, indicators, warnings } = result;
  return { status, capacity, upperBound, boundIsLocal, limits, indicators, warnings };
}

/** Gaps below this are the solver's own precision, whatever the scenario asks for. */
const NOTICEABLE_GAP = 1e-3;

/** Whether a search ended by itself, further below its upper bound than `gap` allows. */
export function stoppedShort({ status, capacity, upperBound }: CapacitySummary, gap: number): boolean {
  return status === "SOLVED" && capacity! < Math.floor((upperBound ?? Infinity) * (1 - Math.max(gap, NOTICEABLE_GAP)));
}

/** Tells the listener that `done` of a study's `total` pieces of work are finished, and what comes next. */
export function reportProgress(options: SolveOptions, done: number, total: number, message: string): void {
  options.onProgress?.({ phase: "STUDYING", iteration: done, fractionDone: total > 0 ? done / total : 1, message });
}
