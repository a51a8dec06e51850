// Headroom as text, each bus at its worst step, and as the rows of a CSV, each bus in each step.
import type { CsvValue } from "../../formats/index.js";
import type { DailyHeadroom, HeadroomResult } from "../../grid/results.js";
import { clockTime } from "../../twin/index.js";
import { type Column, room, table, warningSection } from "../text.js";
import { limitName, spans } from "./limits.js";

export function headroomView(result: HeadroomResult): string[] {
  const { buses, steps, stepMinutes, chargerKw, warnings } = result;
  const dispatched: Column<DailyHeadroom> = {
    heading: "With SOPs kW",
    cell: ({ dispatchedHeadroomKw: kw }) => (kw === undefined ? "" : room(kw, 1)),
  };
  const when = spans(
    steps.map(({ step }) => step),
    stepMinutes,
  );
  return [
    `The most extra load that each bus can take alone throughout ${when}`,
    ...table<DailyHeadroom>(
      [
        { heading: "Bus", cell: ({ id }) => id, left: true },
        { heading: "Headroom kW", cell: ({ headroomKw }) => room(headroomKw, 1) },
        ...(buses.some((bus) => bus.dispatchedHeadroomKw !== undefined) ? [dispatched] : []),
        { heading: `${chargerKw} kW chargers`, cell: ({ chargers }) => room(chargers) },
        { heading: "Least at", cell: ({ step }) => (step === null ? "–" : clockTime(step, stepMinutes)) },
        { heading: "Thermal kW", cell: ({ thermalHeadroomKw }) => room(thermalHeadroomKw, 1) },
        { heading: "Voltage kW", cell: ({ voltageHeadroomKw }) => room(voltageHeadroomKw, 1) },
        { heading: "Limit", cell: ({ limit }) => limitName(limit), left: true },
      ],
      buses,
    ),
    ...warningSection(warnings),
  ];
}

export function headroomRows(result: HeadroomResult): { header: string[]; rows: CsvValue[][] } {
  const values = ["headroomKw", "thermalHeadroomKw", "voltageHeadroomKw", "dispatchedHeadroomKw"] as const;
  // An empty cell could also mean that a dispatch was not asked for, so what has no limit says so.
  const cell = (kw: number | null | undefined): CsvValue => (kw === null ? "unlimited" : kw);
  return {
    header: ["bus", "step", "time", ...values, "limitKind", "limitElement"],
    rows: result.steps.flatMap(({ step, buses }) =>
      buses.map((bus) => [
        bus.id,
        step,
        clockTime(step, result.stepMinutes),
        ...values.map((key) => cell(bus[key])),
        bus.limit?.kind,
        bus.limit?.element,
      ]),
    ),
  };
}
