// A step's load as it depends on the step's own travel times: what earlier steps carry in, plus the share 1 − lag of
// its own departures, where the lag is τ / 2 in steps.
import type { Assignment } from "./assignment.js";
import type { Departures } from "./delay.js";

/** Flows at a relative gap g are far less exact than g, so loads need not be exact to g either. */
const MISMATCH_PER_GAP = 10;

export class OwnLoad {
  /** By pair. */
  readonly loadVph: Float64Array;
  /** The first and the latest result of `measure`. */
  firstMismatch?: number;
  mismatch = 0;
  private relaxation = 1;

  /** `adjust` changes the lags of `departures`. */
  constructor(
    private readonly departures: Departures,
    private readonly carriedVph: Float64Array,
    private readonly stepMinutes: number,
  ) {
    this.loadVph = new Float64Array(carriedVph.length);
    this.fill();
  }

  /** How far the lags are from those of these travel times by pair, on average, scaled like a relative gap. */
  measure(minutes: Float64Array): number {
    const { vph, lag } = this.departures;
    const perMinute = 0.5 / this.stepMinutes;
    let misplaced = 0;
    let all = 0;
    for (let pair = 0; pair < vph.length; pair++) {
      misplaced += (vph[pair] * Math.abs(minutes[pair] * perMinute - lag[pair])) / Math.max(1, lag[pair]);
      all += vph[pair];
    }
    this.mismatch = all === 0 ? 0 : misplaced / all / MISMATCH_PER_GAP;
    this.firstMismatch ??= this.mismatch;
    return this.mismatch;
  }

  /** Moves the lags towards those of these travel times, and gives the assignment the load that follows. */
  adjust(minutes: Float64Array, assignment: Assignment): void {
    const { vph, lag } = this.departures;
    const perMinute = 0.5 / this.stepMinutes;
    let moved = 0;
    for (let pair = 0; pair < lag.length; pair++) {
      const aim = minutes[pair] * perMinute;
      const before = Math.min(lag[pair], 1);
      // Beyond 1 a lag no longer changes this step's load, so it needs no damping.
      lag[pair] = before === 1 && aim >= 1 ? aim : before + this.relaxation * (Math.min(aim, 2) - before);
      moved += vph[pair] * (Math.min(lag[pair], 1) - before) ** 2;
    }
    this.fill();
    // A move of the lags changes their aims by −gain times as much, so 1 / (1 + gain) of the way is the whole way.
    const gain = assignment.load(this.loadVph) * (perMinute / moved);
    if (moved > 0) this.relaxation = Math.min(2 * this.relaxation, 1 / (1 + Math.max(0, gain)));
  }

  private fill(): void {
    const { loadVph, carriedVph } = this;
    const { vph, lag } = this.departures;
    for (let pair = 0; pair < lag.length; pair++)
      loadVph[pair] = carriedVph[pair] + vph[pair] * Math.max(0, 1 - lag[pair]);
  }
}
