// What the grid's calculations report, by the twin's own ids.

/** Flows are positive into the branch at each end, so the two active powers add up to its loss. */
export interface BranchFlow {
  id: string;
  fromMw: number;
  fromMvar: number;
  toMw: number;
  toMvar: number;
  lossMw: number;
  /** The larger end's current as a fraction of the rating; null without a rating. */
  loading: number | null;
}

export interface SubstationFlow {
  id: string;
  /** Positive when delivered into the grid. */
  activeMw: number;
  reactiveMvar: number;
  /** Apparent power as a fraction of the rating; null without a rating. */
  loading: number | null;
}

export interface BusVoltage {
  id: string;
  voltagePu: number;
  angleDegrees: number;
}

/** The grid in one step. Cut-off buses, and branches that are open or cut off, are left out. */
export interface GridStep {
  step: number;
  /** Lost in the branches. */
  lossMw: number;
  buses: BusVoltage[];
  branches: BranchFlow[];
  substations: SubstationFlow[];
}

/** A bus that no substation reaches, with the load that goes unserved there at a profile level of 1. */
export interface CutOffBus {
  id: string;
  loadMw: number;
}

export interface PowerFlowResult {
  stepMinutes: number;
  steps: GridStep[];
  cutOffBuses: CutOffBus[];
  warnings: string[];
}

export const GRID_LIMIT_KINDS = [
  "MIN_VOLTAGE",
  "MAX_VOLTAGE",
  "BRANCH_RATING",
  "SUBSTATION_RATING",
  "VOLTAGE_COLLAPSE",
] as const;

/** `VOLTAGE_COLLAPSE` is the point beyond which the power flow has no solution. */
export type GridLimitKind = (typeof GRID_LIMIT_KINDS)[number];

/** A limit and the id of the bus, branch or substation that it belongs to. */
export interface HeadroomLimit {
  kind: GridLimitKind;
  element: string;
}

/** The most extra load, at unity power factor, that one bus can take alone in one step. Null means unlimited. */
export interface BusHeadroom {
  id: string;
  headroomKw: number | null;
  limit: HeadroomLimit | null;
  /** With ratings alone; null where no rating is reached before the voltage collapses. */
  thermalHeadroomKw: number | null;
  /** With voltage ranges and voltage collapse alone. */
  voltageHeadroomKw: number | null;
  /** With the SOPs dispatched, for the buses where that was asked for. */
  dispatchedHeadroomKw?: number | null;
}

/** A bus's least headroom over the steps calculated. */
export interface DailyHeadroom extends BusHeadroom {
  /** The step in which `headroomKw` is least; null when it is unlimited in all of them. */
  step: number | null;
  /** How many chargers of the result's `chargerKw` that is. */
  chargers: number | null;
}

export interface HeadroomResult {
  stepMinutes: number;
  chargerKw: number;
  steps: { step: number; buses: BusHeadroom[] }[];
  /** The day's minimum at each bus. */
  buses: DailyHeadroom[];
  cutOffBuses: CutOffBus[];
  warnings: string[];
}
