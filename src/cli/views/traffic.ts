// A day of traffic as text: a line for each step, and with one step every link.
import type { LinkState, TrafficResult } from "../../traffic/results.js";
import { clockTime } from "../../twin/index.js";
import { fixed, highest, section, shortTable, table, total, warningSection } from "../text.js";

const PAIRS_SHOWN = 10;

function stepsTable({ steps, stepMinutes }: TrafficResult): string[] {
  const rows = steps.map((state) => ({
    ...state,
    driving: total(state.links, ({ flowVph, travelMinutes }) => (flowVph * travelMinutes) / 60),
    worst: highest(state.links, ({ travelTimeIndex }) => travelTimeIndex),
  }));
  return table(
    [
      { heading: "Step", cell: ({ step }) => String(step) },
      { heading: "Time", cell: ({ step }) => clockTime(step, stepMinutes) },
      { heading: "Vehicles on the road", cell: ({ driving }) => fixed(driving) },
      { heading: "Top index", cell: ({ worst }) => fixed(worst?.travelTimeIndex, 3) },
      { heading: "on link", cell: ({ worst }) => worst?.id ?? "–", left: true },
      { heading: "Relative gap", cell: ({ relativeGap }) => relativeGap.toExponential(1) },
      { heading: "Beckmann veh/h × min", cell: ({ beckmannObjective }) => fixed(beckmannObjective, 3) },
    ],
    rows,
  );
}

function linksTable(links: LinkState[]): string[] {
  return table(
    [
      { heading: "Link", cell: ({ id }) => id, left: true },
      { heading: "Vehicles an hour", cell: ({ flowVph }) => fixed(flowVph, 1) },
      { heading: "Minutes", cell: ({ travelMinutes }) => fixed(travelMinutes, 2) },
      { heading: "Travel time index", cell: ({ travelTimeIndex }) => fixed(travelTimeIndex, 3) },
    ],
    links,
  );
}

export function trafficView(result: TrafficResult): string[] {
  const { steps, unreachablePairs, warnings } = result;
  const lost = shortTable(
    [
      { heading: "Origin", cell: ({ origin }) => origin, left: true },
      { heading: "Destination", cell: ({ destination }) => destination, left: true },
      { heading: "Vehicles lost a day", cell: ({ lostVehiclesPerDay }) => fixed(lostVehiclesPerDay, 1) },
    ],
    unreachablePairs.toSorted((a, b) => b.lostVehiclesPerDay - a.lostVehiclesPerDay),
    PAIRS_SHOWN,
  );
  return [
    "Traffic at user equilibrium with no EVs",
    ...stepsTable(result),
    ...(steps.length === 1 ? section("Links", linksTable(steps[0].links)) : ["", "--step N lists every link."]),
    ...section("Trips with no route", lost),
    ...warningSection(warnings),
  ];
}
