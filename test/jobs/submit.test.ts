import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { cancelRun, queueFigures, submitRun } from "../../src/jobs/index.js";
import type { Store } from "../../src/store/index.js";
import { createTestStore } from "../support/database.js";
import { statesOf, submitOn } from "../support/runs.js";
import { collect } from "../support/stored-runs.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let store: Store;
let twinId: string;

beforeAll(async () => {
  database = await createTestStore();
  store = database.store;
  twinId = (await store.twins.create(smallTwin())).id;
});
afterAll(() => database.close());

const submit = (submission: object, options = {}) =>
  submitRun(store, { kind: "CAPACITY", twinId, scenario: ONE_HOUR_FLEET, ...submission }, options);
const UNKNOWN = "00000000-0000-4000-8000-000000000000";

test.each([
  ["an unknown twin", { twinId: UNKNOWN }, "NOT_FOUND"],
  ["an unknown revision", { revision: 2 }, "NOT_FOUND"],
  ["an unknown scenario", { scenario: undefined, scenarioId: UNKNOWN }, "NOT_FOUND"],
  ["two scenarios", { scenarioId: UNKNOWN }, "AMBIGUOUS"],
  ["a mistyped setting", { scenario: { gapp: 1 } }, "UNKNOWN_KEY"],
  [
    "too short a stay",
    { scenario: { fleet: [{ ...ONE_HOUR_FLEET.fleet[0], batteryKwh: 900 }] } },
    "CANNOT_CHARGE_IN_TIME",
  ],
  ["half a vehicle", { kind: "FLEET_CHECK", request: { vehicles: 0.5 } }, "INVALID_VALUE"],
  ["a step beyond the day", { kind: "HEADROOM", request: { steps: [24] } }, "INVALID_VALUE"],
  ["no samples", { kind: "UNCERTAINTY", request: { samples: 0 } }, "INVALID_VALUE"],
  ["a key that cannot be stored", { idempotencyKey: "a\0" }, "INVALID_VALUE"],
])("a run with %s is refused at once, and nothing is stored", async (_, submission, code) => {
  const error = await submit(submission).catch((error) => error);
  expect(error.code ?? error.problems[0].code).toBe(code);
  expect(await store.runs.count()).toBe(0);
});

test("a repeated key gives the same run, at once or after an edit, and no other request may use it", async () => {
  const runs = await Promise.all([1, 2, 3].map(() => submit({ idempotencyKey: "once" })));
  await store.twins.edit(twinId, { name: "edited" });
  runs.push(await submit({ idempotencyKey: "once" }));
  expect(new Set(runs.map(({ id }) => id)).size).toBe(1);
  for (const other of [{ scenario: {} }, { kind: "HEADROOM" }, { revision: 2 }])
    await expect(submit({ idempotencyKey: "once", ...other })).rejects.toMatchObject({ code: "CONFLICT" });
  await cancelRun(store, runs[0].id);
});

test("a full queue refuses runs until one is cancelled, and a study counts as one", async () => {
  const study = await submit({ kind: "UNCERTAINTY", request: { samples: 5 } }, { maxQueuedRuns: 3 });
  const rivals = await Promise.allSettled([1, 2, 3, 4].map(() => submit({}, { maxQueuedRuns: 3 })));
  const verdicts = rivals.map((rival) => (rival.status === "rejected" ? rival.reason.code : "accepted"));
  expect(verdicts.sort()).toEqual(["QUEUE_FULL", "QUEUE_FULL", "accepted", "accepted"]);
  expect(await queueFigures(store)).toMatchObject({ queued: 7, running: 0 });

  await cancelRun(store, study.id);
  expect(await store.runs.count({ parentId: study.id, state: "CANCELLED" })).toBe(5);
  expect((await store.database.pool.query("SELECT FROM graphile_worker.jobs")).rowCount).toBe(2);
  expect((await submit({}, { maxQueuedRuns: 3 })).state).toBe("QUEUED");
});

test("cancelling ends a queued run and its streams once", async () => {
  const run = await submitOn(store, smallTwin());
  const streams = Promise.all([collect(store.events.progress(run.id)), collect(store.events.steps(run.id, ["sops"]))]);
  const [first, second] = await Promise.all([cancelRun(store, run.id), cancelRun(store, run.id)]);
  expect(first).toMatchObject({ state: "CANCELLED", eventCount: 2 });
  expect(second).toEqual(first);
  const [progress, steps] = await streams;
  expect([statesOf(progress), steps]).toEqual([["QUEUED", "CANCELLED"], []]);
  await expect(cancelRun(store, UNKNOWN)).rejects.toMatchObject({ code: "NOT_FOUND" });
});
