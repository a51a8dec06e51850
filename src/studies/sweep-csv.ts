import type { Indicators } from "../capacity/results.js";
import { formatCsv } from "../formats/index.js";
import type { SweepResult } from "./results.js";

const INDICATORS: (keyof Indicators)[] = [
  "energyCost",
  "lossCost",
  "meanVoltageDeviationPu",
  "lineLoadRate",
  "substationLoadRate",
  "networkTravelTimeIndex",
];

/** One row a value, with its capacity, its most valuable limit and its indicators. */
export function sweepCsv({ setting, rows }: SweepResult): string {
  const answer = ["status", "capacity", "upperBound", "boundIsLocal"] as const;
  return formatCsv(
    [setting, ...answer, "limitKind", "limitElement", ...INDICATORS],
    rows.map((row) => [
      row.value,
      ...answer.map((key) => row[key]),
      row.limits.at(0)?.kind,
      row.limits.at(0)?.element,
      ...INDICATORS.map((key) => row.indicators[key]),
    ]),
  );
}
