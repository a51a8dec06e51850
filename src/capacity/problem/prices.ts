// Drivers' satisfaction with being sent elsewhere (Eq. 3), and the station prices that make it high enough.
import { entry, type Relocation, resample } from "../../twin/index.js";
import type { Journeys } from "./demand.js";
import type { HostingProblem } from "./problem.js";

/** Satisfaction's terms for distance and time. */
function satisfactionAtEqualPrices(
  problem: HostingProblem,
  { weights, maxDistanceKm }: Relocation,
  journeys: Journeys,
  diversion: number,
  step: number,
): number {
  const { from, to, distanceKm } = problem.diversions[diversion];
  const [before, after] = [journeys.minutes(from, step), journeys.minutes(to, step)];
  return (
    (weights.distance * (maxDistanceKm - distanceKm)) / maxDistanceKm +
    (weights.time * (before - after)) / Math.max(before, 1)
  );
}

export const priceSpan = ({ priceRange: [lowest, highest] }: Relocation): number => highest - lowest;

/** `saving` is the price at the station first chosen less that at the one sent to. */
export function satisfaction(
  problem: HostingProblem,
  relocation: Relocation,
  journeys: Journeys,
  diversion: number,
  step: number,
  saving: number,
): number {
  return (
    (relocation.weights.price * saving) / priceSpan(relocation) +
    satisfactionAtEqualPrices(problem, relocation, journeys, diversion, step)
  );
}

/** Keeps a threshold that is met exactly from being missed by rounding. */
const ROUNDING = 1e-12;

/** The least saving at which a diversion is accepted; infinite, of either sign, where price has no weight. */
export function savingNeeded(
  problem: HostingProblem,
  relocation: Relocation,
  journeys: Journeys,
  diversion: number,
  step: number,
): number {
  const shortfall =
    relocation.minSatisfaction - ROUNDING - satisfactionAtEqualPrices(problem, relocation, journeys, diversion, step);
  return shortfall === 0 ? 0 : (shortfall * priceSpan(relocation)) / relocation.weights.price;
}

/** By station and step. */
export function givenPrices(
  { twin, stepCount }: HostingProblem,
  { prices, priceRange: [lowest, highest] }: Relocation,
): Float64Array[] {
  return twin.stations.map(({ id }) => resample(entry(prices, id) ?? [(lowest + highest) / 2], stepCount));
}

/** The differences that one step's prices must keep, with all that follows from them: longest paths between stations. */
export class PriceGaps {
  /** `least[a][b]` is the least by which a's price exceeds b's. */
  private readonly least: Float64Array[];

  constructor(
    stationCount: number,
    private readonly relocation: Relocation,
  ) {
    this.least = Array.from({ length: stationCount }, (_, a) =>
      new Float64Array(stationCount).fill(-priceSpan(relocation)).fill(0, a, a + 1),
    );
  }

  /** Demands that `dearer` costs at least `saving` more than `cheaper`, unless prices within the range cannot do that too. */
  tryAdd(dearer: number, cheaper: number, saving: number): boolean {
    const { least } = this;
    if (saving + least[cheaper][dearer] > 0) return false;
    if (saving > least[dearer][cheaper])
      for (const row of least)
        least[cheaper].forEach((onward, b) => (row[b] = Math.max(row[b], row[dearer] + saving + onward)));
    return true;
  }

  /** The prices that lie closest together, placed around the middle of the range. */
  prices(): number[] {
    const discounts = this.least.map((_, b) => this.least.reduce((most, row) => Math.max(most, row[b]), 0));
    const [lowest, highest] = this.relocation.priceRange;
    const top = (lowest + highest + Math.max(...discounts)) / 2;
    return discounts.map((discount) => Math.min(highest, Math.max(lowest, top - discount)));
  }
}
