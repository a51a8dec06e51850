// The executable schema. `npm run schema` prints it to schema.graphql.
import "reflect-metadata";
import type { GraphQLSchema } from "graphql";
import { buildSchemaSync, type PubSub } from "type-graphql";
import { checkRole } from "./access/callers.js";
import { meter } from "./limits/budget.js";
import { RunResolver } from "./resolvers/runs.js";
import { ScenarioResolver } from "./resolvers/scenarios.js";
import { ServerResolver } from "./resolvers/server.js";
import { SubscriptionResolver } from "./resolvers/subscriptions.js";
import { TwinResolver } from "./resolvers/twins.js";
import { finishDeclarations } from "./types/declare.js";

const ROOT_DESCRIPTIONS = {
  Query: "Reads twins, runs and their results.",
  Mutation: "Changes twins and starts runs. What the client can mend comes back in the payload's `errors`.",
  Subscription: "Streams of stored, numbered events, over graphql-ws. With `after`, each comes once and in order.",
};

function build(): GraphQLSchema {
  const schema = buildSchemaSync({
    resolvers: [
      TwinResolver,
      ScenarioResolver,
      RunResolver,
      SubscriptionResolver,
      ServerResolver,
      ...finishDeclarations(),
    ],
    authChecker: checkRole,
    // type-graphql insists on one, though every subscription here reads its events from the store.
    pubSub: {} as PubSub,
    skipCheck: true,
  });
  for (const [name, description] of Object.entries(ROOT_DESCRIPTIONS))
    schema.getTypeMap()[name].description = description;
  meter(schema);
  return schema;
}

let schema: GraphQLSchema | undefined;

export function getSchema(): GraphQLSchema {
  return (schema ??= build());
}
