// Road rows for a fleet that only grows as a whole. Each link's flow is then a function of one number, and a chord
// through two simulated days has all of its slope, also the part from delays that shift trips between steps.
// The largest size that kept the limits and the smallest that did not bracket the answer. Where the chords point
// outside that bracket, or have stopped narrowing it, it is halved.
import type { DayState } from "../../traffic/index.js";
import { type Column, linear } from "../lp/program.js";
import type { RoadLimits, RoadRows } from "./road-limits.js";

interface Trial {
  vehicles: number;
  day: DayState;
}

/** A link's flow in a step as a line in the size of the fleet, and the size at which that reaches the limit. */
interface Chord {
  step: number;
  link: number;
  slope: number;
  root: number;
}

/** Sizes closer than this share are the same for a chord, and a bracket this narrow is closed. */
const RESOLUTION = 1e-6;
/** Links that fill up within this share of the first one bind with it. */
const TIE = 1e-5;
/** Trials after the first one over a limit, from which on every other one halves the bracket. */
const TRUSTED_TRIALS = 6;

export class RoadChords implements RoadRows {
  private low: Trial;
  private high: Trial | undefined;
  private before: Trial;
  private last: Trial;
  private bracketed = 0;
  private proposed = Infinity;

  constructor(
    private readonly limits: RoadLimits,
    private readonly size: Column,
  ) {
    this.low = this.before = this.last = { vehicles: 0, day: limits.roads.base };
  }

  update(day: DayState, scale: number): number {
    const { roads } = this.limits;
    const trial = { vehicles: Math.max(0, scale * this.size.value), day };
    const over =
      !day.converged ||
      day.steps.some((state, step) => state.flowVph.some((_, link) => roads.isOver(state, step, link)));
    if (over && trial.vehicles < (this.high?.vehicles ?? Infinity)) this.high = trial;
    if (over && trial.vehicles <= this.low.vehicles) this.low = { vehicles: 0, day: roads.base };
    if (!over && trial.vehicles > this.low.vehicles && trial.vehicles < (this.high?.vehicles ?? Infinity))
      this.low = trial;
    if (Math.abs(trial.vehicles - this.last.vehicles) > RESOLUTION * trial.vehicles + 1e-3) this.before = this.last;
    this.last = trial;

    const chords = this.safeguarded(this.firstToFill(this.before, trial));
    this.limits.clear();
    for (const { step, link, slope, root } of chords)
      this.limits.add(step, link, linear(this.size, slope).add(roads.flowLimits[step][link] - slope * root));

    const heldBack = trial.vehicles >= this.proposed * (1 - 10 * TIE) - 0.05;
    this.proposed = chords[0]?.root ?? Infinity;
    if (!over && !heldBack && this.proposed >= trial.vehicles) return 0;
    return Math.min(1, Math.abs(this.proposed - trial.vehicles) / (trial.vehicles + 1));
  }

  /** The chords of the links that reach their limits first, the very first in front. */
  private firstToFill(a: Trial, b: Trial): Chord[] {
    const { flowLimits } = this.limits.roads;
    const chords: Chord[] = [];
    b.day.steps.forEach(({ flowVph }, step) =>
      flowVph.forEach((flow, link) => {
        const slope = (flow - a.day.steps[step].flowVph[link]) / (b.vehicles - a.vehicles);
        const root = Math.max(0, b.vehicles + (flowLimits[step][link] - flow) / slope);
        if (slope > 1e-7 && slope < Infinity && root < Infinity) chords.push({ step, link, slope, root });
      }),
    );
    const least = chords.reduce((size, { root }) => Math.min(size, root), Infinity);
    return chords.filter(({ root }) => root <= least * (1 + TIE)).sort((x, y) => x.root - y.root);
  }

  private safeguarded(chords: Chord[]): Chord[] {
    const { low, high } = this;
    const root = chords[0]?.root ?? Infinity;
    const aboveLow = root >= low.vehicles * (1 - RESOLUTION) - 0.05;
    if (!high) return aboveLow ? chords : this.firstToFill({ vehicles: 0, day: this.limits.roads.base }, low);
    const closed = high.vehicles - low.vehicles <= 10 * RESOLUTION * (high.vehicles + 1);
    const halving =
      ++this.bracketed > TRUSTED_TRIALS && this.bracketed % 2 === 0 && Math.abs(root - this.last.vehicles) > TIE * root;
    if (!closed && !halving && aboveLow && root < high.vehicles) return chords;

    const target = closed ? low.vehicles : (low.vehicles + high.vehicles) / 2;
    const across = this.firstToFill(closed ? { vehicles: 0, day: this.limits.roads.base } : low, high);
    return across.map((chord) => ({ ...chord, root: target }));
  }
}
