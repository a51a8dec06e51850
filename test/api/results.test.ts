import { afterAll, describe, expect, test } from "@jest/globals";
import { everyField, plain } from "../support/graphql-results.js";
import { serveSmallTwin } from "../support/served-twin.js";
import { ONE_HOUR_FLEET } from "../support/stored-twins.js";

const { server, twinId, createTwin, read, calculate } = await serveSmallTwin();
afterAll(() => server.close());

/** Reads every field of the result's type, and checks that nothing stored is missing from it. */
async function inFull(mutation, input, field, type) {
  const run = await calculate(mutation, input, `${field} { ${everyField(type)} }`);
  expect(plain(run[field])).toEqual(plain(await server.store.results.whole(run.id)));
  return { id: run.id, ...plain(run[field]) };
}

describe("each outcome of a solve can be read in full", () => {
  const rating = (ratingMva) => ({ substations: { upsert: [{ id: "source", ratingMva }] } });
  const road = (from, to) => ({ id: `${from}-${to}`, from, to, capacityVph: 1e5, freeFlowMinutes: 0, lengthKm: 0 });
  const twoStations = {
    roadNodes: { upsert: [{ id: "home" }, { id: "near" }, { id: "far" }] },
    links: { upsert: [road("home", "near"), { ...road("near", "far"), freeFlowMinutes: 1 }] },
    stations: {
      upsert: [
        { id: "depot", roadNode: "near", chargers: 40 },
        { id: "spare", bus: "b", roadNode: "far", chargerKw: 10 },
      ],
    },
  };
  const relocating = {
    fleet: [{ ...ONE_HOUR_FLEET.fleet[0], origins: [{ node: "home", weight: 1 }] }],
    relocation: {
      ...{
        maxDistanceKm: 1,
        minSatisfaction: 0.5,
        maxShare: 0.5,
        priceRange: [1, 2],
        weights: { price: 1, distance: 0, time: 0 },
      },
      prices: [
        { station: "depot", values: [2] },
        { station: "spare", values: [1] },
      ],
    },
  };
  const move = { origin: "home", fromStation: "depot", toStation: "spare", satisfaction: 1 };

  test.each([
    ["no limit", rating(null), {}, { status: "UNBOUNDED" }],
    ["a grid over its limit", rating(0.4), {}, { status: "BASE_CASE_VIOLATED", capacity: 0 }],
    [
      "too few chargers",
      { stations: { upsert: [{ id: "depot", chargers: 40 }] } },
      {},
      { capacity: 40, capacityWithoutChargerLimits: 150 },
    ],
    ["the nested method", {}, { method: "NESTED_TIGHTENING" }, { capacity: 150, coneGap: expect.any(Number) }],
    [
      "every second driver moved by price",
      twoStations,
      relocating,
      {
        capacity: 80,
        steps: expect.arrayContaining([expect.objectContaining({ moves: [expect.objectContaining(move)] })]),
      },
    ],
  ])("%s", async (_, edit, settings, expected) => {
    const twinId = await createTwin();
    await server.mutate("editTwin", { twinId, ...edit });
    const input = { twinId, scenario: { ...ONE_HOUR_FLEET, ...settings } };
    expect(await inFull("solveHostingCapacity", input, "result", "CapacityResult")).toMatchObject(expected);
  });
});

describe("each study can be read in full", () => {
  test("a fleet of 200 overloads the substation by 495 kVA", async () => {
    const { holds, violations } = await inFull("checkFleet", { vehicles: 200 }, "fleetCheck", "FleetCheckResult");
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
    const { id, buses } = await inFull(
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
    const { id, proposals } = await inFull("rankUpgrades", { candidates }, "upgrades", "UpgradeResult");
    expect(proposals).toMatchObject([{ capacity: 250, vehiclesGained: 100, costPerVehicle: 50 }]);
    expect(
      (await read(id, "upgrades { base { summary } proposals { summary geometry { coordinates } } }")).upgrades,
    ).toEqual({
      base: { summary: expect.stringContaining("150") },
      proposals: [{ summary: expect.stringContaining("source"), geometry: { coordinates: [0, 50] } }],
    });
  });

  test("a sweep of the battery comes as a table, as CSV and as one run a value", async () => {
    const { id, rows } = await inFull(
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
    const { p10, p90, limits } = await inFull("startUncertaintyStudy", input, "uncertainty", "UncertaintyResult");
    expect([p10.capacity, p90.capacity]).toEqual([150, 150]);
    expect(limits).toEqual([{ kind: "SUBSTATION_RATING", element: "source", frequency: 1 }]);
  });
});
