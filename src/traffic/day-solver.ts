// The fixed point of the semi-dynamic day: a step's load depends on its travel times and on those of earlier steps.
//
// Steps are solved in the order of time, from the quietest one, and a step is solved again whenever the lags of the
// trips that load it have changed. After one lap, that usually concerns only the first few.
//
// Where trips last over two steps on congested roads, a ripple in one step can come back larger in later ones, and the
// laps never end. Then the lags of all steps are sought together.
import { Anderson } from "./anderson.js";
import { carriedInto, type Departures, departuresOf } from "./delay.js";
import { OwnLoad } from "./own-load.js";
import type { SolvedStep, StepSolver } from "./step-solver.js";
import { addScaled, same, scaled, total } from "./vectors.js";

/** Laps that fail to halve the mismatch before they are given up. */
const PATIENCE = 4;
/** Laps that stop below this mismatch were stopped by rounding errors, not by ripples. */
const ROUNDING = 1e-9;
/** The most numbers that Anderson's method keeps: 256 MB. */
const MOST_REMEMBERED = 32e6;

/** A mismatch at which lags are out by half a step: too far for a method that assumes small changes. */
const HOPELESS = 0.05;

export class DaySolver {
  readonly departures: Departures[];
  readonly solved: SolvedStep[] = [];
  /** By step: how far the lags of its departures are from its travel times. */
  private readonly mismatch: Float64Array;

  constructor(
    private readonly steps: StepSolver,
    private readonly stepMinutes: number,
    private readonly stepCount: number,
  ) {
    const lag = this.lags();
    this.departures = new Array<Departures>(stepCount).fill(departuresOf(new Float64Array(lag.length), lag));
    this.mismatch = new Float64Array(stepCount);
  }

  /** Takes `Demand.departingVph`. Returns whether the loads and the travel times came to agree. */
  solve(departingVph: readonly Float64Array[], gap: number, onStep?: (done: number) => void): boolean {
    departingVph.forEach((vph, step) => (this.departures[step] = { ...this.departures[step], vph }));
    if (departingVph.every((vph) => vph === departingVph[0])) return this.solveSteady(gap);
    return this.solveInLaps(gap, onStep) || this.solveTogether(gap);
  }

  /** With the same departures in every step, each step passes on as much as it is passed: one equilibrium serves. */
  private solveSteady(gap: number): true {
    const { vph } = this.departures[0];
    const solved = this.steps.solve(vph, gap, this.solved[0]);
    this.departures.fill(departuresOf(vph, this.lags()));
    for (let step = 0; step < this.stepCount; step++) this.solved[step] = solved;
    return true;
  }

  private solveInLaps(gap: number, onStep?: (done: number) => void): boolean {
    const { stepCount } = this;
    const totals = this.departures.map(({ vph }) => total(vph));
    const start = totals.indexOf(Math.min(...totals));
    const stale = new Array<boolean>(stepCount).fill(true);
    for (let lap = 0, best = Infinity, bestLap = 0; stale.includes(true); lap++) {
      let found = 0;
      for (let visit = 0; visit < stepCount; visit++) {
        const step = (start + visit) % stepCount;
        if (!stale[step]) continue;
        stale[step] = false;
        const { firstMismatch, reach } = this.solveStep(step, gap);
        found += firstMismatch;
        for (let ahead = 1; ahead <= Math.min(reach, stepCount); ahead++) stale[(step + ahead) % stepCount] = true;
        if (lap === 0) onStep?.(visit + 1);
      }
      if (lap > 0 && found < best / 2) [best, bestLap] = [found, lap];
      if (lap - bestLap >= PATIENCE && stale.includes(true)) return found <= ROUNDING;
    }
    return this.mismatch.every((mismatch) => mismatch <= Math.max(gap, ROUNDING));
  }

  /** Returns the mismatch that it found, and how many later steps' loads it changed. */
  private solveStep(step: number, gap: number): { firstMismatch: number; reach: number } {
    const before = this.departures[step];
    const lag = this.solved[step] ? before.lag.slice() : this.lags();
    const load = new OwnLoad({ ...before, lag }, carriedInto(step, this.departures), this.stepMinutes);
    this.solved[step] = this.steps.solve(load.loadVph, gap, this.solved[step], load);
    this.mismatch[step] = load.mismatch;
    this.departures[step] = departuresOf(before.vph, lag);
    const reach = same(lag, before.lag) ? 0 : Math.max(before.reach, this.departures[step].reach);
    return { firstMismatch: load.firstMismatch ?? 0, reach };
  }

  /** Starts from lags that are the same all day, which make no ripples, and falls back on them if it fails. */
  private solveTogether(gap: number): boolean {
    const even = this.evenLags(gap);
    const depth = Math.max(2, Math.min(2 * this.stepCount, Math.floor(MOST_REMEMBERED / (2 * even.length))));
    const anderson = new Anderson(depth);
    let lags = even;
    for (let round = 0, best = Infinity, bestRound = 0; round - bestRound <= depth; round++) {
      const tried = lags;
      // The method learns from differences between rounds, so errors in the travel times must be well below them.
      const residual = this.solveAtLags(tried, Math.max(1e-3 * gap, Math.min(gap, 1e-14)));
      const mismatch = Math.max(...this.mismatch);
      if (mismatch <= gap) return true;
      if (mismatch > HOPELESS) break;
      if (mismatch < best / 2) [best, bestRound] = [mismatch, round];
      addScaled(residual, -1, tried);
      lags = anderson.next(tried, residual).map((lag) => Math.max(0, lag));
    }
    this.solveAtLags(even, gap);
    return false;
  }

  /** By step and pair: the pair's mean lag over the day, if each step were a static equilibrium. */
  private evenLags(gap: number): Float64Array {
    const pairCount = this.departures[0].lag.length;
    const lags = this.solveAtLags(new Float64Array(this.stepCount * pairCount), gap);
    for (let pair = 0; pair < pairCount; pair++) {
      let [sum, all] = [0, 0];
      this.departures.forEach(({ vph }, step) => {
        sum += vph[pair] * lags[step * pairCount + pair];
        all += vph[pair];
      });
      if (all > 0) for (let at = pair; at < lags.length; at += pairCount) lags[at] = sum / all;
    }
    return lags;
  }

  /** Solves every step for the loads that these lags give, by step and pair. Returns the lags of its travel times. */
  private solveAtLags(lags: Float64Array, gap: number): Float64Array {
    const { departures, steps } = this;
    const pairCount = departures[0].lag.length;
    const aims = new Float64Array(lags.length);
    departures.forEach(({ vph }, step) => {
      departures[step] = departuresOf(vph, lags.subarray(step * pairCount, (step + 1) * pairCount));
    });
    departures.forEach((leaving, step) => {
      const load = new OwnLoad(leaving, carriedInto(step, departures), this.stepMinutes);
      this.solved[step] = steps.solve(load.loadVph, gap, this.solved[step]);
      this.mismatch[step] = load.measure(steps.minutes);
      aims.set(this.lags(), step * pairCount);
    });
    return aims;
  }

  private lags(): Float64Array {
    return scaled(this.steps.minutes, 0.5 / this.stepMinutes);
  }
}
