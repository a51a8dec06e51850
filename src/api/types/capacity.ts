// The results that hold a plan: a hosting capacity, and the check of a given fleet.
import { Float, ID, Int } from "type-graphql";
import { describeCapacity } from "../../capacity/index.js";
import type { CapacityResult, Cohort, FleetCheckResult, Plan } from "../../capacity/results.js";
import type { CapacitySummary } from "../../studies/results.js";
import { connectionType, keep, PAGE_ARGUMENTS, type PageArguments, pageOf } from "./connection.js";
import { argumentsType, type FieldsOf, objectType, optional, required } from "./declare.js";
import {
  BindingLimitType,
  CapacityStatusEnum,
  CUT_OFF_BUSES,
  IndicatorsType,
  STEP_MINUTES,
  UnreachablePairType,
  ViolationType,
  WARNINGS,
} from "./findings.js";
import { ChargingModeEnum, MethodEnum, ObjectiveEnum } from "./scenario.js";
import { listsAskedFor, PlanStepType } from "./steps.js";
import { readSteps, StepsArguments, type Stored } from "./stored-result.js";

const CohortType = objectType<Cohort>("Cohort", "Vehicles with the same group, station and arrival step.", () => ({
  group: required(ID, "The name of their group."),
  mode: required(ChargingModeEnum, "How they charge."),
  station: required(ID, "The id of their station."),
  arrivalStep: required(Int, "The step in which they arrive, from 0 at midnight."),
  vehicles: required(Float, "How many vehicles they are."),
  arrivalSoc: required(Float, "Their mean state of charge on arrival, as a fraction."),
  powerKw: required([Float], "What they draw together in each step from arrival, in kW; negative when fed back."),
}));

const CohortArguments = argumentsType<PageArguments & { groups?: string[]; stations?: string[]; steps?: number[] }>(
  () => ({
    groups: optional([ID], "Keeps only the cohorts of the groups with these names."),
    stations: optional([ID], "Keeps only the cohorts at the stations with these ids."),
    steps: optional([Int], "Keeps only the cohorts that arrive in these steps."),
    ...PAGE_ARGUMENTS,
  }),
);

const INDICATORS = required(IndicatorsType, "The plan's day in figures.");

const PLAN_FIELDS: FieldsOf<Plan, Stored<"CAPACITY" | "FLEET_CHECK">> = {
  stepMinutes: STEP_MINUTES,
  indicators: INDICATORS,
  cohorts: required(
    connectionType("Cohort", CohortType),
    "Who charges where, when and how.",
    async ({ run }, context, _info, { groups, stations, steps, ...page }) => {
      const cohorts = await context.store.results.cohorts(run.id);
      return pageOf(keep(cohorts, { group: groups, station: stations, arrivalStep: steps }, context), page, context);
    },
    CohortArguments,
  ),
  steps: required(
    [PlanStepType],
    "The day, step by step.",
    (result, context, info, { steps }) => {
      const lists = listsAskedFor(info);
      return readSteps(result, steps, lists, context, (chosen) =>
        context.store.results.steps(result.run.id, lists, chosen),
      );
    },
    StepsArguments,
  ),
  cutOffBuses: CUT_OFF_BUSES,
  unreachablePairs: required([UnreachablePairType], "The trips that were left out."),
  warnings: WARNINGS,
};

export const SUMMARY_FIELDS: FieldsOf<CapacitySummary> = {
  status: required(CapacityStatusEnum, "How the solve ended."),
  capacity: optional(Float, "Vehicles a day that can charge within every limit: a whole number. Null when UNBOUNDED."),
  upperBound: optional(Float, "No plan holds more vehicles a day than this; null when no bound is known."),
  boundIsLocal: required(Boolean, "True when upperBound holds only for plans near this one."),
  summary: required(String, "The answer and what limits it, in plain words.", (result) => describeCapacity(result)),
  limits: required([BindingLimitType], "What stops the fleet from growing, most valuable first."),
  indicators: INDICATORS,
  warnings: WARNINGS,
};

export const CapacityResultType = objectType<Stored<"CAPACITY">, CapacityResult>(
  "CapacityResult",
  "A hosting capacity with the plan that reaches it. With BASE_CASE_VIOLATED and UNBOUNDED, the plan has no vehicles.",
  () => ({
    ...SUMMARY_FIELDS,
    method: required(MethodEnum, "The solution method."),
    objective: required(ObjectiveEnum, "What was free."),
    gap: optional(Float, "(upperBound − capacity) / upperBound, as a fraction; null without a bound."),
    capacityWithoutChargerLimits: optional(
      Float,
      "Vehicles a day if every station had enough chargers. Null when chargers do not bind, or nothing else would.",
    ),
    coneGap: optional(Float, "The last gap of the cone relaxation, as a fraction; NESTED_TIGHTENING only."),
    envelopeGap: optional(Float, "The last gap of the travel-time envelopes, as a fraction; NESTED_TIGHTENING only."),
    existingViolations: required([ViolationType], "The limits that are broken with no vehicles at all."),
    ...PLAN_FIELDS,
  }),
);

export const FleetCheckResultType = objectType<Stored<"FLEET_CHECK">, FleetCheckResult>(
  "FleetCheckResult",
  "The cheapest plan for a given fleet or, when none holds, the plan found to break the limits least.",
  () => ({
    vehicles: required(Float, "The size of the fleet, in vehicles a day."),
    holds: required(Boolean, "Whether the plan keeps every limit."),
    violations: required([ViolationType], "The limits that the plan breaks."),
    ...PLAN_FIELDS,
  }),
);
