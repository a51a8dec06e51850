// How a command reaches its database: DATABASE_URL, or else the embedded one.
import { type Logger, pino } from "pino";
import { persist, withClient } from "../store/database.js";
import { openStore, startEmbeddedDatabase, type Store } from "../store/index.js";
import type { Settings } from "./settings.js";

/** A database that is started together with Voltlane gets this long to come up. */
const CONNECT_MS = 10_000;

/** JSON lines on standard error, which leaves standard output for results. */
export function createLogger(level: string): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, formatters, timestamp: pino.stdTimeFunctions.isoTime }, process.stderr);
}

async function awaitDatabase(url: string): Promise<void> {
  let reason = "no answer";
  const connect = (): Promise<void> =>
    withClient(url, async () => undefined).catch((error: NodeJS.ErrnoException) => {
      reason = error.message || String(error.code);
      throw error;
    });
  await persist(connect, AbortSignal.timeout(CONNECT_MS)).catch(() => {
    throw new Error(
      `Cannot connect to PostgreSQL: ${reason}. Check DATABASE_URL, or unset it to use the embedded one.`,
    );
  });
}

export async function withDatabase<Value>(
  { databaseUrl, data }: Settings,
  logger: Logger,
  work: (url: string) => Promise<Value>,
): Promise<Value> {
  if (databaseUrl) return awaitDatabase(databaseUrl).then(() => work(databaseUrl));
  const embedded = await startEmbeddedDatabase(data, { logger });
  try {
    return await work(embedded.url);
  } finally {
    await embedded.stop();
  }
}

export function withStore<Value>(
  settings: Settings,
  logger: Logger,
  work: (store: Store) => Promise<Value>,
): Promise<Value> {
  return withDatabase(settings, logger, async (url) => {
    const store = await openStore(url, { logger, connections: settings.databaseConnections });
    try {
      return await work(store);
    } finally {
      await store.close();
    }
  });
}
