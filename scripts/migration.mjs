// Prints the SQL that leads to prisma/schema.prisma from an earlier schema file, or from an empty database:
//   git show HEAD:prisma/schema.prisma > old.prisma
//   node scripts/migration.mjs old.prisma > prisma/migrations/0002_name/migration.sql
// It uses the WebAssembly build of Prisma's schema engine, so nothing has to be downloaded.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import * as bindings from "@prisma/schema-engine-wasm/schema_engine_bg";

const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm"));
const { instance } = await WebAssembly.instantiate(readFileSync(join(folder, "schema_engine_bg.wasm")), {
  "./schema_engine_bg.js": bindings,
});
bindings.__wbg_set_wasm(instance.exports);

const schema = (/** @type {string | URL} */ file) => ({
  tag: "schemaDatamodel",
  files: [{ path: "schema.prisma", content: readFileSync(file, "utf8") }],
});
const to = schema(new URL("../prisma/schema.prisma", import.meta.url));
const from = process.argv[2] ? schema(process.argv[2]) : { tag: "empty" };

// The engine insists on a connection, though comparing two schemas needs nothing from it.
const identity = { provider: "postgres", adapterName: "none" };
const connect = async () => ({
  ...identity,
  queryRaw: async () => ({ columnNames: [], columnTypes: [], rows: [] }),
  executeRaw: async () => 0,
  executeScript: async () => {},
  dispose: async () => {},
});
const adapter = bindMigrationAwareSqlAdapterFactory({ ...identity, connect, connectToShadowDb: connect });

const engine = await bindings.SchemaEngine.new(
  { datamodels: [["schema.prisma", to.files[0].content]] },
  () => {},
  adapter,
);
const filters = { externalTables: [], externalEnums: [] };
const { stdout } = await engine.diff({ from, to, script: true, exitCode: false, filters });
process.stdout.write(stdout);
