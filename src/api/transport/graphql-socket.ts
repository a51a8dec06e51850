// The graphql-ws protocol on one socket. Operations here bypass Apollo, so each goes through the gateway by itself.
import { type DocumentNode, type ExecutionArgs, GraphQLError, validate } from "graphql";
import { makeServer, type Server, type SubscribePayload } from "graphql-ws";
import type { Credentials } from "../access/callers.js";
import type { Context } from "../context.js";
import { refusal } from "../errors.js";
import { tooCostly } from "../limits/operation.js";
import { takeTurn } from "../streams/pacing.js";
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

export function createProtocol(gateway: Gateway): Server<Peer> {
  const { schema, metrics, logger, callers } = gateway;
  const { limits } = gateway.services;
  const valid = new WeakSet<DocumentNode>();

  async function prepare(
    payload: SubscribePayload,
    { credentials, operations }: Peer,
  ): Promise<ExecutionArgs | GraphQLError[]> {
    const caller = await callers.admit(credentials);
    await takeTurn();
    if (operations.size >= limits.maxSubscriptions) {
      const fault = `${limits.maxSubscriptions} operations are under way on this socket (maxSubscriptions).`;
      throw refusal("TOO_MANY_SUBSCRIPTIONS", `${fault} Complete some first.`);
    }
    const document = gateway.parse(payload.query);
    const faults = valid.has(document) ? [] : validate(schema, document);
    if (faults.length > 0)
      return faults.map(({ message, nodes }) => refusal("GRAPHQL_VALIDATION_FAILED", message, { nodes }));
    valid.add(document);
    const { operationName, variables: variableValues } = payload;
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
    onNext(_socket, _id, _payload, { contextValue }, { data, errors }) {
      const { budget } = contextValue as Context;
      const answer = budget.exceeded ? { data: null, errors: [tooCostly(limits)] } : { data, errors };
      budget.renew();
      metrics.events.inc();
      return { ...answer, errors: answer.errors?.map((error) => gateway.present(error)) };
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
