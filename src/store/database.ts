// Connections to PostgreSQL: one pool, which Prisma and the queue share.
import { setTimeout as sleep } from "node:timers/promises";
import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import type { Logger } from "pino";
import { isDeadlock, isTransient } from "./errors.js";
import { type Prisma, PrismaClient } from "./generated/client.js";

export type Transaction = Prisma.TransactionClient;

export interface DatabaseOptions {
  logger: Logger;
  /** The name under which PostgreSQL lists the connections. */
  name: string;
  connections: number;
  onStatement?: (sql: string) => void;
}

const RETRY_MS = 500;

/** Whatever the server's own settings, doubles must be printed exactly, and Prisma takes all times to be in UTC. */
const SESSION = "-c extra_float_digits=3 -c timezone=UTC -c jit=off";

export function connectionConfig(url: string, name: string): pg.ClientConfig {
  // The driver lets a URL's parameters override the config, so these two have to be set in the URL.
  const [address, ...query] = url.split("?");
  const parameters = new URLSearchParams(query.join("?"));
  parameters.set("application_name", name);
  parameters.set("options", `${parameters.get("options") ?? ""} ${SESSION}`.trim());
  return {
    connectionString: `${address}?${parameters}`,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    connectionTimeoutMillis: 30_000,
    // A process that freezes inside a transaction must not keep its locks.
    idle_in_transaction_session_timeout: 120_000,
  };
}

/** Runs `work` on a connection of its own. */
export async function withClient<Value>(url: string, work: (client: pg.Client) => Promise<Value>): Promise<Value> {
  const client = new pg.Client(connectionConfig(url, "voltlane admin"));
  // A lost connection also fails the query that is under way, which is where it gets reported.
  client.on("error", () => undefined);
  await client.connect();
  try {
    return await work(client);
  } finally {
    await client.end();
  }
}

/** Repeats `work` for as long as the database is away, or until `signal` aborts. */
export async function persist<Value>(work: () => Promise<Value>, signal: AbortSignal): Promise<Value> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isTransient(error)) throw error;
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
}

export class Database {
  readonly pool: pg.Pool;
  readonly prisma: PrismaClient;

  constructor(url: string, { logger, name, connections, onStatement }: DatabaseOptions) {
    this.pool = new pg.Pool({ ...connectionConfig(url, name), max: connections, idleTimeoutMillis: 60_000 });
    const onError = (error: Error): void => logger.debug({ reason: error.message }, "A database connection was lost");
    this.pool.on("error", onError).on("connect", (client) => client.on("error", onError));
    const prisma = new PrismaClient({ adapter: new PrismaPg(this.pool), log: [{ emit: "event", level: "query" }] });
    if (onStatement) prisma.$on("query", ({ query }) => onStatement(query));
    this.prisma = prisma;
  }

  /** All of `work` or none of it. PostgreSQL ends a deadlock by undoing one side, which then starts again. */
  async transaction<Value>(work: (tx: Transaction) => Promise<Value>): Promise<Value> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.prisma.$transaction(work, { maxWait: 60_000, timeout: 600_000 });
      } catch (error) {
        if (!isDeadlock(error) || attempt === 5) throw error;
      }
    }
  }

  async close(): Promise<void> {
    await this.prisma.$disconnect();
    await this.pool.end();
  }
}
