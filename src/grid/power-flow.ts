// The power flow of a whole twin, reported by its own ids and in its own order.
import { chooseSteps, stepsPerDay, type Twin } from "../twin/index.js";
import { type Injections, RADIANS_PER_DEGREE } from "./circuit.js";
import { branchCurrents, terminalPower, voltagePu } from "./flows.js";
import { baseInjections } from "./injections.js";
import { compileNetwork, type Network, type Places } from "./network.js";
import type { BranchFlow, BusVoltage, GridStep, PowerFlowResult, SubstationFlow } from "./results.js";
import { divergenceError, type GridState, solveIsland } from "./solve.js";

export interface PowerFlowOptions {
  /** 60 by default. */
  stepMinutes?: number;
  /** The whole day by default. */
  steps?: number[];
}

/** The grid with its own loads and generators: no vehicles, and SOPs idle. */
export function runPowerFlow(twin: Twin, { stepMinutes = 60, steps }: PowerFlowOptions = {}): PowerFlowResult {
  const chosen = chooseSteps(steps, stepMinutes);
  const network = compileNetwork(twin.grid);
  const solveStep = baseCaseSolver(network, twin, stepMinutes);
  const { cutOffBuses, warnings } = network;
  return { stepMinutes, steps: chosen.map((step) => gridStep(network, step, solveStep(step))), cutOffBuses, warnings };
}

/** Gives a function from a step to each island's state without vehicles. It throws where there is no solution. */
export function baseCaseSolver(network: Network, twin: Twin, stepMinutes: number): (step: number) => GridState[] {
  const injectionsAt = baseInjections(network, twin.profiles, stepsPerDay(stepMinutes));
  return (step) =>
    injectionsAt(step).map((injections: Injections, island) => {
      const state = solveIsland(network.islands[island], injections);
      if (!state.converged) throw divergenceError(state, step, stepMinutes);
      return state;
    });
}

/** `states` has one state for each of the network's islands. */
export function gridStep({ places }: Network, step: number, states: readonly GridState[]): GridStep {
  const rows = <Row>({ island, index }: Places, read: (state: GridState, index: number) => Row): Row[] => {
    const list: Row[] = [];
    for (let row = 0; row < island.length; row++)
      if (island[row] >= 0) list.push(read(states[island[row]], index[row]));
    return list;
  };
  const branches = rows(places.branches, branchFlow);
  return {
    step,
    lossMw: branches.reduce((sum, { lossMw }) => sum + lossMw, 0),
    buses: rows(places.buses, busVoltage),
    branches,
    substations: rows(places.substations, substationFlow),
  };
}

function busVoltage(state: GridState, node: number): BusVoltage {
  const { island, x } = state;
  const at = island.equations.voltageAt[node];
  return {
    id: island.nodes[node].id,
    voltagePu: voltagePu(state, node),
    angleDegrees: Math.atan2(x[at + 1], x[at]) / RADIANS_PER_DEGREE + 0,
  };
}

const currents = new Float64Array(4);

function branchFlow({ island, x }: GridState, index: number): BranchFlow {
  const branch = island.branches[index];
  const from = island.equations.voltageAt[branch.from];
  const to = island.equations.voltageAt[branch.to];
  branchCurrents(island.equations, x, index, currents);
  // Adding 0 turns −0, which JSON cannot keep, into 0.
  const fromMw = x[from] * currents[0] + x[from + 1] * currents[1] + 0;
  const toMw = x[to] * currents[2] + x[to + 1] * currents[3] + 0;
  const largest = Math.max(currents[0] ** 2 + currents[1] ** 2, currents[2] ** 2 + currents[3] ** 2);
  return {
    id: branch.id,
    fromMw,
    fromMvar: x[from + 1] * currents[0] - x[from] * currents[1] + 0,
    toMw,
    toMvar: x[to + 1] * currents[2] - x[to] * currents[3] + 0,
    lossMw: fromMw + toMw,
    loading: branch.ratingMva === undefined ? null : Math.sqrt(largest) / branch.ratingMva,
  };
}

function substationFlow(state: GridState, index: number): SubstationFlow {
  const { id, ratingMva } = state.island.substations[index];
  const { active, reactive } = terminalPower(state, { index });
  const loading = ratingMva === undefined ? null : Math.hypot(active, reactive) / ratingMva;
  return { id, activeMw: active + 0, reactiveMvar: reactive + 0, loading };
}
