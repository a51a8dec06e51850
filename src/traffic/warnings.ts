// What a user must know about a day's traffic before trusting it.
import { clockTime, quote } from "../twin/index.js";
import type { UnreachablePair } from "./results.js";

/** The share of a step's load that may be bunched without a word. */
const SLIGHT_BUNCHING = 0.1;

export function describeUnreachable(pairs: readonly UnreachablePair[]): string[] {
  if (pairs.length === 0) return [];
  const lost = pairs.reduce((sum, pair) => sum + pair.lostVehiclesPerDay, 0);
  const others = pairs.length > 1 ? `, nor between ${pairs.length - 1} more of the pairs with trips` : "";
  return [
    `No route leads from road node ${quote(pairs[0].origin)} to ${quote(pairs[0].destination)}${others}, so ` +
      `${Number(lost.toPrecision(6))} vehicles a day are left out. Check for missing, one-way and blocked links.`,
  ];
}

export function describeMissedGap(
  steps: readonly { relativeGap: number }[],
  gap: number,
  stepMinutes: number,
): string[] {
  const missed = steps.filter((step) => !(step.relativeGap <= gap));
  if (missed.length === 0) return [];
  const worst = missed.reduce((a, b) => (b.relativeGap > a.relativeGap ? b : a));
  return [
    `The traffic equilibrium did not reach the relative gap ${gap} in ${missed.length} of ${steps.length} steps. ` +
      `The worst is ${worst.relativeGap.toExponential(1)}, at ${clockTime(steps.indexOf(worst), stepMinutes)}.`,
  ];
}

function cureForRipples(stepMinutes: number): string {
  return `${stepMinutes < 60 ? "Use longer steps, or check" : "Check"} the trips against the links' capacities.`;
}

export function describeUnsettled(stepMinutes: number): string {
  return (
    "The day's traffic did not settle: trips last so long on congested roads that a change in one step comes " +
    "back larger in later ones. As an approximation, each pair's trips are shifted by the same time all day. " +
    cureForRipples(stepMinutes)
  );
}

export function describeBunching(shares: readonly number[], stepMinutes: number): string[] {
  const worst = Math.max(...shares);
  if (worst <= SLIGHT_BUNCHING) return [];
  return [
    `Trips that last over two steps bunch up: ${Math.round(100 * worst)}% of the traffic at ` +
      `${clockTime(shares.indexOf(worst), stepMinutes)} is more than ever departs at once, so its congestion is ` +
      `overstated. ${cureForRipples(stepMinutes)}`,
  ];
}
