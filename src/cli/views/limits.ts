// Limits and times of day in words, for every view.
import type { BindingLimit, LimitKind, Violation } from "../../capacity/results.js";
import { clockTime } from "../../twin/index.js";
import { fixed, shortTable } from "../text.js";

const LIMITS_SHOWN = 10;
const VIOLATIONS_SHOWN = 30;

const NAMES: Record<LimitKind, string> = {
  MIN_VOLTAGE: "low voltage at bus",
  MAX_VOLTAGE: "high voltage at bus",
  BRANCH_RATING: "rating of branch",
  SUBSTATION_RATING: "rating of substation",
  VOLTAGE_COLLAPSE: "voltage collapse at bus",
  SOP_RATING: "rating of SOP",
  CHARGERS: "chargers at station",
  TRAVEL_TIME: "travel time on link",
};

export function limitName(limit: { kind: LimitKind; element: string } | null | undefined): string {
  return limit ? `${NAMES[limit.kind]} ${limit.element}` : "–";
}

/** Steps as spans of the day, such as `07:00–09:00, 18:00–19:00`. */
export function spans(steps: readonly number[], stepMinutes: number): string {
  const chosen = new Set(steps);
  const starts = [...chosen].filter((step) => !chosen.has(step - 1)).sort((a, b) => a - b);
  const all = starts.map((start) => {
    let end = start;
    while (chosen.has(end)) end++;
    return `${clockTime(start, stepMinutes)}–${clockTime(end, stepMinutes)}`;
  });
  return all.length > 3 ? `${all.slice(0, 2).join(", ")} and ${all.length - 2} more` : all.join(", ");
}

export function limitsTable(limits: readonly BindingLimit[], stepMinutes: number): string[] {
  // A whole unit of voltage or of the travel time index is far beyond where a slope holds.
  const worth = ({ kind, vehiclesPerUnit, unit }: BindingLimit): string =>
    unit === "pu" || kind === "TRAVEL_TIME"
      ? `${fixed(vehiclesPerUnit / 100, 1)} per 0.01 ${kind === "TRAVEL_TIME" ? "of index" : unit}`
      : `${fixed(vehiclesPerUnit, 1)} per ${kind === "CHARGERS" ? "charger" : unit}`;
  return shortTable(
    [
      { heading: "Limit", cell: limitName, left: true },
      { heading: "When", cell: ({ steps }) => spans(steps, stepMinutes), left: true },
      { heading: "Vehicles if eased 1%", cell: ({ vehiclesPerPercent }) => `+${fixed(vehiclesPerPercent, 1)}` },
      { heading: "Vehicles per unit", cell: worth, left: true },
    ],
    limits,
    LIMITS_SHOWN,
  );
}

/** One row for each limit that is broken, with its worst step, the worst first. */
export function violationsTable(violations: readonly Violation[], stepMinutes: number): string[] {
  const excess = ({ value, limit }: Violation): number => Math.abs(value - limit) / (limit || 1);
  const byLimit = new Map<string, Violation & { steps: number[] }>();
  for (const violation of violations.toSorted((a, b) => excess(b) - excess(a))) {
    const worst = byLimit.get(limitName(violation)) ?? { ...violation, steps: [] };
    worst.steps.push(violation.step);
    byLimit.set(limitName(violation), worst);
  }
  return shortTable(
    [
      { heading: "Limit", cell: limitName, left: true },
      { heading: "When", cell: ({ steps }) => spans(steps, stepMinutes), left: true },
      { heading: "Worst at", cell: ({ step }) => clockTime(step, stepMinutes) },
      { heading: "Value", cell: ({ value }) => fixed(value, 4) },
      { heading: "Allowed", cell: ({ limit }) => fixed(limit, 4) },
      { heading: "Unit", cell: ({ unit }) => unit, left: true },
    ],
    [...byLimit.values()],
    VIOLATIONS_SHOWN,
  );
}
