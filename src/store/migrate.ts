// Applies prisma/migrations, and records them as Prisma's own tools do.
import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { Logger, runMigrations } from "graphile-worker";
import pg from "pg";
import { InputError, listSome } from "../twin/index.js";
import { connectionConfig, withClient } from "./database.js";

export interface Migration {
  name: string;
  sql: string;
  checksum: string;
}

const FOLDER = new URL("../../prisma/migrations/", import.meta.url);

export function readMigrations(): Migration[] {
  return readdirSync(FOLDER, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => {
      const sql = readFileSync(new URL(`${name}/migration.sql`, FOLDER), "utf8").replaceAll("\r\n", "\n");
      return { name, sql, checksum: createHash("sha256").update(sql).digest("hex") };
    });
}

/** Refuses data that a later release has written, which this one could misread or damage. */
export function assertKnownMigrations(names: string[], holder: string): void {
  const known = new Set(readMigrations().map(({ name }) => name));
  const unknown = names.filter((name) => !known.has(name));
  if (unknown.length > 0)
    throw new InputError([
      {
        code: "UNSUPPORTED",
        path: "",
        fault: `${holder} has migrations that this release does not know: ${listSome(unknown)}.`,
        cure: "Use the release of Voltlane that wrote it, or a later one.",
      },
    ]);
}

export async function appliedMigrations(client: pg.ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ migration_name: string }>(
    "SELECT migration_name FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY migration_name",
  );
  return rows.map((row) => row.migration_name);
}

/** Applies those that are missing. The caller holds a transaction, and with it the lock, until it commits. */
export async function applyMigrations(client: pg.ClientBase, migrations: Migration[]): Promise<void> {
  await client.query("SELECT pg_advisory_xact_lock(hashtext('voltlane migrations'))");
  await client.query(`CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY, checksum varchar(64) NOT NULL, finished_at timestamptz,
    migration_name varchar(255) NOT NULL, logs text, rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(), applied_steps_count integer NOT NULL DEFAULT 0)`);
  const applied = await appliedMigrations(client);
  assertKnownMigrations(applied, "The database");
  for (const { name, sql, checksum } of migrations.filter(({ name }) => !applied.includes(name))) {
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
  }
}

export async function assertUnicode(client: pg.ClientBase): Promise<void> {
  const { rows } = await client.query<{ server_encoding: string }>("SHOW server_encoding");
  if (rows[0].server_encoding !== "UTF8")
    throw new InputError([
      {
        code: "UNSUPPORTED",
        path: "DATABASE_URL",
        fault: `The database's encoding is ${rows[0].server_encoding}, which cannot hold every name.`,
        cure: "Create it with ENCODING 'UTF8'.",
      },
    ]);
}

async function migrateQueue(url: string): Promise<void> {
  const pgPool = new pg.Pool({ ...connectionConfig(url, "voltlane admin"), max: 1 });
  const reportedByTheQuery = (): void => undefined;
  pgPool.on("error", reportedByTheQuery).on("connect", (client) => client.on("error", reportedByTheQuery));
  try {
    await runMigrations({ pgPool, logger: new Logger(() => () => undefined) });
  } finally {
    await pgPool.end();
  }
}

/** Brings Voltlane's tables and the queue's up to date. Any number of processes may call it at once. */
export async function migrate(url: string): Promise<void> {
  await withClient(url, async (client) => {
    await assertUnicode(client);
    await client.query("BEGIN");
    await applyMigrations(client, readMigrations());
    await migrateQueue(url);
    await client.query("COMMIT");
  });
}
