// What a client is told when something goes wrong. Only errors that are known to be meant for it are shown.
import { randomUUID } from "node:crypto";
import { GraphQLError, type GraphQLErrorOptions, type GraphQLFormattedError } from "graphql";
import type { Logger } from "pino";
import { isTransient, notFound, Refusal } from "../store/index.js";
import { InputError } from "../twin/index.js";

const HTTP_STATUS = {
  BAD_REQUEST: 400,
  BAD_USER_INPUT: 400,
  GRAPHQL_PARSE_FAILED: 400,
  GRAPHQL_VALIDATION_FAILED: 400,
  TOO_DEEP: 400,
  TOO_COSTLY: 400,
  TOO_LARGE: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  RATE_LIMITED: 429,
  TOO_MANY_SUBSCRIPTIONS: 429,
  INTERNAL_SERVER_ERROR: 500,
  UNAVAILABLE: 503,
};

/** Why a whole request or operation is not served. */
export function refusal(code: keyof typeof HTTP_STATUS, message: string, where?: GraphQLErrorOptions): GraphQLError {
  return new GraphQLError(message, { ...where, extensions: { code, ...where?.extensions } });
}

export function httpStatusOf({ extensions }: GraphQLFormattedError): number {
  return HTTP_STATUS[extensions?.code as keyof typeof HTTP_STATUS] ?? 400;
}

/** The record, or a NOT_FOUND refusal that points to the argument `<thing>Id`. */
export function found<Value>(value: Value | undefined, thing: "twin" | "run" | "scenario", id: string): Value {
  if (value === undefined) throw notFound(thing, `${thing}Id`, id);
  return value;
}

const MESSAGE_END = 1000;

/** GraphQL quotes a bad variable in full, and gives the reason after it. */
function shorten(message: string): string {
  return message.length > 2 * MESSAGE_END ? `${message.slice(0, MESSAGE_END)}…${message.slice(-MESSAGE_END)}` : message;
}

function explain(cause: unknown, logger: Logger): GraphQLFormattedError {
  if (cause instanceof GraphQLError) {
    const { code = "BAD_USER_INPUT", retryAfterSeconds } = cause.extensions;
    return { message: cause.message, extensions: { code, retryAfterSeconds } };
  }
  if (cause instanceof Refusal) return { message: cause.message, extensions: { code: cause.code } };
  if (cause instanceof InputError) return { message: cause.message, extensions: { code: cause.problems[0].code } };
  if (isTransient(cause)) {
    logger.warn({ err: cause }, "A request failed because the database is away.");
    return refusal("UNAVAILABLE", "The database cannot be reached. Try again in a few seconds.").toJSON();
  }
  const errorId = randomUUID();
  logger.error({ err: cause, errorId }, "A request failed.");
  const message = `The server failed to answer. Its log has the cause under ${errorId}.`;
  return refusal("INTERNAL_SERVER_ERROR", message, { extensions: { errorId } }).toJSON();
}

function causeOf(error: unknown): unknown {
  return error instanceof GraphQLError && error.originalError ? causeOf(error.originalError) : error;
}

/** Any exception, as a client may see it. One that is not the client's doing is logged under an id. */
export function present(error: unknown, logger: Logger): GraphQLFormattedError {
  const cause = causeOf(error);
  const { message, extensions } = explain(cause, logger);
  if (!(error instanceof GraphQLError)) return { message: shorten(message), extensions };
  const { locations, path } = error;
  if (!(cause instanceof GraphQLError)) return { message: shorten(message), locations, path, extensions };
  // The outer error adds to the inner one, such as which variable holds the bad value.
  const code = error.extensions.code ?? extensions?.code;
  return { message: shorten(error.message), locations, path, extensions: { ...extensions, code } };
}
