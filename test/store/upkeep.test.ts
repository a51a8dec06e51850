import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { BACKED_UP_TABLES, backUp, restore } from "../../src/store/backup.js";
import { withClient } from "../../src/store/database.js";
import { openStore, type Store } from "../../src/store/index.js";
import { prune } from "../../src/store/prune.js";
import { createTestDatabase, createTestStore } from "../support/database.js";
import { storeRun } from "../support/stored-runs.js";
import { fullTwin, smallTwin } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let store: Store;
const folder = mkdtempSync(join(tmpdir(), "voltlane-upkeep-"));

beforeAll(async () => {
  database = await createTestStore();
  store = database.store;
});
afterAll(async () => {
  await database.close();
  rmSync(folder, { recursive: true });
});

const tablesIn = (url: string) =>
  withClient(url, async (client) =>
    (await client.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")).rows.map(
      (row) => row.tablename,
    ),
  );

describe("an API key", () => {
  test("works until it is revoked, and its secret is not stored", async () => {
    expect([await store.keys.any(), await store.keys.anyActive()]).toEqual([false, false]);
    const { key, secret } = await store.keys.create("dashboard", "PLAN");
    expect(await store.keys.verify(secret)).toEqual(key);
    expect(await Promise.all(["", secret.slice(0, -1), "\0"].map((wrong) => store.keys.verify(wrong)))).toEqual(
      Array(3).fill(undefined),
    );
    expect(JSON.stringify(await store.database.prisma.apiKey.findMany())).not.toContain(secret.slice(4));
    await expect(store.keys.create("dashboard", "READ")).rejects.toMatchObject({ code: "CONFLICT" });

    await store.keys.revoke("dashboard");
    expect(await store.keys.verify(secret)).toBeUndefined();
    expect([await store.keys.any(), await store.keys.anyActive()]).toEqual([true, false]);
    await expect(store.keys.revoke("nobody")).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  test("can be replaced by one of the same name", async () => {
    const { secret } = await store.keys.create("dashboard", "READ");
    expect((await store.keys.verify(secret))?.role).toBe("READ");
    await store.keys.revoke("dashboard");
    expect(await store.keys.verify(secret)).toBeUndefined();
  });
});

describe("pruning", () => {
  test("removes old runs and unused revisions, and keeps what is current, shown or under way", async () => {
    const { id: twinId } = await store.twins.create(smallTwin(1));
    for (const ratingMva of [2, 3, 4, 5])
      await store.twins.edit(twinId, { substations: { upsert: [{ id: "source", ratingMva }] } });
    await storeRun(store, { twinId, revision: 1 }, { capacity: 1 });
    const waiting = await storeRun(store, { twinId, revision: 2 });
    const shown = await storeRun(store, { twinId, revision: 4 }, { capacity: 4 });
    const study = await storeRun(store, { twinId, revision: 3, kind: "SWEEP" }, { rows: [] });
    await storeRun(store, { twinId, revision: 3, parentId: study.id, index: 0 }, { capacity: 3 });

    expect(await prune(store.database, { olderThanDays: 1 })).toEqual({ runs: 0, revisions: 0 });
    expect(await prune(store.database, { olderThanDays: 0, dryRun: true })).toEqual({ runs: 2, revisions: 2 });
    expect(await prune(store.database, { olderThanDays: 0 })).toEqual({ runs: 2, revisions: 2 });

    const { prisma } = store.database;
    expect((await prisma.run.findMany({ orderBy: { sequence: "asc" } })).map(({ id }) => id)).toEqual([
      waiting.id,
      shown.id,
    ]);
    expect(await prisma.substation.count({ where: { twinId } })).toBe(3);
    const fresh = await openStore(database.url);
    const twins = await Promise.all([1, 2, 3, 4, 5].map((revision) => fresh.twins.load(twinId, revision)));
    await fresh.close();
    expect(twins.map((twin) => twin?.grid.substations[0].ratingMva)).toEqual([undefined, 2, undefined, 4, 5]);
    expect(twins[1]?.grid.buses).toHaveLength(2);
  });
});

describe("a backup", () => {
  const file = join(folder, "backup.gz");
  const linesOf = (path: string) => gunzipSync(readFileSync(path)).toString().split("\n");

  test("covers every table", async () => {
    expect([...BACKED_UP_TABLES, "_prisma_migrations"].sort()).toEqual((await tablesIn(database.url)).sort());
  });

  test("restores to the same rows, and the copy goes on from there", async () => {
    const twin = { ...fullTwin(), name: "two\u2028lines\r\n[or more]" };
    const { id: twinId, sequence } = await store.twins.create(twin, [{ name: "base" }]);
    const study = await storeRun(store, { twinId, kind: "SWEEP" }, { rows: [] });
    await storeRun(store, { twinId, parentId: study.id, index: 0 }, { steps: [{ step: 0, buses: [0.1] }] });
    const contents = await backUp(database.url, file);

    const target = await createTestDatabase();
    expect(await restore(target.url, file)).toEqual(contents);
    await backUp(target.url, `${file}.again`);
    expect(linesOf(`${file}.again`).sort()).toEqual(linesOf(file).sort());
    const copy = await openStore(target.url);
    expect(await copy.twins.load(twinId, 1)).toEqual(twin);
    expect((await copy.twins.create(smallTwin())).sequence).toBe(sequence + 1);
    await expect(restore(target.url, file)).rejects.toMatchObject({ code: "CONFLICT" });
    await copy.close();
    await target.close();
  });

  test("that is damaged, foreign or from a later release restores nothing", async () => {
    const [bytes, lines] = [readFileSync(file), linesOf(file)];
    const rewritten = (edit: (line: string, at: number) => string[]) => gzipSync(lines.flatMap(edit).join("\n"));
    const damaged: [Uint8Array | string, RegExp][] = [
      [bytes.subarray(0, -20), /unexpected end/],
      ["{}", /not a whole backup/],
      [gzipSync(""), /something else/],
      [rewritten((line, at) => (at === lines.length - 3 ? [] : [line])), /rows are missing/],
      [rewritten((line, at) => (at === 2 ? [line, line] : [line])), /damaged/],
      [rewritten((line) => [line.replace('["buses"]', '["buses; DROP TABLE twins"]')]), /unknown table/],
      [rewritten((line) => [line.replace('"migrations":[', '"migrations":["9999_future",')]), /9999_future/],
    ];
    const target = await createTestDatabase();
    for (const [content, message] of damaged) {
      writeFileSync(`${file}.bad`, content);
      await expect(restore(target.url, `${file}.bad`)).rejects.toMatchObject({
        name: "InputError",
        message: expect.stringMatching(message),
      });
    }
    expect(await tablesIn(target.url)).toEqual([]);
    await target.close();
  });
});
