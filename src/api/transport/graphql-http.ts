// GraphQL over HTTP, by Apollo Server.
import { ApolloServer, type ApolloServerPlugin } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { expressMiddleware } from "@as-integrations/express5";
import express, { type RequestHandler } from "express";
import { GraphQLError } from "graphql";
import type { Context } from "../context.js";
import { tooCostly } from "../limits/operation.js";
import { type Gateway, nameForLog } from "./gateway.js";

export interface GraphqlHandler {
  /** They expect the caller in `response.locals.caller`, and leave the operation's name beside it. */
  handlers: RequestHandler[];
  stop(): Promise<void>;
}

type HttpContext = Context & { locals: Record<string, unknown> };

function enforceLimits(gateway: Gateway): ApolloServerPlugin<HttpContext> {
  return {
    requestDidStart: async () => ({
      async didResolveOperation({ document, operationName, request, contextValue }) {
        contextValue.locals.operationName = nameForLog(operationName);
        try {
          gateway.accept({ document, operationName: request.operationName, variableValues: request.variables }, "http");
        } catch (error) {
          const code = error instanceof GraphQLError ? (error.extensions.code ?? "BAD_USER_INPUT") : undefined;
          const { message, nodes } = error as GraphQLError;
          throw new GraphQLError(message, {
            nodes,
            originalError: error as Error,
            extensions: { code, http: { status: 400 } },
          });
        }
      },
      async willSendResponse({ response, contextValue: { budget, limits } }) {
        if (budget.exceeded && response.body.kind === "single")
          response.body.singleResult = { data: null, errors: [gateway.present(tooCostly(limits))] };
      },
    }),
  };
}

export async function startGraphqlHandler(gateway: Gateway): Promise<GraphqlHandler> {
  const apollo = new ApolloServer<HttpContext>({
    schema: gateway.schema,
    logger: gateway.logger,
    introspection: true,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    formatError: (_, error) => gateway.present(error),
    plugins: [
      enforceLimits(gateway),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  await apollo.start();

  // Apollo has no hook between parsing and validation, so the operation's size is checked before it gets there.
  const checkSize: RequestHandler = (request, response, next) => {
    request.body ??= {};
    const texts = [request.body?.query, ...new URL(request.url, "http://localhost").searchParams.getAll("query")];
    for (const text of texts) if (typeof text === "string" && text) gateway.parse(text);
    response.set("Cache-Control", "no-store");
    next();
  };
  const answer = expressMiddleware(apollo, {
    context: async ({ res: { locals } }) => ({ ...gateway.contextFor(locals.caller), locals }),
  });
  return {
    handlers: [express.json({ limit: gateway.services.limits.maxBodyBytes }), checkSize, answer],
    stop: () => apollo.stop(),
  };
}
