// What HTTP and WebSocket share, so that access, limits and errors are the same over both.
import type { IncomingMessage } from "node:http";
import {
  type DocumentNode,
  type ExecutionArgs,
  getOperationAST,
  type GraphQLFormattedError,
  type OperationTypeNode,
} from "graphql";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { type Caller, Callers } from "../access/callers.js";
import { isLoopback, type OriginOptions, Origins } from "../access/origins.js";
import type { Context, Services } from "../context.js";
import { present, refusal } from "../errors.js";
import { Budget } from "../limits/budget.js";
import { checkCost, parseOperation } from "../limits/operation.js";
import { signatureOf } from "../limits/signature.js";
import { Metrics } from "../metrics.js";
import { getSchema } from "../schema.js";

export interface GatewayOptions extends OriginOptions {
  /** The address to listen on; 127.0.0.1 by default. Any but a loopback address needs an API key. */
  host?: string;
  /** How many reverse proxies stand in front, whose X-Forwarded headers are believed. None by default. */
  trustProxy?: number;
}

const CACHED_CHARACTERS = 1_000_000;

export const nameForLog = (operationName?: string | null): string | undefined => operationName?.slice(0, 100);

export class Gateway {
  readonly schema = getSchema();
  readonly logger: Logger;
  readonly origins: Origins;
  readonly callers: Callers;
  readonly metrics: Metrics;
  readonly trustProxy: number;
  private readonly documents = new LRUCache<string, DocumentNode>({
    maxSize: CACHED_CHARACTERS,
    sizeCalculation: (_, text) => text.length,
  });
  /** The signature with which each document last passed the check of its cost. */
  private readonly lastAccepted = new WeakMap<DocumentNode, string | undefined>();

  constructor(
    readonly services: Services,
    options: GatewayOptions & { host: string },
  ) {
    const { store, limits } = services;
    this.logger = store.logger;
    this.origins = new Origins(options.host, options);
    this.callers = new Callers(store, !isLoopback(options.host), limits.maxRequestsPerMinute);
    this.metrics = new Metrics(store);
    this.trustProxy = options.trustProxy ?? 0;
  }

  /** The client's address: the peer's own, or what the outermost trusted proxy saw. */
  addressOf({ socket, headers }: IncomingMessage): string {
    const forwarded = String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .filter(Boolean);
    return [...forwarded, socket.remoteAddress ?? "unknown"].slice(-1 - this.trustProxy)[0].trim();
  }

  /** Parses an operation and checks its size. */
  parse(text: string): DocumentNode {
    let document = this.documents.get(text);
    if (!document) this.documents.set(text, (document = parseOperation(text, this.services.limits)));
    return document;
  }

  /** The last check of an operation that is valid. */
  accept(args: Omit<ExecutionArgs, "schema">, transport: "http" | "websocket"): OperationTypeNode {
    const type = getOperationAST(args.document, args.operationName)?.operation;
    if (!type) throw refusal("BAD_REQUEST", "It is not clear which operation to run. Give its name as operationName.");
    if (type === "subscription" && transport === "http")
      throw refusal("BAD_REQUEST", "Subscriptions need a WebSocket. Connect to this address with a graphql-ws client.");
    const signature = signatureOf(args);
    if (signature === undefined || signature !== this.lastAccepted.get(args.document))
      checkCost({ ...args, schema: this.schema }, this.services.limits);
    this.lastAccepted.set(args.document, signature);
    this.metrics.operations.inc({ type, transport });
    return type;
  }

  contextFor(caller: Caller): Context {
    return { ...this.services, caller, budget: new Budget(this.services.limits.maxCost) };
  }

  present(error: unknown): GraphQLFormattedError {
    const shown = present(error, this.logger);
    this.metrics.errors.inc({ code: String(shown.extensions?.code) });
    return shown;
  }
}
