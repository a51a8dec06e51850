// The headroom map: how much more load each bus can take.
import { Float, Int } from "type-graphql";
import type { BusHeadroom, DailyHeadroom, HeadroomResult } from "../../grid/results.js";
import { connectionType } from "./connection.js";
import { type FieldsOf, objectType, optional, required } from "./declare.js";
import { CUT_OFF_BUSES, LimitType, STEP_MINUTES, WARNINGS } from "./findings.js";
import { filteredList, filteredPages } from "./geometry.js";
import { elementFields, TIME_FIELDS, type Timed } from "./steps.js";
import { readSteps, StepsArguments, type Stored } from "./stored-result.js";

const HEADROOM_FIELDS: FieldsOf<BusHeadroom> = {
  ...elementFields("buses", "bus"),
  headroomKw: optional(
    Float,
    "The most extra load at unity power factor, in kW, with the SOPs idle; null if unlimited.",
  ),
  limit: optional(LimitType, "What binds at that load; null if nothing does."),
  thermalHeadroomKw: optional(Float, "The same with ratings alone, in kW; null if unlimited."),
  voltageHeadroomKw: optional(Float, "The same with voltage ranges alone, in kW; null if unlimited."),
  dispatchedHeadroomKw: optional(
    Float,
    "The same with the SOPs dispatched, in kW; null if unlimited or not asked for.",
  ),
};

const BusHeadroomType = objectType<BusHeadroom>(
  "BusHeadroom",
  "What one bus alone can take in one step.",
  () => HEADROOM_FIELDS,
);

const DailyHeadroomType = objectType<DailyHeadroom>("DailyHeadroom", "A bus's least headroom over the steps.", () => ({
  ...HEADROOM_FIELDS,
  step: optional(Int, "The step in which headroomKw is least; null if it is unlimited in all."),
  chargers: optional(Float, "How many whole chargers of the result's chargerKw that is; null if unlimited."),
}));

type HeadroomStep = HeadroomResult["steps"][number];

const HeadroomStepType = objectType<HeadroomStep & Timed, HeadroomStep>(
  "HeadroomStep",
  "The headroom in one step.",
  () => ({
    ...TIME_FIELDS,
    buses: filteredList(BusHeadroomType, "buses", "The headroom at each bus."),
  }),
);

export const HeadroomResultType = objectType<Stored<"HEADROOM">, HeadroomResult>(
  "HeadroomResult",
  "The most extra load that can connect at each bus alone, exact against the AC power flow.",
  () => ({
    stepMinutes: STEP_MINUTES,
    chargerKw: required(Float, "The power of the chargers in which the day's minimum is also given, in kW."),
    buses: filteredPages(
      connectionType("DailyHeadroom", DailyHeadroomType),
      "buses",
      "The day's minimum at each bus.",
      ({ buses }) => buses,
    ),
    steps: required(
      [HeadroomStepType],
      "The steps that were calculated.",
      (result, context, _info, { steps }) =>
        readSteps(result, steps, ["buses"], context, (chosen) =>
          context.store.results.headroomSteps(result.run.id, chosen),
        ),
      StepsArguments,
    ),
    cutOffBuses: CUT_OFF_BUSES,
    warnings: WARNINGS,
  }),
);
