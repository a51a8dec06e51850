// Road rows for a fleet whose spread is free: tangents of the equilibrium, by the derivative of a link's flow in the
// trips of every pair. Old ones are kept, and lowered where they are seen to overstate the flow.
import { type DayState, splitDelay } from "../../traffic/index.js";
import { type Column, type Expression, linear } from "../lp/program.js";
import type { Stream } from "../problem/demand.js";
import type { HostingProblem } from "../problem/problem.js";
import type { RoadLimits, RoadRows } from "./road-limits.js";

/** What a unit of a column loads onto a pair. */
interface Load {
  column: Column;
  pair: number;
  vph: number;
}

/** Links that are nearly full get rows too, since the next solution is likely to fill them. */
const NEARLY_FULL = 0.9;
const NEW_LINKS_A_STEP = 4;

export class RoadTangents implements RoadRows {
  constructor(
    private readonly problem: HostingProblem,
    private readonly limits: RoadLimits,
    private readonly streams: Required<Stream>[],
  ) {}

  update(day: DayState, scale: number): number {
    const { roads } = this.limits;
    const own = new Set(this.streams.map(({ column }) => column));
    const valueOf = (column: Column): number => (own.has(column) ? scale * column.value : 0);
    const loads = this.loadsByStep(day);
    const fullness = roads.fullness(day);
    const worthARow = Math.min(
      NEARLY_FULL,
      Math.max(1e-9, ...fullness.map((row) => row.reduce((a, b) => Math.max(a, b), 0))),
    );
    let error = 0;
    day.steps.forEach((state, step) => {
      const full = [...fullness[step].keys()].filter((link) => fullness[step][link] >= worthARow);
      const wanted = new Set(full.sort((a, b) => fullness[step][b] - fullness[step][a]).slice(0, NEW_LINKS_A_STEP));
      state.flowVph.forEach((flow, link) => {
        if (roads.isOver(state, step, link)) error = Math.max(error, fullness[step][link] - 1);
        for (const cut of this.limits.rowsOf(step, link)) {
          if (cut.price > 0) {
            error = Math.max(error, (cut.expression.value(valueOf) - flow) / roads.scaleOf(step, link));
            wanted.add(link);
          }
          cut.correct(flow, valueOf);
        }
      });
      for (const link of wanted)
        this.limits.add(step, link, this.tangent(step, link, state.flowVph[link], loads[step], valueOf));
    });
    return error;
  }

  private loadsByStep({ steps }: DayState): Load[][] {
    const { stepCount, stepHours, scenario } = this.problem;
    const loads = steps.map((): Load[] => []);
    for (const { column, trips } of this.streams)
      for (const { route, step, vehicles } of trips) {
        const pair = this.limits.roads.pairOfRoute[route];
        const delay = splitDelay(steps[step].evMinutes[pair] / 2, scenario.stepMinutes);
        for (const later of [0, 1]) {
          const vph = (vehicles * (later ? delay.laterShare : 1 - delay.laterShare)) / stepHours;
          loads[(step + delay.steps + later) % stepCount].push({ column, pair, vph });
        }
      }
    return loads;
  }

  private tangent(
    step: number,
    link: number,
    flowVph: number,
    loads: Load[],
    valueOf: (column: Column) => number,
  ): Expression {
    const { roads } = this.limits;
    const gradient = roads.simulator.linkFlowGradient(step, link);
    const flow = linear();
    for (const { column, pair, vph } of loads)
      if (Math.abs(gradient[pair]) > 1e-9) flow.add(column, vph * gradient[pair]);
    flow.add(flowVph - flow.value(valueOf));
    // No fleet at all keeps every road limit, so a row must not rule that out. Its slope is raised until it does not.
    const surplus = flow.constant - roads.base.steps[step].flowVph[link];
    if (surplus <= 0.9 * roads.room(step, link)) return flow;
    const carried = loads.reduce((all, { column, vph }) => all.add(column, vph), linear());
    const load = carried.value(valueOf);
    return flow.add(-surplus).add(carried, load > 0 ? surplus / load : 0);
  }
}
