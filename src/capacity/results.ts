// What a hosting-capacity solve reports. docs/results.md describes every field.
import { type CutOffBus, GRID_LIMIT_KINDS, type GridStep } from "../grid/results.js";
import type { LinkState, UnreachablePair } from "../traffic/results.js";
import type { ChargingMode, Method, Objective } from "../twin/index.js";

export const CAPACITY_STATUSES = ["SOLVED", "TIME_LIMIT", "BASE_CASE_VIOLATED", "UNBOUNDED"] as const;
export type CapacityStatus = (typeof CAPACITY_STATUSES)[number];

export const LIMIT_KINDS = [...GRID_LIMIT_KINDS, "SOP_RATING", "CHARGERS", "TRAVEL_TIME"] as const;
export type LimitKind = (typeof LIMIT_KINDS)[number];

/** The unit of each kind of limit: that of a violation's `value` and `limit`, and of the relief in `vehiclesPerUnit`. */
export const LIMIT_UNITS: Record<LimitKind, string> = {
  MIN_VOLTAGE: "pu",
  MAX_VOLTAGE: "pu",
  BRANCH_RATING: "MVA",
  SUBSTATION_RATING: "MVA",
  VOLTAGE_COLLAPSE: "MW",
  SOP_RATING: "MVA",
  CHARGERS: "chargers",
  TRAVEL_TIME: "travel time index",
};

/** A limit that stops the fleet from growing. */
export interface BindingLimit {
  kind: LimitKind;
  /** The id of the bus, branch, substation, SOP, station or link. */
  element: string;
  steps: number[];
  /** Vehicles gained per `unit` by which the limit is eased in all those steps: a slope, valid for small changes. */
  vehiclesPerUnit: number;
  unit: string;
  /** Vehicles gained when the limit is eased by 1% of its value. Comparable across kinds; the list is sorted by it. */
  vehiclesPerPercent: number;
}

export interface Violation {
  kind: LimitKind;
  element: string;
  step: number;
  value: number;
  limit: number;
  unit: string;
}

/** The day in figures, as in the paper's Table 1. Costs are in the currency of `energyPrices`; rates are fractions. */
export interface Indicators {
  /** All energy bought at the substations, losses included. */
  energyCost: number;
  /** The part of `energyCost` that is lost in branches and SOPs. */
  lossCost: number;
  /** Mean of |voltage − 1| over buses and steps. */
  meanVoltageDeviationPu: number;
  /** Mean loading over rated branches, or substations, and steps; null when none is rated. */
  lineLoadRate: number | null;
  substationLoadRate: number | null;
  /** Vehicle-minutes driven over the same at free flow; null when no traffic was simulated. */
  networkTravelTimeIndex: number | null;
}

export interface Cohort {
  group: string;
  mode: ChargingMode;
  station: string;
  arrivalStep: number;
  vehicles: number;
  arrivalSoc: number;
  /** Drawn by all its vehicles together, in each step from arrival. Negative is fed back. */
  powerKw: number[];
}

export interface StationState {
  id: string;
  powerKw: number;
  /** The parts of `powerKw` by charging mode. */
  fixedKw: number;
  adjustableKw: number;
  bidirectionalKw: number;
  arrivals: number;
  pluggedIn: number;
  /** Only with relocation. */
  price?: number;
}

/** Positive power is injected into that end's bus. */
export interface SopState {
  id: string;
  fromMw: number;
  fromMvar: number;
  toMw: number;
  toMvar: number;
  lossMw: number;
}

/** Drivers who depart in a step and are sent to another station than the one they were bound for. */
export interface Move {
  group: string;
  origin: string;
  fromStation: string;
  toStation: string;
  vehicles: number;
  satisfaction: number;
}

export interface PlanStep extends GridStep {
  residualVehicles: number;
  stations: StationState[];
  sops: SopState[];
  /** Empty without roads, and with `ignoreTraffic`. */
  links: LinkState[];
  moves: Move[];
}

/** A day of charging and dispatch, as replayed through the exact power flow and the traffic equilibrium. */
export interface Plan {
  stepMinutes: number;
  indicators: Indicators;
  cohorts: Cohort[];
  steps: PlanStep[];
  cutOffBuses: CutOffBus[];
  unreachablePairs: UnreachablePair[];
  warnings: string[];
}

/** With `BASE_CASE_VIOLATED` and `UNBOUNDED` the plan is the day without EVs. */
export interface CapacityResult extends Plan {
  status: CapacityStatus;
  method: Method;
  objective: Objective;
  /** Vehicles a day; null when `UNBOUNDED`. */
  capacity: number | null;
  /** No plan holds more than this, or, with `boundIsLocal`, no plan near this one. Null when none is known. */
  upperBound: number | null;
  boundIsLocal: boolean;
  /** `(upperBound − capacity) / upperBound`; null without a bound. */
  gap: number | null;
  /** Present when chargers bind; null when nothing else limits the fleet. */
  capacityWithoutChargerLimits?: number | null;
  /** The last relaxation gaps of `NESTED_TIGHTENING`, as fractions. */
  coneGap?: number;
  envelopeGap?: number;
  limits: BindingLimit[];
  existingViolations: Violation[];
}

/** When the fleet does not hold, the plan is the one found to break the limits least, and `violations` are its own. */
export interface FleetCheckResult extends Plan {
  vehicles: number;
  holds: boolean;
  violations: Violation[];
}

export const PHASES = [
  "PREPARING",
  "BASE_CASE",
  "MAXIMIZING",
  "BRANCHING",
  "MINIMIZING_COST",
  "REPLAYING",
  "STUDYING",
] as const;
export type Phase = (typeof PHASES)[number];

/** One report from a running calculation of any kind. */
export interface Progress {
  phase: Phase;
  /** Counts within the phase; the outer loop of `NESTED_TIGHTENING`. */
  iteration: number;
  /** The inner loop of `NESTED_TIGHTENING`. */
  innerIteration?: number;
  /** Vehicles in the best plan that has been replayed so far. */
  lowerBound?: number;
  upperBound?: number;
  gap?: number;
  coneGap?: number;
  envelopeGap?: number;
  /** The share of the work that is done, where that is known. */
  fractionDone?: number;
  message?: string;
}

export interface SolveOptions {
  onProgress?: (progress: Progress) => void;
}
