import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { checkFleet, solveHostingCapacity } from "../../src/capacity/index.js";
import { startWorker, submitRun, type Worker } from "../../src/jobs/index.js";
import type { Store } from "../../src/store/index.js";
import { computeHeadroom, rankUpgrades, runSweep, runUncertaintyStudy } from "../../src/studies/index.js";
import { parseScenario, parseTwin } from "../../src/twin/index.js";
import { createTestStore } from "../support/database.js";
import { ended, statesOf, submitOn } from "../support/runs.js";
import { collect } from "../support/stored-runs.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

let database: Awaited<ReturnType<typeof createTestStore>>;
let store: Store;
let worker: Worker;

beforeAll(async () => {
  database = await createTestStore();
  store = database.store;
  worker = await startWorker(store, { threads: 2 });
});
afterAll(async () => {
  await worker.stop();
  await database.close();
});

const [twin, scenario] = [parseTwin(smallTwin(2.005)), parseScenario(ONE_HOUR_FLEET)];
const asJson = (value: unknown) => JSON.parse(JSON.stringify(value));

describe("a capacity run", () => {
  test("streams its progress and steps, alike to early and late subscribers", async () => {
    const run = await submitOn(store, twin);
    const listen = () =>
      Promise.all([collect(store.events.progress(run.id)), collect(store.events.steps(run.id, ["stations"]))]);
    const [progress, steps] = await listen();

    expect(statesOf(progress)).toEqual(["QUEUED", "RUNNING", "SUCCEEDED"]);
    expect(progress.map(({ number }) => number)).toEqual(progress.map((_, at) => at + 1));
    expect(progress.some((event) => event.progress)).toBe(true);
    expect(steps.map(({ number, step }) => [number, step.step])).toEqual(steps.map((_, at) => [at + 1, at]));
    expect(steps).toHaveLength(24);
    expect(steps[0].step.stations[0].powerKw).toBeCloseTo(1500, 3);
    expect(steps[0].step).not.toHaveProperty("buses");
    expect(await listen()).toEqual([progress, steps]);
    expect(await collect(store.events.progress(run.id, 2))).toEqual(progress.slice(2));
    expect(await collect(store.events.steps(run.id, ["stations"], 22))).toEqual(steps.slice(22));
    expect(await collect(store.events.progress(run.id, 9999))).toEqual([]);
  });

  test("keeps the revision and the scenario that it was started with", async () => {
    const { id: twinId } = await store.twins.create(twin, [{ name: "base", scenario }]);
    const [{ id: scenarioId }] = await store.scenarios.ofTwin(twinId);
    const first = await submitRun(store, { kind: "CAPACITY", twinId, scenarioId });
    await store.twins.edit(twinId, { substations: { upsert: [{ id: "source", ratingMva: 3.005 }] } });
    const second = await submitRun(store, { kind: "CAPACITY", twinId, scenarioId });
    const again = await submitRun(store, { kind: "CAPACITY", twinId, scenarioId, revision: 1 });
    await store.scenarios.delete(scenarioId);

    for (const [run, capacity] of [
      [first, 150],
      [second, 250],
      [again, 150],
    ] as const) {
      expect((await ended(store, run)).scenario).toEqual(scenario);
      expect(await store.results.summary(run.id)).toMatchObject({ capacity });
    }
    expect((await store.runs.latest(twinId, "CAPACITY"))?.id).toBe(second.id);
    const page = await store.runs.list({ twinId, limit: 2 });
    const rest = await store.runs.list({ twinId, limit: 2, after: page[1].sequence });
    expect([...page, ...rest].map(({ id }) => id)).toEqual([again.id, second.id, first.id]);
    expect([await store.runs.count({ twinId }), await store.runs.count({ twinId, state: "FAILED" })]).toEqual([3, 0]);
  });
});

describe("each kind of run stores what the library returns", () => {
  const sweep = { setting: "fleet.batteryKwh", values: [10, 20, 5] };
  const samples = { samples: 6, seed: 3, loadSpread: 0.4 };
  const upgrades = { candidates: [{ kind: "SUBSTATION" as const, element: "source", ratingMva: 4 }] };
  test.each<[string, object, () => Promise<unknown>]>([
    ["CAPACITY", {}, () => solveHostingCapacity(twin, scenario)],
    ["FLEET_CHECK", { vehicles: 200 }, () => checkFleet(twin, scenario, 200)],
    ["HEADROOM", { steps: [18, 3] }, () => computeHeadroom(twin, scenario, { steps: [18, 3] })],
    ["UPGRADES", upgrades, () => rankUpgrades(twin, scenario, upgrades)],
    ["SWEEP", sweep, () => runSweep(twin, scenario, sweep)],
    ["UNCERTAINTY", samples, () => runUncertaintyStudy(twin, scenario, samples)],
  ])("%s", async (kind, request, alone) => {
    const run = await ended(store, await submitOn(store, twin, { kind, request }));
    expect(run).toMatchObject({ state: "SUCCEEDED", failure: undefined });
    expect(await store.results.whole(run.id)).toEqual(asJson(await alone()));
  });

  test("a sweep has one run for each value, and counts them as they end", async () => {
    const run = await submitOn(store, twin, { kind: "SWEEP", request: sweep });
    const events = await collect(store.events.progress(run.id));
    expect(statesOf(events)).toEqual(["QUEUED", "RUNNING", "SUCCEEDED"]);
    expect(events.slice(2, -1).map(({ progress }) => progress?.fractionDone)).toEqual([1 / 3, 2 / 3, 1]);
    const parts = await store.runs.list({ parentId: run.id, limit: 10 });
    expect(parts.map((part) => part.scenario.fleet[0].batteryKwh)).toEqual(sweep.values);
    expect(await store.runs.count({ twinId: run.twinId })).toBe(1);
  });
});

describe("a standing scenario", () => {
  test("is solved by itself after each edit, and the latest capacity and headroom follow", async () => {
    const { id: twinId } = await store.twins.create(twin);
    const capacities = await store.events.capacities(twinId);
    const next = async () => {
      const { number, run } = (await capacities.next()).value;
      return [number, run.revision, (await store.results.summary<"CAPACITY">(run.id))?.capacity ?? run.failure.code];
    };
    await store.scenarios.save({ twinId, name: "live", scenario, standing: true });
    expect(await next()).toEqual([1, 1, 150]);
    await store.twins.edit(twinId, { loads: { upsert: [{ id: "homes", activeMw: 1 }] } });
    expect(await next()).toEqual([2, 2, 100]);
    await store.twins.edit(twinId, { stations: { remove: ["depot"] } });
    expect(await next()).toEqual([3, 3, "BAD_INPUT"]);

    expect((await store.runs.latest(twinId, "CAPACITY"))?.revision).toBe(2);
    await ended(store, (await store.runs.list({ twinId, kind: "HEADROOM", limit: 1 }))[0]);
    expect((await store.runs.latest(twinId, "HEADROOM"))?.revision).toBeGreaterThan(1);
    expect((await (await store.events.capacities(twinId, 1)).next()).value.number).toBe(2);
    await store.twins.delete(twinId);
    expect((await capacities.next()).done).toBe(true);
  });
});
