// Frees the space of old runs and of the revisions that nothing uses.
import type { Database, Transaction } from "./database.js";
import { TABLE_NAMES, TABLES } from "./tables.js";

export interface PruneOptions {
  olderThanDays: number;
  /** Count, but remove nothing. */
  dryRun?: boolean;
}

export interface Pruned {
  /** A study counts as one. */
  runs: number;
  revisions: number;
}

/**
 * Two kinds of run stay however old they are: the latest capacity and headroom of each scenario, which dashboards show,
 * and a standing scenario's last runs, without which it would be solved again.
 */
async function oldRuns(tx: Transaction, twinId: string, before: Date): Promise<string[]> {
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM (
      SELECT id, "endedAt",
        state = 'SUCCEEDED' AND kind IN ('CAPACITY', 'HEADROOM') AND row_number() OVER (
          PARTITION BY kind, "scenarioId", standing, state ORDER BY revision DESC, sequence DESC) = 1 AS shown,
        standing AND "scenarioId" IS NOT NULL AND row_number() OVER (
          PARTITION BY kind, "scenarioId", standing ORDER BY sequence DESC) = 1 AS last
      FROM runs WHERE "twinId" = ${twinId}::uuid AND "parentId" IS NULL
    ) ranked WHERE "endedAt" < ${before} AND NOT shown AND NOT last`;
  return rows.map(({ id }) => id);
}

/** A revision's age counts from when the next one replaced it, so the current one is never old. */
async function unusedRevisions(tx: Transaction, twinId: string, before: Date, leaving: string[]): Promise<number[]> {
  const rows = await tx.$queryRaw<{ revision: number }[]>`
    SELECT r.revision FROM revisions r
    JOIN revisions next ON next."twinId" = r."twinId" AND next.revision = r.revision + 1
    WHERE r."twinId" = ${twinId}::uuid AND NOT r.pruned AND next."createdAt" < ${before} AND r.revision NOT IN (
      SELECT revision FROM runs WHERE "twinId" = ${twinId}::uuid AND coalesce("parentId", id) <> ALL(${leaving}::uuid[]))`;
  return rows.map(({ revision }) => revision);
}

async function removeRevisions(tx: Transaction, twinId: string, revisions: number[]): Promise<void> {
  await tx.$executeRaw`UPDATE revisions SET pruned = true WHERE "twinId" = ${twinId}::uuid AND revision = ANY(${revisions}::int[])`;
  for (const name of TABLE_NAMES)
    await tx.$executeRawUnsafe(
      `DELETE FROM ${TABLES[name].sqlName} e WHERE "twinId" = $1::uuid AND "validTo" IS NOT NULL AND NOT EXISTS (
         SELECT FROM revisions r
         WHERE r."twinId" = $1::uuid AND NOT r.pruned AND r.revision >= e."validFrom" AND r.revision < e."validTo")`,
      twinId,
    );
}

/** Safe while servers and workers run: each twin is locked while it is pruned, so no run can start on what goes. */
export async function prune(database: Database, { olderThanDays, dryRun }: PruneOptions): Promise<Pruned> {
  const [{ before }] = await database.prisma.$queryRaw<{ before: Date }[]>`
    SELECT now() - make_interval(secs => ${olderThanDays * 86_400}) AS before`;
  const total = { runs: 0, revisions: 0 };
  for (const { id: twinId } of await database.prisma.twin.findMany({ select: { id: true } })) {
    const { runs, revisions } = await database.transaction(async (tx) => {
      await tx.$executeRaw`SELECT FROM twins WHERE id = ${twinId}::uuid FOR NO KEY UPDATE`;
      const runs = await oldRuns(tx, twinId, before);
      const revisions = await unusedRevisions(tx, twinId, before, runs);
      if (!dryRun && runs.length > 0) await tx.$executeRaw`DELETE FROM runs WHERE id = ANY(${runs}::uuid[])`;
      if (!dryRun && revisions.length > 0) await removeRevisions(tx, twinId, revisions);
      return { runs, revisions };
    });
    total.runs += runs.length;
    total.revisions += revisions.length;
  }
  return total;
}
