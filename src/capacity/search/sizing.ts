// The largest fleet that the program allows, once its rows are accurate where they matter. This gives the upper bound,
// the limits that bind, and a size that a plan can be expected to reach. It gives no capacity: only a replay does.
import type { Binding } from "../blocks/binding.js";
import { MoveLimits } from "../lp/move-limits.js";
import type { Program } from "../lp/program.js";
import type { Demand } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { worstExcess } from "../replay/grid-day.js";
import type { Calculation } from "./calculation.js";
import { guideSize } from "./guide.js";
import { salvage, shareThatHolds } from "./salvage.js";

export interface Sizing {
  vehicles: number;
  /** An estimate of how many of those vehicles are owed to the rows' errors. */
  error: number;
  demand: Demand;
  bindings: Binding[];
  /** Whether limits that bind alike all have a price, as at an interior point. The simplex method may price just one. */
  pricesAreShared: boolean;
}

export interface SizingOptions {
  /** The error at which to stop, as a fraction of the fleet. */
  tolerance: number;
  /** Whether the program is a relaxation of the problem, so that its optimum is a bound. */
  relaxed: boolean;
  /** Whether to try the interior-point method first. */
  guided: boolean;
}

const MOST_ROUNDS = 200;
/** An error of fewer vehicles than this hardly ever changes the whole number. */
const NEGLIGIBLE = 0.02;
/** Rounds, and simulations of the traffic, after which a search that is not convex is put in a box. */
const FREE_ROUNDS = 12;
const FREE_SIMULATIONS = 4;

/** Undefined when the choices that are settled leave no solution. */
export function sizeFleet(calculation: Calculation, options: SizingOptions): Sizing | undefined {
  calculation.model.thaw();
  calculation.model.begin("SIZE", 0);
  return (options.guided ? guideSize(calculation, options) : undefined) ?? sizeByCuts(calculation, options);
}

function sizeByCuts(calculation: Calculation, { tolerance, relaxed }: SizingOptions): Sizing | undefined {
  const { model } = calculation;
  const size = model.size.vehicles;
  const maximize = (program: Program): void => model.maximizeSize(program, relaxed);
  const [controlBox, spreadBox] = [new MoveLimits(), new MoveLimits()];
  const boxes = [controlBox, spreadBox];
  let previous = { vehicles: Infinity, error: Infinity };
  for (let round = 1, simulations = 0, localRounds = 0, shortfall = 1; ; round++) {
    if (!calculation.solve(maximize, boxes)) {
      model.gridLimits.restartLocalRows();
      if (!calculation.solve(maximize, boxes)) return undefined;
    }
    const [vehicles, bindings, demand] = [size.value, model.bindings(), model.demand()];
    const forgone = sum(boxes.map((box) => box.forgone()));
    if (relaxed && forgone === 0) calculation.setBound(vehicles, bindings);

    const refinement = calculation.refine("SIZE");
    // While limits are broken in steps that have no price, only the fall of the optimum tells how much they matter.
    const fall = refinement.discovered ? vehicles : Math.min(vehicles, Math.abs(previous.vehicles - vehicles));
    const gridError = Math.max(refinement.error, worstExcess(model.near) <= TOLERANCE ? 0 : fall);
    const allowed = Math.max(tolerance * vehicles, NEGLIGIBLE);
    const stillRacing = gridError > NEGLIGIBLE && gridError < previous.error / 8;
    previous = { vehicles, error: gridError };

    // With roads a replay costs a day of traffic, so plans on the way are made only without them.
    const missing = calculation.isWatched && !model.roads ? 1 - shareThatHolds(calculation.base.grid, model.near) : 1;
    if (missing < shortfall / 8) {
      shortfall = missing;
      salvage(calculation);
    }
    calculation.report();

    const trafficIsDue = gridError <= Math.max(allowed, (model.trafficError * vehicles) / 4);
    if (model.roads && trafficIsDue) {
      model.followTraffic(demand);
      if (spreadBox.closed) spreadBox.follow();
      else if (model.spreadIsFree && ++simulations >= FREE_SIMULATIONS * (model.trafficError < 1 ? 1 : 3))
        spreadBox.close(model.spreadScales());
    }

    const trafficError = model.trafficError * (vehicles + 1);
    const error = gridError + trafficError;
    if ((error + trafficError + forgone <= allowed && !stillRacing) || round === MOST_ROUNDS) {
      // Inside a box the optimum bounds nothing. If the bound is to hold everywhere, it comes from a solve without one.
      const boxed = relaxed && forgone > 0 && !calculation.isLocal(bindings) && calculation.solve(maximize, []);
      if (boxed) calculation.setBound(size.value * (1 + model.trafficError), model.bindings());
      else if (relaxed) calculation.setBound(vehicles * (1 + model.trafficError) + forgone, bindings);
      return { vehicles, error: Math.min(error, vehicles / 8), demand, bindings, pricesAreShared: false };
    }
    if (controlBox.closed) controlBox.follow();
    else if (refinement.local && ++localRounds >= FREE_ROUNDS) controlBox.close(model.controls.scales());
  }
}
