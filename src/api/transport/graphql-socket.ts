// The graphql-ws protocol on one socket. Operations here bypass Apollo, so each goes through the gateway by itself.
import {
  type DocumentNode,
  type ExecutionArgs,
  getOperationAST,
  GraphQLError,
  type GraphQLSchema,
  validate,
  type ValidationRule,
} from "graphql";
import { makeServer, type Server, type SubscribePayload } from "graphql-ws";
import type { Credentials } from "../access/callers.js";
import { refusal } from "../errors.js";
import { executeWithinBudget, subscribeSharing } from "../streams/answers.js";
import { goAhead, takeTurn } from "../streams/pacing.js";
import { type Gateway, nameForLog } from "./gateway.js";

export interface Peer {
  /** Those of the upgrade request, until the client's first message brings a key. */
  credentials: Credentials;
  /** Those under way, with their streams. graphql-ws keeps them by id, and loses one whose id is used again too soon. */
  operations: Map<SubscribePayload, AsyncIterator<unknown> | undefined>;
  /** Decides whether the socket may stay, and closes it if not. */
  admit(): Promise<boolean>;
}

/** Browsers cannot set headers on a WebSocket, so clients put them in `connectionParams`. */
function authorizationIn(params: unknown): string | undefined {
  const entries = Object.entries(params ?? {});
  const value = entries.find(([name]) => name.toLowerCase() === "authorization")?.[1];
  return typeof value === "string" ? value : undefined;
}

/** The specification forbids this, but the library lets it pass and then throws. */
const unconditionalRoot: ValidationRule = (context) => ({
  Directive(node) {
    if (context.getParentType() !== context.getSchema().getSubscriptionType()) return;
    const message = `A subscription's root field cannot have @${node.name.value}. Put it on the fields below.`;
    context.reportError(new GraphQLError(message, { nodes: node }));
  },
});

function faultsOf(schema: GraphQLSchema, document: DocumentNode): readonly GraphQLError[] {
  const faults = validate(schema, document, [unconditionalRoot]);
  return faults.length > 0 ? faults : validate(schema, document);
}

export function createProtocol(gateway: Gateway): Server<Peer> {
  const { schema, metrics, logger, callers } = gateway;
  const { limits } = gateway.services;
  const valid = new WeakSet<DocumentNode>();

  async function prepare(
    payload: SubscribePayload,
    { credentials, operations }: Peer,
  ): Promise<ExecutionArgs | GraphQLError[]> {
    const caller = await callers.admit(credentials);
    const { operationName, variables: variableValues } = payload;
    const document = gateway.parse(payload.query);
    // A query goes ahead of the subscribers. A mutation does not, lest it overtake a subscription to what it changes.
    if (getOperationAST(document, operationName)?.operation !== "query") await takeTurn();
    if (operations.size >= limits.maxSubscriptions) {
      const fault = `${limits.maxSubscriptions} operations are under way on this socket (maxSubscriptions).`;
      throw refusal("TOO_MANY_SUBSCRIPTIONS", `${fault} Complete some first.`);
    }
    const faults = valid.has(document) ? [] : faultsOf(schema, document);
    if (faults.length > 0)
      return faults.map(({ message, nodes }) => refusal("GRAPHQL_VALIDATION_FAILED", message, { nodes }));
    valid.add(document);
    const type = gateway.accept({ document, operationName, variableValues }, "websocket");
    logger.info(
      { type, operationName: nameForLog(operationName), address: credentials.address, key: caller.keyName },
      "WebSocket operation",
    );
    operations.set(payload, undefined);
    metrics.subscriptions.inc();
    return { schema, document, operationName, variableValues, contextValue: gateway.contextFor(caller) };
  }

  return makeServer<Record<string, unknown>, Peer>({
    connectionInitWaitTimeout: 10_000,
    execute: (args) => executeWithinBudget(args).finally(goAhead()),
    subscribe: subscribeSharing,
    onConnect({ connectionParams: params, extra: peer }) {
      peer.credentials.authorization = authorizationIn(params) ?? peer.credentials.authorization;
      return peer.admit();
    },
    onSubscribe: ({ extra: peer }, _id, payload) =>
      prepare(payload, peer).catch((error: Error) => [
        error instanceof GraphQLError ? error : new GraphQLError(error.message, { originalError: error }),
      ]),
    onOperation({ extra: peer }, _id, payload, _args, result) {
      if (Symbol.asyncIterator in result) peer.operations.set(payload, result as AsyncGenerator);
    },
    onNext(_socket, _id, _payload, _args, { data, errors }) {
      metrics.events.inc();
      return { data, errors: errors?.map((error) => gateway.present(error)) };
    },
    onError: (_socket, _id, _payload, errors) => errors.map((error) => gateway.present(error)),
    onComplete({ extra: peer }, _id, payload) {
      if (peer.operations.delete(payload)) metrics.subscriptions.dec();
    },
    async onClose({ extra: peer }) {
      await Promise.all([...peer.operations.values()].map((stream) => stream?.return?.()));
    },
  });
}
