// Sweeps and uncertainty studies: runs made of other runs. The last part to end also ends its study, whose result is
// put together from the parts in their own order, whichever workers solved them and whenever.
import type { CapacityResult } from "../capacity/results.js";
import type { Transaction } from "../store/database.js";
import type { RunFailure, RunRecord, RunResults } from "../store/index.js";
import { announce, STOP_TOPIC } from "../store/notifications.js";
import { splitResult } from "../store/result-parts.js";
import { toRun } from "../store/runs.js";
import { parseUncertaintyRequest, summarize, summarizeSamples } from "../studies/index.js";
import { withdrawTickets } from "./queue.js";
import { markEnded, type Outcome, recordProgress, unfinished, unfinishedParts } from "./transitions.js";

type Study = RunRecord<"SWEEP" | "UNCERTAINTY">;

export async function cancelParts(tx: Transaction, studyId: string): Promise<void> {
  const cancelled = await markEnded(tx, unfinishedParts(studyId), { state: "CANCELLED" });
  if (cancelled.length === 0) return;
  await withdrawTickets(
    tx,
    cancelled.map(({ id }) => id),
  );
  await announce(tx, STOP_TOPIC);
}

async function collect(tx: Transaction, study: Study): Promise<RunResults[Study["kind"]]> {
  const rows = await tx.$queryRaw<{ body: string }[]>`
    SELECT body FROM runs JOIN result_parts ON "runId" = id
    WHERE "parentId" = ${study.id}::uuid AND name = 'summary' ORDER BY index`;
  const results = rows.map(({ body }) => JSON.parse(body));
  if (study.kind === "UNCERTAINTY") return summarizeSamples(parseUncertaintyRequest(study.request), results);
  const { setting, values } = study.request;
  return { setting, rows: results.map((result: CapacityResult, at) => ({ value: values[at], ...summarize(result) })) };
}

async function failureOf(tx: Transaction, study: Study): Promise<RunFailure> {
  const where = { parentId: study.id, state: "FAILED" } as const;
  const { index = 0, failure } = toRun(await tx.run.findFirstOrThrow({ where, orderBy: { index: "asc" } }));
  const part =
    study.kind === "SWEEP"
      ? `The run for ${study.request.setting} = ${study.request.values[index]}`
      : `Sample ${index}`;
  return { code: "PART_FAILED", message: `${part} failed: ${failure?.message}`, problems: failure?.problems ?? [] };
}

/**
 * Called when a part has ended, with the study's row locked. A study has a result only if every part has one. The other
 * values of a sweep are of use alone, so they are still solved after one fails; the other samples are not.
 */
export async function settleStudy(tx: Transaction, studyId: string): Promise<void> {
  const row = await tx.run.findUnique({ where: { id: studyId, endedAt: null } });
  if (!row) return;
  const study = toRun(row) as Study;
  const [{ total, done, failed, cancelled }] = await tx.$queryRaw<Record<string, number>[]>`
    SELECT count(*)::int AS total, count("endedAt")::int AS done,
      count(*) FILTER (WHERE state = 'FAILED')::int AS failed, count(*) FILTER (WHERE state = 'CANCELLED')::int AS cancelled
    FROM runs WHERE "parentId" = ${studyId}::uuid`;
  const message = `${done} of ${total} ${study.kind === "SWEEP" ? "values" : "samples"} done`;
  const guard = unfinished(studyId);
  await recordProgress(tx, guard, [{ phase: "STUDYING", iteration: done, fractionDone: done / total, message }]);
  if (done < total && (study.kind === "SWEEP" || failed + cancelled === 0)) return;

  let outcome: Outcome = { state: "CANCELLED" };
  if (failed > 0) outcome = { state: "FAILED", failure: await failureOf(tx, study) };
  else if (cancelled === 0) outcome = { state: "SUCCEEDED", parts: splitResult(await collect(tx, study)) };
  await markEnded(tx, guard, outcome);
  await cancelParts(tx, studyId);
}
