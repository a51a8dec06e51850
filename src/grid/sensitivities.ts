// How a quantity f(x) of a solved island moves with the power injected at every node: one solve of Jᵀ λ = ∇f, after
// which ∂f/∂P = λ · V / |V|² and ∂f/∂Q = λ · (−jV) / |V|² at each node's current balance. The factors of J are kept
// for as long as the gradients asked of an island are of the same state.
import { type Injections, zeroInjections } from "./circuit.js";
import {
  branchCurrents,
  type Power,
  ratingComponents,
  type Terminal,
  terminalCurrent,
  terminalNode,
  voltagePu,
} from "./flows.js";
import type { Island, Limit } from "./island.js";
import type { GridState } from "./solve.js";

/** A quantity's change per MW and per Mvar injected at each node. Each function overwrites `out` where it is given. */
export type Gradient = Injections;

/** The gradient of a limit's value. That of a rating through which nothing flows is zero. */
export function limitGradient(state: GridState, limit: Limit, out?: Gradient): Gradient {
  if (limit.kind === "BRANCH_RATING" || limit.kind === "SUBSTATION_RATING") {
    const { active, reactive } = ratingComponents(state, limit);
    const length = Math.hypot(active, reactive) || 1;
    return componentGradient(state, limit, { active: active / length, reactive: reactive / length }, out);
  }
  const seed = emptySeed(state.island);
  const at = state.island.equations.voltageAt[limit.index];
  for (const part of [at, at + 1]) seed[part] = state.x[part] / voltagePu(state, limit.index);
  return gradientOf(state, seed, out);
}

/** The gradient of a weighted sum of a rating's two `ratingComponents`. */
export function componentGradient(state: GridState, limit: Limit, weights: Power, out?: Gradient): Gradient {
  const seed = emptySeed(state.island);
  addPowerSeed(state, limit, weights, seed);
  return gradientOf(state, seed, out);
}

/** The gradient of `importMw`. */
export function importGradient(state: GridState, out?: Gradient): Gradient {
  const seed = emptySeed(state.island);
  state.island.substations.forEach((_, index) => addPowerSeed(state, { index }, { active: 1, reactive: 0 }, seed));
  return gradientOf(state, seed, out);
}

/** Makes `island.equations.lu` hold the factors of the Jacobian at this state. */
export function factorAt({ island: { equations }, x, injections }: GridState): void {
  if (equations.factoredAt === x) return;
  equations.factor(x, injections);
  equations.factoredAt = x;
}

/** Shared by all islands. `unit` is all zeros between calls. */
let scratch = { seed: new Float64Array(0), unit: new Float64Array(0) };
const currents = new Float64Array(4);

function emptySeed({ equations: { length } }: Island): Float64Array {
  if (scratch.seed.length < length) scratch = { seed: new Float64Array(length), unit: new Float64Array(length) };
  return scratch.seed.fill(0, 0, length);
}

/** Adds ∇f for f = weights · V conj(I), which at a branch's end is divided by |V|. */
function addPowerSeed(state: GridState, terminal: Terminal, weights: Power, seed: Float64Array): void {
  const { island, x } = state;
  const { equations } = island;
  const { index, end } = terminal;
  const at = equations.voltageAt[terminalNode(island, terminal)];
  const [e, f] = [x[at], x[at + 1]];
  const [re, im] = terminalCurrent(state, terminal);
  const scale = end ? 1 / Math.hypot(e, f) : 1;
  const [p, q] = [scale * weights.active, scale * weights.reactive];
  const [byRe, byIm] = [p * e + q * f, p * f - q * e];
  const throughDivisor = end ? (byRe * re + byIm * im) * scale * scale : 0;
  seed[at] += p * re - q * im - throughDivisor * e;
  seed[at + 1] += p * im + q * re - throughDivisor * f;

  if (!end) {
    const current = 2 * equations.layout.substationTies[index].slot;
    seed[current] += byRe;
    seed[current + 1] += byIm;
    return;
  }
  // The current is linear in x, so its coefficient of an unknown is its value at that unit vector.
  const { from, to } = island.branches[index];
  for (const unknown of [equations.voltageAt[from], equations.voltageAt[to], equations.currentAt[index]]) {
    if (unknown < 0) continue;
    scratch.unit[unknown] = 1;
    branchCurrents(equations, scratch.unit, index, currents);
    scratch.unit[unknown] = 0;
    const first = end === "from" ? 0 : 2;
    seed[unknown] += byRe * currents[first] + byIm * currents[first + 1];
    seed[unknown + 1] += byIm * currents[first] - byRe * currents[first + 1];
  }
}

function gradientOf(state: GridState, seed: Float64Array, out = zeroInjections(state.island.nodes.length)): Gradient {
  const { x } = state;
  const { lu, voltageAt, balanceRow } = state.island.equations;
  factorAt(state);
  lu.solveTransposed(seed);
  for (let node = 0; node < voltageAt.length; node++) {
    const e = x[voltageAt[node]];
    const f = x[voltageAt[node] + 1];
    const inverse = 1 / (e * e + f * f);
    const row = balanceRow[node];
    out.activeMw[node] = (seed[row] * e + seed[row + 1] * f) * inverse;
    out.reactiveMvar[node] = (seed[row] * f - seed[row + 1] * e) * inverse;
  }
  return out;
}
