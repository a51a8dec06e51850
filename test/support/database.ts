// Real, empty databases for tests. They all live in one embedded cluster in the temporary folder, set up once a day,
// started by the first test that needs it and stopped by the last.
import { randomBytes } from "node:crypto";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { withClient } from "../../src/store/database.js";
import { openStore, startEmbeddedDatabase, type StoreOptions } from "../../src/store/index.js";

// The date keeps tests away from an old cluster that the system has half cleaned up.
const CLUSTER = join(tmpdir(), `voltlane-tests-${userInfo().uid}-${new Date().toISOString().slice(0, 10)}`);
const SETTINGS = { fsync: "off", full_page_writes: "off", max_connections: "300" };

/** A database with no tables. `close` drops it. */
export async function createTestDatabase() {
  const cluster = await startEmbeddedDatabase(CLUSTER, { settings: SETTINGS });
  const name = `test_${randomBytes(8).toString("hex")}`;
  await withClient(cluster.url, (client) => client.query(`CREATE DATABASE ${name}`));
  return {
    url: cluster.url.replace(/postgres$/, name),
    async close() {
      await withClient(cluster.url, (client) => client.query(`DROP DATABASE ${name} WITH (FORCE)`));
      await cluster.stop();
    },
  };
}

/** A store on a migrated database of its own. `close` closes the one and drops the other. */
export async function createTestStore(options?: StoreOptions) {
  const database = await createTestDatabase();
  const store = await openStore(database.url, options);
  return {
    store,
    url: database.url,
    async close() {
      await store.close();
      await database.close();
    },
  };
}
