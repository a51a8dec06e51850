// The largest fleet that the program allows, once its rows are accurate where they matter. This gives the upper bound,
// the limits that bind, and a size that a plan can be expected to reach. It gives no capacity: only a replay does.
import type { Binding } from "../blocks/binding.js";
import { MOST_VEHICLES } from "../blocks/fleet-size.js";
import { MoveLimits } from "../lp/move-limits.js";
import type { Program } from "../lp/program.js";
import type { Demand } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { worstExcess } from "../replay/grid-day.js";
import type { Calculation } from "./calculation.js";
import { guideSize } from "./guide.js";

export interface Sizing {
  vehicles: number;
  /** An estimate of how many of those vehicles are owed to the rows' errors. */
  error: number;
  demand: Demand;
  bindings: Binding[];
}

export interface SizingOptions {
  /** The error at which to stop, as a fraction of the fleet. */
  tolerance: number;
  /** Whether the program is a relaxation of the problem, so that its optimum is a bound. */
  relaxed: boolean;
  /** Called after each round with the estimated error. */
  onRound?: (error: number) => void;
}

const MOST_ROUNDS = 300;
/** An error of fewer vehicles than this hardly ever changes the whole number. */
const NEGLIGIBLE = 0.02;
/** Rounds, and simulations of the traffic, after which a search that is not convex is put in a box. */
const FREE_ROUNDS = 12;
const FREE_SIMULATIONS = 4;

/** Undefined when the choices that are settled leave no solution. */
export function sizeFleet(
  calculation: Calculation,
  { tolerance, relaxed, onRound }: SizingOptions,
): Sizing | undefined {
  const { model } = calculation;
  const size = model.size.vehicles;
  const maximize = (program: Program): void => program.minimize(size, -1);
  const [controlBox, spreadBox] = [new MoveLimits(), new MoveLimits()];
  const boxes = [controlBox, spreadBox];
  model.thaw();
  model.begin("SIZE", 0);

  const guess = relaxed ? guideSize(calculation, tolerance) : undefined;
  if (guess?.proven) {
    const { sizing, bound } = guess.proven;
    calculation.bound = boundOf(bound, sizing.bindings, isLocal(calculation, sizing.bindings));
    calculation.report();
    return sizing;
  }
  let previous = { vehicles: Infinity, error: Infinity };
  let trafficError = guess?.trafficError ?? (model.roads ? 1 : 0);
  for (let round = 1, simulations = 0, localRounds = 0; ; round++) {
    if (!calculation.solve(maximize, boxes)) {
      model.gridLimits.restartLocalRows();
      if (!calculation.solve(maximize, boxes)) return undefined;
    }
    const vehicles = size.value;
    const bindings = model.bindings();
    const demand = model.demand();
    const local = isLocal(calculation, bindings);
    const forgone = sum(boxes.map((box) => box.forgone()));
    if (relaxed && forgone === 0) calculation.bound = boundOf(vehicles, bindings, local);

    const refinement = calculation.refine("SIZE");
    const holds = worstExcess(model.near) <= TOLERANCE;
    // While limits are broken in steps that have no price, only the bound's fall tells how much they matter.
    const unknown = holds
      ? 0
      : refinement.discovered
        ? vehicles
        : Math.min(vehicles, Math.abs(previous.vehicles - vehicles));
    let error = Math.max(refinement.error, unknown * Number(process.env.DROP ?? 1));
    const allowed = Math.max(tolerance * vehicles, NEGLIGIBLE);
    const stillRacing = error > NEGLIGIBLE && error < previous.error / 8;
    previous = { vehicles, error };
    onRound?.(error);
    calculation.report();

    if (model.roads && error <= Math.max(allowed, (trafficError * vehicles) / 4)) {
      trafficError = model.followTraffic(demand);
      if (spreadBox.closed) spreadBox.follow();
      else if (model.spreadIsFree && ++simulations >= FREE_SIMULATIONS && trafficError < 1)
        spreadBox.close(shrunk(model.spreadScales()));
      error += trafficError * vehicles;
    } else if (model.roads) error = Math.max(error, 2 * allowed);
    if (process.env.TRACE)
      console.error(
        "size",
        round,
        vehicles.toFixed(3),
        "err",
        refinement.error.toPrecision(3),
        error.toPrecision(3),
        "worst",
        worstExcess(model.near).toExponential(1),
        "traffic",
        trafficError.toExponential(1),
        "forgone",
        forgone.toPrecision(2),
        local,
        refinement.discovered,
      );

    if ((error + forgone <= allowed && !stillRacing) || round === MOST_ROUNDS) {
      const sizing = { vehicles, error: Math.min(error, vehicles), demand, bindings };
      if (relaxed && (forgone === 0 || local))
        calculation.bound = boundOf(vehicles * (1 + trafficError) + forgone, bindings, local);
      else if (relaxed && calculation.solve(maximize, []))
        calculation.bound = boundOf(
          size.value * (1 + trafficError),
          model.bindings(),
          isLocal(calculation, model.bindings()),
        );
      return sizing;
    }
    if (controlBox.closed) controlBox.follow();
    else if (refinement.local && ++localRounds >= FREE_ROUNDS) controlBox.close(shrunk(model.controls.scales()));
  }
}

/** A box's first radii. */
export function* shrunk<Key>(scales: Iterable<[Key, number]>): Iterable<[Key, number]> {
  for (const [key, scale] of scales) yield [key, scale * Number(process.env.RADIUS ?? 0.25)];
}

/** A price this small, in vehicles for the whole of a limit, is the solver's rounding. */
const NO_PRICE = 1e-4;

function isLocal({ model }: Calculation, bindings: Binding[]): boolean {
  if (!model.problem.grid.network.radial || model.gridLimits.method.leansOnLocalRows() || model.relocation?.barredAny)
    return true;
  return bindings.some(({ local, gainPerUnit, bound }) => local && gainPerUnit * bound > NO_PRICE);
}

/** The replay lets limits be passed by its tolerance, so the bound covers what that could gain. */
function boundOf(vehicles: number, bindings: Binding[], local: boolean): Calculation["bound"] {
  if (vehicles >= MOST_VEHICLES) return undefined;
  const leeway = sum(
    bindings.map(({ kind, gainPerUnit, bound }) => TOLERANCE * gainPerUnit * (kind.endsWith("VOLTAGE") ? 1 : bound)),
  );
  return { vehicles: Math.max(0, vehicles) + leeway, local };
}
