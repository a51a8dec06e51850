import { readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { runTraffic } from "../../src/traffic/index.js";
import { parseCase } from "../../src/twin/index.js";
import { atHours, expectOptimum, METHODS, solve, total, withScenario } from "../support/capacity.js";
import { oneRoad, STEADY_FLEET, steadyInput, twoFeeders, vehiclesFor, vehiclesOnRoad } from "../support/steady-case.js";

const road = (from, to, freeFlowMinutes, lengthKm, capacityVph = 1e6) => ({
  id: `${from}-${to}`,
  from,
  to,
  freeFlowMinutes,
  lengthKm,
  capacityVph,
});
const nodesOf = (...ids) => ids.map((id) => ({ id }));
const fromHome = (group = {}) => [{ ...STEADY_FLEET[0], origins: { home: 1 }, ...group }];
/** The vehicles a day that `mw` charges after a drive of `km`. */
const afterDriving = (mw, km) => (24_000 * mw * 0.95) / (0.5 * 50.1 + 0.18 * km);

function oneDrive(link, scenario = {}) {
  return steadyInput({
    roads: { nodes: nodesOf("home", "hub"), links: [link], trips: [] },
    stations: [{ id: "park", bus: "town", roadNode: "hub", chargerKw: 11 }],
    scenario: { fleet: fromHome(), ...scenario },
  });
}

describe.each(METHODS)("%s", (method) => {
  test("a road fills up to its travel time index, and that bound is local", async () => {
    const result = await solve(oneRoad({ method }));
    expectOptimum(result, vehiclesOnRoad(1.4));
    expect(result).toMatchObject({ boundIsLocal: true, limits: [{ kind: "TRAVEL_TIME", element: "road" }] });
    expect(result.limits[0].vehiclesPerUnit / ((vehiclesOnRoad(1.4001) - vehiclesOnRoad(1.4)) / 1e-4)).toBeCloseTo(
      1,
      2,
    );
    expect(result.steps[3].links[0].travelTimeIndex).toBeLessThanOrEqual(1.4 * (1 + 1e-6));
    expect(result.steps[3].residualVehicles).toBeCloseTo(
      ((900 + result.capacity! / 24) * result.steps[3].links[0].travelMinutes) / 60,
      6,
    );
  });

  test("a road that is over the index already may get a little worse", async () => {
    expectOptimum(
      await solve(oneRoad({ method, maxTravelTimeIndex: 1.05 })),
      vehiclesOnRoad(1.05 * (1 + 0.15 * 0.9 ** 4)),
    );
  });

  test("other drivers make way by changing route", async () => {
    const input = oneRoad({ method });
    input.roads.links.push({ ...road("home", "hub", 12, 8, 800), id: "bypass" });
    // The quicker road reaches 14 minutes, and the bypass fills until it takes as long.
    expectOptimum(await solve(input), vehiclesOnRoad(1.4) + 24 * 800 * ((14 / 12 - 1) / 0.15) ** 0.25);
  });

  test("the energy for the drive is charged as well", async () => {
    const result = await solve(oneDrive(road("home", "hub", 20, 20), { method }));
    expectOptimum(result, afterDriving(3, 20));
    expect(result.cohorts[0].arrivalSoc).toBeCloseTo(0.4 - 3.6 / 50.1, 12);
  });

  test("FREE sends vehicles only when the road has room", async () => {
    const input = {
      ...oneRoad({ method, objective: "FREE", congestedAllowance: 0 }),
      profiles: { rush: atHours({ 8: 1, 9: 1 }).map((level) => 1 + level / 4) },
    };
    input.roads.links[0].freeFlowMinutes = 0.001;
    Object.assign(input.roads.trips[0], { profile: "rush" });
    expectOptimum(await solve(input), vehiclesOnRoad(1.4) - 2 * 225);
  });
});

test("a link with another BPR power is limited by its own curve, by both methods", async () => {
  for (const method of METHODS) {
    const input = oneRoad({ method });
    Object.assign(input.roads.links[0], { bprAlpha: 0.25, bprBeta: 2 });
    expectOptimum(await solve(input), 24 * (1000 * Math.sqrt(0.4 / 0.25) - 900));
  }
});

test("with no allowance, a road that is over the index takes no vehicle more", async () => {
  const result = await solve(oneRoad({ maxTravelTimeIndex: 1, congestedAllowance: 0 }));
  expect(result).toMatchObject({ status: "SOLVED", capacity: 0, limits: [{ kind: "TRAVEL_TIME" }] });
  const empty = await solve(
    oneDrive(road("home", "hub", 10, 8, 1000), { maxTravelTimeIndex: 1, congestedAllowance: 0 }),
  );
  expect(empty).toMatchObject({ capacity: 0, boundIsLocal: true, limits: [{ kind: "TRAVEL_TIME" }] });
});

test.each([
  [60, 45, { 18: 0.25, 19: 0.75 }],
  [60, 400, { 0: 1 / 3, 1: 2 / 3 }],
  [15, 20, { 73: 1 / 6, 74: 1 / 4, 75: 1 / 4, 76: 1 / 4, 77: 1 / 12 }],
])(
  "in steps of %i minutes, arrivals after a drive of %i are split between the nearest steps",
  async (stepMinutes, minutes, shares) => {
    const result = await solve(
      oneDrive(road("home", "hub", minutes, 1), { stepMinutes, fleet: fromHome({ departures: atHours({ 18: 1 }) }) }),
    );
    result.steps.forEach(({ step, stations }) =>
      expect(stations[0].arrivals / result.capacity!).toBeCloseTo(shares[step] ?? 0, 9),
    );
  },
);

test("long trips under sharp peaks reach the size at which the same trips as plain traffic fill the road", async () => {
  const input = oneDrive(road("home", "hub", 25, 0, 1000), {
    stepMinutes: 15,
    fleet: fromHome({ departures: [1, 2, 3] }),
  });
  Object.assign(input, { profiles: { peaks: [0.2, 1.3, 0.6, 1.4, 0.3], fleet: [0.5, 1, 1.5] } });
  input.grid.substations[0].ratingMva = 400;
  input.roads.trips.push({ origin: "home", destination: "hub", vehiclesPerHour: 557, profile: "peaks" });
  const worstIndex = (vehicles) => {
    const trips = [
      ...input.roads.trips,
      { origin: "home", destination: "hub", vehiclesPerHour: vehicles / 24, profile: "fleet" },
    ];
    const { steps } = runTraffic(parseCase({ ...input, roads: { ...input.roads, trips } }).twin, {
      stepMinutes: 15,
      gap: 1e-11,
    });
    return Math.max(...steps.map(({ links }) => links[0].travelTimeIndex));
  };
  const { capacity } = await solve(input);
  expect(worstIndex(capacity)).toBeLessThanOrEqual(1.4 * (1 + 1e-6));
  expect(worstIndex(1.001 * capacity!)).toBeGreaterThan(1.4);
});

test("FREE is not below PATTERN where congestion gives it a poor local optimum", async () => {
  const input = JSON.parse(readFileSync(new URL("fixtures/congested-free.json", import.meta.url), "utf8"));
  const [free, pattern] = [await solve(input), await solve(withScenario(input, { objective: "PATTERN" }))];
  expect(free.objective).toBe("FREE");
  expect(free.capacity).toBeGreaterThanOrEqual(pattern.capacity!);
});

test("ignoreTraffic drops the drive's energy, its delay and the road's limit", async () => {
  const result = await solve(oneDrive(road("home", "hub", 20, 20, 10), { ignoreTraffic: true }));
  expectOptimum(result, vehiclesFor(3));
  expect(result.steps[0].links).toEqual([]);
});

describe("the choice of station", () => {
  const twoStations = (scenario, fleet = fromHome()) =>
    twoFeeders({
      roads: {
        nodes: nodesOf("home", "hub", "far", "remote", "nowhere"),
        links: [
          road("home", "hub", 6, 5),
          road("hub", "far", 3, 2),
          road("far", "hub", 3, 2),
          road("remote", "home", 60, 90),
        ],
        trips: [],
      },
      stations: [
        { id: "near", bus: "town", roadNode: "hub", chargerKw: 11, share: 1 },
        { id: "other", bus: "edge", roadNode: "far", chargerKw: 11, share: 3 },
      ],
      scenario: { fleet, ...scenario },
    });
  const arrivals = (result) => result.steps[0].stations.map((station) => (24 * station.arrivals) / result.capacity);

  test("is the quickest, or by share among those within the detour", async () => {
    expect(arrivals(await solve(twoStations({})))[0]).toBeCloseTo(1, 9);
    const shared = await solve(twoStations({ detourMinutes: 3 }));
    expect(arrivals(shared)[0]).toBeCloseTo(0.25, 9);
    expectOptimum(shared, afterDriving(4, 7) / 0.75);
  });

  test("leaves out, with a warning, origins that have no route or too long a one", async () => {
    const result = await solve(twoStations({}, fromHome({ origins: { home: 2, remote: 1, nowhere: 1 } })));
    expectOptimum(result, afterDriving(3, 5));
    expect(result.warnings.join()).toContain('50% of its weight: "remote", "nowhere"');
    await expect(solve(twoStations({}, fromHome({ origins: { nowhere: 1 } })))).rejects.toThrow("None of its origins");
  });

  describe.each(METHODS)("relocation by %s", (method) => {
    const relocation = {
      maxDistanceKm: 4,
      minSatisfaction: 0.5,
      maxShare: 0.25,
      priceRange: [0.8, 1.6],
      weights: { price: 0.5, distance: 0.3, time: 0.2 },
    };
    const relocating = (changes) => twoStations({ method, relocation: { ...relocation, ...changes } });

    test("finds prices at which the allowed share of drivers moves", async () => {
      const result = await solve(relocating({ optimizePrices: true }));
      expectOptimum(result, afterDriving(3, 5) / 0.75);
      for (const { moves, stations } of result.steps) {
        expect(moves).toMatchObject([{ group: "all", origin: "home", fromStation: "near", toStation: "other" }]);
        // Eq. 3 by hand: 2 of 4 km, and 9 minutes in place of 6.
        const felt = (0.5 * (stations[0].price! - stations[1].price!)) / 0.8 + 0.3 * 0.5 + 0.2 * -0.5;
        expect(moves[0].satisfaction).toBeCloseTo(felt, 9);
        expect(felt).toBeGreaterThanOrEqual(0.5 - 1e-9);
        for (const { price } of stations) expect(price! >= 0.8 && price! <= 1.6).toBe(true);
      }
    });

    test("moves nobody when no price is enough, or the station is too far", async () => {
      for (const changes of [{ minSatisfaction: 0.6 }, { maxDistanceKm: 1.9, minSatisfaction: -10 }]) {
        const result = await solve(relocating({ optimizePrices: true, ...changes }));
        expectOptimum(result, afterDriving(3, 5));
        expect(result.steps.flatMap(({ moves }) => moves)).toEqual([]);
      }
    });

    test("with given prices, moves drivers only in the steps where those are enough", async () => {
      const input = relocating({ prices: { near: [1.6], other: [0.8, 1.0] } });
      const result = await solve(withScenario(input, { fleet: fromHome({ departures: atHours({ 6: 1 }) }) }));
      expectOptimum(result, 3000 / 11 / 0.75);
      expect(result.steps.filter(({ moves }) => moves.length > 0).map(({ step }) => step)).toEqual([6]);
      expect(result.steps[18].stations.map(({ price }) => price)).toEqual([1.6, 1]);
      expectOptimum(
        await solve(withScenario(input, { fleet: fromHome({ departures: atHours({ 18: 1 }) }) })),
        3000 / 11,
      );
    });

    test("moved trips load the roads, and are held back by them", async () => {
      const input = relocating({ optimizePrices: true, minSatisfaction: 0.2 });
      input.roads.links[1].capacityVph = 10;
      const result = await solve(input);
      expectOptimum(result, afterDriving(3, 5) + 24 * 10 * (0.4 / 0.15) ** 0.25);
      expect(24 * result.steps[0].links[1].flowVph).toBeCloseTo(
        total(result.steps.map(({ moves }) => moves[0].vehicles)),
        -1,
      );
    });
  });

  test("prices that cannot serve two moves at once are settled by branching", async () => {
    // Each of two origins could use its neighbour's station, in a chain whose two discounts do not fit into the range.
    const input = steadyInput({
      roads: { nodes: nodesOf("a", "b", "c"), links: [road("a", "b", 1, 1), road("b", "c", 1, 1)], trips: [] },
      stations: [
        { id: "a", roadNode: "a", chargers: 30 },
        { id: "b", roadNode: "b", chargers: 60 },
        { id: "c", roadNode: "c", chargers: 300 },
      ].map((station) => ({ ...station, bus: "town", chargerKw: 11 })),
      scenario: {
        ignoreTraffic: true,
        fleet: fromHome({ origins: { a: 1, b: 1 }, departures: atHours({ 9: 1 }) }),
        relocation: {
          maxDistanceKm: 1,
          minSatisfaction: 0.6,
          maxShare: 1,
          priceRange: [1, 2],
          optimizePrices: true,
          weights: { price: 1, distance: 0, time: 0 },
        },
      },
    });
    // With both moves 180 would fit. With a → b alone 90 do, and with b → c alone 60.
    const result = await solve(input);
    expect(result).toMatchObject({ status: "SOLVED", capacity: 90 });
    expect(result.upperBound).toBeLessThan(91);
  });
});

test("a station that is on no road, and relocation without roads, are input errors", async () => {
  await expect(solve({ ...oneRoad(), stations: [{ id: "park", bus: "town", chargerKw: 11 }] })).rejects.toThrow(
    "stations[0].roadNode",
  );
  const relocation = {
    maxDistanceKm: 1,
    minSatisfaction: 0,
    maxShare: 1,
    priceRange: [1, 2],
    weights: { price: 1, distance: 0, time: 0 },
  };
  await expect(solve(steadyInput({ scenario: { relocation } }))).rejects.toThrow("Relocation needs road distances");
});
