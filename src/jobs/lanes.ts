// Takes tickets from graphile-worker, and starts its pool again whenever that gives up, as it does in a long outage.
import { EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Logger as QueueLogger, runTaskList, type Task, type WorkerEvents, type WorkerPool } from "graphile-worker";
import type pg from "pg";
import type { Logger } from "pino";
import type { Lane } from "./queue.js";

export interface LaneOptions {
  lanes: Lane[];
  concurrency: number;
  pgPool: pg.Pool;
  logger: Logger;
  onTicket(runId: string): Promise<void>;
}

const POLL_MS = 1000;

function openPool({ lanes, concurrency, pgPool, logger, onTicket }: LaneOptions): WorkerPool {
  const task: Task = (payload) => onTicket((payload as { runId: string }).runId);
  const events: WorkerEvents = new EventEmitter();
  const pool = runTaskList(
    {
      events,
      concurrency,
      pollInterval: POLL_MS,
      noHandleSignals: true,
      logger: new QueueLogger(() => (_level, message) => logger.debug({ source: "queue" }, message)),
      // Without batching, a job that ends while the database is away is an unhandled rejection.
      preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0 } },
    },
    Object.fromEntries(lanes.map((lane) => [lane, task])),
    pgPool,
  );
  // A pool that started while the database was away keeps its first error, and throws that very one for ever.
  const seen = new WeakMap<object, number>();
  events.on("worker:getJob:error", ({ error }) => {
    const times = (seen.get(error as Error) ?? 0) + 1;
    seen.set(error as Error, times);
    if (times === concurrency + 1) shutDown(pool);
  });
  return pool;
}

/** The outcome is that of `pool.promise`. */
function shutDown(pool: WorkerPool): void {
  Promise.resolve(pool.gracefulShutdown()).catch(() => undefined);
}

/** Returns the means to stop taking tickets, which resolves once those in hand are done with. */
export function takeTickets(options: LaneOptions): () => Promise<void> {
  let pool: WorkerPool;
  let stopped = false;
  const running = (async () => {
    while (!stopped) {
      pool = openPool(options);
      await pool.promise.catch((error: unknown) => options.logger.warn({ err: error }, "Lost the queue"));
      if (!stopped) await sleep(POLL_MS);
    }
  })();
  return () => {
    stopped = true;
    shutDown(pool);
    return running;
  };
}
