// A run's life, with what each turn means for its study and its twin's subscribers:
//   QUEUED → RUNNING → SUCCEEDED | FAILED | CANCELLED, and from RUNNING back to QUEUED when its worker is lost.
// Each function here is one transaction's work.
import type { Transaction } from "../store/database.js";
import { notFound, type RunRecord, type Store } from "../store/index.js";
import { announce, STANDING_TOPIC, STOP_TOPIC } from "../store/notifications.js";
import type { RunRow } from "../store/runs.js";
import { withdrawTickets } from "./queue.js";
import { cancelParts, settleStudy } from "./study.js";
import {
  type Attempt,
  type Guard,
  heldBy,
  markEnded,
  markQueued,
  markRunning,
  type Outcome,
  queued,
  unfinished,
} from "./transitions.js";

export const MOST_CRASHES = 3;

type Placed = { id: string; twinId: string; standing: boolean; parentId?: string | null };

async function lockAncestors(tx: Transaction, { twinId, standing, parentId }: Placed): Promise<void> {
  if (standing) await tx.$executeRaw`SELECT FROM twins WHERE id = ${twinId}::uuid FOR NO KEY UPDATE`;
  if (parentId) await tx.$executeRaw`SELECT FROM runs WHERE id = ${parentId}::uuid FOR NO KEY UPDATE`;
}

/** Gives the run to the attempt; undefined when it is not there to be had. Safe to repeat. */
export async function claim(tx: Transaction, runId: string, attempt: Attempt): Promise<RunRow | undefined> {
  const run = await tx.run.findUnique({ where: { id: runId } });
  if (run?.attemptToken === attempt.token) return run;
  if (run?.state !== "QUEUED") return undefined;
  if (run.parentId) await markRunning(tx, queued(run.parentId));
  return (await markRunning(tx, queued(runId), attempt))[0];
}

async function announceStanding(tx: Transaction, { id, twinId, kind, state }: RunRow): Promise<void> {
  if (kind === "CAPACITY" && state !== "CANCELLED") {
    const twin = await tx.twin.update({ where: { id: twinId }, data: { capacityEvents: { increment: 1 } } });
    await tx.run.update({ where: { id }, data: { capacityEvent: twin.capacityEvents } });
  }
  await announce(tx, twinId, STANDING_TOPIC);
}

/** False when the guard no longer holds, so that the run has ended or is another attempt's. Nothing is written then. */
export async function end(tx: Transaction, run: Placed, guard: Guard, outcome: Outcome): Promise<boolean> {
  await lockAncestors(tx, run);
  const [ended] = await markEnded(tx, guard, outcome);
  if (!ended) return false;
  if (ended.standing) await announceStanding(tx, ended);
  if (ended.parentId) await settleStudy(tx, ended.parentId);
  return true;
}

/** Queues a run again after a crash, unless it has had too many. `cause` is a sentence without its full stop. */
export async function endCrashedAttempt(tx: Transaction, run: RunRow, token: string, cause: string): Promise<void> {
  const guard = heldBy(run.id, token);
  if (run.crashes + 1 < MOST_CRASHES) await markQueued(tx, guard, true, `${cause}, so the run starts again.`);
  else {
    const message = `${cause}. That is crash ${MOST_CRASHES} of this run, so it was given up. See the workers' logs and memory.`;
    await end(tx, run, guard, { state: "FAILED", failure: { code: "CRASHED", message, problems: [] } });
  }
}

/** Ends a run, and a study's parts with it. A run that has ended already is returned as it is. */
export async function cancelRun(store: Store, runId: string): Promise<RunRecord> {
  const run = await store.runs.get(runId);
  if (run)
    await store.database.transaction(async (tx) => {
      if (!(await end(tx, run, unfinished(runId), { state: "CANCELLED" }))) return;
      await withdrawTickets(tx, [runId]);
      await cancelParts(tx, runId);
      await announce(tx, STOP_TOPIC);
    });
  const after = await store.runs.get(runId);
  if (!after) throw notFound("run", "runId", runId);
  return after;
}
