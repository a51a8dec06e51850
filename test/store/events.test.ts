import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { markEnded, recordProgress, unfinished } from "../../src/jobs/transitions.js";
import { openStore, type Store } from "../../src/store/index.js";
import { createTestStore } from "../support/database.js";
import { collect, storeRun } from "../support/stored-runs.js";
import { smallTwin } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let writer: Store;
let reader: Store;
let twinId: string;
const statements: string[] = [];

beforeAll(async () => {
  database = await createTestStore();
  writer = database.store;
  reader = await openStore(database.url, { onStatement: (sql) => statements.push(sql) });
  twinId = (await writer.twins.create(smallTwin())).id;
});
afterAll(async () => {
  await reader.close();
  await database.close();
});

const report = (runId: string, count: number) =>
  recordProgress(
    writer.database.prisma,
    unfinished(runId),
    Array.from({ length: count }, (_, iteration) => ({ phase: "MAXIMIZING" as const, iteration })),
  );
const finish = (runId: string) => markEnded(writer.database.prisma, unfinished(runId), { state: "CANCELLED" });
const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);

test("500 subscribers get every event of rival writers once and in order, for a few statements", async () => {
  const { id } = await storeRun(writer, { twinId });
  statements.length = 0;
  const subscribers = Promise.all(upTo(500).map(() => collect(reader.events.progress(id))));
  await Promise.all(upTo(20).map(() => report(id, 3)));
  await finish(id);
  for (const events of await subscribers) expect(events.map(({ number }) => number).join()).toBe(upTo(62).join());
  expect(statements.length).toBeLessThan(50);
});

test("a subscriber that does not ask costs no read and no watcher, and misses nothing", async () => {
  const { id } = await storeRun(writer, { twinId });
  const slow = reader.events.progress(id);
  await slow.next();
  statements.length = 0;
  await report(id, 300);
  await finish(id);
  expect([statements.length, reader.notifications.watcherCount]).toEqual([0, 0]);
  expect((await collect(slow)).map(({ number }) => number)).toEqual(upTo(302).slice(1));
});

test("a subscriber that leaves while it waits is let go at once", async () => {
  const { id } = await storeRun(writer, { twinId });
  const events = reader.events.progress(id, 1);
  const waiting = events.next();
  await reader.runs.get(id);
  expect(reader.notifications.watcherCount).toBe(1);
  await events.return?.();
  expect(await waiting).toEqual({ done: true, value: undefined });
  expect(reader.notifications.watcherCount).toBe(0);
});

test("calls to next that overlap get successive events", async () => {
  const { id } = await storeRun(writer, { twinId });
  await report(id, 2);
  const events = reader.events.progress(id);
  const results = await Promise.all([events.next(), events.next(), events.next()]);
  expect(results.map(({ value }) => value.number)).toEqual([1, 2, 3]);
});

test("the streams of what does not exist are empty", async () => {
  for (const id of ["nonsense", "00000000-0000-4000-8000-000000000000"]) {
    const { events } = reader;
    const streams = [
      events.progress(id),
      events.steps(id, []),
      await events.twinChanges(id),
      await events.capacities(id),
    ];
    for (const stream of streams) expect(await collect<unknown>(stream)).toEqual([]);
  }
});

test("a twin's changes start now or after a revision, and end with its deletion", async () => {
  const { id } = await writer.twins.create(smallTwin());
  const [fromNow, fromStart] = [await reader.events.twinChanges(id), await reader.events.twinChanges(id, 0)];
  await writer.twins.edit(id, { loads: { remove: ["homes"] } });
  expect((await fromNow.next()).value).toMatchObject({ number: 2, change: "EDITED", tables: ["loads"] });
  expect((await fromStart.next()).value).toMatchObject({ number: 1, change: "CREATED" });
  const rest = collect(fromNow);
  await writer.twins.delete(id);
  expect(await rest).toMatchObject([{ number: 3, change: "DELETED", revision: 2 }]);
});

test("one list of one step is read without the rest of the result", async () => {
  const steps = [0, 1].map((step) => ({ step, lossMw: step / 3, buses: [{ id: `bus ${step}` }], links: [] }));
  const result = { capacity: 7, stepMinutes: 720, cohorts: [{ vehicles: 7 }], steps };
  const { id } = await storeRun(writer, { twinId }, result);
  expect(await writer.results.whole(id)).toEqual(result);

  await writer.database.prisma.resultPart.deleteMany({ where: { runId: id, name: { notIn: ["steps", "buses/1"] } } });
  expect(await reader.results.steps(id, ["buses"], [1])).toEqual([
    { step: 1, lossMw: 1 / 3, buses: [{ id: "bus 1" }] },
  ]);
  await expect(reader.results.steps(id, ["buses"], [0])).rejects.toMatchObject({ code: "NOT_FOUND" });
});

test("closing the store completes the streams that wait", async () => {
  const { id } = await storeRun(writer, { twinId });
  const events = reader.events.progress(id);
  await events.next();
  const waiting = events.next();
  await reader.close();
  expect((await waiting).done).toBe(true);
});
