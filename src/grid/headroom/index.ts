// The headroom map: how much more load each bus could take in each step, if no other bus took any.
import { chooseSteps, InputError, listSome, type Twin } from "../../twin/index.js";
import { otherEnd } from "../circuit.js";
import { readLimits } from "../flows.js";
import { compileNetwork } from "../network.js";
import { baseCaseSolver, type PowerFlowOptions } from "../power-flow.js";
import type { BusHeadroom, DailyHeadroom, HeadroomResult } from "../results.js";
import type { GridState } from "../solve.js";
import { Bounds, type LimitGroup } from "./bounds.js";
import { type Feeder, feederState, splitIntoFeeders } from "./feeders.js";
import { type Answer, HeadroomSearch, type Settled } from "./search.js";

export const DEFAULT_CHARGER_KW = 11;
const NOTICEABLE_EXCESS = 1e-6;

export interface HeadroomOptions extends PowerFlowOptions {
  /** The power of the chargers that headroom is counted in; 11 by default. */
  chargerKw?: number;
  /** Called after each step. */
  onStep?(done: number, total: number): void;
}

/** Headroom with no vehicles on the grid and the SOPs idle. */
export function computeBusHeadroom(twin: Twin, options: HeadroomOptions = {}): HeadroomResult {
  const { stepMinutes = 60, chargerKw = DEFAULT_CHARGER_KW } = options;
  if (!(chargerKw > 0 && chargerKw < Infinity))
    throw new InputError([
      {
        code: "INVALID_VALUE",
        path: "chargerKw",
        fault: `A charger cannot have ${chargerKw} kW.`,
        cure: "Give a power above 0.",
      },
    ]);
  const chosen = chooseSteps(options.steps, stepMinutes);
  const network = compileNetwork(twin.grid);
  // Every base case first, so that a step without a solution is reported at once.
  const bases = chosen.map(baseCaseSolver(network, twin, stepMinutes));

  const feeders = network.islands.map(splitIntoFeeders);
  const known = network.islands.map((): [GridState, BusHeadroom[]][] => []);
  const steps = chosen.map((step, at) => {
    const islands = bases[at].map((base, island) => {
      const earlier = known[island].find(([other]) => sameInjections(base, other));
      if (earlier) return earlier[1].map((bus) => ({ ...bus }));
      const buses = islandHeadroom(base, feeders[island]);
      known[island].push([base, buses]);
      return buses;
    });
    options.onStep?.(at + 1, chosen.length);
    const { island, index } = network.places.buses;
    return { step, buses: Array.from(island).flatMap((part, bus) => (part < 0 ? [] : islands[part][index[bus]])) };
  });

  const buses = steps.length > 0 ? steps[0].buses.map((_, bus) => dailyMinimum(steps, bus, chargerKw)) : [];
  const warnings = [...network.warnings, ...violationWarnings(bases.flat())];
  return { stepMinutes, chargerKw, steps, buses, cutOffBuses: network.cutOffBuses, warnings };
}

const VIOLATIONS = {
  MIN_VOLTAGE: "buses are below their voltage range",
  MAX_VOLTAGE: "buses are above their voltage range",
  BRANCH_RATING: "branches are overloaded",
  SUBSTATION_RATING: "substations are overloaded",
};

function violationWarnings(bases: GridState[]): string[] {
  const broken = bases.flatMap((base) => {
    const { excess } = readLimits(base);
    return base.island.limits.filter((_, at) => excess[at] > NOTICEABLE_EXCESS);
  });
  return Object.entries(VIOLATIONS).flatMap(([kind, words]) => {
    const ids = [...new Set(broken.filter((limit) => limit.kind === kind).map(({ element }) => element))];
    return ids.length > 0 ? `Some ${words} already, which blocks any load that worsens it: ${listSome(ids)}.` : [];
  });
}

function sameInjections({ injections: a }: GridState, { injections: b }: GridState): boolean {
  return a.activeMw.every((mw, node) => mw === b.activeMw[node] && a.reactiveMvar[node] === b.reactiveMvar[node]);
}

/** Rounded down to the watt, so that the stated load holds. */
const kilowatts = ({ loadMw }: Answer): number | null => (loadMw === Infinity ? null : Math.floor(loadMw * 1e6) / 1000);

const UNLIMITED: Answer = { loadMw: Infinity, limit: null };

function islandHeadroom(base: GridState, feeders: Feeder[]): BusHeadroom[] {
  const buses = new Array<BusHeadroom>(base.island.nodes.length);
  for (const feeder of feeders) {
    const state = feederState(base, feeder);
    if (!state) return feederHeadroom(base);
    feederHeadroom(state).forEach((bus, at) => (buses[feeder.nodes[at]] = bus));
  }
  return buses;
}

function feederHeadroom(base: GridState): BusHeadroom[] {
  const [byVoltage, byRating] = [answersFor(base, "voltages"), answersFor(base, "ratings")];
  return base.island.nodes.map(({ id }, node) => {
    const voltage = byVoltage[node];
    const thermal = byRating[node].limit?.kind === "VOLTAGE_COLLAPSE" ? UNLIMITED : byRating[node];
    const least = thermal.loadMw <= voltage.loadMw ? thermal : voltage;
    return {
      id,
      headroomKw: kilowatts(least),
      limit: least.limit,
      thermalHeadroomKw: kilowatts(thermal),
      voltageHeadroomKw: kilowatts(voltage),
    };
  });
}

/** Goes depth first from the substations, so that each node starts from the answer of the one that feeds it. */
function answersFor(base: GridState, group: LimitGroup): Answer[] {
  const { nodes, branches, feedingBranch } = base.island;
  const answers = nodes.map(() => UNLIMITED);
  const bounds = new Bounds(base, group);
  if (bounds.limits.length === 0) return answers;

  const search = new HeadroomSearch(bounds);
  const fed = nodes.map((): number[] => []);
  const pending: { node: number; guess?: Settled }[] = [];
  feedingBranch.forEach((branch, node) => {
    if (branch < 0) pending.push({ node });
    else fed[otherEnd(branches[branch], node)].push(node);
  });
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { loadMw, limit, settled } = search.find(next.node, next.guess);
    answers[next.node] = { loadMw, limit };
    for (const node of fed[next.node]) pending.push({ node, guess: settled });
  }
  return answers;
}

/** Each of the three values is the least of its own over the steps. */
function dailyMinimum(steps: HeadroomResult["steps"], bus: number, chargerKw: number): DailyHeadroom {
  const leastIn = (key: "headroomKw" | "thermalHeadroomKw" | "voltageHeadroomKw"): HeadroomResult["steps"][number] =>
    steps.reduce((best, step) =>
      (step.buses[bus][key] ?? Infinity) < (best.buses[bus][key] ?? Infinity) ? step : best,
    );
  const { step, buses } = leastIn("headroomKw");
  const { headroomKw } = buses[bus];
  return {
    ...buses[bus],
    thermalHeadroomKw: leastIn("thermalHeadroomKw").buses[bus].thermalHeadroomKw,
    voltageHeadroomKw: leastIn("voltageHeadroomKw").buses[bus].voltageHeadroomKw,
    step: headroomKw === null ? null : step,
    chargers: headroomKw === null ? null : Math.floor(headroomKw / chargerKw + 1e-9),
  };
}
