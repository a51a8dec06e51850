import { type Logger, pino } from "pino";
import { Database } from "./database.js";
import { Events } from "./events.js";
import { Keys } from "./keys.js";
import { migrate } from "./migrate.js";
import { Notifications } from "./notifications.js";
import { Results } from "./results.js";
import { Runs } from "./runs.js";
import { Scenarios } from "./scenarios.js";
import { Twins } from "./twins.js";

export interface StoreOptions {
  /** Nothing is logged without one. */
  logger?: Logger;
  /** The size of the connection pool; 10 by default. */
  connections?: number;
  /** Called with each SQL statement. */
  onStatement?: (sql: string) => void;
}

export interface Store {
  url: string;
  logger: Logger;
  database: Database;
  notifications: Notifications;
  twins: Twins;
  scenarios: Scenarios;
  runs: Runs;
  results: Results;
  events: Events;
  keys: Keys;
  /** Whether the database answers within a few seconds. */
  ping(): Promise<boolean>;
  /** Also completes every event stream. */
  close(): Promise<void>;
}

const PING_MS = 3000;

/** Connects to a PostgreSQL database, and first brings its tables up to date. */
export async function openStore(url: string, options: StoreOptions = {}): Promise<Store> {
  const { logger = pino({ enabled: false }), connections = 10, onStatement } = options;
  await migrate(url);
  const database = new Database(url, { logger, name: "voltlane", connections, onStatement });
  const notifications = new Notifications(url, logger);
  const [twins, runs, results] = [new Twins(database), new Runs(database), new Results(database)];
  let closing: Promise<void> | undefined;
  return {
    ...{ url, logger, database, notifications, twins, runs, results },
    scenarios: new Scenarios(database, twins),
    events: new Events(database, notifications, twins, runs, results),
    keys: new Keys(database),
    ping: () =>
      new Promise((resolve) => {
        setTimeout(resolve, PING_MS, false).unref();
        database.pool.query("SELECT 1").then(
          () => resolve(true),
          () => resolve(false),
        );
      }),
    close: () => (closing ??= notifications.close().then(() => database.close())),
  };
}
