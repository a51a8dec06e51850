// A worker: solves queued runs in threads, keeps standing scenarios current, and recovers what dead workers left.
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Database } from "../store/database.js";
import { isTransient, type Store } from "../store/index.js";
import { STANDING_TOPIC } from "../store/notifications.js";
import { prune } from "../store/prune.js";
import { type AttemptContext, attemptRun } from "./attempt.js";
import { WORKER_DEFAULTS } from "./defaults.js";
import { takeTickets } from "./lanes.js";
import { HEARTBEATS_PER_TAKEOVER, newWorkerName, patientRecovery } from "./recovery.js";
import { serially } from "./serially.js";
import { queueStandingRuns } from "./standing.js";
import { SolverThreads } from "./threads.js";

export type WorkerOptions = Partial<typeof WORKER_DEFAULTS> & {
  /** Prune what is older than this, once an hour. Nothing is pruned without it. */
  keepDays?: number;
  /** The module that threads run, in place of the solver. */
  script?: URL;
};

export interface Worker {
  /** Takes no more runs, waits up to `drainSeconds` for those under way, and hands the rest back to the queue. */
  stop(drainSeconds?: number): Promise<void>;
}

/** How long an edit waits for the rest of its burst before a standing scenario is solved. */
const BURST_MS = 500;
const PRUNING_MS = 3_600_000;
/** How long a stopping worker waits for a database that does not answer. */
const PARTING_MS = 5000;

export async function startWorker(store: Store, options: WorkerOptions = {}): Promise<Worker> {
  const settings = { ...WORKER_DEFAULTS, ...options };
  const { logger, notifications } = store;
  const workerName = newWorkerName();
  const database = new Database(store.url, { logger, name: workerName, connections: settings.threads + 6 });
  const threads = new SolverThreads(settings);
  const eviction = new AbortController();
  setMaxListeners(0, eviction.signal);
  const heartbeatSeconds = settings.takeoverSeconds / HEARTBEATS_PER_TAKEOVER;
  const context: AttemptContext = {
    store,
    workerName,
    database,
    notifications,
    threads,
    limits: settings,
    heartbeatSeconds,
    evicting: eviction.signal,
  };

  let stopping = false;
  const chore = (work: () => Promise<void>): (() => Promise<void>) =>
    serially(
      async () => (stopping ? undefined : work()),
      (error) =>
        isTransient(error)
          ? logger.warn("The database is away")
          : logger.warn({ err: error }, "Upkeep will be repeated"),
    );
  const recovery = chore(patientRecovery(database, settings.takeoverSeconds, logger));
  const standing = chore(async () => {
    await sleep(BURST_MS);
    await queueStandingRuns(database);
  });
  const pruning = chore(async () => {
    if (settings.keepDays === undefined) return;
    logger.info(await prune(store.database, { olderThanDays: settings.keepDays }), "Pruned");
  });
  const timers = [setInterval(recovery, heartbeatSeconds * 1000), setInterval(pruning, PRUNING_MS)];
  const unwatch = notifications.watch(STANDING_TOPIC, standing);
  await recovery();
  void standing();
  void pruning();

  const attempts = new Set<Promise<void>>();
  const onTicket = async (runId: string): Promise<void> => {
    // A ticket that was on its way when the worker was told to stop is let go, and will be issued again.
    if (stopping) return;
    const attempt = attemptRun(context, runId).finally(() => attempts.delete(attempt));
    attempts.add(attempt);
    return attempt;
  };
  const common = { pgPool: database.pool, logger, onTicket };
  const closers = [
    takeTickets({ ...common, lanes: ["interactive"], concurrency: 1 }),
    takeTickets({ ...common, lanes: ["interactive", "background"], concurrency: settings.threads }),
  ];
  logger.info({ worker: workerName, threads: settings.threads }, "Worker started");

  async function drain(): Promise<void> {
    stopping = true;
    timers.forEach(clearInterval);
    unwatch();
    const lanesClosed = Promise.all(closers.map((close) => close()));
    await threads.close();
    await Promise.all(attempts);
    const tidy = Promise.all([lanesClosed, recovery(), standing(), pruning()]).then(() => database.close());
    await Promise.race([tidy, sleep(PARTING_MS, undefined, { ref: false })]);
    eviction.abort();
    logger.info("Worker stopped");
  }

  let drained: Promise<void> | undefined;
  return {
    async stop(drainSeconds = settings.drainSeconds) {
      const deadline = setTimeout(() => eviction.abort(), drainSeconds * 1000);
      await (drained ??= drain()).finally(() => clearTimeout(deadline));
    },
  };
}
