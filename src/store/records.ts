// What the store hands out.
import type { CapacityResult, FleetCheckResult, Progress } from "../capacity/results.js";
import type { HeadroomResult } from "../grid/results.js";
import type {
  HeadroomRequest,
  SweepRequest,
  SweepResult,
  UncertaintyRequest,
  UncertaintyResult,
  UncertaintySample,
  UpgradeRequest,
  UpgradeResult,
} from "../studies/results.js";
import type { Problem, Scenario } from "../twin/index.js";
import type { TableName } from "./tables.js";

export interface RevisionRecord {
  twinId: string;
  revision: number;
  name: string;
  description?: string;
  counts: Record<TableName, number>;
  /** The tables in which it differs from the revision before. */
  changedTables: TableName[];
  /** True once its elements are no longer kept. */
  pruned: boolean;
  createdAt: Date;
}

/** A twin at its current revision. */
export interface TwinRecord extends Pick<RevisionRecord, "revision" | "name" | "description" | "counts"> {
  id: string;
  /** Rises with each twin that is created: the cursor of lists. */
  sequence: number;
  createdAt: Date;
  updatedAt: Date;
}

export interface ScenarioRecord {
  id: string;
  twinId: string;
  name: string;
  scenario: Scenario;
  /** Counts the changes to `scenario`. */
  version: number;
  standing: boolean;
  createdAt: Date;
  updatedAt: Date;
}

export const RUN_KINDS = ["CAPACITY", "FLEET_CHECK", "HEADROOM", "UPGRADES", "SWEEP", "UNCERTAINTY", "SAMPLE"] as const;
export type RunKind = (typeof RUN_KINDS)[number];

export const RUN_STATES = ["QUEUED", "RUNNING", "SUCCEEDED", "FAILED", "CANCELLED"] as const;
export type RunState = (typeof RUN_STATES)[number];

export function hasEnded(state: RunState): boolean {
  return state !== "QUEUED" && state !== "RUNNING";
}

/** What each kind of run is asked, beside its scenario. */
export interface RunRequests {
  CAPACITY: Record<string, never>;
  FLEET_CHECK: { vehicles: number };
  HEADROOM: HeadroomRequest;
  UPGRADES: UpgradeRequest;
  SWEEP: SweepRequest;
  UNCERTAINTY: UncertaintyRequest;
  SAMPLE: Required<UncertaintyRequest>;
}

export interface RunResults {
  CAPACITY: CapacityResult;
  FLEET_CHECK: FleetCheckResult;
  HEADROOM: HeadroomResult;
  UPGRADES: UpgradeResult;
  SWEEP: SweepResult;
  UNCERTAINTY: UncertaintyResult;
  SAMPLE: UncertaintySample;
}

export const FAILURE_CODES = ["BAD_INPUT", "TIME_LIMIT", "MEMORY_LIMIT", "CRASHED", "PART_FAILED", "INTERNAL"] as const;

/** Why a run failed, in words that any client may see. */
export interface RunFailure {
  code: (typeof FAILURE_CODES)[number];
  message: string;
  /** Empty unless the input is at fault. */
  problems: Problem[];
}

interface RunOfKind<Kind extends RunKind> {
  id: string;
  /** Rises with each run that is accepted: the cursor of lists. */
  sequence: number;
  twinId: string;
  revision: number;
  kind: Kind;
  state: RunState;
  scenario: Scenario;
  /** The saved scenario that `scenario` was copied from, for as long as that exists. */
  scenarioId?: string;
  request: RunRequests[Kind];
  /** The sweep or uncertainty study that this run is part of, and its place there. */
  parentId?: string;
  index?: number;
  /** True when a standing scenario started it. */
  standing: boolean;
  attempts: number;
  /** The number of its last progress event. */
  eventCount: number;
  progress?: Progress;
  failure?: RunFailure;
  createdAt: Date;
  startedAt?: Date;
  endedAt?: Date;
}

export type RunRecord<Kind extends RunKind = RunKind> = { [Each in Kind]: RunOfKind<Each> }[Kind];

/** A change of a run's state, or a report of its progress. */
export interface ProgressEvent {
  number: number;
  runId: string;
  state: RunState;
  progress?: Progress;
  failure?: RunFailure;
  at: Date;
}

export interface StepEvent<Step> {
  number: number;
  runId: string;
  stepMinutes: number;
  step: Step;
}

export interface TwinEvent {
  /** The revision that the change made; for a deletion, one more than the last event delivered. */
  number: number;
  twinId: string;
  change: "CREATED" | "EDITED" | "DELETED";
  revision: number;
  tables: TableName[];
  at: Date;
}

/** A standing scenario's capacity run has succeeded or failed. */
export interface CapacityEvent {
  number: number;
  run: RunRecord;
}

/** From least to most: each role may do all that those before it may. */
export const ROLES = ["READ", "PLAN", "ADMIN"] as const;
export type Role = (typeof ROLES)[number];

export interface KeyRecord {
  id: string;
  name: string;
  role: Role;
  createdAt: Date;
  revokedAt?: Date;
}

export interface Page {
  limit: number;
  /** The `sequence` of the last record of the page before. */
  after?: number;
}
