// A capacity result and a fleet check as text.
import type { CapacityResult, FleetCheckResult, Plan } from "../../capacity/results.js";
import { clockTime } from "../../twin/index.js";
import { fixed, highest, percent, room, section, shortTable, table, total, warningSection } from "../text.js";
import { limitsTable, violationsTable } from "./limits.js";

const STATIONS_SHOWN = 15;

type Figure = [name: string, value: string, unit?: string];

function figures(rows: (Figure | false)[]): string[] {
  return table(
    [
      { heading: "", cell: ([name]) => name, left: true },
      { heading: "", cell: ([, value]) => value },
      { heading: "", cell: ([, , unit = ""]) => unit, left: true },
    ],
    rows.filter((row) => row !== false),
  );
}

function stationsTable({ steps, stepMinutes }: Plan): string[] {
  const rows = (steps.at(0)?.stations ?? []).map(({ id }, at) => {
    const day = steps.map(({ step, stations }) => ({ step, ...stations[at] }));
    return {
      id,
      vehicles: total(day, ({ arrivals }) => arrivals),
      energyMwh: (total(day, ({ powerKw }) => powerKw) * stepMinutes) / 60_000,
      peak: highest(day, ({ powerKw }) => powerKw) ?? day[0],
      pluggedIn: highest(day, ({ pluggedIn }) => pluggedIn)?.pluggedIn,
    };
  });
  return shortTable(
    [
      { heading: "Station", cell: ({ id }) => id, left: true },
      { heading: "Vehicles", cell: ({ vehicles }) => fixed(vehicles) },
      { heading: "Energy MWh", cell: ({ energyMwh }) => fixed(energyMwh, 2) },
      { heading: "Peak kW", cell: ({ peak }) => fixed(peak.powerKw) },
      { heading: "Peak at", cell: ({ peak }) => clockTime(peak.step, stepMinutes) },
      { heading: "Most plugged in", cell: ({ pluggedIn }) => fixed(pluggedIn) },
    ],
    rows.filter(({ vehicles }) => vehicles > 0).sort((a, b) => b.vehicles - a.vehicles),
    STATIONS_SHOWN,
  );
}

function planSections(plan: Plan): string[] {
  const { energyCost, lossCost, meanVoltageDeviationPu, lineLoadRate, substationLoadRate } = plan.indicators;
  const index = plan.indicators.networkTravelTimeIndex;
  const moved = total(plan.steps, ({ moves }) => total(moves, ({ vehicles }) => vehicles));
  const indicators = figures([
    ["Energy cost", fixed(energyCost), "a day, at energyPrices (1 per kWh by default)"],
    ["Loss cost", fixed(lossCost), "a day"],
    ["Mean voltage deviation", fixed(meanVoltageDeviationPu, 4), "pu"],
    lineLoadRate !== null && ["Mean line loading", percent(lineLoadRate)],
    substationLoadRate !== null && ["Mean substation loading", percent(substationLoadRate)],
    index !== null && ["Network travel time index", fixed(index, 3)],
    moved > 0 && ["Sent to another station", fixed(moved), "vehicles a day"],
  ]);
  return [
    ...section("Stations", stationsTable(plan)),
    ...section("Indicators", indicators),
    ...warningSection(plan.warnings),
  ];
}

/** What follows the sentence that gives the answer. */
export function capacityView(result: CapacityResult): string[] {
  const { status, capacity, upperBound, gap, capacityWithoutChargerLimits, coneGap, envelopeGap, stepMinutes } = result;
  const answer = figures([
    ["Capacity", room(capacity), "vehicles a day"],
    status !== "BASE_CASE_VIOLATED" &&
      upperBound !== null && [
        "Upper bound",
        fixed(upperBound, 1),
        `gap ${percent(gap, 2)}${result.boundIsLocal ? "; holds for plans near this one" : ""}`,
      ],
    capacityWithoutChargerLimits !== undefined && ["With enough chargers", room(capacityWithoutChargerLimits)],
    coneGap !== undefined && ["Cone gap", percent(coneGap, 3)],
    envelopeGap !== undefined && ["Envelope gap", percent(envelopeGap, 3)],
  ]);
  return [
    ...section(`${status} (${result.method}, objective ${result.objective}, ${stepMinutes}-minute steps)`, answer),
    ...section("What limits it", limitsTable(result.limits, stepMinutes)),
    ...section("Broken with no EVs", violationsTable(result.existingViolations, stepMinutes)),
    ...planSections(result),
  ];
}

export function fleetCheckView(result: FleetCheckResult): string[] {
  const fleet = `A fleet of ${fixed(result.vehicles)} vehicles a day`;
  return [
    result.holds ? `${fleet} holds. This is its cheapest plan.` : `${fleet} does not hold.`,
    ...section("Broken by the best plan found", violationsTable(result.violations, result.stepMinutes)),
    ...planSections(result),
  ];
}
