// What each kind of run is asked.
import { type ClassType, Float, ID, Int } from "type-graphql";
import type { z } from "zod";
import type { RunKind, RunRequests } from "../../store/index.js";
import { headroomRequestSchema, uncertaintyRequestSchema, upgradeRequestSchema } from "../../studies/index.js";
import { type FieldsOf, inputType, optional, required } from "../types/declare.js";
import { withDefault } from "../types/from-zod.js";
import { type ScenarioArgument, ScenarioTypes } from "../types/scenario.js";
import { SettingValue } from "../types/studies.js";
import { DEFAULT_SCENARIO } from "../types/twin.js";
import { UpgradeCandidateInput } from "../types/upgrades.js";

/** The part that all kinds share. The rest of an input is the request of its kind. */
export interface RunInput {
  twinId: string;
  revision?: number;
  scenarioId?: string;
  scenario?: ScenarioArgument;
  idempotencyKey?: string;
}

const SHARED: FieldsOf<RunInput, unknown> = {
  twinId: required(ID, "The id of the twin."),
  revision: optional(Int, "The revision to calculate; the current one without it."),
  scenarioId: optional(
    ID,
    `A saved scenario. Without this and \`scenario\`: the one named "${DEFAULT_SCENARIO}", or else \`defaultScenario\`.`,
  ),
  scenario: optional(ScenarioTypes.input, "A whole scenario for this run alone, instead of scenarioId."),
  idempotencyKey: optional(String, "Makes a retry safe: the same key on the same twin gives the same run."),
};

function runInput<Kind extends RunKind>(
  name: string,
  description: string,
  request: FieldsOf<RunRequests[Kind], unknown>,
  defaults?: z.ZodObject,
): ClassType {
  const fields = Object.entries(request).map(([key, field]) => [
    key,
    { ...field, description: withDefault(field.description, defaults?.shape[key]) },
  ]);
  return inputType(name, description, () => ({ ...SHARED, ...Object.fromEntries(fields) }));
}

export const SolveHostingCapacityInput = runInput<"CAPACITY">(
  "SolveHostingCapacityInput",
  "A twin and a scenario.",
  {},
);

export const CheckFleetInput = runInput<"FLEET_CHECK">("CheckFleetInput", "A fleet of a given size.", {
  vehicles: required(Int, "The size of the fleet, in vehicles a day."),
});

export const ComputeHeadroomInput = runInput<"HEADROOM">(
  "ComputeHeadroomInput",
  "Where and when headroom is wanted.",
  {
    steps: optional([Int], "The steps to calculate, from 0 at midnight; the whole day without them."),
    chargerKw: optional(Float, "The power of the chargers in which the day's minimum is also given, in kW."),
    dispatchBuses: optional([ID], "The ids of buses whose headroom is also wanted with the SOPs dispatched."),
  },
  headroomRequestSchema,
);

export const RankUpgradesInput = runInput<"UPGRADES">(
  "RankUpgradesInput",
  "The upgrades to consider.",
  {
    candidates: optional(
      [UpgradeCandidateInput],
      "Without them, they are derived from the binding limits and open ties.",
    ),
    shortlist: optional(Int, "How many candidates are confirmed by solving."),
  },
  upgradeRequestSchema,
);

export const StartSweepInput = runInput<"SWEEP">("StartSweepInput", "A setting and its values.", {
  setting: required(String, "A number or switch of the scenario, such as sopRatingMva or relocation.maxShare."),
  values: required([SettingValue], "One run is made for each."),
});

export const StartUncertaintyStudyInput = runInput<"UNCERTAINTY">(
  "StartUncertaintyStudyInput",
  "How to sample days.",
  {
    samples: optional(Int, "How many days to sample."),
    seed: optional(Int, "Fixes the samples. How many workers solve them makes no difference."),
    loadSpread: optional(Float, "The standard deviation of the loads, as a fraction."),
    solarSpread: optional(Float, "The standard deviation of the generation, as a fraction."),
    trafficSpread: optional(Float, "The standard deviation of the trips, as a fraction."),
    departureSpread: optional(Float, "The standard deviation of the departures' weights, as a fraction."),
  },
  uncertaintyRequestSchema,
);

export const CancelRunInput = inputType("CancelRunInput", "The run to stop.", () => ({
  runId: required(ID, "The run's id."),
}));
