// PostgreSQL in a data folder, for when there is no DATABASE_URL. Any number of processes may use one folder: each
// holds a shared advisory lock, the first starts the server and the last stops it. A process that is killed loses its
// lock with its connection, so the next one takes over the server that it left behind.
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";
import type { Logger } from "pino";
import { connectionConfig, persist } from "../database.js";
import { Cluster } from "./cluster.js";

export { hasEmbeddedDatabase } from "./cluster.js";

export interface EmbeddedDatabase {
  url: string;
  /** Stops PostgreSQL, unless another process still uses it. */
  stop(): Promise<void>;
}

export interface EmbeddedOptions {
  logger?: Logger;
  /** PostgreSQL's own settings. They apply when this process is the one that starts the server. */
  settings?: Record<string, string>;
}

const LOCK = "hashtext('voltlane embedded')";
const JOIN_MS = 60_000;
const RESTART_MS = 1000;

export async function startEmbeddedDatabase(folder: string, options: EmbeddedOptions = {}): Promise<EmbeddedDatabase> {
  const { logger, settings = {} } = options;
  const cluster = new Cluster(folder, settings);
  let stopping: Promise<void> | undefined;
  let port: number | undefined;

  async function join(): Promise<pg.Client> {
    const current = await cluster.ensureRunning(port);
    const client = new pg.Client(connectionConfig(cluster.url(current), "voltlane embedded"));
    client.on("error", () => undefined);
    try {
      await client.connect();
      await client.query(`SELECT pg_advisory_lock_shared(${LOCK})`);
    } catch (error) {
      await client.end();
      throw error;
    }
    port = current;
    return client.once("end", () => {
      if (!stopping) membership = rejoin();
    });
  }

  async function rejoin(): Promise<pg.Client | undefined> {
    logger?.warn("The embedded PostgreSQL went away; starting it again");
    while (!stopping) {
      try {
        return await join();
      } catch (error) {
        logger?.error({ err: error }, "The embedded PostgreSQL is not back yet");
        await sleep(RESTART_MS);
      }
    }
    return undefined;
  }

  async function leave(): Promise<void> {
    const client = await membership;
    try {
      await client?.query(`SELECT pg_advisory_unlock_shared(${LOCK})`);
      const lock = await client?.query<{ alone: boolean }>(`SELECT pg_try_advisory_lock(${LOCK}) AS alone`);
      if (lock?.rows[0].alone) await cluster.stop();
    } finally {
      await client?.end();
    }
  }

  let membership: Promise<pg.Client | undefined> = persist(join, AbortSignal.timeout(JOIN_MS));
  await membership;
  return { url: cluster.url(port ?? 0), stop: () => (stopping ??= leave()) };
}
