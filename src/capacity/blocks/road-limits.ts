// Road limits as rows. A limit on a link's travel time is a limit on its flow, and near an equilibrium that flow is
// linear in the trips, with every other driver re-routing. Such a row holds only nearby, so each is local.
import { type DayState, flowAtIndex } from "../../traffic/index.js";
import { Cut, CutPool } from "../lp/cuts.js";
import type { Block, Column, Expression, Program } from "../lp/program.js";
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

/** A way to keep the rows true to the traffic. */
export interface RoadRows {
  /**
   * Holds the rows against the simulator's last day, which is that of `scale` times the last solution's trips, and
   * rewrites them. Gives how wrong they were, as a fraction of the fleet or of a link's room.
   */
  update(day: DayState, scale: number): number;
}

export class RoadLimits implements Block {
  /** Rows are tightened by this fraction of each link's room. */
  margin = 0;
  private readonly watches = new Map<number, Watch>();

  constructor(
    readonly roads: RoadDay,
    readonly envelopes: Envelopes | undefined,
  ) {}

  addTo(program: Program): void {
    for (const watch of this.watches.values()) {
      const { step, link, tangents, ceiling } = watch;
      const most = this.roads.flowLimits[step][link] - this.margin * this.roads.room(step, link);
      for (const cut of tangents.cuts) cut.upper = ceiling ? 0 : most;
      program.include(tangents);
      this.envelopes?.addTo(program, watch, most);
    }
  }

  /** Adds a row that takes a link's flow in a step to be this. */
  add(step: number, link: number, flowVph: Expression): void {
    const key = step * this.roads.network.linkCount + link;
    const watch = this.watches.get(key) ?? { step, link, tangents: new CutPool(), ceiling: undefined };
    if (!this.watches.has(key)) watch.ceiling = this.envelopes?.wrap(watch);
    this.watches.set(key, watch);
    watch.tangents.add(new Cut(watch.ceiling ? flowVph.add(watch.ceiling, -1) : flowVph, true));
  }

  rowsOf(step: number, link: number): Cut[] {
    return this.watches.get(step * this.roads.network.linkCount + link)?.tangents.cuts ?? [];
  }

  clear(): void {
    this.watches.clear();
    this.envelopes?.clear();
  }

  review(): void {
    for (const { tangents } of this.watches.values()) tangents.review();
  }

  recallCuts(): void {
    for (const { tangents } of this.watches.values()) tangents.recallAll();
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
}
