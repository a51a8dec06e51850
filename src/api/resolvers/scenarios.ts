// Saved scenarios.
import { Authorized, Ctx, ID, Mutation, Query, Resolver } from "type-graphql";
import { parseScenario, type Scenario } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { optional } from "../types/declare.js";
import { attempt, type Payload, payloadType } from "../types/payload.js";
import { scenarioOfInput, ScenarioTypes } from "../types/scenario.js";
import { SavedScenarioType } from "../types/twin.js";
import { Input } from "./decorators.js";
import { DeleteScenarioInput, type Draft, SaveScenarioInput, type ScenarioKey } from "./scenario-inputs.js";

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
