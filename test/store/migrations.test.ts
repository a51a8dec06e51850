import { execFileSync } from "node:child_process";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { withClient } from "../../src/store/database.js";
import { migrate, readMigrations } from "../../src/store/migrate.js";
import { createTestDatabase } from "../support/database.js";

let migrated: Awaited<ReturnType<typeof createTestDatabase>>;
let declared: typeof migrated;

beforeAll(async () => {
  [migrated, declared] = [await createTestDatabase(), await createTestDatabase()];
});
afterAll(async () => {
  await migrated.close();
  await declared.close();
});

const query = (url: string, sql: string) => withClient(url, async (client) => (await client.query(sql)).rows);

const CATALOG = `
  SELECT line FROM (
    SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, is_nullable, column_default)
      FROM information_schema.columns WHERE table_schema = 'public'
    UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid))
      FROM pg_constraint WHERE connamespace = 'public'::regnamespace
    UNION ALL SELECT concat_ws(' ', enumtypid::regtype, array_agg(enumlabel ORDER BY enumsortorder)) FROM pg_enum GROUP BY enumtypid
  ) catalog(line) WHERE line NOT LIKE '%prisma_migrations%' ORDER BY line`;

test("processes that start together apply each migration once", async () => {
  await Promise.all([1, 2, 3].map(() => migrate(migrated.url)));
  expect(
    await query(migrated.url, "SELECT migration_name AS name, checksum FROM _prisma_migrations ORDER BY 1"),
  ).toEqual(readMigrations().map(({ name, checksum }) => ({ name, checksum })));
});

test("the migrations build exactly what schema.prisma declares", async () => {
  await query(declared.url, execFileSync(process.execPath, ["scripts/migration.mjs"], { encoding: "utf8" }));
  const catalog = await query(declared.url, CATALOG);
  expect(catalog.length).toBeGreaterThan(200);
  expect(await query(migrated.url, CATALOG)).toEqual(catalog);
});

test("a database of a later release is refused", async () => {
  await query(
    migrated.url,
    "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', '', '9999_future', now())",
  );
  await expect(migrate(migrated.url)).rejects.toThrow(/9999_future.*later/);
});
