// Newton–Raphson on the equations of an island. A warm start is tried first, then a flat one, and last the injections
// are raised from nothing in stages, which either finds the solution or shows how much the grid can carry, and where.
import { clockTime, InputError, quote } from "../twin/index.js";
import { copyInjections, type Injections, zeroInjections } from "./circuit.js";
import type { Island } from "./island.js";
import { factorWithPowerFlowing, polarStart } from "./polar-start.js";

/** A solved power flow. It never changes, so it can be kept, and passed as a warm start. */
export interface GridState {
  converged: true;
  island: Island;
  injections: Injections;
  /** The unknowns, as `island.equations` lays them out. */
  x: Float64Array;
}

export interface Divergence {
  converged: false;
  /** The id of the bus whose voltage gives way. */
  bus: string;
  /** The largest fraction of all the injections for which a solution was found. */
  carried: number;
  /** That solution; absent when there is none even without load. */
  nearest?: GridState;
}

/** Convergence is quadratic, so the error that is left after a step this small is about its square. */
const LAST_STEP_PU = 1e-7;
const LONGEST_STEP_PU = 0.5;
const MAX_ITERATIONS = 30;
/** How many steps may be longer than the one before, until the start is given up. */
const MAX_SETBACKS = 2;
const SMALLEST_STAGE = 1 / 256;

export function solveIsland(island: Island, injections: Injections, warmStart?: GridState): GridState | Divergence {
  const own = copyInjections(injections);
  return (
    (warmStart && iterate(island, own, warmStart.x)) ??
    iterate(island, own, island.equations.flatStart) ??
    solveAtWideAngles(island, own) ??
    solveInStages(island, own)
  );
}

function solveAtWideAngles(island: Island, injections: Injections): GridState | undefined {
  const start = island.holders.length > 0 ? polarStart(island, injections) : undefined;
  return start && iterate(island, injections, start);
}

/** Newton's method alone, from `start`. The state keeps `injections` itself. */
export function iterate(island: Island, injections: Injections, start: Float64Array): GridState | undefined {
  const { equations } = island;
  const x = start.slice();
  const step = workspaceOf(island).step;
  for (let count = 0, setbacks = 0, previous = Infinity; count < MAX_ITERATIONS; count++) {
    equations.residual(x, injections, step);
    const negativePivots = equations.factor(x, injections);
    equations.lu.solve(step);
    const length = longestVoltage(island, step);
    if (!Number.isFinite(length) || (length > previous && ++setbacks > MAX_SETBACKS)) return undefined;
    const damping = Math.min(1, LONGEST_STEP_PU / length);
    for (let at = 0; at < x.length; at++) x[at] -= damping * step[at];
    if (length < LAST_STEP_PU)
      return isHighVoltage(island, negativePivots) ? { converged: true, island, injections, x } : undefined;
    previous = length;
  }
  return undefined;
}

/** The size of the largest voltage in a vector laid out like x; NaN if any is. */
export function longestVoltage({ equations: { voltageAt } }: Island, vector: Float64Array): number {
  let longest = 0;
  for (let node = 0; node < voltageAt.length; node++) {
    const square = vector[voltageAt[node]] ** 2 + vector[voltageAt[node] + 1] ** 2;
    if (square > longest) longest = square;
    else if (Number.isNaN(square)) return NaN;
  }
  return Math.sqrt(longest);
}

/**
 * The Jacobian's determinant changes sign at the point of collapse, so beyond it the sign differs from that without
 * load. On a plain tree each pivot is that of a subtree, which tells even two collapsed feeders from none.
 */
export function isHighVoltage(island: Island, negativePivots: number): boolean {
  if (island.holders.length === 0) return island.radial ? negativePivots === 0 : negativePivots % 2 === 0;
  return (negativePivots - workspaceOf(island).unloadedNegativePivots) % 2 === 0;
}

interface Workspace {
  step: Float64Array;
  unloadedNegativePivots: number;
}

const workspaces = new WeakMap<Island, Workspace>();

function workspaceOf(island: Island): Workspace {
  let workspace = workspaces.get(island);
  if (!workspace) {
    const { equations, holders, nodes } = island;
    const step = new Float64Array(equations.length);
    const unloadedNegativePivots =
      holders.length > 0
        ? factorWithPowerFlowing(equations, equations.flatStart, zeroInjections(nodes.length), step)
        : 0;
    workspaces.set(island, (workspace = { step, unloadedNegativePivots }));
  }
  return workspace;
}

function solveInStages(island: Island, { activeMw, reactiveMvar }: Injections): GridState | Divergence {
  const { flatStart } = island.equations;
  const at = (share: number, start: Float64Array): GridState | undefined =>
    iterate(
      island,
      { activeMw: activeMw.map((mw) => share * mw), reactiveMvar: reactiveMvar.map((mvar) => share * mvar) },
      start,
    );
  let nearest = at(0, flatStart);
  let before = flatStart;
  let carried = 0;
  for (let stage = 0.5; nearest && stage >= SMALLEST_STAGE;) {
    const share = Math.min(1, carried + stage);
    const next = at(share, nearest.x);
    if (next && share === 1) return next;
    if (next) [before, nearest, carried] = [nearest.x, next, share];
    else stage /= 2;
  }

  if (nearest && carried > 0) {
    const node = mostMovedNode(
      island,
      nearest.x.map((value, index) => value - before[index]),
    );
    return { converged: false, bus: island.nodes[node].id, carried, nearest };
  }
  // Nothing was carried, so the first Newton step shows where the strain is.
  const { equations } = island;
  const { step } = workspaceOf(island);
  equations.factor(flatStart, zeroInjections(island.nodes.length));
  equations.residual(flatStart, { activeMw, reactiveMvar }, step);
  equations.lu.solve(step);
  return { converged: false, bus: island.nodes[mostMovedNode(island, step)].id, carried, nearest };
}

/** The node whose voltage changes most in a vector laid out like x. Of equals, the nearest to a substation. */
export function mostMovedNode({ equations: { voltageAt } }: Island, change: Float64Array): number {
  const sizes = Array.from(voltageAt, (at) => Math.hypot(change[at], change[at + 1]));
  return sizes.reduce((best, size, node) => (size > sizes[best] * (1 + 1e-9) ? node : best), 0);
}

/** The error for a step whose own loads and generators have no power flow. */
export function divergenceError({ bus, carried }: Divergence, step: number, stepMinutes: number): InputError {
  const share =
    carried > 0 ? `at about ${Math.floor(100 * carried)}% of the step's load and generation` : "with next to no load";
  return new InputError([
    {
      code: "NOT_CONVERGED",
      path: "grid",
      element: `bus ${quote(bus)}`,
      fault: `The power flow does not converge in step ${step} (${clockTime(step, stepMinutes)}): the voltage collapses around this bus ${share}.`,
      cure: "Check that loads are in MW and impedances in ohms, and check baseKv, taps and shifts on the way to it.",
    },
  ]);
}
