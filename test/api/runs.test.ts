import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { startServer } from "../../src/api/index.js";
import { openStore } from "../../src/store/index.js";
import { clientOf } from "../support/client.js";
import { everyField, plain } from "../support/graphql-results.js";
import { startTestServer, type TestServer } from "../support/server.js";
import { ONE_HOUR_FLEET, smallTwin } from "../support/stored-twins.js";

let server: TestServer;
let twinId: string;

/** A substation of 2.005 MVA with 0.5 MW of load has 1,505 kW to spare: 150 vehicles of 10 kW, all in step 0. */
async function createTwin(ratingMva = 2.005) {
  const twin = smallTwin(ratingMva);
  const buses = twin.grid.buses.map((bus, at) => ({ ...bus, location: [at, 50] }));
  const loads = [{ ...twin.grid.loads[0], profile: "forecast" }];
  const input = {
    ...twin,
    grid: { ...twin.grid, buses, loads },
    profiles: [{ name: "forecast", values: [1] }],
    scenario: ONE_HOUR_FLEET,
  };
  return (await server.mutate("createTwin", input, "twin { id }")).twin.id;
}

beforeAll(async () => {
  server = await startTestServer();
  twinId = await createTwin();
});
afterAll(() => server.close());

const read = async (id, selection) => (await server.query(`{ run(id: "${id}") { id ${selection} } }`)).run;

async function calculate(mutation, input, selection = "") {
  const { run } = await server.mutate(mutation, { twinId, ...input }, "run { id }");
  await server.finished(run.id);
  return read(run.id, selection);
}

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

describe("each study can be read in full", () => {
  /** Reads every field of the result's type, and checks that nothing stored is missing from it. */
  async function study(mutation, input, field, type) {
    const run = await calculate(mutation, input, `${field} { ${everyField(type)} }`);
    expect(plain(run[field])).toEqual(plain(await server.store.results.whole(run.id)));
    return { id: run.id, ...plain(run[field]) };
  }

  test("a fleet of 200 overloads the substation by 495 kVA", async () => {
    const { holds, violations } = await study("checkFleet", { vehicles: 200 }, "fleetCheck", "FleetCheckResult");
    expect(holds).toBe(false);
    expect(violations).toEqual([
      {
        kind: "SUBSTATION_RATING",
        element: "source",
        step: 0,
        value: expect.closeTo(2.5, 6),
        limit: 2.005,
        unit: "MVA",
      },
    ]);
  });

  test("the headroom is what the substation has to spare, and has no plan to stream", async () => {
    const { id, buses } = await study(
      "computeHeadroom",
      { steps: [3, 4], chargerKw: 50 },
      "headroom",
      "HeadroomResult",
    );
    expect(buses[1]).toMatchObject({
      id: "b",
      headroomKw: expect.closeTo(1505, 0),
      chargers: 30,
      limit: { element: "source" },
    });
    const { errors } = await server.overSocket(`subscription { gridStates(runId: "${id}") { step } }`);
    expect(errors).toMatchObject([{ message: expect.stringContaining("has no plan") }]);
  });

  test("one more MVA gains 100 vehicles", async () => {
    const candidates = [{ kind: "SUBSTATION", element: "source", ratingMva: 3.005, cost: 5000 }];
    const { id, proposals } = await study("rankUpgrades", { candidates }, "upgrades", "UpgradeResult");
    expect(proposals).toMatchObject([{ capacity: 250, vehiclesGained: 100, costPerVehicle: 50 }]);
    expect(
      (await read(id, "upgrades { base { summary } proposals { summary geometry { coordinates } } }")).upgrades,
    ).toEqual({
      base: { summary: expect.stringContaining("150") },
      proposals: [{ summary: expect.stringContaining("source"), geometry: { coordinates: [0, 50] } }],
    });
  });

  test("a sweep of the battery comes as a table, as CSV and as one run a value", async () => {
    const { id, rows } = await study(
      "startSweep",
      { setting: "fleet.batteryKwh", values: [20, 12] },
      "sweep",
      "SweepResult",
    );
    expect(rows).toMatchObject([
      { value: 20, capacity: 150 },
      { value: 12, capacity: 250 },
    ]);
    const { sweep, parts } = await read(id, "sweep { csv } parts { nodes { index result { capacity } } }");
    expect(sweep.csv).toMatch(/^fleet\.batteryKwh,.*\r\n20,.*\b150\b.*\r\n12,.*\b250\b/);
    expect(parts.nodes).toEqual([
      { index: 0, result: { capacity: 150 } },
      { index: 1, result: { capacity: 250 } },
    ]);
  });

  test("a sweep takes true and false, also written in the operation", async () => {
    const { startSweep } = await server.query(
      `mutation { startSweep(input: { twinId: "${twinId}", setting: "ignoreTraffic", values: [true, false] }) { run { id } } }`,
    );
    await server.finished(startSweep.run.id);
    expect((await read(startSweep.run.id, "sweep { rows { value } }")).sweep.rows).toEqual([
      { value: true },
      { value: false },
    ]);
  });

  test("with no spread every percentile is the capacity", async () => {
    const input = { samples: 3, loadSpread: 0, solarSpread: 0, trafficSpread: 0, departureSpread: 0 };
    const { p10, p90, limits } = await study("startUncertaintyStudy", input, "uncertainty", "UncertaintyResult");
    expect([p10.capacity, p90.capacity]).toEqual([150, 150]);
    expect(limits).toEqual([{ kind: "SUBSTATION_RATING", element: "source", frequency: 1 }]);
  });
});

test("a client pushes a forecast and receives the new capacity without asking for a solve", async () => {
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

test("a nested query makes no more SQL statements for many twins than for one", async () => {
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
  for (let twin = 0; twin < 6; twin++) {
    const input = { twinId: await createTwin() };
    await Promise.all([calculate("solveHostingCapacity", input), calculate("solveHostingCapacity", input)]);
  }
  const [one, many] = [await statementsFor(1), await statementsFor(6)];
  expect(one).toBeGreaterThan(5);
  expect(many).toBe(one);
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
