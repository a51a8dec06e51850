// What a worker and its solver threads say to each other.
import type { Progress } from "../capacity/results.js";
import type { RunRecord } from "../store/records.js";
import type { ResultPart } from "../store/result-parts.js";
import type { Problem, Twin } from "../twin/index.js";

export interface Calculation {
  run: RunRecord;
  twin: Twin;
}

export interface ThreadSettings {
  memoryLimitMb: number;
}

/** How a calculation ended, as far as its thread can tell. */
export type Answer =
  | { type: "result"; parts: ResultPart[]; memoryMb: number }
  | { type: "bad input"; problems: readonly Problem[] }
  | { type: "out of memory" }
  | { type: "fault"; stack: string };

export type ThreadMessage = { type: "progress"; progress: Progress } | Answer;
