// The most extra load at one node that keeps a group of limits, on the exact AC equations.
//
// `settle` makes the load an unknown and the binding limit an equation, and solves both together by Newton's method.
// From a neighbour's answer that takes about one factorisation. `march` needs no guess: it follows the solution up from
// the base case, keeps a bracket, settles once a limit is in reach, and finds the collapse if that comes first.
import { copyInjections, type Injections } from "../circuit.js";
import type { Island } from "../island.js";
import type { HeadroomLimit } from "../results.js";
import { factorAt } from "../sensitivities.js";
import { type GridState, isHighVoltage, iterate, longestVoltage, mostMovedNode } from "../solve.js";
import type { Bounds } from "./bounds.js";

/** A point on a limit. `at` is the limit's place in the bounds. */
export interface Settled {
  loadMw: number;
  at: number;
  x: Float64Array;
}

export interface Answer {
  /** Infinite where nothing limits it. */
  loadMw: number;
  limit: HeadroomLimit | null;
  /** A guess for the nodes next to this one. */
  settled?: Settled;
}

/** More than this is called unlimited. */
const LARGEST_MW = 1e6;
/** What a broken limit lets through only because of its slack. */
const NEGLIGIBLE_MW = 1e-4;
const LOAD_TOLERANCE = 1e-7;
const VOLTAGE_TOLERANCE_PU = 1e-8;
const EXCESS_TOLERANCE = 1e-9;
const COLLAPSE_TOLERANCE = 1e-5;
const MAX_SETTLE_ITERATIONS = 25;
/** Factors are reused while the voltages stay this close to theirs, and each step shrinks to this share of the last. */
const REUSE_WITHIN_PU = 0.01;
const REUSE_CONTRACTION = 0.1;
/** Collapse is near once 1% more load moves a voltage by this many hundredths of a per unit. */
const NEAR_COLLAPSE = 0.5;
const LONGEST_STRIDE_PU = 0.25;

export class HeadroomSearch {
  private readonly island: Island;
  private readonly injections: Injections;
  private readonly step: Float64Array;
  /** The change in x for each MW of extra load. */
  private readonly tangent: Float64Array;

  constructor(private readonly bounds: Bounds) {
    this.island = bounds.base.island;
    this.injections = copyInjections(bounds.base.injections);
    this.step = new Float64Array(this.island.equations.length);
    this.tangent = new Float64Array(this.island.equations.length);
  }

  find(node: number, guess?: Settled): Answer {
    // A broken limit can block the first kilowatt, which only a start from the base case would see.
    const settled = guess && this.bounds.broken.size === 0 ? this.settle(node, guess) : undefined;
    return settled ? this.onLimit(settled.loadMw, settled.at, settled) : this.march(node);
  }

  private onLimit(loadMw: number, at: number, settled?: Settled): Answer {
    const { kind, element } = this.bounds.limits[at];
    return { loadMw, limit: { kind, element }, settled };
  }

  /** Needs the factors at, or near, x. */
  private findTangent(node: number, x: Float64Array): void {
    const { voltageAt, balanceRow, lu } = this.island.equations;
    const [e, f] = [x[voltageAt[node]], x[voltageAt[node] + 1]];
    this.tangent.fill(0);
    this.tangent[balanceRow[node]] = -e / (e * e + f * f);
    this.tangent[balanceRow[node] + 1] = -f / (e * e + f * f);
    lu.solve(this.tangent);
  }

  private settle(node: number, guess: Settled): Settled | undefined {
    const { island, bounds, injections, step, tangent } = this;
    const { equations } = island;
    const baseMw = bounds.base.injections.activeMw[node];
    const x = guess.x.slice();
    let { loadMw, at } = guess;
    let [drift, previous, nearCollapse] = [Infinity, Infinity, false];
    try {
      for (let count = 0; count < MAX_SETTLE_ITERATIONS; count++) {
        injections.activeMw[node] = baseMw - loadMw;
        if (nearCollapse || drift > REUSE_WITHIN_PU) {
          if (!isHighVoltage(island, equations.factor(x, injections))) return undefined;
          this.findTangent(node, x);
          nearCollapse = loadMw * longestVoltage(island, tangent) > NEAR_COLLAPSE;
          drift = 0;
        }
        equations.residual(x, injections, step);
        equations.lu.solve(step);
        for (let i = 0; i < x.length; i++) x[i] -= step[i];
        const more = bounds.distance(at, x, tangent);
        if (!(loadMw + more > 0 && loadMw + more < LARGEST_MW)) return undefined;
        for (let i = 0; i < x.length; i++) {
          x[i] += more * tangent[i];
          step[i] -= more * tangent[i];
        }
        loadMw += more;

        const length = longestVoltage(island, step);
        if (!(length < 2 * LONGEST_STRIDE_PU)) return undefined;
        const converged = length < VOLTAGE_TOLERANCE_PU && Math.abs(more) < LOAD_TOLERANCE * loadMw;
        drift += length > REUSE_CONTRACTION * previous ? Infinity : length;
        previous = length;
        if (!converged && count > 0) continue;
        const tightest = bounds.tightest(x);
        if (tightest.excess > EXCESS_TOLERANCE) [at, previous] = [tightest.at, Infinity];
        else if (converged) return { loadMw, at: tightest.at, x };
      }
      return undefined;
    } finally {
      injections.activeMw[node] = baseMw;
    }
  }

  private march(node: number): Answer {
    const { island, bounds, tangent } = this;
    let state = bounds.base;
    let loadMw = 0;
    let beyond = { loadMw: Infinity, at: -1 };
    let before = { loadMw: 0, stiffness: 0 };
    for (let longest = Infinity; loadMw < LARGEST_MW;) {
      factorAt(state);
      this.findTangent(node, state.x);
      const speed = longestVoltage(island, tangent);
      const next = this.nextLimit(state.x);
      if (loadMw === 0 && next.distance < NEGLIGIBLE_MW && bounds.broken.has(next.at)) return this.onLimit(0, next.at);
      const resolution = LOAD_TOLERANCE * Math.max(1, loadMw);
      if (beyond.loadMw - loadMw < resolution) return this.onLimit(loadMw, beyond.at);

      // Towards collapse, 1 / speed² falls to zero in proportion to the load that is left.
      const stiffness = 1 / speed ** 2;
      const toCollapse =
        stiffness < before.stiffness
          ? (stiffness * (loadMw - before.loadMw)) / (before.stiffness - stiffness)
          : Infinity;
      if (toCollapse < COLLAPSE_TOLERANCE * loadMw || !(longest >= resolution))
        return {
          loadMw,
          limit: { kind: "VOLTAGE_COLLAPSE", element: island.nodes[mostMovedNode(island, tangent)].id },
        };

      const stride = Math.min(
        longest,
        0.95 * toCollapse,
        LONGEST_STRIDE_PU / speed,
        (beyond.loadMw - loadMw) / 2,
        LARGEST_MW,
      );
      const more = Math.min(stride, Math.max(2 * next.distance, loadMw, resolution));
      const ahead = (mw: number): Float64Array => state.x.map((value, i) => value + mw * tangent[i]);
      const start = ahead(more);
      if (next.distance < Math.min(2 * stride, LARGEST_MW)) {
        const settled = this.settle(node, { loadMw: loadMw + next.distance, at: next.at, x: ahead(next.distance) });
        if (settled && settled.loadMw >= loadMw && settled.loadMw <= beyond.loadMw)
          return this.onLimit(settled.loadMw, settled.at, settled);
      }

      const trial = this.solveWith(node, loadMw + more, start);
      const tightest = trial && bounds.tightest(trial.x);
      if (!trial || !tightest) longest = more / 2;
      else if (tightest.excess > 0) beyond = { loadMw: loadMw + more, at: tightest.at };
      else [before, state, loadMw, longest] = [{ loadMw, stiffness }, trial, loadMw + more, 2 * longest];
    }
    return { loadMw: Infinity, limit: null };
  }

  /** The first limit on the straight line from x along the tangent. */
  private nextLimit(x: Float64Array): { at: number; distance: number } {
    const next = { at: -1, distance: Infinity };
    for (let at = 0; at < this.bounds.limits.length; at++) {
      const distance = this.bounds.distance(at, x, this.tangent);
      if (distance < next.distance) [next.at, next.distance] = [at, distance];
    }
    return next;
  }

  private solveWith(node: number, loadMw: number, start: Float64Array): GridState | undefined {
    const injections = copyInjections(this.bounds.base.injections);
    injections.activeMw[node] -= loadMw;
    return iterate(this.island, injections, start);
  }
}
