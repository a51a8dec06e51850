import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { openStore, type Store, TABLE_NAMES } from "../../src/store/index.js";
import { TABLES, tablesOf } from "../../src/store/tables.js";
import { parseTwin } from "../../src/twin/index.js";
import { createTestStore } from "../support/database.js";
import { fullTwin, smallTwin, twinWithAnyLoads } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let store: Store;
/** Shares no cache with `store`, so all that it gives has come from the tables. */
let reader: Store;
const statements: string[] = [];

beforeAll(async () => {
  database = await createTestStore();
  store = database.store;
  reader = await openStore(database.url, { onStatement: (sql) => statements.push(sql) });
});
afterAll(async () => {
  await reader.close();
  await database.close();
});

const rowCount = async (table: string, twinId: string) =>
  (await store.database.pool.query(`SELECT count(*)::int FROM ${table} WHERE "twinId" = $1`, [twinId])).rows[0].count;
const problemsOf = (work: Promise<unknown>) =>
  work.then(
    () => [],
    (error) => error.problems.map(({ code, path }: any) => `${code} ${path}`),
  );

describe("a stored twin", () => {
  test("the sample uses every key of every table", () => {
    const tables = tablesOf(fullTwin());
    for (const name of TABLE_NAMES) expect(Object.keys(tables[name][0])).toEqual(TABLES[name].keys);
  });

  test("reads back identical, in its order, down to the sign of zero", async () => {
    const { id, counts } = await store.twins.create(fullTwin());
    const twin = await reader.twins.load(id, 1);
    expect(twin).toEqual(fullTwin());
    expect(JSON.stringify(twin)).toBe(JSON.stringify(fullTwin()));
    expect(counts).toMatchObject({ buses: 2, trips: 3, profiles: 3, sops: 1 });
  });

  test("keeps its order across the pieces in which a long table is written and read", async () => {
    const loads = Array.from({ length: 10_001 }, (_, at) => ({ id: `${10_001 - at}`, bus: "b", activeMw: at / 7 }));
    const twin = parseTwin({ ...smallTwin(), grid: { ...smallTwin().grid, loads } });
    const { id } = await store.twins.createParsed(twin);
    expect(JSON.stringify(await reader.twins.load(id, 1))).toBe(JSON.stringify(twin));
  });

  test("is in real tables that Prisma can query", async () => {
    const { id } = await store.twins.create(fullTwin());
    const branch = await reader.database.prisma.branch.findFirst({ where: { twinId: id, closed: false } });
    expect(branch).toMatchObject({
      id: "z",
      from: "a",
      tapRatio: 0.975,
      geometry: [7.1, 48.2, 7.15, 48.25, 7.2, 48.3],
    });
  });

  test("keeps every revision of any history as it was", async () => {
    await fc.assert(
      fc.asyncProperty(fc.array(twinWithAnyLoads, { minLength: 2, maxLength: 5 }), async ([first, ...rest]) => {
        const { id } = await store.twins.create(first);
        const history = new Map([[1, first]]);
        for (const twin of rest) history.set((await store.twins.revise(id, () => twin)).revision, twin);
        for (const [revision, twin] of history) expect(await reader.twins.load(id, revision)).toEqual(twin);
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  test("is not stored at all when its scenario is refused", async () => {
    const before = await store.twins.count();
    const attempt = store.twins.create(smallTwin(), [{ name: "bad", scenario: { stepMinutes: 7 } }]);
    expect(await problemsOf(attempt)).toEqual(["INVALID_VALUE scenario.stepMinutes"]);
    expect(await store.twins.count()).toBe(before);
  });

  test("is gone from every table once deleted", async () => {
    const { id } = await store.twins.create(fullTwin(), [{ name: "base" }]);
    await store.twins.delete(id);
    for (const table of ["revisions", "scenarios", ...TABLE_NAMES.map((name) => TABLES[name].sqlName)])
      expect(await rowCount(table, id)).toBe(0);
    expect(await store.twins.load(id, 1)).toBeUndefined();
    await expect(store.twins.delete(id)).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  test("is not found by a malformed id or revision, and that spoils no other read", async () => {
    const { id } = await store.twins.create(smallTwin());
    const found = await Promise.all([
      ...["\0", "'; --", "constructor", id].map((key) => reader.twins.get(key)),
      ...[0.5, 2 ** 40, NaN, 2, 1].map((revision) => reader.twins.load(id, revision)),
    ]);
    expect(found.map((twin) => twin?.name)).toEqual([...Array(3), "small", ...Array(4), "small"]);
  });

  test("is listed newest first, page by page", async () => {
    for (const name of ["one", "two", "three"]) await store.twins.create(smallTwin(2, name));
    const page = await store.twins.list({ limit: 2 });
    const [next] = await store.twins.list({ limit: 1, after: page[1].sequence });
    expect([...page, next].map(({ name }) => name)).toEqual(["three", "two", "one"]);
  });

  test("costs as few statements when read beside many as when read alone", async () => {
    const twins = await store.twins.list({ limit: 20 });
    statements.length = 0;
    await Promise.all(
      twins.flatMap(({ id }) => [
        reader.twins.get(id),
        reader.twins.load(id, 1),
        reader.scenarios.ofTwin(id),
        reader.runs.list({ twinId: id, limit: 5 }),
        reader.runs.latest(id, "CAPACITY"),
      ]),
    );
    expect(statements).toHaveLength(5);
  });
});

describe("an edit", () => {
  test("merges, appends and removes, and writes only the rows that it changes", async () => {
    const { id } = await store.twins.create(fullTwin());
    const { revision } = await store.twins.edit(id, {
      name: "edited",
      description: null,
      branches: { upsert: [{ id: "z", closed: true, ratingMva: null, tapRatio: null }] },
      loads: { remove: ["l"], upsert: [{ id: "new", bus: "a", activeMw: 2 }] },
      profiles: { remove: ["constructor"], upsert: [{ name: "night", values: [3] }] },
      trips: { upsert: [{ origin: "n2", destination: "n1", vehiclesPerHour: 9 }] },
    });
    const expected = fullTwin();
    expected.name = "edited";
    delete expected.description;
    expected.grid.branches[0] = { ...expected.grid.branches[0], closed: true, ratingMva: undefined, tapRatio: 1 };
    expected.grid.loads = [expected.grid.loads[1], { id: "new", bus: "a", activeMw: 2, reactiveMvar: 0 }];
    expected.profiles = { "2": expected.profiles["2"], night: [3] };
    expected.roads.trips.splice(1, 2, { origin: "n2", destination: "n1", vehiclesPerHour: 9 });

    expect(await reader.twins.load(id, revision)).toEqual(expected);
    expect(await reader.twins.load(id, 1)).toEqual(fullTwin());
    expect(await store.twins.load(id, 1)).toEqual(fullTwin());
    expect([await rowCount("buses", id), await rowCount("branches", id)]).toEqual([2, 3]);
    expect((await store.twins.revision(id, 2))?.changedTables).toEqual(["profiles", "branches", "loads", "trips"]);
  });

  test("replaces an element that it both removes and upserts", async () => {
    const { id } = await store.twins.create(fullTwin());
    await store.twins.edit(id, { stations: { remove: ["x"], upsert: [{ id: "x", bus: "a", chargerKw: 7 }] } });
    expect((await reader.twins.load(id, 2))?.stations[0]).toEqual({ id: "x", bus: "a", chargerKw: 7 });
  });

  test("that is wrong is refused with its problems and stores nothing", async () => {
    const { id } = await store.twins.create(smallTwin());
    expect(
      await problemsOf(store.twins.edit(id, { name: "x", loads: { remove: ["homes"] }, buses: { remove: ["a"] } })),
    ).toEqual(["UNKNOWN_REFERENCE grid.substations[0].bus", "UNKNOWN_REFERENCE grid.branches[0].from"]);
    expect(
      await problemsOf(store.twins.edit(id, { loads: { remove: ["x"], upsert: [{}, { id: "y" }, { id: "y" }] } })),
    ).toEqual([
      "UNKNOWN_REFERENCE loads.remove[0]",
      "MISSING_VALUE loads.upsert[0].id",
      "DUPLICATE_ID loads.upsert[2]",
    ]);
    expect(await reader.twins.get(id)).toMatchObject({ revision: 1, name: "small" });
    expect(await reader.twins.load(id, 1)).toEqual(parseTwin(smallTwin()));
  });

  test("that changes nothing makes no revision", async () => {
    const { id } = await store.twins.create(smallTwin());
    expect((await store.twins.edit(id, { loads: { upsert: [{ id: "homes", activeMw: 0.5 }] } })).revision).toBe(1);
  });

  test("with an expected revision wins only once among rivals", async () => {
    const { id } = await store.twins.create(smallTwin());
    const outcomes = await Promise.allSettled(
      [store, reader, store].map((rival, at) => rival.twins.edit(id, { name: `rival ${at}` }, 1)),
    );
    const verdicts = outcomes.map((outcome) => (outcome.status === "rejected" ? outcome.reason.code : "won"));
    expect(verdicts.sort()).toEqual(["STALE_REVISION", "STALE_REVISION", "won"]);
    await expect(store.twins.delete(id, 1)).rejects.toMatchObject({ code: "STALE_REVISION" });
  });

  test("is never lost among more simultaneous edits than there are connections", async () => {
    const { id } = await store.twins.create(smallTwin());
    const add = (at: number) => ({ loads: { upsert: [{ id: `load ${at}`, bus: "b", activeMw: at }] } });
    await Promise.all(Array.from({ length: 24 }, (_, at) => (at % 2 ? store : reader).twins.edit(id, add(at))));
    expect((await reader.twins.load(id, 25))?.grid.loads).toHaveLength(25);
  });
});

describe("a saved scenario", () => {
  test("is replaced by name, and keeps what a later save leaves out", async () => {
    const { id: twinId } = await store.twins.create(smallTwin());
    const first = await store.scenarios.save({ twinId, name: "base", scenario: { gap: 0.1 }, standing: true });
    const second = await store.scenarios.save({ twinId, name: "base", scenario: { gap: 0.2 } });
    expect(second).toMatchObject({ id: first.id, version: 2, standing: true, scenario: { gap: 0.2 } });
    await store.scenarios.save({ twinId, id: first.id, name: "renamed", standing: false });
    expect(await reader.scenarios.ofTwin(twinId)).toMatchObject([
      { name: "renamed", version: 2, standing: false, scenario: { gap: 0.2 } },
    ]);
    await store.scenarios.delete(first.id);
    expect(await reader.scenarios.get(first.id)).toBeUndefined();
  });

  test("cannot take another's name, move to another twin or name what the twin lacks", async () => {
    const { id: twinId } = await store.twins.create(smallTwin(), [{ name: "one" }, { name: "two" }]);
    const [{ id }] = await store.scenarios.ofTwin(twinId);
    const other = await store.twins.create(smallTwin());
    await expect(store.scenarios.save({ twinId, id, name: "two" })).rejects.toMatchObject({ code: "CONFLICT" });
    await expect(store.scenarios.save({ twinId: other.id, id, name: "x" })).rejects.toMatchObject({
      code: "NOT_FOUND",
    });
    const fleet = [{ name: "g", mode: "FIXED", share: 1, departures: [1], dwellHours: 8, origins: { nowhere: 1 } }];
    expect(await problemsOf(store.scenarios.save({ twinId, name: "x", scenario: { fleet } }))).toEqual([
      "UNKNOWN_REFERENCE scenario.fleet[0].origins.nowhere",
    ]);
    expect(await problemsOf(store.scenarios.save({ twinId, name: "a\0" }))).toEqual(["INVALID_VALUE name"]);
  });
});
