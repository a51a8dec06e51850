// A replay as users get it: by the twin's ids, with the day's indicators.
import { gridStep } from "../../grid/index.js";
import { linkStates } from "../../traffic/index.js";
import { listSome } from "../../twin/index.js";
import { endPower } from "../problem/converter.js";
import { sum } from "../problem/fleet.js";
import { KW_PER_MW } from "../problem/grid-side.js";
import type { HostingProblem } from "../problem/problem.js";
import type { Indicators, Plan, PlanStep, SopState } from "../results.js";
import type { Replay } from "./replay.js";
import type { RoadDay } from "./road-day.js";

export function reportPlan(problem: HostingProblem, roads: RoadDay | undefined, replay: Replay): Plan {
  const { network } = problem.grid;
  const steps = replay.grid.map((flows, step): PlanStep => {
    const traffic = replay.traffic?.steps[step];
    const solved = gridStep(
      network,
      step,
      flows.map(({ state }) => state),
    );
    // An island whose voltage collapses has no state to report.
    const carried = <Row>(rows: Row[], islands: Int32Array): Row[] => {
      if (flows.every((flow) => flow.carried === 1)) return rows;
      const energised = islands.filter((island) => island >= 0);
      return rows.filter((_, row) => flows[energised[row]].carried === 1);
    };
    const branches = carried(solved.branches, network.places.branches.island);
    return {
      step,
      lossMw: sum(branches.map(({ lossMw }) => lossMw)),
      residualVehicles: traffic?.residualVehicles ?? 0,
      stations: replay.stations[step],
      sops: sopStates(problem, replay, step),
      buses: carried(solved.buses, network.places.buses.island),
      branches,
      substations: carried(solved.substations, network.places.substations.island),
      links: roads && traffic ? linkStates(roads.network, traffic) : [],
      moves: replay.moves[step],
    };
  });
  return {
    stepMinutes: problem.scenario.stepMinutes,
    indicators: indicators(problem, steps, replay),
    cohorts: replay.cohorts,
    steps,
    cutOffBuses: network.cutOffBuses,
    unreachablePairs: roads?.simulator.unreachablePairs ?? [],
    warnings: [
      ...problem.warnings,
      ...(roads?.simulator.warnings ?? []),
      ...(replay.traffic?.warnings ?? []),
      ...replayWarnings(problem, replay),
    ],
  };
}

function sopStates({ twin, grid }: HostingProblem, { decisions }: Replay, step: number): SopState[] {
  const inService = new Map(
    grid.sops.map((sop, at) => [sop.id, [0, 1].map((end) => endPower(sop, decisions.sops[step][at], end))]),
  );
  // Adding 0 turns −0, which JSON cannot keep, into 0.
  const mw = (kw = 0): number => kw / KW_PER_MW + 0;
  return twin.grid.sops.map(({ id }) => {
    const [from, to] = inService.get(id) ?? [];
    const [fromMw, toMw] = [mw(from?.activeKw), mw(to?.activeKw)];
    return {
      id,
      fromMw,
      fromMvar: mw(from?.reactiveKvar),
      toMw,
      toMvar: mw(to?.reactiveKvar),
      lossMw: 0 - fromMw - toMw,
    };
  });
}

function indicators({ energyPrices, stepHours }: HostingProblem, steps: PlanStep[], { traffic }: Replay): Indicators {
  const cost = (mwOf: (step: PlanStep) => number): number =>
    sum(steps.map((step) => mwOf(step) * KW_PER_MW * stepHours * energyPrices[step.step]));
  const mean = <Row>(rowsOf: (step: PlanStep) => Row[], valueOf: (row: Row) => number | null): number | null => {
    let [total, count] = [0, 0];
    for (const step of steps)
      for (const row of rowsOf(step)) {
        const value = valueOf(row);
        if (value === null) continue;
        total += value;
        count++;
      }
    return count > 0 ? total / count : null;
  };
  return {
    energyCost: cost(({ substations }) => sum(substations.map(({ activeMw }) => activeMw))),
    lossCost: cost(({ lossMw, sops }) => lossMw + sum(sops.map((sop) => sop.lossMw))),
    meanVoltageDeviationPu:
      mean(
        ({ buses }) => buses,
        ({ voltagePu }) => Math.abs(voltagePu - 1),
      ) ?? 0,
    lineLoadRate: mean(
      ({ branches }) => branches,
      ({ loading }) => loading,
    ),
    substationLoadRate: mean(
      ({ substations }) => substations,
      ({ loading }) => loading,
    ),
    networkTravelTimeIndex: traffic?.networkTravelTimeIndex ?? null,
  };
}

function replayWarnings({ scenario }: HostingProblem, { cohorts, violations }: Replay): string[] {
  const warnings: string[] = [];
  const minSoc = new Map(scenario.fleet.map((group) => [group.name, group.minSoc]));
  const drained = new Set(
    cohorts.filter(({ group, arrivalSoc }) => arrivalSoc < minSoc.get(group)! - 1e-9).map(({ station }) => station),
  );
  if (drained.size > 0)
    warnings.push(
      `Detours around congestion leave vehicles below minSoc when they arrive at ${listSome([...drained])}.`,
    );
  if (violations.some(({ kind }) => kind === "VOLTAGE_COLLAPSE"))
    warnings.push(
      "Where the voltage collapses there is no power flow. Those parts of the grid are missing from their steps and from the indicators.",
    );
  return warnings;
}
