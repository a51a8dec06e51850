// A power flow as text: a line for each step, and with one step every element.
import type { GridStep, PowerFlowResult } from "../../grid/results.js";
import { clockTime } from "../../twin/index.js";
import { fixed, highest, percent, section, table, total, warningSection } from "../text.js";

function stepsTable({ steps, stepMinutes }: PowerFlowResult): string[] {
  const rows = steps.map((state) => ({
    ...state,
    low: highest(state.buses, ({ voltagePu }) => -voltagePu),
    high: highest(state.buses, ({ voltagePu }) => voltagePu),
    branch: highest(state.branches, ({ loading }) => loading),
  }));
  return table(
    [
      { heading: "Step", cell: ({ step }) => String(step) },
      { heading: "Time", cell: ({ step }) => clockTime(step, stepMinutes) },
      {
        heading: "Supply MW",
        cell: ({ substations }) =>
          fixed(
            total(substations, ({ activeMw }) => activeMw),
            3,
          ),
      },
      { heading: "Loss kW", cell: ({ lossMw }) => fixed(1000 * lossMw, 1) },
      { heading: "Lowest pu", cell: ({ low }) => fixed(low?.voltagePu, 4) },
      { heading: "at bus", cell: ({ low }) => low?.id ?? "–", left: true },
      { heading: "Highest pu", cell: ({ high }) => fixed(high?.voltagePu, 4) },
      { heading: "Top loading", cell: ({ branch }) => percent(branch?.loading) },
      { heading: "of branch", cell: ({ branch }) => branch?.id ?? "–", left: true },
    ],
    rows,
  );
}

function elementSections({ substations, buses, branches }: GridStep): string[] {
  const name = { cell: ({ id }: { id: string }) => id, left: true };
  const loading = { heading: "Loading", cell: (element: { loading: number | null }) => percent(element.loading) };
  const substationLines = table<GridStep["substations"][number]>(
    [
      { heading: "Substation", ...name },
      { heading: "MW", cell: ({ activeMw }) => fixed(activeMw, 4) },
      { heading: "Mvar", cell: ({ reactiveMvar }) => fixed(reactiveMvar, 4) },
      loading,
    ],
    substations,
  );
  const busLines = table<GridStep["buses"][number]>(
    [
      { heading: "Bus", ...name },
      { heading: "Voltage pu", cell: ({ voltagePu }) => fixed(voltagePu, 5) },
      { heading: "Angle °", cell: ({ angleDegrees }) => fixed(angleDegrees, 3) },
    ],
    buses,
  );
  const branchLines = table<GridStep["branches"][number]>(
    [
      { heading: "Branch", ...name },
      { heading: "From MW", cell: ({ fromMw }) => fixed(fromMw, 4) },
      { heading: "From Mvar", cell: ({ fromMvar }) => fixed(fromMvar, 4) },
      { heading: "Loss kW", cell: ({ lossMw }) => fixed(1000 * lossMw, 2) },
      loading,
    ],
    branches,
  );
  return [
    ...section("Substations", substationLines),
    ...section("Buses", busLines),
    ...section("Branches", branchLines),
  ];
}

export function powerFlowView(result: PowerFlowResult): string[] {
  const detail = result.steps.length === 1 ? elementSections(result.steps[0]) : ["", "--step N lists every element."];
  return [
    "Power flow with no EVs and the SOPs idle",
    ...stepsTable(result),
    ...detail,
    ...warningSection(result.warnings),
  ];
}
