// A capacity result in plain words.
import { clockTime, quote } from "../twin/index.js";
import type { CapacityResult, LimitKind, Violation } from "./results.js";

const LIMIT_WORDS: Record<LimitKind, string> = {
  MIN_VOLTAGE: "low voltage at bus",
  MAX_VOLTAGE: "high voltage at bus",
  BRANCH_RATING: "the rating of branch",
  SUBSTATION_RATING: "the rating of substation",
  VOLTAGE_COLLAPSE: "voltage collapse at bus",
  SOP_RATING: "the rating of SOP",
  CHARGERS: "the number of chargers at station",
  TRAVEL_TIME: "congestion on link",
};

const NAMED = 2;

/** The answer and what limits it, in a sentence or two. */
export function describeCapacity(
  result: Pick<CapacityResult, "status" | "capacity" | "limits"> & Partial<CapacityResult>,
): string {
  const { status, capacity, limits, existingViolations = [], stepMinutes } = result;
  if (status === "UNBOUNDED")
    return "Nothing in this twin limits the number of electric vehicles. Check that its ratings are given.";
  if (status === "BASE_CASE_VIOLATED") {
    const size = ({ value, limit }: Violation): number => Math.abs(value / limit - 1);
    const worstFirst = existingViolations.toSorted((a, b) => size(b) - size(a));
    const broken = [...new Set(worstFirst.map(({ kind, element }) => `${LIMIT_WORDS[kind]} ${quote(element)}`))];
    return `The grid breaks its limits even without electric vehicles${broken.length > 0 ? `: ${some(broken)}` : ""}.`;
  }
  const named = limits.map(
    ({ kind, element, steps }) =>
      `${LIMIT_WORDS[kind]} ${quote(element)}${stepMinutes ? ` (${when(steps, stepMinutes)})` : ""}`,
  );
  const count = `${status === "TIME_LIMIT" ? "at least " : ""}${capacity?.toLocaleString("en-US")} electric vehicle${capacity === 1 ? "" : "s"}`;
  return `This area can host ${count} a day${named.length > 0 ? `, limited by ${some(named)}` : ""}.`;
}

function some(phrases: string[]): string {
  const rest = phrases.length - NAMED;
  return rest > 0 ? `${phrases.slice(0, NAMED).join(", ")} and ${rest} more` : phrases.join(" and ");
}

/** Steps as spans of clock time, such as `17:00–20:00`. */
function when(steps: number[], stepMinutes: number): string {
  if (steps.length * stepMinutes === 1440) return "all day";
  const starts = steps.filter((step) => !steps.includes(step - 1));
  const ends = steps.filter((step) => !steps.includes(step + 1));
  if (starts.length > 2) return `${(steps.length * stepMinutes) / 60} hours of the day`;
  return starts
    .map((start, at) => `${clockTime(start, stepMinutes)}–${clockTime(ends[at] + 1, stepMinutes)}`)
    .join(", ");
}
