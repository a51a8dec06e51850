import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { startServer } from "../../src/api/index.js";
import { openStore } from "../../src/store/index.js";
import { clientOf } from "../support/client.js";
import { plain } from "../support/graphql-results.js";
import { serveSmallTwin } from "../support/served-twin.js";
import { ONE_HOUR_FLEET } from "../support/stored-twins.js";

const { server, twinId, createTwin, read, calculate } = await serveSmallTwin();
afterAll(() => server.close());

describe("a capacity run", () => {
  let runId: string;
  beforeAll(async () => void (runId = (await calculate("solveHostingCapacity", { idempotencyKey: "first" })).id));

  test("uses the twin's default scenario, and places what limits it on the map", async () => {
    const run = await read(
      runId,
      "headroom { chargerKw } result { capacity summary limits { kind element steps geometry { type coordinates } } }",
    );
    expect(run.headroom).toBeNull();
    expect(run.result).toEqual({
      capacity: 150,
      summary: expect.stringContaining("150"),
      limits: [
        { kind: "SUBSTATION_RATING", element: "source", steps: [0], geometry: { type: "Point", coordinates: [0, 50] } },
      ],
    });
  });

  test("is given again for the same idempotency key", async () => {
    expect(
      (await server.mutate("solveHostingCapacity", { twinId, idempotencyKey: "first" }, "run { id }")).run.id,
    ).toBe(runId);
    expect((await server.attempt("checkFleet", { twinId, idempotencyKey: "first", vehicles: 1 })).errors).toMatchObject(
      [{ code: "CONFLICT" }],
    );
  });

  test("has steps that can be narrowed by number, id and box, also through fragments", async () => {
    const { run } = await server.query(`{ run(id: "${runId}") { result { steps(steps: [1, 0]) { time ...lists } } } }
      fragment lists on PlanStep { minVoltagePu ... { stations(ids: ["depot", "other"]) { powerKw } }
        east: buses(bbox: { west: 0.5, south: 49, east: 2, north: 51 }) { id geometry { coordinates } } }`);
    const grid = { minVoltagePu: 1, east: [{ id: "b", geometry: { coordinates: [1, 50] } }] };
    expect(run.result.steps).toEqual([
      { time: "00:00", stations: [{ powerKw: expect.closeTo(1500, 6) }], ...grid },
      { time: "01:00", stations: [{ powerKw: expect.closeTo(0, 6) }], ...grid },
    ]);
    const { errors } = await server.post(`{ run(id: "${runId}") { result { steps(steps: [24]) { step } } } }`);
    expect(errors).toMatchObject([
      { message: expect.stringContaining("from 0 to 23"), extensions: { code: "INVALID_VALUE" } },
    ]);
  });

  test("streams go on after any event, and are empty after the last", async () => {
    const grid = (after) =>
      server.collect(
        `subscription { gridStates(runId: "${runId}", after: ${after}) { number step substations { activeMw geometry { type } } } }`,
      );
    const substations = [{ activeMw: expect.closeTo(0.5, 6), geometry: { type: "Point" } }];
    expect(await grid(22)).toEqual([
      { number: 23, step: 22, substations },
      { number: 24, step: 23, substations },
    ]);
    expect(await grid(24)).toEqual([]);
    const progress = (after) =>
      server.collect(`subscription { solveProgress(runId: "${runId}", after: ${after}) { number state at } }`);
    expect(await progress(2)).toEqual((await progress(0)).slice(2));
  });

  test("keeps its revision and its result when the twin is edited", async () => {
    const own = await createTwin();
    const { id } = await calculate("solveHostingCapacity", { twinId: own });
    await server.mutate("editTwin", { twinId: own, buses: { upsert: [{ id: "a", location: [9, 9] }] } });
    expect(
      await read(id, "upToDate twin { revision } result { capacity limits { geometry { coordinates } } }"),
    ).toMatchObject({
      upToDate: false,
      twin: { revision: 1 },
      result: { capacity: 150, limits: [{ geometry: { coordinates: [0, 50] } }] },
    });
  });

  test("takes a scenario of its own, here with steps of 15 minutes", async () => {
    const { result } = await calculate(
      "solveHostingCapacity",
      { scenario: { ...ONE_HOUR_FLEET, stepMinutes: 15 } },
      "result { steps { time } }",
    );
    expect([result.steps.length, result.steps[95].time]).toEqual([96, "23:45"]);
  });
});

describe("what can be seen at once is refused at once", () => {
  const hurried = { fleet: [{ ...ONE_HOUR_FLEET.fleet[0], batteryKwh: 200 }] };
  test.each([
    ["solveHostingCapacity", { scenario: hurried }, "CANNOT_CHARGE_IN_TIME"],
    ["solveHostingCapacity", { scenario: { maxTravelTimeIndex: 0.5 } }, "INVALID_VALUE"],
    ["solveHostingCapacity", { scenario: {}, scenarioId: "any" }, "AMBIGUOUS"],
    ["solveHostingCapacity", { scenarioId: "none" }, "NOT_FOUND"],
    ["solveHostingCapacity", { revision: 7 }, "NOT_FOUND"],
    ["checkFleet", { vehicles: -1 }, "INVALID_VALUE"],
    ["computeHeadroom", { dispatchBuses: ["c"] }, "UNKNOWN_REFERENCE"],
    ["rankUpgrades", { candidates: [{ kind: "BRANCH", element: "none", ratingMva: 1 }] }, "UNKNOWN_REFERENCE"],
    ["startSweep", { setting: "sopRating", values: [1] }, "UNKNOWN_KEY"],
    ["startUncertaintyStudy", { samples: 0 }, "INVALID_VALUE"],
  ])("%s with %j: %s", async (mutation, input, code) => {
    expect(await server.attempt(mutation, { twinId, ...input }, "run { id }")).toMatchObject({
      run: null,
      errors: [{ code }],
    });
  });
});

test("a new forecast makes a standing scenario send its new capacity by itself", async () => {
  const twinId = await createTwin();
  const capacities = server.subscribe(
    `subscription { capacityChanged(twinId: "${twinId}", after: 0) { run { revision result { capacity } } } }`,
  );
  await server.mutate("saveScenario", { twinId, name: "default", standing: true });
  expect((await capacities.next()).value.run).toEqual({ revision: 1, result: { capacity: 150 } });
  await server.mutate("editTwin", {
    twinId,
    expectedRevision: 1,
    profiles: { upsert: [{ name: "forecast", values: [3] }] },
  });
  expect((await capacities.next()).value.run).toEqual({ revision: 2, result: { capacity: 50 } });
  await capacities.return();

  const headrooms = async () =>
    (await server.query(`{ runs(twinId: "${twinId}", kind: HEADROOM) { nodes { id revision } } }`)).runs.nodes;
  for (let newest; newest?.revision !== 2;) await server.finished((newest = (await headrooms())[0]).id);
  const { twin } = await server.query(`{ twin(id: "${twinId}") {
    latestCapacity { revision upToDate result { capacity } }
    latestHeadroom { revision headroom { buses(ids: ["b"]) { nodes { headroomKw } } } } } }`);
  expect(plain(twin)).toEqual({
    latestCapacity: { revision: 2, upToDate: true, result: { capacity: 50 } },
    latestHeadroom: { revision: 2, headroom: { buses: [{ headroomKw: expect.closeTo(505, 0) }] } },
  });
});

test("an edit that leaves a standing scenario unsolvable is delivered as a failure, and the last capacity as out of date", async () => {
  const twinId = await createTwin();
  const capacities = server.subscribe(
    `subscription { capacityChanged(twinId: "${twinId}", after: 0) { run { failure { code problems { code message } } } } }`,
  );
  await server.mutate("saveScenario", { twinId, name: "default", standing: true });
  await capacities.next();
  await server.mutate("editTwin", { twinId, branches: { upsert: [{ id: "line", closed: false }] } });
  expect((await capacities.next()).value.run.failure).toEqual({
    code: "BAD_INPUT",
    problems: [{ code: "DISCONNECTED", message: expect.stringContaining("depot") }],
  });
  await capacities.return();
  const { twin } = await server.query(`{ twin(id: "${twinId}") { latestCapacity { revision upToDate } } }`);
  expect(twin.latestCapacity).toEqual({ revision: 1, upToDate: false });
});

test("a nested query's SQL statements do not grow with the number of twins", async () => {
  /** On a store of its own, so that nothing is cached and the worker's statements are not counted. */
  async function statementsFor(twins) {
    let statements = 0;
    const store = await openStore(server.databaseUrl, { onStatement: () => statements++ });
    const cold = await startServer({ store, port: 0 });
    statements = 0;
    const { nodes } = (
      await clientOf(cold.url).query(`{ twins(first: ${twins}) { totalCount nodes {
        scenarios { name } revisions(first: 5) { nodes { revision } } stations(first: 5) { nodes { geometry { type } } }
        latestCapacity { upToDate }
        runs(first: 5) { totalCount nodes { twin { name } parts(first: 1) { totalCount }
          result { capacity cohorts(first: 5) { totalCount } steps { buses { geometry { type } } stations { powerKw } } } } } } } }`)
    ).twins;
    expect(nodes.flatMap(({ runs }) => runs.nodes.filter(({ result }) => result.steps.length === 24))).toHaveLength(
      2 * twins,
    );
    await cold.close();
    await store.close();
    return statements;
  }
  for (let twin = 0; twin < 10; twin++) {
    const input = { twinId: await createTwin() };
    await Promise.all([calculate("solveHostingCapacity", input), calculate("solveHostingCapacity", input)]);
  }
  const [one, many] = [await statementsFor(1), await statementsFor(10)];
  expect(one).toBeGreaterThan(5);
  // Which reads share a statement varies a little with timing. A read for each twin would add nine.
  expect(many).toBeLessThan(one + 9);
});

test("cancelling a study ends its progress with CANCELLED", async () => {
  const { run } = await server.mutate("startUncertaintyStudy", { twinId, samples: 500 }, "run { id }");
  const progress = server.collect(`subscription { solveProgress(runId: "${run.id}") { state } }`);
  await server.mutate("cancelRun", { runId: run.id });
  expect((await progress).at(-1)).toEqual({ state: "CANCELLED" });
  expect(await read(run.id, "uncertainty { seed } parts(state: QUEUED) { totalCount }")).toMatchObject({
    uncertainty: null,
    parts: { totalCount: 0 },
  });
});
