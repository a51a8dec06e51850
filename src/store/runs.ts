// Reads runs. src/jobs writes them.
import { batched, batchedById, bySlot, isId, slotted, toCount } from "./batch.js";
import type { Database } from "./database.js";
import type { Run as RunRow } from "./generated/client.js";
import type { Page, RunKind, RunRecord, RunState } from "./records.js";

export type { RunRow };

export interface RunFilter {
  twinId?: string;
  kind?: RunKind;
  state?: RunState;
  /** The study whose parts are wanted. Without it, the parts of studies are left out. */
  parentId?: string;
}

export function parseOptional<Value>(json: string | null): Value | undefined {
  return json === null ? undefined : JSON.parse(json);
}

export function toRun(row: RunRow): RunRecord {
  const { id, sequence, twinId, revision, kind, state, standing, attempts, eventCount, createdAt } = row;
  return {
    ...{ id, sequence, twinId, revision, kind, state, standing, attempts, eventCount, createdAt },
    scenario: JSON.parse(row.scenario),
    scenarioId: row.scenarioId ?? undefined,
    request: JSON.parse(row.request),
    parentId: row.parentId ?? undefined,
    index: row.index ?? undefined,
    progress: parseOptional(row.progress),
    failure: parseOptional(row.failure),
    startedAt: row.startedAt ?? undefined,
    endedAt: row.endedAt ?? undefined,
  };
}

const KEYS = `json_to_recordset($1::text::json)
  k(slot int, "twinId" uuid, "parentId" uuid, "scenarioId" uuid, kind run_kind, state run_state, after int, "limit" int)`;

/** Each of these has a statement of its own, so that PostgreSQL can use an index for it. */
const SCOPES = {
  study: { where: `"parentId" = k."parentId" AND (k."twinId" IS NULL OR "twinId" = k."twinId")`, newestFirst: false },
  twin: { where: `"parentId" IS NULL AND "twinId" = k."twinId"`, newestFirst: true },
  all: { where: `"parentId" IS NULL`, newestFirst: true },
};
type Scope = keyof typeof SCOPES;

const matching = (scope: Scope): string =>
  `runs WHERE ${SCOPES[scope].where} AND (k.kind IS NULL OR kind = k.kind) AND (k.state IS NULL OR state = k.state)`;

function listSql(scope: Scope): string {
  const [beyond, order] = SCOPES[scope].newestFirst ? ["<", "sequence DESC"] : [">", "sequence"];
  return `SELECT k.slot, r.* FROM ${KEYS}, LATERAL (
    SELECT * FROM ${matching(scope)} AND (k.after IS NULL OR sequence ${beyond} k.after) ORDER BY ${order} LIMIT k."limit"
  ) r ORDER BY ${order}`;
}

const countSql = (scope: Scope): string => `SELECT k.slot, (SELECT count(*)::int FROM ${matching(scope)}) FROM ${KEYS}`;

const LATEST_SQL = `SELECT k.slot, r.* FROM ${KEYS}, LATERAL (
  SELECT runs.* FROM runs LEFT JOIN scenarios s ON s.id = runs."scenarioId"
  WHERE runs."twinId" = k."twinId" AND kind = k.kind AND state = 'SUCCEEDED' AND "parentId" IS NULL
    AND (k."scenarioId" IS NULL OR "scenarioId" = k."scenarioId")
  ORDER BY (runs.standing AND s.standing) IS TRUE DESC, revision DESC, sequence DESC LIMIT 1
) r`;

const scopeOf = ({ twinId, parentId }: RunFilter): Scope =>
  parentId != null ? "study" : twinId != null ? "twin" : "all";
const wellFormed = (...ids: (string | undefined)[]): boolean => ids.every((id) => id == null || isId(id));

export class Runs {
  private readonly readers = new Map<string, (key: object) => Promise<unknown[]>>();

  constructor(private readonly database: Database) {}

  readonly get = batchedById(async (ids) =>
    (await this.database.prisma.run.findMany({ where: { id: { in: ids } } })).map(toRun),
  );

  /** Newest first, but the parts of a study in their own order. */
  async list({ limit, after, ...filter }: RunFilter & Page): Promise<RunRecord[]> {
    if (!wellFormed(filter.twinId, filter.parentId)) return [];
    const key = { ...filter, limit: toCount(limit), after: after == null ? undefined : toCount(after) };
    return (await this.read<RunRow>(listSql(scopeOf(filter)), key)).map(toRun);
  }

  async count(filter: RunFilter = {}): Promise<number> {
    if (!wellFormed(filter.twinId, filter.parentId)) return 0;
    const [{ count }] = await this.read<{ count: number }>(countSql(scopeOf(filter)), filter);
    return count;
  }

  /** The successful run on the highest revision. Those of a standing scenario come before all others. */
  async latest(twinId: string, kind: RunKind, scenarioId?: string): Promise<RunRecord | undefined> {
    if (!wellFormed(twinId, scenarioId)) return undefined;
    const [row] = await this.read<RunRow>(LATEST_SQL, { twinId, kind, scenarioId });
    return row && toRun(row);
  }

  private read<Row>(sql: string, key: object): Promise<Row[]> {
    let reader = this.readers.get(sql);
    if (!reader) {
      reader = batched(async (keys: object[]) =>
        bySlot(keys, await this.database.prisma.$queryRawUnsafe<{ slot: number }[]>(sql, slotted(keys))),
      );
      this.readers.set(sql, reader);
    }
    return reader(key) as Promise<Row[]>;
  }
}
