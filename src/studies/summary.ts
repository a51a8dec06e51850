import type { CapacityResult, SolveOptions } from "../capacity/results.js";
import type { CapacitySummary } from "./results.js";

/** A capacity result without its plan. */
export function summarize(result: CapacityResult): CapacitySummary {
  const { status, capacity, upperBound, boundIsLocal, limits, indicators, warnings } = result;
  return { status, capacity, upperBound, boundIsLocal, limits, indicators, warnings };
}

/** Tells the listener that `done` of a study's `total` pieces of work are finished, and what comes next. */
export function reportProgress(options: SolveOptions, done: number, total: number, message: string): void {
  options.onProgress?.({ phase: "STUDYING", iteration: done, fractionDone: total > 0 ? done / total : 1, message });
}
