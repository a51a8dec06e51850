// What the mutations of saved scenarios are given.
import { ID } from "type-graphql";
import type { ScenarioDraft } from "../../store/index.js";
import { inputType, optional, required } from "../types/declare.js";
import { type ScenarioArgument, ScenarioTypes } from "../types/scenario.js";
import { DEFAULT_SCENARIO } from "../types/twin.js";

export type Draft = ScenarioDraft & { twinId: string; scenario?: ScenarioArgument };
export const SaveScenarioInput = inputType<Draft>("SaveScenarioInput", "A scenario to keep with a twin.", () => ({
  twinId: required(ID, "The id of the twin."),
  id: optional(ID, "The scenario to replace. Without it, that of the same name is replaced, if there is one."),
  name: required(String, `Unique in the twin. Runs that name no scenario use the one named "${DEFAULT_SCENARIO}".`),
  scenario: optional(ScenarioTypes.input, "All its settings. Without them, one that exists keeps its own."),
  standing: optional(Boolean, "Whether to calculate its capacity and headroom now, and whenever the twin changes."),
}));

export interface ScenarioKey {
  scenarioId: string;
}
export const DeleteScenarioInput = inputType<ScenarioKey>("DeleteScenarioInput", "The scenario to delete.", () => ({
  scenarioId: required(ID, "The id of the saved scenario."),
}));
