// The parts of the GraphQL API's types that the dashboard asks for.
import type { Limit, MODE_WORDS, RunKind } from "../vocabulary.js";

export interface FleetGroup {
  name: string;
  mode: keyof typeof MODE_WORDS;
  share: number;
  departures: number[];
  dwellHours: number;
  origins: { node: string; weight: number }[] | null;
  batteryKwh: number;
  initialSoc: number;
  targetSoc: number;
  minSoc: number;
  maxSoc: number;
  kwhPerKm: number;
  efficiency: number;
}

export interface Relocation {
  maxDistanceKm: number;
  minSatisfaction: number;
  maxShare: number;
  weights: { price: number; distance: number; time: number };
  priceRange: number[];
  optimizePrices: boolean;
  prices: { station: string; values: number[] }[] | null;
}

/** Read in full, so that it can be edited and sent back. */
export interface Scenario {
  fleet: FleetGroup[];
  stepMinutes: number;
  objective: "PATTERN" | "FREE";
  method: "CUTTING_PLANE" | "NESTED_TIGHTENING";
  maxTravelTimeIndex: number;
  congestedAllowance: number;
  ignoreTraffic: boolean;
  oneDirectionPerStation: boolean;
  energyPrices: number[] | null;
  sopRatingMva: number | null;
  detourMinutes: number;
  gap: number;
  timeLimitSeconds: number | null;
  relocation: Relocation | null;
}

export interface Twin {
  id: string;
  name: string;
  revision: number;
  counts: Record<"buses" | "branches" | "sops" | "stations" | "links", number>;
  scenarios: { id: string; name: string; scenario: Scenario }[];
  latestCapacity: Pick<RunEntry, "id" | "revision"> | null;
  latestHeadroom: Pick<RunEntry, "id" | "revision"> | null;
  runs: { totalCount: number; nodes: RunEntry[] };
}

export interface Server {
  keyName: string | null;
  baseMapUrl: string | null;
  baseMapAttribution: string | null;
  limits: { maxBodyBytes: number };
}

export interface Problem {
  message: string;
}

export interface ImportReport {
  files: { name: string; format: string }[];
  counts: Record<string, number>;
  notes: { kind: "READ" | "ASSUMED" | "APPROXIMATED" | "SKIPPED"; file: string | null; message: string }[];
  attachments: {
    station: string;
    bus: string | null;
    busDistanceKm: number | null;
    roadNode: string | null;
    roadDistanceKm: number | null;
  }[];
}

export interface BindingLimit extends Limit {
  steps: number[];
  vehiclesPerPercent: number;
  vehiclesPerUnit: number;
  unit: string;
}

export interface Violation extends Limit {
  step: number;
  value: number;
  limit: number;
  unit: string;
}

export interface Indicators {
  energyCost: number;
  lossCost: number;
  meanVoltageDeviationPu: number;
  lineLoadRate: number | null;
  substationLoadRate: number | null;
  networkTravelTimeIndex: number | null;
}

export interface CapacitySummary {
  status: "SOLVED" | "TIME_LIMIT" | "BASE_CASE_VIOLATED" | "UNBOUNDED";
  capacity: number | null;
  limits: BindingLimit[];
  warnings: string[];
}

export interface CapacityResult extends CapacitySummary {
  summary: string;
  upperBound: number | null;
  boundIsLocal: boolean;
  gap: number | null;
  capacityWithoutChargerLimits: number | null;
  existingViolations: Violation[];
  indicators: Indicators;
}

export interface FleetCheckResult {
  vehicles: number;
  holds: boolean;
  violations: Violation[];
  indicators: Indicators;
  warnings: string[];
}

export interface HeadroomResult {
  chargerKw: number;
  warnings: string[];
}

export interface SweepResult {
  setting: string;
  rows: (CapacitySummary & { value: number | boolean; runId: string | undefined })[];
}

export interface UpgradeProposal {
  kind: "BRANCH" | "SUBSTATION" | "SOP" | "NEW_SOP" | "CHARGERS" | "ROAD";
  element: string;
  from: string | null;
  summary: string;
  status: CapacitySummary["status"];
  vehiclesGained: number | null;
  costPerVehicle: number | null;
}

export interface UpgradeResult {
  base: CapacitySummary;
  proposals: UpgradeProposal[];
  withoutGain: UpgradeProposal[];
  notSolved: unknown[];
  warnings: string[];
}

export interface Percentile {
  capacity: number | null;
  lowCapacity: number | null;
  highCapacity: number | null;
}

export interface UncertaintyResult {
  seed: number;
  p10: Percentile;
  p50: Percentile;
  p90: Percentile;
  limits: (Limit & { frequency: number })[];
  samples: Pick<CapacitySummary, "capacity">[];
  warnings: string[];
}

export type RunState = "QUEUED" | "RUNNING" | "SUCCEEDED" | "FAILED" | "CANCELLED";

export interface RunEntry {
  id: string;
  kind: RunKind;
  state: RunState;
  revision: number;
  createdAt: string;
  result: Pick<CapacitySummary, "status" | "capacity"> | null;
}

/** A run that has succeeded has the one result of its kind. */
export interface Run extends RunEntry {
  twinId: string;
  scenario: Scenario;
  failure: { message: string; problems: Problem[] } | null;
  result: CapacityResult | null;
  fleetCheck: FleetCheckResult | null;
  headroom: HeadroomResult | null;
  sweep: SweepResult | null;
  upgrades: UpgradeResult | null;
  uncertainty: UncertaintyResult | null;
}

export interface Progress {
  phase: "PREPARING" | "BASE_CASE" | "MAXIMIZING" | "BRANCHING" | "MINIMIZING_COST" | "REPLAYING" | "STUDYING";
  lowerBound: number | null;
  upperBound: number | null;
  gap: number | null;
  coneGap: number | null;
  envelopeGap: number | null;
  fractionDone: number | null;
  message: string | null;
}

export function isUnderWay({ state }: Pick<RunEntry, "state">): boolean {
  return state === "QUEUED" || state === "RUNNING";
}

/** Whether the run's result is a day of charging, which the map and the charts can show. */
export function makesPlan({ kind }: Pick<RunEntry, "kind">): boolean {
  return kind === "CAPACITY" || kind === "FLEET_CHECK";
}
