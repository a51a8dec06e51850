// Saved scenarios.
import { Authorized, Ctx, ID, Mutation, Query, Resolver } from "type-graphql";
import type { ScenarioDraft } from "../../store/index.js";
import { parseScenario, type Scenario } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { inputType, optional, required } from "../types/declare.js";
import { attempt, type Payload, payloadType } from "../types/payload.js";
import { type ScenarioArgument, scenarioOfInput, ScenarioTypes } from "../types/scenario.js";
import { DEFAULT_SCENARIO, SavedScenarioType } from "../types/twin.js";
import { Input } from "./decorators.js";

type Draft = ScenarioDraft & { twinId: string; scenario?: ScenarioArgument };
const SaveScenarioInput = inputType<Draft>("SaveScenarioInput", "A scenario to keep with a twin.", () => ({
  twinId: required(ID, "The id of the twin."),
  id: optional(ID, "The scenario to replace. Without it, that of the same name is replaced, if there is one."),
  name: required(String, `Unique in the twin. Runs that name no scenario use the one named "${DEFAULT_SCENARIO}".`),
  scenario: optional(ScenarioTypes.input, "All its settings. Without them, one that exists keeps its own."),
  standing: optional(Boolean, "Whether to calculate its capacity and headroom now, and whenever the twin changes."),
}));

interface ScenarioKey {
  scenarioId: string;
}
const DeleteScenarioInput = inputType<ScenarioKey>("DeleteScenarioInput", "The scenario to delete.", () => ({
  scenarioId: required(ID, "The id of the saved scenario."),
}));

const SaveScenarioPayload = payloadType("SaveScenarioPayload", "The outcome of saving a scenario.", () => ({
  savedScenario: optional(SavedScenarioType, "The scenario as it is now."),
}));
const DeleteScenarioPayload = payloadType("DeleteScenarioPayload", "The outcome of a deletion.", () => ({
  scenarioId: optional(ID, "The id that the scenario had."),
}));

@Resolver()
export class ScenarioResolver {
  @Authorized("READ")
  @Query(() => ScenarioTypes.output, { description: "The value that each setting has when a scenario leaves it out." })
  defaultScenario(): Scenario {
    return parseScenario(undefined);
  }

  @Authorized("PLAN")
  @Mutation(() => SaveScenarioPayload, { description: "Keeps a scenario with a twin, and may make it a standing one." })
  saveScenario(@Input(SaveScenarioInput) draft: Draft, @Ctx() { store }: Context): Promise<Payload> {
    return attempt(async () => ({
      savedScenario: await store.scenarios.save({ ...draft, scenario: scenarioOfInput(draft.scenario) }),
    }));
  }

  @Authorized("PLAN")
  @Mutation(() => DeleteScenarioPayload, { description: "Deletes a saved scenario. Its runs stay." })
  deleteScenario(@Input(DeleteScenarioInput) input: ScenarioKey, @Ctx() { store }: Context): Promise<Payload> {
    const { scenarioId } = input;
    return attempt(async () => {
      found(await store.scenarios.get(scenarioId), "scenario", scenarioId);
      await store.scenarios.delete(scenarioId);
      return { scenarioId };
    });
  }
}
