// What every worker does for those that have died: it takes their runs back and repairs the queue.
import { randomBytes } from "node:crypto";
import type { Logger } from "pino";
import type { Database, Transaction } from "../store/database.js";
import { isTransient } from "../store/index.js";
import type { RunRow } from "../store/runs.js";
import { endCrashedAttempt } from "./lifecycle.js";
import { reissueTickets, unlockTickets } from "./queue.js";

const NAME_PREFIX = "voltlane worker ";

export const HEARTBEATS_PER_TAKEOVER = 8;
/** A worker that has missed this many and has no connection left is dead, and not just slow. */
const HEARTBEATS_IF_DISCONNECTED = 3;

/** A worker's name, in its runs' rows and in PostgreSQL's list of connections. */
export const newWorkerName = (): string => `${NAME_PREFIX}${process.pid}-${randomBytes(4).toString("hex")}`;

/** A worker that freezes in the middle of a transaction would keep its run's row locked. */
async function disconnectFrozenWorkers({ prisma }: Database, takeoverSeconds: number): Promise<void> {
  await prisma.$executeRaw`
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND starts_with(application_name, ${NAME_PREFIX})
      AND xact_start IS NOT NULL AND wait_event_type = 'Client'
      AND state_change < now() - make_interval(secs => ${takeoverSeconds})`;
}

const graceSeconds = (takeoverSeconds: number): number =>
  (takeoverSeconds * HEARTBEATS_IF_DISCONNECTED) / HEARTBEATS_PER_TAKEOVER;

/** No heartbeat could be written while the database was down, so silence counts from its start at the earliest. */
function lockAbandonedRuns(tx: Transaction, takeoverSeconds: number): Promise<(RunRow & { attemptToken: string })[]> {
  return tx.$queryRaw`
    SELECT * FROM runs WHERE state = 'RUNNING' AND "attemptToken" IS NOT NULL
      AND extract(epoch FROM now() - greatest("heartbeatAt", pg_postmaster_start_time())) > CASE
        WHEN worker IN (SELECT application_name FROM pg_stat_activity) THEN ${takeoverSeconds}::float8
        ELSE ${graceSeconds(takeoverSeconds)}::float8 END
    FOR NO KEY UPDATE SKIP LOCKED`;
}

export async function recover(database: Database, takeoverSeconds: number, logger: Logger): Promise<void> {
  await disconnectFrozenWorkers(database, takeoverSeconds);
  await database.transaction(async (tx) => {
    const [{ mine }] = await tx.$queryRaw<{ mine: boolean }[]>`
      SELECT pg_try_advisory_xact_lock(hashtext('voltlane recovery')) AS mine`;
    if (!mine) return;
    // This must never wait for a frozen worker, since it is also what disconnects one.
    await tx.$executeRaw`SET LOCAL lock_timeout = '1s'`;
    const abandoned = await lockAbandonedRuns(tx, takeoverSeconds);
    for (const run of abandoned) {
      logger.warn({ runId: run.id, attempt: run.attempts, worker: run.worker }, "Taking a run from a silent worker");
      await endCrashedAttempt(tx, run, run.attemptToken, "The worker stopped answering");
    }
    const runIds = abandoned.map(({ id }) => id);
    await unlockTickets(tx, runIds, takeoverSeconds);
    await reissueTickets(tx);
  });
}

/** `recover`, for calling again and again. After an outage it first gives the other workers time to report. */
export function patientRecovery(database: Database, takeoverSeconds: number, logger: Logger): () => Promise<void> {
  let patientUntil = 0;
  return async () => {
    try {
      if (performance.now() < patientUntil) await database.pool.query("SELECT");
      else await recover(database, takeoverSeconds, logger);
    } catch (error) {
      if (isTransient(error)) patientUntil = performance.now() + graceSeconds(takeoverSeconds) * 1000;
      throw error;
    }
  };
}
