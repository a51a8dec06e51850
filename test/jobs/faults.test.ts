import { randomUUID } from "node:crypto";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { pino } from "pino";
import { cancelRun, startWorker, type Worker, type WorkerOptions } from "../../src/jobs/index.js";
import { claim, end } from "../../src/jobs/lifecycle.js";
import { newWorkerName, recover } from "../../src/jobs/recovery.js";
import { beat, heldBy, recordProgress } from "../../src/jobs/transitions.js";
import { withClient } from "../../src/store/database.js";
import type { Store } from "../../src/store/index.js";
import { createTestStore } from "../support/database.js";
import { ended, firstEvent, gate, held, removeGates, statesOf, submitOn, UNRULY_THREAD } from "../support/runs.js";
import { collect } from "../support/stored-runs.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let store: Store;
const workers: Worker[] = [];
const logs: any[] = [];

beforeAll(async () => {
  database = await createTestStore({ logger: pino({}, { write: (line) => logs.push(JSON.parse(line)) }) });
  store = database.store;
});
afterEach(async () => {
  await Promise.all(workers.splice(0).map((worker) => worker.stop(0)));
  await store.database.prisma.twin.deleteMany();
  removeGates();
});
afterAll(() => database.close());

async function hire(options: WorkerOptions = {}) {
  const worker = await startWorker(store, { threads: 1, script: UNRULY_THREAD, ...options });
  workers.push(worker);
  return worker;
}

const history = async (run: { id: string }) => statesOf(await collect(store.events.progress(run.id)));
const outcomeOf = async (name: string, submission = {}) =>
  ended(store, await submitOn(store, smallTwin(2, name), submission));
const sql = (text: string, ...values: unknown[]) => store.database.pool.query(text, values);

describe("a calculation that goes wrong", () => {
  test("is repeated after a crash, given up after three, and never leaks its details", async () => {
    await hire({ takeoverSeconds: 4 });
    expect(await outcomeOf("crashes once")).toMatchObject({ state: "SUCCEEDED", attempts: 2 });
    expect(await outcomeOf("crashes")).toMatchObject({ state: "FAILED", attempts: 3, failure: { code: "CRASHED" } });
    const thrown = await outcomeOf("throws");
    expect(thrown).toMatchObject({ state: "FAILED", attempts: 1, failure: { code: "INTERNAL" } });
    expect(JSON.stringify(thrown)).not.toContain("secret");
    expect(logs.find((line) => line.runId === thrown.id && line.stack).stack).toContain("secret detail");
  });

  test("is stopped at the memory limit, on the heap or off it", async () => {
    await hire({ memoryLimitMb: 128 });
    for (const name of ["hoards arrays", "hoards objects"])
      expect((await outcomeOf(name)).failure).toMatchObject({ code: "MEMORY_LIMIT" });
  });

  test("is stopped at the time limit", async () => {
    await hire({ timeLimitSeconds: 0.2 });
    const { failure } = await ended(store, await submitOn(store, gate().twin));
    expect(failure).toMatchObject({
      code: "TIME_LIMIT",
      message: expect.stringContaining("VOLTLANE_TIME_LIMIT_SECONDS"),
    });
  });

  test("cannot flood the events, and fails its study without costing a sweep its other values", async () => {
    await hire();
    expect((await outcomeOf("chatters")).eventCount).toBeLessThan(300);
    const request = { setting: "gap", values: [0, 0.1, 0.2] };
    const sweep = await outcomeOf("throws in part 1", { kind: "SWEEP", request });
    expect(sweep.failure).toMatchObject({ code: "PART_FAILED", message: expect.stringContaining("gap = 0.1") });
    const study = await outcomeOf("throws in part 1", { kind: "UNCERTAINTY", request: { samples: 4 } });
    const states = async (parentId: string) =>
      (await store.runs.list({ parentId, limit: 9 })).map(({ state }) => state);
    expect(await states(sweep.id)).toEqual(["SUCCEEDED", "FAILED", "SUCCEEDED"]);
    expect(await states(study.id)).toEqual(["SUCCEEDED", "FAILED", "CANCELLED", "CANCELLED"]);
    expect([study.state, await store.results.summary(study.id)]).toEqual(["FAILED", undefined]);
  });
});

describe("a busy worker", () => {
  test("solves an interactive run while a study fills its threads, and cancelling or deleting frees them", async () => {
    await hire();
    const startStudy = async (twin: object) => {
      const study = await submitOn(store, twin, { kind: "UNCERTAINTY", request: { samples: 30 } });
      await held(store, (await store.runs.list({ parentId: study.id, limit: 1 }))[0]);
      return study;
    };
    const study = await startStudy(gate().twin);
    expect((await outcomeOf("small")).state).toBe("SUCCEEDED");
    expect((await cancelRun(store, study.id)).state).toBe("CANCELLED");

    const doomed = await startStudy(gate().twin);
    const events = collect(store.events.progress(doomed.id));
    await store.twins.delete(doomed.twinId);
    await events;
    expect((await outcomeOf("small", { kind: "UNCERTAINTY", request: { samples: 1 } })).state).toBe("SUCCEEDED");
  });

  test("merges the edits that arrive during a standing scenario's solve into one more", async () => {
    const { twin, open } = gate();
    const { id: twinId } = await store.twins.create(twin, [{ name: "live", scenario: ONE_HOUR_FLEET, standing: true }]);
    await hire();
    while ((await store.runs.count({ twinId })) === 0) await new Promise((resolve) => setTimeout(resolve, 50));
    for (const activeMw of [0.6, 0.7, 0.8, 0.995])
      await store.twins.edit(twinId, { loads: { upsert: [{ id: "homes", activeMw }] } });
    const capacities = await store.events.capacities(twinId);
    open();
    const [first, second] = [(await capacities.next()).value.run, (await capacities.next()).value.run];
    expect([first.revision, second.revision]).toEqual([1, 5]);
    expect(await store.results.summary(second.id)).toMatchObject({ capacity: 100 });
    expect(await store.runs.count({ twinId, kind: "CAPACITY" })).toBe(2);
  });

  test("hands back what it cannot finish when stopped, and finishes what it can", async () => {
    const { twin, open } = gate();
    const [first, run] = [await hire(), await submitOn(store, twin)];
    const { number } = await held(store, run);
    await first.stop(0);
    expect((await store.runs.get(run.id))?.state).toBe("QUEUED");

    const second = await hire();
    await held(store, run, number + 1);
    const stopped = second.stop(100);
    open();
    await stopped;
    expect((await store.runs.get(run.id))?.state).toBe("SUCCEEDED");
    expect(await history(run)).toEqual(["QUEUED", "RUNNING", "QUEUED", "RUNNING", "SUCCEEDED"]);
  });

  test("keeps its run and its subscribers when every connection is cut", async () => {
    await hire();
    const { twin, open } = gate();
    const run = await submitOn(store, twin);
    const events = collect(store.events.progress(run.id));
    await held(store, run);
    await withClient(database.url, async (client) => {
      open();
      await client.query(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid()`);
    });
    expect(statesOf(await events)).toEqual(["QUEUED", "RUNNING", "SUCCEEDED"]);
    expect((await events).map(({ number }) => number)).toEqual((await events).map((_, at) => at + 1));
  });
});

describe("a silent worker", () => {
  async function abandon(run: { id: string }, workerName = newWorkerName()) {
    const token = randomUUID();
    await sql(`UPDATE graphile_worker._private_jobs SET locked_by = 'dead', locked_at = now() WHERE key = $1`, run.id);
    await store.database.transaction((tx) => claim(tx, run.id, { token, workerName }));
    return heldBy(run.id, token);
  }

  test("loses its run, and can write nothing when it wakes", async () => {
    const { twin, open } = gate();
    const run = await submitOn(store, twin);
    const guard = await abandon(run);
    await hire({ takeoverSeconds: 3 });
    await held(store, run);

    const { prisma } = store.database;
    await recordProgress(prisma, guard, [{ phase: "REPLAYING", iteration: 0, message: "stale" }]);
    const parts = [{ name: "summary", body: '{"capacity":1}' }];
    expect(await beat(prisma, guard)).toBe(false);
    expect(await store.database.transaction((tx) => end(tx, run, guard, { state: "SUCCEEDED", parts }))).toBe(false);
    open();
    expect(await history(run)).toEqual(["QUEUED", "RUNNING", "QUEUED", "RUNNING", "SUCCEEDED"]);
    await expect(firstEvent(store, run, ({ progress }) => progress?.message === "stale")).rejects.toThrow();
    expect((await store.results.summary<"CAPACITY">(run.id))?.capacity).toBeGreaterThan(100);
  });

  test("loses its run even if it froze while holding the run's lock", async () => {
    const run = await submitOn(store, smallTwin());
    await abandon(run);
    await withClient(database.url, async (frozen) => {
      await frozen.query(`SET application_name = '${newWorkerName()}'`);
      await frozen.query("BEGIN");
      await frozen.query("SELECT FROM runs WHERE id = $1 FOR UPDATE", [run.id]);
      await hire({ takeoverSeconds: 3 });
      expect(await ended(store, run)).toMatchObject({ state: "SUCCEEDED" });
    });
  });

  test("is given longer while it is still connected", async () => {
    const workerName = newWorkerName();
    const [frozen, dead] = [await submitOn(store, smallTwin()), await submitOn(store, smallTwin())];
    await withClient(database.url, async (client) => {
      await client.query(`SET application_name = '${workerName}'`);
      await Promise.all([abandon(frozen, workerName), abandon(dead)]);
      await sql(`UPDATE runs SET "heartbeatAt" = '2000-01-01'`);
      const { rows } = await sql("SELECT extract(epoch FROM now() - pg_postmaster_start_time())::float8 AS silent");
      await recover(store.database, 2.5 * rows[0].silent, store.logger);
    });
    expect([(await store.runs.get(frozen.id))?.state, (await store.runs.get(dead.id))?.state]).toEqual([
      "RUNNING",
      "QUEUED",
    ]);
  });

  test("fails a run that has outlived three workers", async () => {
    const run = await submitOn(store, smallTwin());
    for (let crash = 0; crash < 3; crash++) {
      await abandon(run);
      await recover(store.database, -1, store.logger);
    }
    expect(await store.runs.get(run.id)).toMatchObject({ state: "FAILED", attempts: 3, failure: { code: "CRASHED" } });
  });

  test("loses no run with a ticket that it took and never used, nor with one that is gone", async () => {
    const [taken, gone] = [await submitOn(store, smallTwin()), await submitOn(store, smallTwin())];
    await sql(`UPDATE graphile_worker._private_jobs SET locked_by = 'dead', locked_at = now() - interval '1 minute'`);
    await sql(`DELETE FROM graphile_worker._private_jobs WHERE key = $1`, gone.id);
    await hire();
    for (const run of [taken, gone]) expect(await ended(store, run)).toMatchObject({ state: "SUCCEEDED", attempts: 1 });
  });
});
