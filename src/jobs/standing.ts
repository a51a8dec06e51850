// Standing scenarios. The rule looks at the present state and not at edits, so nothing can be missed: a standing
// scenario gets a new run when it has none for the current revision and none under way. Edits that arrive while one
// is under way are thus merged into the next.
import type { Database } from "../store/database.js";
import { insertRuns, type NewRun } from "./transitions.js";

type Due = Pick<NewRun, "twinId" | "revision" | "kind" | "scenarioId" | "scenarioVersion"> & { scenario: string };

const DUE = `
  SELECT s."twinId", t.revision, k.kind, s.id AS "scenarioId", s.version AS "scenarioVersion", s.scenario
  FROM scenarios s JOIN twins t ON t.id = s."twinId", unnest('{CAPACITY,HEADROOM}'::run_kind[]) k(kind)
  WHERE s.standing
    AND NOT EXISTS (
      SELECT FROM runs r WHERE r."scenarioId" = s.id AND r.standing AND r.kind = k.kind
        AND r.revision = t.revision AND r."scenarioVersion" = s.version)
    AND NOT EXISTS (
      SELECT FROM runs r WHERE r."scenarioId" = s.id AND r.standing AND r.kind = k.kind
        AND r.state IN ('QUEUED', 'RUNNING'))`;

/** Queues the capacity and headroom runs that are due. Any number of workers may call it at once. */
export async function queueStandingRuns(database: Database): Promise<void> {
  const due = await database.prisma.$queryRawUnsafe<Due[]>(DUE);
  for (const twinId of new Set(due.map((run) => run.twinId)))
    await database.transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM twins WHERE id = ${twinId}::uuid FOR NO KEY UPDATE`;
      const stillDue = await tx.$queryRawUnsafe<Due[]>(
        `${DUE} AND t.id = $1::uuid ORDER BY k.kind, s."createdAt"`,
        twinId,
      );
      const runs = stillDue.map((run) => ({ ...run, scenario: JSON.parse(run.scenario), request: {}, standing: true }));
      if (runs.length > 0) await insertRuns(tx, runs);
    });
}
