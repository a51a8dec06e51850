// The fleet laid onto the steps of the day, and what one of its vehicles can take from a charger.
import { type FleetGroup, resample, type Station } from "../../twin/index.js";

export interface Group {
  spec: FleetGroup;
  /** Of the whole fleet. */
  share: number;
  /** The share of the group that departs in each step. */
  departures: Float64Array;
  /** For each step from arrival, the part of it that a vehicle is plugged in: 1, but perhaps for the last. */
  presence: number[];
}

export const sum = (values: Iterable<number>): number => {
  let total = 0;
  for (const value of values) total += value;
  return total;
};

export function layOutGroups(fleet: FleetGroup[], stepCount: number): Group[] {
  const shares = sum(fleet.map(({ share }) => share));
  return fleet.map((spec) => {
    const weights = resample(spec.departures, stepCount);
    const total = sum(weights);
    const dwellSteps = (spec.dwellHours * stepCount) / 24;
    return {
      spec,
      share: spec.share / shares,
      departures: weights.map((weight) => weight / total),
      presence: Array.from({ length: Math.max(1, Math.ceil(dwellSteps - 1e-9)) }, (_, step) =>
        Math.min(1, dwellSteps - step),
      ),
    };
  });
}

/** What a battery must gain at the station after a drive of this length (Eq. 10). */
export function needKwh({ targetSoc, initialSoc, batteryKwh, kwhPerKm }: FleetGroup, km: number): number {
  return (targetSoc - initialSoc) * batteryKwh + kwhPerKm * km;
}

/** The most that a battery can gain during its stay. */
export function mostKwh({ dwellHours, efficiency }: FleetGroup, { chargerKw }: Station): number {
  return chargerKw * dwellHours * efficiency;
}

/** Whether the stay is long enough to gain this much, or to give it up where it is negative. */
export function canFinish(spec: FleetGroup, station: Station, kwh: number): boolean {
  return (kwh < 0 ? -kwh * spec.efficiency ** 2 : kwh) <= mostKwh(spec, station) * (1 + 1e-9);
}

export function arrivesAboveMinSoc({ initialSoc, minSoc, batteryKwh, kwhPerKm }: FleetGroup, km: number): boolean {
  return initialSoc - (kwhPerKm * km) / batteryKwh >= minSoc - 1e-12;
}
