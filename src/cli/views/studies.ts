// Sweeps, upgrades and uncertainty as text.
import type {
  CapacitySummary,
  Percentile,
  SweepResult,
  UncertaintyResult,
  UpgradeCandidate,
  UpgradeProposal,
  UpgradeResult,
} from "../../studies/results.js";
import { type Column, fixed, percent, room, section, shortTable, table, warningSection } from "../text.js";
import { limitName } from "./limits.js";

const ROWS_SHOWN = 10;

function limitedBy({ status, limits }: Pick<CapacitySummary, "status" | "limits">): string {
  if (status === "BASE_CASE_VIOLATED") return "violations with no EVs";
  if (status === "UNBOUNDED") return "nothing";
  return `${limitName(limits.at(0))}${status === "TIME_LIMIT" ? " (stopped by the time limit)" : ""}`;
}

export function sweepView({ setting, rows }: SweepResult): string[] {
  const first = rows[0].capacity;
  const change = (capacity: number | null): string =>
    first && capacity !== null ? `${capacity > first ? "+" : ""}${percent(capacity / first - 1)}` : "–";
  const warnings = [...new Set(rows.flatMap((row) => row.warnings))].map((warning) => {
    const values = rows.filter((row) => row.warnings.includes(warning)).map(({ value }) => value);
    return values.length < rows.length ? `At ${values.join(", ")}: ${warning}` : warning;
  });
  if (rows.length > 1 && rows.every(({ capacity }) => capacity === first))
    warnings.push(`Over these values, ${setting} does not change the capacity.`);
  return [
    "Capacity in vehicles a day",
    ...table(
      [
        { heading: setting, cell: ({ value }) => String(value) },
        { heading: "Capacity", cell: ({ capacity }) => room(capacity) },
        { heading: "Change", cell: ({ capacity }) => change(capacity) },
        { heading: "Upper bound", cell: ({ upperBound }) => fixed(upperBound, 1) },
        { heading: "Energy cost", cell: ({ indicators }) => fixed(indicators.energyCost) },
        { heading: "Loss cost", cell: ({ indicators }) => fixed(indicators.lossCost) },
        { heading: "Limited by", cell: limitedBy, left: true },
      ],
      rows,
    ),
    ...warningSection(warnings),
  ];
}

export function upgradesView(result: UpgradeResult, describe: (candidate: UpgradeCandidate) => string): string[] {
  const { base, proposals, withoutGain, notSolved } = result;
  const upgrade = { heading: "Upgrade", cell: describe, left: true };
  const capacity: Column<UpgradeProposal> = { heading: "Capacity", cell: (proposal) => room(proposal.capacity) };
  const next: Column<UpgradeProposal> = { heading: "Then limited by", cell: limitedBy, left: true };
  const costs: Column<UpgradeProposal>[] = [
    { heading: "Cost", cell: ({ cost }) => fixed(cost) },
    { heading: "Per vehicle", cell: ({ costPerVehicle }) => fixed(costPerVehicle, 2) },
  ];
  const gains = shortTable<UpgradeProposal>(
    [
      upgrade,
      { heading: "Gain", cell: ({ vehiclesGained }) => `+${room(vehiclesGained)}` },
      capacity,
      ...(proposals.some(({ cost }) => cost !== undefined) ? costs : []),
      next,
    ],
    proposals,
    Infinity,
  );
  return [
    `As it stands: ${room(base.capacity)} vehicles a day, limited by ${limitedBy(base)}.`,
    ...section("Each built alone, and confirmed by solving", gains),
    ...section("No gain beyond the solver's gap", shortTable([upgrade, capacity, next], withoutGain, Infinity)),
    ...section(
      "Not solved; --shortlist N solves more",
      shortTable([{ ...upgrade, heading: "" }], notSolved, ROWS_SHOWN),
    ),
    ...warningSection([...base.warnings, ...result.warnings]),
  ];
}

export function uncertaintyView({ seed, p10, p50, p90, limits, samples, warnings }: UncertaintyResult): string[] {
  const rows: [string, Percentile, string][] = [
    ["P10", p10, "nine days in ten host at least this"],
    ["P50", p50, "half of the days do"],
    ["P90", p90, "one day in ten does"],
  ];
  const interval = ({ lowCapacity, highCapacity }: Percentile): string =>
    `${fixed(lowCapacity, 0, "open")} to ${fixed(highCapacity, 0, "open")}`;
  const frequencies = shortTable(
    [
      { heading: "Limit", cell: limitName, left: true },
      { heading: "Share of samples", cell: ({ frequency }) => percent(frequency, 0) },
    ],
    limits,
    ROWS_SHOWN,
  );
  return [
    `Capacity in vehicles a day over ${fixed(samples.length)} sampled days (seed ${seed})`,
    ...table(
      [
        { heading: "Percentile", cell: ([name]) => name, left: true },
        { heading: "Capacity", cell: ([, { capacity }]) => room(capacity) },
        { heading: "95% confidence", cell: ([, percentile]) => interval(percentile) },
        { heading: "Meaning", cell: ([, , meaning]) => meaning, left: true },
      ],
      rows,
    ),
    ...section("How often each limit binds", frequencies),
    ...warningSection(warnings),
  ];
}
