// CUTTING_PLANE's head start. The interior-point method finds the optimum with the grid's curvature in view. One cut at
// that point lets HiGHS prove the bound that many rounds of cuts would reach, and its plan needs no repair. Where it
// gives up, or its point leans on what the relaxation allows and physics does not, the rounds of cuts take over.
import { CurvedGrid } from "../blocks/curved-grid.js";
import { InteriorPoint } from "../interior/interior-point.js";
import { MoveLimits } from "../lp/move-limits.js";
import { AT_LOWER, AT_UPPER, type Expression, freeColumn, linear, type Program } from "../lp/program.js";
import type { Demand } from "../problem/demand.js";
import { needKwh, sum } from "../problem/fleet.js";
import { KW_PER_MW, TOLERANCE } from "../problem/grid-side.js";
import { solveDay, worstExcess } from "../replay/grid-day.js";
import { holds, type Replay } from "../replay/replay.js";
import { EXACT_GAP, ROUND_GAP } from "../replay/road-day.js";
import type { Calculation } from "./calculation.js";
import type { EnergyCost } from "./energy-cost.js";
import type { Model } from "./model.js";
import { salvage } from "./salvage.js";
import type { Sizing, SizingOptions } from "./sizing.js";

/** The method's last digits are cheap, so it goes this far whatever the gap. */
const SIZE_PRECISION = 1e-6;
const COST_PRECISION = 5e-7;
/** Until the traffic has been simulated near the answer. */
const ROUGH_PRECISION = 1e-2;
/** The errors at which bounds are worked out on the way, for those who watch and for the time limit. */
const MILESTONES = [0.15, 0.015];
const MOST_PASSES = 16;

const isGuided = ({ problem }: Model): boolean => problem.scenario.method === "CUTTING_PLANE";

/** Undefined when the rounds of cuts must go on from here. */
export function guideSize(calculation: Calculation, { tolerance, relaxed }: SizingOptions): Sizing | undefined {
  const { model } = calculation;
  if (!isGuided(model)) return undefined;
  const size = model.size.vehicles;
  const milestones = relaxed && calculation.isWatched ? [...MILESTONES] : [];
  let start = size.value > 1 ? 0.7 * size.value : plausibleSize(model);
  const spreadBox = new MoveLimits();
  for (let pass = 0, previous = Infinity, steadyPasses = 0; pass < MOST_PASSES; pass++) {
    const rough = model.trafficError >= 1;
    const program = model.programWithoutGrid().include(spreadBox);
    const inside = model.controls.enterCones(program).set(size, start);
    const grid = new CurvedGrid(model.controls, model.gridLimits, model.idle);
    model.maximizeSize(program, relaxed);
    const onIteration = (error: number): void => {
      if (!rough && error < milestones[0] * size.value) {
        while (error < milestones[0] * size.value) milestones.shift();
        boundOnTheWay(calculation, method.cut(), size.value + error);
        if (!model.roads) salvage(calculation);
        program.reclaim();
      }
      calculation.tick();
    };

    const method = new InteriorPoint(program.include(grid), grid, {
      start: inside,
      scale: start,
      tolerance: () => (rough ? ROUGH_PRECISION * (Math.abs(size.value) + 1) : sizeTolerance(size.value)),
      leniency: rough ? 1 : leniency(model, SIZE_PRECISION),
      onIteration,
    });
    if (!method.solve()) return undefined;

    const vehicles = size.value;
    model.gridLimits.adopt(grid.priced());
    const [bindings, demand] = [model.bindings(), model.demand()];
    const cut = method.cut();
    model.followTraffic(demand, ROUND_GAP, Math.abs(vehicles - previous) / (vehicles + 1));
    // The size has settled, and only the spread and its traffic still chase each other.
    if (model.spreadIsFree && Math.abs(vehicles - previous) < tolerance * vehicles)
      spreadBox.close(model.spreadScales(), 4 ** -steadyPasses++);
    previous = rough ? Infinity : vehicles;
    start = Math.max(1, 0.7 * vehicles);
    if (rough && relaxed && model.trafficError < 1) {
      if (calculation.isWatched)
        boundOnTheWay(calculation, cut, vehicles * (1 + 2 * ROUGH_PRECISION + model.trafficError));
      salvage(calculation);
    }
    if (rough || model.trafficError > tolerance / 8) continue;

    model.controls.touchCones();
    model.near = solveDay(model.problem.grid, model.controls.dispatches(), model.near, 0.01);
    // Where nothing binds the point floats, and may burn power to no end. That matters only if an upper limit binds.
    if (worstExcess(model.near) > TOLERANCE && bindings.some(({ upper }) => upper)) {
      salvage(calculation);
      if (calculation.vehicles < Math.floor(vehicles * (1 - tolerance))) return undefined;
    }
    if (relaxed) {
      const bound = vehicles + 2 * method.error;
      const isLocalAnyway = spreadBox.closed && calculation.isLocal(bindings);
      if (!isLocalAnyway && !rulesOut(calculation, cut, bound)) return undefined;
      calculation.setBound(bound * (1 + model.trafficError), bindings);
    }
    // A spread that is free keeps shifting its arrivals a little, and its plan needs room for that.
    const error = Math.max(model.trafficError, model.spreadIsFree ? Math.min(model.arrivalError, tolerance / 4) : 0);
    return { vehicles, error: error * vehicles, demand, bindings, pricesAreShared: true };
  }
  return undefined;
}

/** A tenth of the scenario's gap is still precise enough. */
function leniency({ problem }: Model, precision: number): number {
  return Math.max(1, Math.min(problem.scenario.gap / 10, 1e-4) / precision);
}

/** A small fleet needs fewer digits, unless it is close to a whole number. */
function sizeTolerance(vehicles: number): number {
  const finest = SIZE_PRECISION * (Math.abs(vehicles) + 1);
  return Math.max(
    finest,
    Math.min(20 * finest, 0.002, (Math.ceil(vehicles) - vehicles) / 4, (vehicles - Math.floor(vehicles)) / 4),
  );
}

/** Which limits bind is not known yet, so the bound counts as local. */
function boundOnTheWay(calculation: Calculation, cut: Expression, vehicles: number): void {
  if (vehicles < (calculation.bound?.vehicles ?? Infinity) && rulesOut(calculation, cut, vehicles))
    calculation.bound = { vehicles, local: true };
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
  if (!isGuided(model)) return undefined;
  const lossKw = model.idle.map((flows) => flows.map(freeColumn));
  const scale = (plausibleSize(model) + demand.vehicles) * vehicleKwh(model);
  const spreadBox = new MoveLimits();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const program = model.programWithoutGrid().include(spreadBox);
    const start = model.controls.enterCones(program);
    const grid = new CurvedGrid(model.controls, model.gridLimits, model.idle, lossKw);
    if (!model.frozen) program.restrict(model.size.vehicles, demand.vehicles, demand.vehicles);
    cost.addTo(program, (step) => lossKw[step].reduce((all, kw) => all.add(kw), linear()));
    const options = {
      start,
      scale: scale / 10,
      tolerance: () => COST_PRECISION * scale,
      leniency: leniency(model, COST_PRECISION),
      onIteration: () => calculation.tick(),
    };
    if (!new InteriorPoint(program.include(grid), grid, options).solve()) return undefined;

    const untidy = model.decisionsFor(demand);
    tidy(model, program, (1e-6 * scale) / model.problem.stepCount);
    if (model.directions.conflicted) {
      model.directions.settle();
      continue;
    }
    for (const decisions of [model.decisionsFor(demand), untidy]) {
      const replay = model.replay(decisions);
      if (holds(replay)) return replay;
    }
    if (model.frozen || !model.roads) break;
    model.followTraffic(untidy.demand, EXACT_GAP);
    // The less the spread may change, the less its traffic will.
    spreadBox.close(model.spreadScales(), 4 ** -pass);
  }
  return undefined;
}

/** An interior point never quite reaches a bound. Traces of charging, of moves and of SOP power are put to zero. */
function tidy({ controls }: Model, { columns, lowers, uppers }: Program, trace: number): void {
  columns.forEach((column, at) => {
    const bound = column.status === AT_LOWER ? lowers[at] : column.status === AT_UPPER ? uppers[at] : NaN;
    if (Math.abs(column.value - bound) < trace) column.value = bound;
  });
  controls.restIdleSops(trace);
}

/** A fleet that adds a fifth to the day's load, to start from. */
function plausibleSize(model: Model): number {
  const { stepHours, grid } = model.problem;
  const loadKwh =
    KW_PER_MW * stepHours * sum(grid.injections.flat().map(({ activeMw }) => sum(activeMw.map(Math.abs))));
  return Math.max(10, (0.2 * loadKwh) / vehicleKwh(model));
}

function vehicleKwh({ problem }: Model): number {
  return Math.max(1, sum(problem.groups.map(({ spec, share }) => share * Math.abs(needKwh(spec, 0)))));
}
