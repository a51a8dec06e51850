// The cheapest plan for a fleet of a given size. The limits' rows are drawn in by a margin and may give way at a high
// price, and a shrinking box makes the solutions settle, until one passes the replay.
import { MoveLimits } from "../lp/move-limits.js";
import type { Program } from "../lp/program.js";
import { TimeUp } from "../lp/solver.js";

import { type Demand, resized } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { RELAXATION_GAP } from "../blocks/envelopes.js";
import { worstExcess } from "../replay/grid-day.js";
import { type Decisions, holds, type Replay } from "../replay/replay.js";
import { EXACT_GAP, journeysWithoutTraffic } from "../replay/road-day.js";
import type { Calculation } from "./calculation.js";
import { EnergyCost } from "./energy-cost.js";
import { guideDispatch } from "./guide.js";
import { shrunk } from "./sizing.js";

export interface DispatchOptions {
  /** The fraction of each limit's room that the rows keep clear. */
  margin: number;
  /** Whether the trips may be spread anew. If not, they are those of the demand. */
  respread: boolean;
  /** Whether to go on to the plan that breaks the limits least, once it is clear that none keeps them. */
  evenIfBroken: boolean;
}

const MOST_ROUNDS = 80;
/** Rounds before the box closes. They find the region, and prove it when the limits cannot be kept. */
const FREE_ROUNDS = Number(process.env.FREE ?? 2);
const MOST_REOPENINGS = 3;
/** The cost may miss its least value by this share of the gap. */
const COST_SHARE_OF_GAP = Number(process.env.COSTTOL ?? 0.05);

/** The replay of the best plan found, which may not hold; undefined when it is clear that none does. */
export function dispatchFleet(
  calculation: Calculation,
  demand: Demand,
  { margin, respread, evenIfBroken }: DispatchOptions,
): Replay | undefined {
  const { model } = calculation;
  const { roads, problem } = model;
  const cost = new EnergyCost(model);
  const [controlBox, spreadBox] = [new MoveLimits(), new MoveLimits()];
  const boxes = [controlBox, spreadBox];
  if (respread) model.thaw();
  else
    model.freeze(
      demand,
      roads?.journeys(demand.vehicles > 0 ? roads.simulate(demand, EXACT_GAP) : roads.base) ??
        journeysWithoutTraffic(problem),
    );
  model.begin("COST", margin, Math.max(1e3, demand.vehicles));
  const guided = evenIfBroken ? undefined : guideDispatch(calculation, demand, cost);
  if (guided) return guided;
  if (respread && roads) spreadBox.close(shrunk(model.spreadScales()));
  const objective = (program: Program): void => {
    if (respread) program.restrict(model.size.vehicles, demand.vehicles, demand.vehicles);
    cost.addTo(program);
  };
  const decide = (): Decisions => model.decisions(respread ? resized(model.demand(), demand.vehicles) : demand);

  let cheapest: { cost: number; decisions: Decisions; replay?: Replay } | undefined;
  const replayOfCheapest = (): Replay | undefined => cheapest && (cheapest.replay ??= model.replay(cheapest.decisions));
  try {
    for (let round = 1, closeAt = FREE_ROUNDS, reopenings = 0, stuck = 0; round <= MOST_ROUNDS; round++) {
      if (!calculation.solve(objective, boxes)) break;
      const overrun = model.gridLimits.overrun();
      const believed = cost.believed();
      const forgone = sum(boxes.map((box) => box.forgone()));
      const refinement = calculation.refine("COST");
      calculation.report();
      const worst = worstExcess(model.near);
      const conflicted = model.directions.conflicted;
      const exact = cost.exact();
      const allowed = Math.max(problem.scenario.gap * COST_SHARE_OF_GAP, 1e-7) * cost.scale();
      const tight = (model.gridLimits.method.coneGap() ?? 0) < RELAXATION_GAP;
      const settled = Math.abs(exact - believed) + forgone <= allowed && tight && !conflicted;
      if (process.env.TRACE)
        console.error(
          "cost",
          round,
          exact.toFixed(2),
          "err",
          (exact - believed).toPrecision(3),
          "forgone",
          forgone.toPrecision(3),
          "allowed",
          allowed.toPrecision(3),
          "worst",
          worst.toExponential(1),
          "overrun",
          overrun.toExponential(1),
          conflicted,
          model.gridLimits.method.coneGap(),
        );

      const viable = worst <= 0.9 * TOLERANCE && !conflicted;
      if (respread && roads) {
        // The traffic is simulated in earnest only for a solution that could be the plan.
        if (viable && settled) {
          const decisions = decide();
          const replay = model.replay(decisions);
          if (holds(replay)) return replay;
          model.followTraffic(decisions.demand, EXACT_GAP);
        } else if (round % 2 === 0) model.followTraffic();
        if ((viable && settled) || round % 2 === 0) spreadBox.follow();
      } else if (viable && exact < (cheapest?.cost ?? Infinity) + allowed / 10)
        cheapest = { cost: exact, decisions: decide() };
      if (cheapest && tight && cheapest.cost - believed + forgone <= allowed && (settled || cheapest.cost < exact))
        break;

      if (conflicted) model.directions.settle(1);
      stuck = overrun > TOLERANCE / 2 ? stuck + 1 : 0;
      if (
        stuck > 0 &&
        evenIfBroken &&
        controlBox.closed &&
        worst - overrun <= 1e-3 * overrun &&
        refinement.error + forgone <= 1e-3 * overrun * Math.max(1e3, demand.vehicles) * 1e4 &&
        !conflicted
      )
        break;
      if (stuck > 0 && !evenIfBroken && !controlBox.closed && !refinement.local && !cheapest) return undefined;
      if (stuck >= 2 && !evenIfBroken && controlBox.closed) {
        if (cheapest || ++reopenings > MOST_REOPENINGS) break;
        [closeAt, stuck] = [round + 1, 0];
        controlBox.open();
      } else if (controlBox.closed) controlBox.follow();
      else if (round >= closeAt) controlBox.close(shrunk(model.controls.scales()));
    }
  } catch (error) {
    const replay = error instanceof TimeUp && replayOfCheapest();
    if (replay && holds(replay)) calculation.offer(replay);
    throw error;
  }
  return replayOfCheapest() ?? (evenIfBroken ? model.replay(decide()) : undefined);
}
