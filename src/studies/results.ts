// What each study is asked, and what it reports. docs/studies.md describes every field.
import type { BindingLimit, CapacityStatus, Indicators, LimitKind } from "../capacity/results.js";

/** A capacity result without its plan. */
export interface CapacitySummary {
  status: CapacityStatus;
  capacity: number | null;
  upperBound: number | null;
  boundIsLocal: boolean;
  limits: BindingLimit[];
  indicators: Indicators;
  warnings: string[];
}

export interface HeadroomRequest {
  /** The steps to calculate; the whole day when absent. */
  steps?: number[];
  /** The charger in which the day's minimum is also expressed; 11 kW when absent. */
  chargerKw?: number;
  /** Buses whose headroom is also wanted with the SOPs dispatched. */
  dispatchBuses?: string[];
}

export interface SweepRequest {
  /** A numeric or boolean setting of the scenario, such as `sopRatingMva` or `relocation.maxShare`. */
  setting: string;
  values: (number | boolean)[];
}

export interface SweepResult {
  setting: string;
  rows: (CapacitySummary & { value: number | boolean })[];
}

export const UPGRADE_KINDS = ["BRANCH", "SUBSTATION", "SOP", "NEW_SOP", "CHARGERS", "ROAD"] as const;
export type UpgradeKind = (typeof UPGRADE_KINDS)[number];

/** One change to the twin. Sizes are those after the upgrade. */
export interface UpgradeCandidate {
  kind: UpgradeKind;
  /** The branch, substation, SOP, station or link to enlarge; for `NEW_SOP`, the id that the new SOP gets. */
  element: string;
  /** The two buses of a `NEW_SOP`. */
  from?: string;
  to?: string;
  ratingMva?: number;
  resistanceOhm?: number;
  reactanceOhm?: number;
  chargers?: number;
  capacityVph?: number;
  cost?: number;
}

export interface UpgradeRequest {
  /** When absent, candidates are derived from the binding limits and the open ties. */
  candidates?: UpgradeCandidate[];
  /** How many candidates are confirmed by solving. */
  shortlist?: number;
}

export interface UpgradeProposal extends UpgradeCandidate {
  /** How the solve of the upgraded twin ended. */
  status: CapacityStatus;
  /** The capacity of the upgraded twin, by a full solve; null when nothing limits it any more. */
  capacity: number | null;
  /** Over the base's capacity; 0 when the difference lies within the solver's gap. */
  vehiclesGained: number | null;
  /** Over the base's upper bound: the part of the gain that the solver's gap cannot explain. */
  leastVehiclesGained: number | null;
  costPerVehicle: number | null;
  /** What limits the upgraded twin. */
  limits: BindingLimit[];
}

export interface UpgradeResult {
  base: CapacitySummary;
  /** Confirmed by solving, best first. */
  proposals: UpgradeProposal[];
  /** Solved too, and found to gain nothing beyond the solver's gap, or to lose. */
  withoutGain: UpgradeProposal[];
  /** Candidates that were not shortlisted, so that nothing is known of their gain. */
  notSolved: UpgradeCandidate[];
  warnings: string[];
}

/** Each spread is a relative standard deviation. */
export interface UncertaintyRequest {
  samples?: number;
  seed?: number;
  loadSpread?: number;
  solarSpread?: number;
  trafficSpread?: number;
  departureSpread?: number;
}

export interface UncertaintySample {
  index: number;
  status: CapacityStatus;
  /** 0 when the sample's base case is violated; null when nothing limits it. */
  capacity: number | null;
  limits: { kind: LimitKind; element: string }[];
}

export interface SolvedSample extends UncertaintySample {
  /** Present when the search could not close the gap, so that the sample may host more. */
  stoppedShort?: true;
}

/** A percentile of capacity with its 95% confidence interval. A null end is open, or unlimited. */
export interface Percentile {
  capacity: number | null;
  lowCapacity: number | null;
  highCapacity: number | null;
}

export interface UncertaintyResult {
  seed: number;
  /** Nine samples in ten host at least `p10`. */
  p10: Percentile;
  p50: Percentile;
  p90: Percentile;
  /** The share of samples in which each limit binds, most frequent first. */
  limits: { kind: LimitKind; element: string; frequency: number }[];
  samples: UncertaintySample[];
  warnings: string[];
}
