// What is known of a grid limit as a function of the injections.
import { type GridState, type Limit, ratingComponents } from "../../grid/index.js";

/** Whether a limit can be other than convex in the injections: an upper voltage, or a rating under reverse flow. */
export function isUpperLimit(state: GridState, index: number): boolean {
  const limit = state.island.limits[index];
  if (limit.kind === "MIN_VOLTAGE" || limit.kind === "MAX_VOLTAGE") return limit.kind === "MAX_VOLTAGE";
  const branch = limit.end && state.island.branches[limit.index];
  const facesSubstation = !branch || !limit.end || branch[limit.end] === Math.min(branch.from, branch.to);
  return ratingComponents(state, limit).active * (facesSubstation ? 1 : -1) < 0;
}

/** Whether a tangent of a limit may cut off feasible points. */
export function tangentIsLocal(state: GridState, index: number): boolean {
  return !state.island.radial || state.island.holders.length > 0 || isUpperLimit(state, index);
}

/** How a limit's excess grows with its value. */
export const excessPerUnit = ({ kind, bound }: Limit): number =>
  kind === "MIN_VOLTAGE" ? -1 : kind === "MAX_VOLTAGE" ? 1 : 1 / bound;
