// graphile-worker's part: it hands each queued run to some worker. A job is only a ticket that names a run. The run's
// row is the truth, so a ticket that is delivered twice does nothing, and one that is lost is issued again.
import type { Transaction } from "../store/database.js";
import type { RunRow } from "../store/runs.js";

/** Every worker keeps a thread for the interactive lane alone, so no study can make a user wait for it. */
export type Lane = "interactive" | "background";

export type Ticketed = Pick<RunRow, "id" | "kind" | "index" | "standing">;

/** These have no job of their own: their parts do. */
export const STUDY_KINDS = ["SWEEP", "UNCERTAINTY"] as const;

export function isStudy(kind: string): kind is (typeof STUDY_KINDS)[number] {
  return STUDY_KINDS.some((study) => study === kind);
}

/** The range of a priority. */
const SMALLINT = 32_767;

/** Lower priorities go first. Parts are ranked by their index, so studies take turns and a small one ends early. */
function placeOf({ kind, index, standing }: Ticketed): { lane: Lane; priority: number } {
  if (index !== null) return { lane: "background", priority: Math.min(3 + index, SMALLINT) };
  if (kind === "UPGRADES" || (standing && kind === "HEADROOM")) return { lane: "background", priority: 2 };
  return { lane: "interactive", priority: standing ? 1 : 0 };
}

/** Call it in the transaction that queues the runs, so that neither exists without the other. */
export async function issueTickets(tx: Transaction, runs: Ticketed[]): Promise<void> {
  const tickets = runs.filter(({ kind }) => !isStudy(kind)).map((run) => ({ id: run.id, ...placeOf(run) }));
  if (tickets.length === 0) return;
  await tx.$executeRaw`
    SELECT FROM graphile_worker.add_jobs(ARRAY(
      SELECT (lane, json_build_object('runId', id), NULL, NULL, NULL, id, priority, NULL)::graphile_worker.job_spec
      FROM json_to_recordset(${JSON.stringify(tickets)}::text::json) t(id text, lane text, priority int)))`;
}

/**
 * Frees the tickets that dead workers hold, which graphile-worker would do only after four hours: those of `runIds`,
 * and those that were taken `lockedSeconds` ago for a run that nobody is solving.
 */
export async function unlockTickets(tx: Transaction, runIds: string[], lockedSeconds: number): Promise<void> {
  await tx.$executeRaw`
    SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT j.locked_by))
    FROM graphile_worker.jobs j
    WHERE j.locked_at IS NOT NULL
      AND (j.key = ANY(${runIds}::text[]) OR j.locked_at < now() - make_interval(secs => ${lockedSeconds}))
      AND NOT EXISTS (SELECT FROM runs WHERE state = 'RUNNING' AND id::text = j.key)
    HAVING count(*) > 0`;
}

/** Issues tickets for queued runs that have none, as after a restore. */
export async function reissueTickets(tx: Transaction): Promise<void> {
  const runs = await tx.$queryRaw<Ticketed[]>`
    SELECT id, kind, index, standing FROM runs
    WHERE state = 'QUEUED' AND kind::text <> ALL(${STUDY_KINDS}::text[])
      AND NOT EXISTS (SELECT FROM graphile_worker.jobs j WHERE j.key = runs.id::text)
    ORDER BY sequence`;
  await issueTickets(tx, runs);
}

export async function withdrawTickets(tx: Transaction, runIds: string[]): Promise<void> {
  await tx.$executeRaw`
    SELECT graphile_worker.remove_job(j.key) FROM graphile_worker.jobs j
    WHERE j.key = ANY(${runIds}::text[]) AND j.locked_at IS NULL`;
}
