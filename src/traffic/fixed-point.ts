// The semi-dynamic day: each step's load depends on the travel times of that step and of those before it.
//
// Steps are solved in the order of time, from the quietest one, and a step is solved again whenever the lags of the
// trips that load it have changed. After one lap, that usually concerns only the first few.
import { Assignment, type Routing } from "./assignment.js";
import { carriedInto, type Departures, reachOf } from "./delay.js";
import type { Demand } from "./demand.js";
import { equilibrate } from "./equilibrium.js";
import type { RoadNetwork } from "./network.js";
import { OwnLoad } from "./own-load.js";

const MOST_LAPS = 50;

/** A step's equilibrium. Nothing in it changes once it is made. */
export interface SolvedStep {
  readonly routing: Routing;
  readonly flowVph: Float64Array;
  /** By pair. */
  readonly loadVph: Float64Array;
  /** By EV pair. */
  readonly evMinutes: Float64Array;
  readonly relativeGap: number;
  /** How far the lags of its departures are from its travel times, scaled like a relative gap. */
  readonly mismatch: number;
}

const same = (a: Float64Array, b: Float64Array): boolean => a.every((value, at) => value === b[at]);
const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

export class DaySolver {
  readonly departures: Departures[];
  readonly solved: SolvedStep[] = [];
  private readonly assignment: Assignment;
  /** The step whose routing the assignment holds. */
  private held?: SolvedStep;

  constructor(
    network: RoadNetwork,
    private readonly demand: Demand,
    private readonly stepMinutes: number,
    private readonly stepCount: number,
  ) {
    this.assignment = new Assignment(network, demand);
    const lag = this.lags();
    const atFreeFlow = { vph: new Float64Array(lag.length), lag, reach: reachOf(lag, stepCount) };
    this.departures = Array.from({ length: stepCount }, () => atFreeFlow);
  }

  /** Takes departures by step and pair. Returns whether the loads and the travel times came to agree. */
  solve(departingVph: readonly Float64Array[], gap: number, onStep?: (done: number) => void): boolean {
    departingVph.forEach((vph, step) => (this.departures[step] = { ...this.departures[step], vph }));
    if (departingVph.every((vph) => same(vph, departingVph[0]))) return this.solveSteady(gap);
    const totals = departingVph.map(total);
    const start = totals.indexOf(Math.min(...totals));
    const stale = new Array<boolean>(this.stepCount).fill(true);
    for (let visit = 0; visit < MOST_LAPS * this.stepCount && stale.includes(true); visit++) {
      const step = (start + visit) % this.stepCount;
      if (!stale[step]) continue;
      stale[step] = false;
      const reach = this.solveStep(step, gap);
      for (let ahead = 1; ahead <= reach; ahead++) stale[(step + ahead) % this.stepCount] = true;
      if (visit < this.stepCount) onStep?.(visit + 1);
    }
    return !stale.includes(true) && this.solved.every((step) => step.mismatch <= gap);
  }

  /** The assignment at a solved step's equilibrium. */
  assignmentAt(step: SolvedStep): Assignment {
    this.hold(step);
    this.assignment.load(step.loadVph);
    return this.assignment;
  }

  /** With the same departures in every step, each step passes on as much as it is passed: one equilibrium serves. */
  private solveSteady(gap: number): boolean {
    const { vph } = this.departures[0];
    this.hold(this.solved[0]);
    const solved = this.record(vph, equilibrate(this.assignment, vph, gap), 0);
    const lag = this.lags();
    this.departures.fill({ vph, lag, reach: reachOf(lag, this.stepCount) });
    for (let step = 0; step < this.stepCount; step++) this.solved[step] = solved;
    return true;
  }

  /** Returns how many later steps' loads it changed. */
  private solveStep(step: number, gap: number): number {
    const before = this.departures[step];
    const known: SolvedStep | undefined = this.solved[step];
    this.hold(known);
    const departures = { ...before, lag: known ? before.lag.slice() : this.lags() };
    const load = new OwnLoad(departures, carriedInto(step, this.departures), this.stepMinutes);
    const relativeGap = equilibrate(this.assignment, load.loadVph, gap, load);
    this.solved[step] = this.record(load.loadVph, relativeGap, load.lastMismatch);
    if (known && !load.adjusted) return 0;
    departures.reach = reachOf(departures.lag, this.stepCount);
    this.departures[step] = departures;
    return Math.max(before.reach, departures.reach);
  }

  private hold(step: SolvedStep | undefined): void {
    if (step && step !== this.held) this.assignment.restore(step.routing);
    this.held = step;
  }

  private lags(): Float64Array {
    return this.assignment.minutes.map((minutes) => minutes * (0.5 / this.stepMinutes));
  }

  private record(loadVph: Float64Array, relativeGap: number, mismatch: number): SolvedStep {
    const { assignment } = this;
    return (this.held = {
      routing: assignment.save(),
      flowVph: assignment.costs.flow.slice(),
      loadVph,
      evMinutes: this.demand.byEvPair(assignment.minutes, Infinity),
      relativeGap,
      mismatch,
    });
  }
}
