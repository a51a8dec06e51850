// Road limits as rows. A limit on a link's travel time is a limit on its flow, and near an equilibrium that flow is
// linear in the trips, with every other driver re-routing. Such a row holds only nearby, so each is local.
import { type DayState, flowAtIndex, splitDelay } from "../../traffic/index.js";
import { Cut, CutPool } from "../lp/cuts.js";
import { type Block, type Column, type Expression, linear, type Program } from "../lp/program.js";
import type { Stream } from "../problem/demand.js";
import { TOLERANCE } from "../problem/grid-side.js";
import type { HostingProblem } from "../problem/problem.js";
import type { RoadDay } from "../replay/road-day.js";
import type { Binding } from "./binding.js";
import type { Envelopes } from "./envelopes.js";

/** One link in one step, with the tangents of its flow. */
export interface Watch {
  step: number;
  link: number;
  /** Each is the flow less `ceiling`, and at most the flow allowed unless there is a ceiling. */
  tangents: CutPool;
  ceiling: Column | undefined;
}

/** Links that are nearly full get rows too, since the next solution is likely to fill them. */
const NEARLY_FULL = 0.9;
const NEW_LINKS_A_STEP = 4;

export class RoadLimits implements Block {
  /** Rows are tightened by this fraction of each link's room. */
  margin = 0;
  private readonly watches = new Map<number, Watch>();

  constructor(
    private readonly problem: HostingProblem,
    private readonly roads: RoadDay,
    readonly envelopes: Envelopes | undefined,
  ) {}

  addTo(program: Program): void {
    for (const watch of this.watches.values()) {
      const most = this.allowed(watch);
      for (const cut of watch.tangents.cuts) cut.upper = watch.ceiling ? 0 : most;
      program.include(watch.tangents);
      this.envelopes?.addTo(program, watch, most);
    }
  }

  review(): void {
    for (const { tangents } of this.watches.values()) tangents.review();
  }

  recallCuts(): void {
    for (const { tangents } of this.watches.values()) tangents.recallAll();
  }

  /**
   * Holds the rows against the simulator's last day, which is that of `scale` times the last solution's trips, and adds
   * tangents there. Gives the largest error in a flow that matters, as a fraction of its link's room.
   */
  update(day: DayState, streams: Required<Stream>[], scale: number): number {
    const { network } = this.roads;
    const inUse = new Set(streams.map(({ column }) => column));
    const valueOf = (column: Column): number => (inUse.has(column) ? scale * column.value : 0);
    const loads = this.loadsByStep(day, streams);
    const fullness = day.steps.map(({ flowVph }, step) =>
      flowVph.map((flow, link) => 1 + (flow - this.roads.flowLimits[step][link]) / this.roomOf(step, link) || 0),
    );
    const fullest = Math.max(...fullness.map((row) => row.reduce((most, part) => Math.max(most, part), 0)));
    // With one column every row says the same thing, and the tightest few are enough.
    const worthARow = streams.length > 1 ? Math.min(NEARLY_FULL, fullest) : Math.max(NEARLY_FULL * fullest, 1e-9);
    let error = 0;
    day.steps.forEach(({ flowVph, travelTimeIndex }, step) => {
      const wanted = new Set(
        [...fullness[step].keys()]
          .filter((link) => fullness[step][link] >= worthARow && fullness[step][link] > 0)
          .sort((a, b) => fullness[step][b] - fullness[step][a])
          .slice(0, NEW_LINKS_A_STEP),
      );
      flowVph.forEach((flow, link) => {
        if (travelTimeIndex[link] > this.roads.indexLimits[step][link] * (1 + TOLERANCE / 2))
          error = Math.max(error, fullness[step][link] - 1);
        const watch = this.watches.get(step * network.linkCount + link);
        for (const cut of watch?.tangents.cuts ?? []) {
          if (cut.price > 0) {
            error = Math.max(error, Math.abs(cut.expression.value(valueOf) - flow) / this.roomOf(step, link));
            wanted.add(link);
          }
          cut.correct(flow, valueOf);
        }
      });
      for (const link of wanted) this.addTangent(step, link, flowVph[link], loads[step], valueOf);
    });
    return error;
  }

  *bindings(): Iterable<Binding> {
    const { network, indexLimits, flowLimits } = this.roads;
    for (const { step, link, tangents } of this.watches.values())
      for (const { price } of tangents.cuts) {
        if (price === 0) continue;
        const bound = indexLimits[step][link];
        // A chord, since the slope is infinite at an index of 1.
        const vphPerIndex = (flowAtIndex(network, link, bound + 1e-4) - flowLimits[step][link]) / 1e-4;
        yield {
          kind: "TRAVEL_TIME",
          element: network.linkIds[link],
          step,
          bound,
          gainPerUnit: price * vphPerIndex,
          local: true,
        };
      }
  }

  private allowed({ step, link }: Watch): number {
    return this.roads.flowLimits[step][link] - this.margin * this.roads.room(step, link);
  }

  /** Never zero, so that errors can be measured against it. */
  private roomOf(step: number, link: number): number {
    return Math.max(this.roads.room(step, link), 1e-3 * this.roads.network.capacityVph[link]);
  }

  /** By step: the vehicles an hour that a unit of each column loads onto each pair. */
  private loadsByStep({ steps }: DayState, streams: Required<Stream>[]): Load[][] {
    const { stepCount, stepHours, scenario } = this.problem;
    const loads = steps.map((): Load[] => []);
    for (const { column, trips } of streams)
      for (const { route, step, vehicles } of trips) {
        const pair = this.roads.pairOfRoute[route];
        const delay = splitDelay(steps[step].evMinutes[pair] / 2, scenario.stepMinutes);
        for (const later of [0, 1])
          loads[(step + delay.steps + later) % stepCount].push({
            column,
            pair,
            vph: (vehicles * (later ? delay.laterShare : 1 - delay.laterShare)) / stepHours,
          });
      }
    return loads;
  }

  private addTangent(
    step: number,
    link: number,
    flowVph: number,
    loads: Load[],
    valueOf: (column: Column) => number,
  ): void {
    const gradient = this.roads.simulator.linkFlowGradient(step, link);
    const flow: Expression = linear();
    for (const { column, pair, vph } of loads)
      if (Math.abs(gradient[pair]) > 1e-9) flow.add(column, vph * gradient[pair]);
    flow.add(flowVph - flow.value(valueOf));
    // No fleet at all keeps every road limit, so a row must not rule that out. Its slope is raised until it does not.
    const { flowVph: baseVph } = this.roads.base.steps[step];
    const watch = this.watchOf(step, link);
    if (flow.constant > baseVph[link] + 0.9 * this.roads.room(step, link)) {
      const surplus = flow.constant - baseVph[link];
      const carried = loads.reduce((all, { column, vph }) => all.add(column, vph), linear());
      const load = carried.value(valueOf);
      flow.add(-surplus).add(carried, load > 0 ? surplus / load : 0);
    }
    watch.tangents.add(new Cut(watch.ceiling ? flow.add(watch.ceiling, -1) : flow, true));
  }

  private watchOf(step: number, link: number): Watch {
    const key = step * this.roads.network.linkCount + link;
    if (!this.watches.has(key)) {
      const watch: Watch = { step, link, tangents: new CutPool(), ceiling: undefined };
      watch.ceiling = this.envelopes?.wrap(watch);
      this.watches.set(key, watch);
    }
    return this.watches.get(key)!;
  }
}

interface Load {
  column: Column;
  pair: number;
  vph: number;
}
