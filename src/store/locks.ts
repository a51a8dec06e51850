// Transactions take their locks in this order: the twin, a study, the study's part.
import { isId } from "./batch.js";
import type { Transaction } from "./database.js";
import { notFound, Refusal } from "./errors.js";

/** Holds back other changes to the twin until the transaction ends, and gives its current revision. */
export async function lockTwin(tx: Transaction, twinId: string, expectedRevision?: number): Promise<number> {
  const [row] = isId(twinId)
    ? await tx.$queryRaw<
        { revision: number }[]
      >`SELECT revision FROM twins WHERE id = ${twinId}::uuid FOR NO KEY UPDATE`
    : [];
  if (!row) throw notFound("twin", "twinId", twinId);
  if (expectedRevision != null && expectedRevision !== row.revision)
    throw new Refusal(
      "STALE_REVISION",
      "expectedRevision",
      `The twin is at revision ${row.revision}, not ${expectedRevision}. Read it again, then repeat the change.`,
    );
  return row.revision;
}
