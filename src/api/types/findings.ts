// What calculations find out about a twin: limits, violations, indicators, and parts that are cut off.
import { Float, ID, Int } from "type-graphql";
import type { BindingLimit, CapacityStatus, Indicators, LimitKind, Violation } from "../../capacity/results.js";
import type { CutOffBus } from "../../grid/results.js";
import type { UnreachablePair } from "../../traffic/results.js";
import { enumType, objectType, optional, required } from "./declare.js";
import { type LocatedTable, mixedGeometryField } from "./geometry.js";
import { elementFields } from "./steps.js";

export const CapacityStatusEnum = enumType<CapacityStatus>("CapacityStatus", "How a solve ended.", {
  SOLVED: "The search ended by itself, with a replayed plan.",
  TIME_LIMIT: "Time ran out. The capacity is that of the best replayed plan so far.",
  BASE_CASE_VIOLATED: "The grid breaks a limit with no vehicles at all, so the capacity is 0.",
  UNBOUNDED: "Nothing limits the fleet, so the capacity is null.",
});

const LimitKindEnum = enumType<LimitKind>("LimitKind", "A kind of limit, which also tells the kind of element.", {
  MIN_VOLTAGE: "The lowest voltage of a bus, per unit.",
  MAX_VOLTAGE: "The highest voltage of a bus, per unit.",
  BRANCH_RATING: "The rating of a branch, in MVA.",
  SUBSTATION_RATING: "The rating of a substation, in MVA.",
  VOLTAGE_COLLAPSE: "The load at a bus, in MW, beyond which the power flow has no solution.",
  SOP_RATING: "The rating of a soft open point, in MVA.",
  CHARGERS: "The number of chargers at a station.",
  TRAVEL_TIME: "The travel time index of a link.",
});

const TABLE_OF_LIMIT: Record<LimitKind, LocatedTable> = {
  MIN_VOLTAGE: "buses",
  MAX_VOLTAGE: "buses",
  BRANCH_RATING: "branches",
  SUBSTATION_RATING: "substations",
  VOLTAGE_COLLAPSE: "buses",
  SOP_RATING: "sops",
  CHARGERS: "stations",
  TRAVEL_TIME: "links",
};

export type Limit = Pick<BindingLimit, "kind" | "element">;

export const LIMIT_FIELDS = {
  kind: required(LimitKindEnum, "The kind of limit."),
  element: required(ID, "The id of the bus, branch, substation, SOP, station or link."),
  geometry: mixedGeometryField<Limit>(({ kind, element }) => [TABLE_OF_LIMIT[kind], element]),
};

export const LimitType = objectType<Limit>("Limit", "One limit of one element.", () => LIMIT_FIELDS);

export const BindingLimitType = objectType<BindingLimit>(
  "BindingLimit",
  "A limit that stops the fleet growing.",
  () => ({
    ...LIMIT_FIELDS,
    steps: required([Int], "The steps in which it binds."),
    vehiclesPerUnit: required(
      Float,
      "Vehicles gained per `unit` of relief in those steps: a slope, for small changes.",
    ),
    unit: required(String, "The unit of relief, such as MVA."),
    vehiclesPerPercent: required(Float, "Vehicles gained when the limit is eased by 1%. Comparable across kinds."),
  }),
);

export const ViolationType = objectType<Violation>("Violation", "A limit that is broken in one step.", () => ({
  ...LIMIT_FIELDS,
  step: required(Int, "The step's number, from 0 at midnight."),
  value: required(Float, "The value that occurs, in `unit`."),
  limit: required(Float, "The value that is allowed, in `unit`."),
  unit: required(String, "The unit of both, such as pu."),
}));

export const IndicatorsType = objectType<Indicators>("Indicators", "A plan's day in figures.", () => ({
  energyCost: required(Float, "The cost of all energy bought at the substations, in the currency of energyPrices."),
  lossCost: required(Float, "The part of energyCost that is lost in branches and SOPs, in the same currency."),
  meanVoltageDeviationPu: required(Float, "The mean of |voltage − 1| over buses and steps, per unit."),
  lineLoadRate: optional(Float, "The mean loading of rated branches, as a fraction; null when none is rated."),
  substationLoadRate: optional(Float, "The mean loading of rated substations, as a fraction; null when none is rated."),
  networkTravelTimeIndex: optional(Float, "Time driven as a multiple of that at free flow; null without traffic."),
}));

const CutOffBusType = objectType<CutOffBus>("CutOffBus", "A bus that no substation reaches.", () => ({
  ...elementFields("buses", "bus"),
  loadMw: required(Float, "The load that goes unserved there at a profile level of 1, in MW."),
}));

export const UnreachablePairType = objectType<UnreachablePair>("UnreachablePair", "Trips that have no route.", () => ({
  origin: required(ID, "The id of the road node where they start."),
  destination: required(ID, "The id of the road node where they would end."),
  lostVehiclesPerDay: required(Float, "The demand that is left out, in vehicles a day."),
}));

export const STEP_MINUTES = required(Int, "The length of a step, in minutes.");
export const CUT_OFF_BUSES = required([CutOffBusType], "The buses that were left out.");
export const WARNINGS = required([String], "What went unchecked or was left out. Show these with the figures.");
