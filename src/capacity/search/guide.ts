// CUTTING_PLANE's head start. The interior-point method finds the optimum with the grid's curvature in view. Tangents at
// that one point give HiGHS the same bound as many rounds of cuts, and its plan needs no repair. Where it gives up, or
// its point leans on what the relaxation allows and physics does not, the rounds of cuts take over.

import { CurvedGrid } from "../blocks/curved-grid.js";
import { solveInterior } from "../interior/interior-point.js";
import { type Expression, freeColumn, linear } from "../lp/program.js";
import { type Demand, resized } from "../problem/demand.js";
import { needKwh, sum } from "../problem/fleet.js";
import { KW_PER_MW, TOLERANCE } from "../problem/grid-side.js";
import { solveDay, worstExcess } from "../replay/grid-day.js";
import { holds, type Replay } from "../replay/replay.js";
import { EXACT_GAP } from "../replay/road-day.js";
import type { Calculation } from "./calculation.js";
import type { EnergyCost } from "./energy-cost.js";
import type { Model } from "./model.js";
import type { Sizing } from "./sizing.js";

export interface Guess {
  /** Present when the point keeps every limit in the exact power flow, and HiGHS has shown that no larger fleet can. */
  proven?: { sizing: Sizing; bound: number };
  trafficError: number;
}

/** The method's last digits are cheap, so it goes this far whatever the gap. */
const PRECISION = Number(process.env.PREC ?? 2e-6);
const ROUGH_PRECISION = 1e-2;
const MOST_SIMULATIONS = 12;

const isGuided = ({ problem }: Model): boolean => problem.scenario.method === "CUTTING_PLANE" && !process.env.NOGUIDE;

export function guideSize(calculation: Calculation, tolerance: number): Guess | undefined {
  const { model } = calculation;
  if (!isGuided(model)) return undefined;
  const size = model.size.vehicles;
  let start = plausibleSize(model);
  let trafficError = model.roads ? 1 : 0;
  for (let simulations = 0; simulations < MOST_SIMULATIONS; simulations++) {
    const precision = trafficError < 1 ? PRECISION : ROUGH_PRECISION;
    const program = model.programWithoutGrid();
    const inside = model.controls.enterCones(program).set(size, start);
    const grid = new CurvedGrid(model.controls, model.gridLimits, model.idle);
    program.minimize(size, -1);
    const options = {
      start: inside,
      scale: start,
      tolerance: () => precision * (Math.abs(size.value) + 1),
      onIteration: () => calculation.tick(),
    };
    const cut = solveInterior(program, grid, options);
    if (!cut) return undefined;

    const vehicles = size.value;
    model.gridLimits.adopt(grid.priced());
    const bindings = model.bindings();
    const demand = model.demand();
    model.roadLimits?.review();
    trafficError = model.followTraffic(demand);
    if (process.env.TRACE) console.error("guide", vehicles, trafficError);
    start = Math.max(1, 0.7 * vehicles);
    if (precision > PRECISION || trafficError > tolerance / 8) continue;
    model.controls.touchCones();
    model.near = solveDay(model.problem.grid, model.controls.dispatches(), model.near, 0.01);
    const bound = vehicles + 2 * PRECISION * (vehicles + 1);
    if (worstExcess(model.near) > TOLERANCE || model.choices.length > 0 || !rulesOut(calculation, cut, bound))
      return { trafficError };
    const sizing = { vehicles, error: trafficError * vehicles, demand, bindings };
    return { proven: { sizing, bound: bound * (1 + trafficError) }, trafficError };
  }
  return undefined;
}

/**
 * Whether every way of charging this many vehicles breaks the cut. The least value of the cut is convex in the size
 * of the fleet, so then no larger fleet keeps it either. With the size fixed, the program falls apart by cohort.
 */
function rulesOut({ model, solver }: Calculation, cut: Expression, vehicles: number): boolean {
  const program = model.programWithoutGrid();
  model.controls.addBounds(program);
  program.restrict(model.size.vehicles, vehicles, vehicles);
  program.minimize(cut);
  return solver.leastObjective(program) > 0;
}

/** The cheapest plan for the model's trips, if the method finds one that holds. */
export function guideDispatch(calculation: Calculation, demand: Demand, cost: EnergyCost): Replay | undefined {
  const { model } = calculation;
  if (!isGuided(model) || model.choices.length > 0) return undefined;
  const lossKw = model.idle.map((flows) => flows.map(freeColumn));
  for (let simulations = 0; simulations < MOST_SIMULATIONS; simulations++) {
    const program = model.programWithoutGrid();
    const start = model.controls.enterCones(program);
    const grid = new CurvedGrid(model.controls, model.gridLimits, model.idle, lossKw);
    if (!model.frozen) program.restrict(model.size.vehicles, demand.vehicles, demand.vehicles);
    cost.addTo(program, (step) => lossKw[step].reduce((all, kw) => all.add(kw), linear()));
    const scale = cost.scale();
    if (
      !solveInterior(program, grid, {
        start,
        scale: scale / 10,
        tolerance: () => PRECISION * scale,
        onIteration: () => calculation.tick(),
      })
    )
      return undefined;

    const decisions = model.decisions(model.frozen ?? resized(model.demand(), demand.vehicles));
    const replay = model.replay(decisions);
    if (holds(replay)) return replay;
    if (model.frozen || !model.roads) break;
    model.followTraffic(decisions.demand, EXACT_GAP);
  }
  return undefined;
}

/** A fleet that adds a fifth to the day's load, to start from. */
function plausibleSize({ problem }: Model): number {
  const loadKwh =
    KW_PER_MW *
    problem.stepHours *
    sum(problem.grid.injections.flat().map(({ activeMw }) => sum(activeMw.map(Math.abs))));
  const vehicleKwh = sum(problem.groups.map(({ spec, share }) => share * Math.abs(needKwh(spec, 0))));
  return Math.max(10, (0.2 * loadKwh) / Math.max(1, vehicleKwh));
}
