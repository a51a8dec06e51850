// Writes a revision as its difference from the one before, and reads any revision back whole.
import { isDeepStrictEqual } from "node:util";
import type { Twin } from "../twin/index.js";
import { bySlot, slotted } from "./batch.js";
import type { Transaction } from "./database.js";
import {
  assembleTwin,
  fromColumns,
  identityOf,
  perTable,
  type Row,
  TABLE_NAMES,
  type TableName,
  TABLES,
  tablesOf,
  toColumns,
} from "./tables.js";

export interface RevisionKey {
  twinId: string;
  revision: number;
}

/** A revision's content, with the stored position of each element. Positions rise, but need not be consecutive. */
export interface Snapshot {
  twin: Twin;
  positions: Record<TableName, number[]>;
}

interface TableChange {
  positions: number[];
  /** The positions whose rows end with this revision. */
  ended: number[];
  begun: { position: number; element: Row }[];
}

export type Changes = Record<TableName, TableChange>;

const ROWS_PER_PIECE = 5000;

/** An element keeps its row if it is unchanged and still in order. */
function compareTable(name: TableName, before: Row[], oldPositions: number[], after: Row[]): TableChange {
  const indices = new Map<string, number[]>();
  for (let at = before.length - 1; at >= 0; at--) {
    const identity = identityOf(name, before[at]);
    const namesakes = indices.get(identity);
    if (namesakes) namesakes.push(at);
    else indices.set(identity, [at]);
  }
  const kept = new Set<number>();
  const begun: TableChange["begun"] = [];
  let position = -1;
  const positions = after.map((element) => {
    const at = indices.size > 0 ? indices.get(identityOf(name, element))?.pop() : undefined;
    const inOrder = at !== undefined && oldPositions[at] > position;
    position = inOrder ? oldPositions[at] : position + 1;
    if (inOrder && isDeepStrictEqual(before[at], element)) kept.add(position);
    else begun.push({ position, element });
    return position;
  });
  return { positions, begun, ended: oldPositions.filter((old) => !kept.has(old)) };
}

export function compare(before: Snapshot | undefined, twin: Twin): Changes {
  const [old, next] = [before && tablesOf(before.twin), tablesOf(twin)];
  return perTable((name) => compareTable(name, old?.[name] ?? [], before?.positions[name] ?? [], next[name]));
}

export function changedTables(changes: Changes): TableName[] {
  return TABLE_NAMES.filter((name) => changes[name].begun.length + changes[name].ended.length > 0);
}

export async function writeChanges(
  tx: Transaction,
  { twinId, revision }: RevisionKey,
  changes: Changes,
): Promise<void> {
  for (const name of TABLE_NAMES) {
    const { sqlName } = TABLES[name];
    const { begun, ended } = changes[name];
    if (ended.length > 0)
      await tx.$executeRawUnsafe(
        `UPDATE ${sqlName} SET "validTo" = $2 WHERE "twinId" = $1::uuid AND "validTo" IS NULL AND position = ANY($3::int[])`,
        twinId,
        revision,
        `{${ended.join()}}`,
      );
    for (let start = 0; start < begun.length; start += ROWS_PER_PIECE) {
      const rows = begun
        .slice(start, start + ROWS_PER_PIECE)
        .map(({ position, element }) => Object.assign(toColumns(element), { twinId, position, validFrom: revision }));
      await tx.$executeRawUnsafe(
        `INSERT INTO ${sqlName} SELECT * FROM json_populate_recordset(NULL::${sqlName}, $1::text::json)`,
        JSON.stringify(rows),
      );
    }
  }
}

/** In pieces, since a large table is more text than one string can hold. */
const selectTable = (name: TableName): string => `
  SELECT w.slot, '${name}', e.position / ${ROWS_PER_PIECE}, json_agg(e ORDER BY e.position)::text
  FROM wanted w JOIN ${TABLES[name].sqlName} e USING ("twinId")
  WHERE e."validFrom" <= w.revision AND (e."validTo" IS NULL OR e."validTo" > w.revision) GROUP BY 1, 3`;

/** One statement, so that pruning cannot take rows from under it. Piece -1 is the revision itself. */
const SELECT_SNAPSHOTS = `
  WITH wanted AS (
    SELECT k.slot, r.* FROM json_to_recordset($1::text::json) k(slot int, "twinId" uuid, revision int)
    JOIN revisions r USING ("twinId", revision) WHERE NOT r.pruned
  )
  SELECT slot, '' AS "table", -1 AS piece, json_build_object('name', name, 'description', description)::text AS json
  FROM wanted UNION ALL ${TABLE_NAMES.map(selectTable).join(" UNION ALL ")}`;

interface Piece {
  slot: number;
  table: TableName;
  piece: number;
  json: string;
}

function toSnapshot(pieces: Piece[]): Snapshot | undefined {
  const [head, ...rest] = pieces.sort((one, other) => one.piece - other.piece);
  if (!head) return undefined;
  const [tables, positions] = [perTable((): Row[] => []), perTable((): number[] => [])];
  for (const { table, json } of rest)
    for (const columns of JSON.parse(json) as Row[]) {
      tables[table].push(fromColumns(table, columns));
      positions[table].push(columns.position as number);
    }
  return { twin: assembleTwin(JSON.parse(head.json), tables) as Twin, positions };
}

export async function readSnapshots(tx: Transaction, keys: RevisionKey[]): Promise<(Snapshot | undefined)[]> {
  return bySlot(keys, await tx.$queryRawUnsafe<Piece[]>(SELECT_SNAPSHOTS, slotted(keys))).map(toSnapshot);
}
