// Twins and their revisions. A revision never changes, so what has been loaded once can be kept.
import { LRUCache } from "lru-cache";
import { parseTwin, type Twin } from "../twin/index.js";
import { batched, batchedById, bySlot, isId, slotted, toCount } from "./batch.js";
import type { Database, Transaction } from "./database.js";
import { applyEdit, type TwinEdit } from "./edit.js";
import type { Revision } from "./generated/client.js";
import { lockTwin } from "./locks.js";
import { announce, STANDING_TOPIC, STOP_TOPIC } from "./notifications.js";
import type { Page, RevisionRecord, TwinRecord } from "./records.js";
import { type ScenarioDraft, writeScenario } from "./scenarios.js";
import {
  changedTables,
  type Changes,
  compare,
  readSnapshots,
  type RevisionKey,
  type Snapshot,
  writeChanges,
} from "./snapshots.js";
import { perTable, type TableName } from "./tables.js";

/** At a few hundred bytes an element, some hundreds of megabytes. */
const CACHED_ELEMENTS = 1_000_000;

function sizeOf({ twin, positions }: Snapshot): number {
  const elements = Object.values(positions).reduce((sum, { length }) => sum + length, 0);
  const points = [...twin.grid.branches, ...twin.roads.links].reduce(
    (sum, line) => sum + (line.geometry?.length ?? 0),
    0,
  );
  const levels = Object.values(twin.profiles).reduce((sum, { length }) => sum + length, 0);
  return Math.ceil(1000 + elements + points / 4 + levels / 30);
}

const SELECT_TWINS = `
  SELECT t.id, t.sequence, t.revision, t."createdAt", r.name, r.description, r.counts, r."createdAt" AS "updatedAt"
  FROM twins t JOIN revisions r ON r."twinId" = t.id AND r.revision = t.revision`;

type TwinRow = Omit<TwinRecord, "description" | "counts"> & Pick<Revision, "description" | "counts">;

async function selectTwins(tx: Transaction, clauses: string, ...values: unknown[]): Promise<TwinRecord[]> {
  const rows = await tx.$queryRawUnsafe<TwinRow[]>(`${SELECT_TWINS} ${clauses}`, ...values);
  return rows.map((row) => ({ ...row, description: row.description ?? undefined, counts: JSON.parse(row.counts) }));
}

const toRevision = ({ slot: _slot, ...row }: Revision & { slot: number }): RevisionRecord => ({
  ...row,
  description: row.description ?? undefined,
  counts: JSON.parse(row.counts),
  changedTables: row.changedTables as TableName[],
});

async function writeRevision(tx: Transaction, key: RevisionKey, twin: Twin, changes: Changes): Promise<void> {
  await writeChanges(tx, key, changes);
  const counts = JSON.stringify(perTable((name) => changes[name].positions.length));
  await tx.revision.create({
    data: { ...key, name: twin.name, description: twin.description, counts, changedTables: changedTables(changes) },
  });
  await announce(tx, key.twinId, STANDING_TOPIC);
}

export class Twins {
  private readonly cache = new LRUCache<string, Snapshot>({
    maxSize: CACHED_ELEMENTS,
    // A twin that is larger than the cache is kept alone, and not read again for each request.
    sizeCalculation: (snapshot) => Math.min(sizeOf(snapshot), CACHED_ELEMENTS),
  });
  private readonly loading = new Map<string, Promise<Snapshot | undefined>>();
  private readonly readSnapshot = batched((keys: RevisionKey[]) => readSnapshots(this.database.prisma, keys));

  private readonly readRevisions = batched(async (keys: { twinId: string; after: number; limit: number }[]) => {
    const rows = await this.database.prisma.$queryRaw<(Revision & { slot: number })[]>`
      SELECT k.slot, r.*
      FROM json_to_recordset(${slotted(keys)}::text::json) k(slot int, "twinId" uuid, after int, "limit" int),
      LATERAL (SELECT * FROM revisions WHERE "twinId" = k."twinId" AND revision > k.after
               ORDER BY revision LIMIT k."limit") r
      ORDER BY r.revision`;
    return bySlot(keys, rows).map((group) => group.map(toRevision));
  });

  constructor(private readonly database: Database) {}

  readonly get = batchedById((ids) => selectTwins(this.database.prisma, "WHERE t.id = ANY($1::uuid[])", ids));

  /** Newest first. */
  list({ limit, after }: Page): Promise<TwinRecord[]> {
    const clauses = "WHERE t.sequence < $1 ORDER BY t.sequence DESC LIMIT $2";
    return selectTwins(this.database.prisma, clauses, toCount(after ?? Infinity), toCount(limit));
  }

  count(): Promise<number> {
    return this.database.prisma.twin.count();
  }

  /** Oldest first; `after` is a revision. */
  async revisions(twinId: string, { limit, after = 0 }: Page = { limit: Infinity }): Promise<RevisionRecord[]> {
    return isId(twinId) ? this.readRevisions({ twinId, after: toCount(after), limit: toCount(limit) }) : [];
  }

  async revision(twinId: string, revision: number): Promise<RevisionRecord | undefined> {
    const [found] = await this.revisions(twinId, { after: revision - 1, limit: 1 });
    return found?.revision === revision ? found : undefined;
  }

  /** A revision's content, or undefined if it is not kept. All callers share the object, so none may change it. */
  async load(twinId: string, revision: number): Promise<Twin | undefined> {
    if (!isId(twinId) || revision !== toCount(revision)) return undefined;
    const name = `${twinId}/${revision}`;
    const cached = this.cache.get(name);
    if (cached) return cached.twin;
    let loading = this.loading.get(name);
    if (!loading) {
      loading = this.readSnapshot({ twinId, revision }).finally(() => this.loading.delete(name));
      this.loading.set(name, loading);
    }
    const snapshot = await loading;
    if (snapshot) this.cache.set(name, snapshot);
    return snapshot?.twin;
  }

  /** Stores a twin as revision 1, together with any scenarios, or stores nothing. */
  async create(input: unknown, scenarios: ScenarioDraft[] = []): Promise<TwinRecord> {
    return this.createParsed(parseTwin(input), scenarios);
  }

  /** As `create`, for a twin that `parseTwin` has returned. The store keeps the object. */
  async createParsed(twin: Twin, scenarios: ScenarioDraft[] = []): Promise<TwinRecord> {
    const changes = compare(undefined, twin);
    const [record] = await this.database.transaction(async (tx) => {
      const { id } = await tx.twin.create({ data: { revision: 1 } });
      await writeRevision(tx, { twinId: id, revision: 1 }, twin, changes);
      for (const draft of scenarios) await writeScenario(tx, id, twin, draft);
      return selectTwins(tx, "WHERE t.id = $1::uuid", id);
    });
    this.remember(record, twin, changes);
    return record;
  }

  edit(twinId: string, edit: TwinEdit, expectedRevision?: number): Promise<TwinRecord> {
    return this.revise(twinId, (twin) => applyEdit(twin, edit), expectedRevision);
  }

  /** Makes the next revision from the current one. A change that changes nothing makes no revision. */
  revise(twinId: string, change: (twin: Twin) => unknown, expectedRevision?: number): Promise<TwinRecord> {
    return this.reviseParsed(twinId, async (twin) => parseTwin(await change(twin)), expectedRevision);
  }

  /** As `revise`, where the change gives a twin that `parseTwin` has returned. */
  async reviseParsed(
    twinId: string,
    change: (twin: Twin) => Twin | Promise<Twin>,
    expectedRevision?: number,
  ): Promise<TwinRecord> {
    const { record, twin, changes } = await this.database.transaction(async (tx) => {
      const revision = await lockTwin(tx, twinId, expectedRevision);
      const before = this.cache.get(`${twinId}/${revision}`) ?? (await readSnapshots(tx, [{ twinId, revision }]))[0];
      if (!before) throw new Error(`The current revision of twin ${twinId} is missing.`);
      const twin = await change(before.twin);
      const changes = compare(before, twin);
      const renamed = twin.name !== before.twin.name || twin.description !== before.twin.description;
      if (renamed || changedTables(changes).length > 0) {
        await tx.twin.update({ where: { id: twinId }, data: { revision: revision + 1 } });
        await writeRevision(tx, { twinId, revision: revision + 1 }, twin, changes);
      }
      const [record] = await selectTwins(tx, "WHERE t.id = $1::uuid", twinId);
      return { record, twin, changes };
    });
    this.remember(record, twin, changes);
    return record;
  }

  /** Deletes the twin with its scenarios and runs. Workers drop those of its runs that are under way. */
  async delete(twinId: string, expectedRevision?: number): Promise<void> {
    await this.database.transaction(async (tx) => {
      await lockTwin(tx, twinId, expectedRevision);
      const unfinished = await tx.run.findMany({ where: { twinId, endedAt: null }, select: { id: true } });
      await tx.twin.delete({ where: { id: twinId } });
      await announce(tx, twinId, STOP_TOPIC, ...unfinished.map(({ id }) => id));
    });
    for (const name of [...this.cache.keys()]) if (name.startsWith(twinId)) this.cache.delete(name);
  }

  private remember({ id, revision }: TwinRecord, twin: Twin, changes: Changes): void {
    const name = `${id}/${revision}`;
    if (!this.cache.has(name)) this.cache.set(name, { twin, positions: perTable((table) => changes[table].positions) });
  }
}
