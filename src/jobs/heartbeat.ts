// An attempt's signs of life: its heartbeat and its progress reports. The heartbeat is also how it learns to stop.
import type { Logger } from "pino";
import type { Progress } from "../capacity/results.js";
import type { Database } from "../store/database.js";
import { type Notifications, STOP_TOPIC } from "../store/notifications.js";
import { serially } from "./serially.js";
import { beat, type Guard, recordProgress } from "./transitions.js";

export interface HeartbeatContext {
  /** The worker's own connections, so that a busy API cannot hold up a heartbeat. */
  database: Database;
  notifications: Notifications;
  heartbeatSeconds: number;
  /** Aborts when the worker will wait no longer for its runs. */
  evicting: AbortSignal;
}

export interface Heartbeat {
  /** Aborts when the run is no longer this attempt's, or the worker is evicting it. */
  signal: AbortSignal;
  report(progress: Progress): void;
  /** Resolves once the reports so far have been stored, or lost with the connection. */
  flush(): Promise<void>;
  stop(): void;
}

/** Reports that wait for the database beyond this many are dropped, oldest first. */
const PENDING_REPORTS = 500;

export function startHeartbeat(context: HeartbeatContext, guard: Guard, log: Logger): Heartbeat {
  const { database, notifications, heartbeatSeconds, evicting } = context;
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const onError = (error: unknown): void => log.warn({ reason: String(error) }, "Could not report on the run");

  const check = serially(async () => {
    if (!(await beat(database.prisma, guard))) abort();
  }, onError);
  const pending: Progress[] = [];
  const flush = serially(async () => {
    if (pending.length > 0) await recordProgress(database.prisma, guard, pending.splice(0));
  }, onError);

  const timer = setInterval(check, heartbeatSeconds * 1000);
  const unwatch = notifications.watch(STOP_TOPIC, check);
  evicting.addEventListener("abort", abort);
  if (evicting.aborted) abort();
  return {
    signal: controller.signal,
    flush,
    report(progress) {
      if (pending.push(progress) > PENDING_REPORTS) pending.shift();
      void flush();
    },
    stop() {
      clearInterval(timer);
      unwatch();
      evicting.removeEventListener("abort", abort);
    },
  };
}
