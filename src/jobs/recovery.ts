// What every worker does for those that have died: it takes their runs back and repairs the queue.
import type { Logger } from "pino";
import type { Database } from "../store/database.js";
import type { RunRow } from "../store/runs.js";
import { endCrashedAttempt } from "./lifecycle.js";
import { reissueTickets, unlockTickets } from "./queue.js";

export const WORKER_CONNECTION = "voltlane worker";

/** A worker that freezes in the middle of a transaction would keep its run's row locked. */
async function disconnectFrozenWorkers({ prisma }: Database, silentSeconds: number): Promise<void> {
  await prisma.$executeRaw`
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND application_name = ${WORKER_CONNECTION}
      AND xact_start IS NOT NULL AND wait_event_type = 'Client'
      AND state_change < now() - make_interval(secs => ${silentSeconds})`;
}

export async function recover(database: Database, silentSeconds: number, logger: Logger): Promise<void> {
  await disconnectFrozenWorkers(database, silentSeconds);
  await database.transaction(async (tx) => {
    const [{ mine }] = await tx.$queryRaw<{ mine: boolean }[]>`
      SELECT pg_try_advisory_xact_lock(hashtext('voltlane recovery')) AS mine`;
    if (!mine) return;
    // This must never wait for a frozen worker, since it is also what disconnects one.
    await tx.$executeRaw`SET LOCAL lock_timeout = '1s'`;
    // No heartbeat could be written while the database was down, so silence counts from its start at the earliest.
    const lost = await tx.$queryRaw<(RunRow & { attemptToken: string })[]>`
      SELECT * FROM runs WHERE state = 'RUNNING' AND "attemptToken" IS NOT NULL
        AND greatest("heartbeatAt", pg_postmaster_start_time()) < now() - make_interval(secs => ${silentSeconds})
      FOR NO KEY UPDATE SKIP LOCKED`;
    for (const run of lost) {
      logger.warn({ runId: run.id, attempt: run.attempts }, "Taking a run back from a silent worker");
      await endCrashedAttempt(tx, run, run.attemptToken, "The worker stopped answering");
    }
    await unlockTickets(tx, silentSeconds);
    await reissueTickets(tx);
  });
}
