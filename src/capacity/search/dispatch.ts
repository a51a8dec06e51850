// The cheapest plan for a fleet of a given size. In the rounds of cuts, the limits' rows are drawn in by a margin and
// may give way at a high price, and a shrinking box makes the solutions settle until one passes the replay.
import { RELAXATION_GAP } from "../blocks/envelopes.js";
import { ROW_SCALE } from "../blocks/grid-method.js";
import { MoveLimits } from "../lp/move-limits.js";
import type { Program } from "../lp/program.js";
import type { Demand } from "../problem/demand.js";
import { sum } from "../problem/fleet.js";
import { TOLERANCE } from "../problem/grid-side.js";
import { worstExcess } from "../replay/grid-day.js";
import { type Decisions, holds, type Replay } from "../replay/replay.js";
import { EXACT_GAP } from "../replay/road-day.js";
import type { Calculation } from "./calculation.js";
import { EnergyCost } from "./energy-cost.js";
import { guideDispatch } from "./guide.js";

const MOST_ROUNDS = 80;
/** Rounds before the box closes. They find the region, and prove it when the limits cannot be kept. */
const FREE_ROUNDS = 2;
const MOST_REOPENINGS = 3;
/** The cost may miss its least value by this share of the gap. */
const COST_SHARE_OF_GAP = 0.05;
/** The plan that breaks the limits least is sought to this fraction of its violations. */
const VIOLATION_PRECISION = 1e-3;

export interface PlanRequest {
  demand: Demand;
  /** The fraction of each limit's room that rows keep clear. */
  margin: number;
  /** With this the demand gives only the size, and the trips are spread anew. */
  respread: boolean;
}

/** A replayed plan that holds, if the interior-point method finds one. */
export function guidedPlan(calculation: Calculation, { demand, margin, respread }: PlanRequest): Replay | undefined {
  const rounds = new CostRounds(calculation, demand, respread);
  // That method needs no margin for its own errors, only some for those of the traffic and the tidying.
  rounds.begin(margin / 4);
  return guideDispatch(calculation, demand, rounds.cost);
}

/** A replayed plan that holds, if rounds of cuts find one. */
export function planByCuts(calculation: Calculation, { demand, margin, respread }: PlanRequest): Replay | undefined {
  const rounds = new CostRounds(calculation, demand, respread);
  rounds.begin(margin);
  return rounds.cheapest();
}

/** The replay of the plan for these trips that breaks the grid's limits least, which may be not at all. */
export function leastBrokenPlan(calculation: Calculation, demand: Demand): Replay {
  const rounds = new CostRounds(calculation, demand, false);
  rounds.begin(0);
  return rounds.leastBroken();
}

/** One solution, held against its exact power flows. */
interface Round {
  /** The most by which the program itself passed a limit. */
  overrun: number;
  /** Whether the exact power flows keep the limits, with no cohort or station going both ways. */
  viable: boolean;
  /** Whether no plan nearby could cost noticeably less. */
  settled: boolean;
  /** Whether no plan nearby could break the limits noticeably less. */
  violationsSettled: boolean;
  local: boolean;
}

class CostRounds {
  readonly cost: EnergyCost;
  private readonly controlBox = new MoveLimits();
  private readonly spreadBox = new MoveLimits();
  private readonly penalty: number;
  private freeRounds = FREE_ROUNDS;

  constructor(
    private readonly calculation: Calculation,
    private readonly demand: Demand,
    private readonly respread: boolean,
  ) {
    const { model } = calculation;
    this.cost = new EnergyCost(model);
    this.penalty = Math.max(1e3, demand.vehicles);
    if (respread) model.thaw();
    else model.freeze(demand);
    if (respread && model.roads) this.spreadBox.close(model.spreadScales());
  }

  begin(margin: number): void {
    this.calculation.model.begin("COST", margin, this.penalty);
  }

  cheapest(): Replay | undefined {
    const { model } = this.calculation;
    const followsTraffic = this.respread && model.roads !== undefined;
    let fallback: Decisions | undefined;
    for (let count = 1, stuck = 0, reopenings = 0; count <= MOST_ROUNDS; count++) {
      const round = this.next();
      if (!round) break;
      if (round.viable) fallback = model.decisionsFor(this.demand);
      const replay = round.viable && round.settled && fallback ? model.replay(fallback) : undefined;
      if (replay && holds(replay)) return replay;
      if (followsTraffic && (replay || count % 2 === 0)) {
        model.followTraffic(replay?.decisions.demand, replay && EXACT_GAP);
        this.spreadBox.follow();
      }

      stuck = round.overrun > TOLERANCE / 2 ? stuck + 1 : 0;
      if (stuck > 0 && !this.controlBox.closed && !round.local) break;
      if (stuck < 2 || !this.controlBox.closed) this.moveBox();
      else if (++reopenings > MOST_REOPENINGS) break;
      else {
        this.controlBox.open();
        [this.freeRounds, stuck] = [1, 0];
      }
    }
    const replay = fallback && model.replay(fallback);
    return replay && holds(replay) ? replay : undefined;
  }

  leastBroken(): Replay {
    const { model } = this.calculation;
    for (let count = 1; count <= MOST_ROUNDS; count++) {
      const round = this.next();
      if (!round || (round.viable ? round.settled : round.violationsSettled && this.controlBox.closed)) break;
      if (
        round.overrun > 0 &&
        count % 5 === 0 &&
        count < MOST_ROUNDS / 2 &&
        this.controlBox.forgone() > this.penalty * ROW_SCALE * round.overrun * VIOLATION_PRECISION
      )
        this.controlBox.widen(2);
      this.moveBox();
    }
    return model.replay(model.decisionsFor(this.demand));
  }

  private next(): Round | undefined {
    const { calculation, cost, demand } = this;
    const { model } = calculation;
    const boxes = [this.controlBox, this.spreadBox];
    const objective = (program: Program): void => {
      if (this.respread) program.restrict(model.size.vehicles, demand.vehicles, demand.vehicles);
      cost.addTo(program);
    };
    if (!calculation.solve(objective, boxes)) return undefined;
    const [overrun, believed, forgone] = [
      model.gridLimits.overrun(),
      cost.believed(),
      sum(boxes.map((box) => box.forgone())),
    ];
    const { error, local } = calculation.refine("COST");
    calculation.report();

    const { conflicted } = model.directions;
    if (conflicted) model.directions.settle();
    const worst = worstExcess(model.near);
    const allowed = Math.max(model.problem.scenario.gap * COST_SHARE_OF_GAP, 1e-7) * cost.scale();
    const tight = (model.gridLimits.method.coneGap() ?? 0) < RELAXATION_GAP;
    const blur = Math.max(worst - overrun, (error + forgone) / (this.penalty * ROW_SCALE));
    return {
      overrun,
      viable: worst <= 0.9 * TOLERANCE && !conflicted,
      settled: tight && Math.abs(cost.exact() - believed) + forgone <= allowed,
      violationsSettled: !conflicted && overrun > TOLERANCE && blur <= VIOLATION_PRECISION * overrun,
      local,
    };
  }

  private moveBox(): void {
    if (this.controlBox.closed) this.controlBox.follow();
    else if (--this.freeRounds <= 0) this.controlBox.close(this.calculation.model.controls.scales());
  }
}
