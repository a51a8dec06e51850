import { describe, expect, test } from "@jest/globals";
import { atHours, check, expectOptimum, METHODS, powerOf, solve, total } from "../support/capacity.js";
import { STEADY_FLEET, steadyInput, VEHICLE_KWH, vehiclesFor } from "../support/steady-case.js";

/** One group that arrives at 18:00, in front of 3 MW of spare power. */
const evening = (group, scenario = {}, rest = {}) =>
  steadyInput({
    scenario: {
      fleet: [{ name: "all", share: 1, departures: atHours({ 18: 1 }), dwellHours: 10, ...group }],
      ...scenario,
    },
    ...rest,
  });

/** The load takes all 5 MVA at 19:00, and 2 MW otherwise. */
const PEAK = {
  profiles: { peak: atHours({ 19: 1.5 }).map((level) => level + 1) },
  grid: { loads: [{ id: "homes", bus: "town", activeMw: 1.999996, profile: "peak" }] },
};

describe.each(METHODS)("%s", (method) => {
  test("FIXED vehicles all draw full power at once, and the last step carries the remainder", async () => {
    const result = await solve(evening({ mode: "FIXED" }, { method }));
    expectOptimum(result, 3000 / 11);
    expect(result.limits[0].steps).toEqual([18, 19]);
    [11, 11, VEHICLE_KWH - 22, 0].forEach((kw, since) =>
      expect(powerOf(result)[18 + since] / result.capacity!).toBeCloseTo(kw, 9),
    );
  });

  test("ADJUSTABLE vehicles fill their whole stay, across midnight", async () => {
    const result = await solve(evening({ mode: "ADJUSTABLE" }, { method }));
    expectOptimum(result, (10 * 3000) / VEHICLE_KWH);
    expect(result.limits[0].steps).toEqual([0, 1, 2, 3, 18, 19, 20, 21, 22, 23]);
  });

  test("a stay that ends within a step has that part of the charger's power in it", async () => {
    const result = await solve(evening({ mode: "ADJUSTABLE", dwellHours: 2.5 }, { method }));
    expectOptimum(result, (2 * 3000) / (VEHICLE_KWH - 5.5));
  });

  test("BIDIRECTIONAL vehicles feed FIXED ones through an hour that has no room", async () => {
    const fleet = [
      {
        name: "guests",
        mode: "FIXED",
        share: 1,
        departures: atHours({ 19: 1 }),
        dwellHours: 1,
        initialSoc: 0.8,
        batteryKwh: 95,
      },
      { name: "homes", mode: "BIDIRECTIONAL", share: 1, departures: atHours({ 18: 1 }), dwellHours: 10 },
    ];
    const result = await solve(evening({}, { method, fleet }, PEAK));
    // Each guest's 10 kWh pass through another battery, and lose in both directions.
    expectOptimum(result, (2 * 9 * 3000) / (VEHICLE_KWH + 10 / 0.95 ** 2));
    expect(result.steps[19].stations[0].bidirectionalKw).toBeCloseTo(-result.steps[19].stations[0].fixedKw, 1);
  });

  test("FREE fills the day's valley", async () => {
    const result = await solve(evening({ mode: "ADJUSTABLE" }, { method, objective: "FREE" }, PEAK));
    expectOptimum(result, (23 * 3000) / VEHICLE_KWH);
  });

  test("too few chargers cap the fleet, and the result gives the capacity with enough of them", async () => {
    const stations = [{ id: "park", bus: "town", chargerKw: 11, chargers: 100 }];
    const result = await solve(steadyInput({ stations, scenario: { method } }));
    expect(result).toMatchObject({
      capacity: 400,
      capacityWithoutChargerLimits: Math.floor(vehiclesFor(3)),
      limits: [{ kind: "CHARGERS", element: "park" }],
    });
    expect(result.limits[0].vehiclesPerUnit).toBeCloseTo(24 / 6, 3);
    expect(result.warnings.join()).toContain('chargers at "park" limits the fleet');
  });
});

test("stations split the fleet by their chargers, and keep that split when the limit is lifted", async () => {
  const stations = [30, 90].map((chargers) => ({ id: `s${chargers}`, bus: "town", chargerKw: 11, chargers }));
  const result = await solve(steadyInput({ stations }));
  expect(result).toMatchObject({ capacity: 480, capacityWithoutChargerLimits: Math.floor(vehiclesFor(3)) });
  expect(result.steps[0].stations.map(({ arrivals }) => Math.round(arrivals))).toEqual([5, 15]);
});

test("a station with no chargers and a share of the fleet lets nobody charge", async () => {
  const stations = [{ id: "park", bus: "town", chargerKw: 11, chargers: 0 }];
  expect(await solve(steadyInput({ stations }))).toMatchObject({
    capacity: 0,
    limits: [{ kind: "CHARGERS" }],
    capacityWithoutChargerLimits: 2730,
  });
});

test.each([30, 15])("a steady case has the same capacity in steps of %i minutes", async (stepMinutes) => {
  const fleet = [...STEADY_FLEET, { name: "flexible", mode: "ADJUSTABLE", share: 2, departures: [1], dwellHours: 4 }];
  const result = await solve(steadyInput({ scenario: { fleet, stepMinutes } }));
  expect(result.capacity).toBe(Math.floor(vehiclesFor(3)));
  expect(result.steps).toHaveLength(1440 / stepMinutes);
});

test("a stay longer than the day wraps onto itself", async () => {
  expectOptimum(await solve(evening({ mode: "ADJUSTABLE", dwellHours: 30 })), vehiclesFor(3));
});

test("a stay that is just long enough leaves an ADJUSTABLE vehicle no choice", async () => {
  expectOptimum(await solve(evening({ mode: "ADJUSTABLE", dwellHours: VEHICLE_KWH / 11 })), 3000 / 11);
});

test("a vehicle that cannot finish within its stay is an input error that says how long it needs", async () => {
  await expect(solve(evening({ mode: "FIXED", dwellHours: 2 }))).rejects.toMatchObject({
    problems: [
      {
        code: "CANNOT_CHARGE_IN_TIME",
        path: "scenario.fleet[0].dwellHours",
        cure: expect.stringContaining("2.4 or more"),
      },
    ],
  });
});

test("vehicles that only feed back are limited by the rating in reverse, and that bound is local", async () => {
  const result = await solve(evening({ mode: "BIDIRECTIONAL", initialSoc: 0.9, targetSoc: 0.4 }));
  expectOptimum(result, (10 * 7000) / (0.5 * 50.1 * 0.95));
  expect(result.boundIsLocal).toBe(true);
});

describe.each(METHODS)("the cheapest plan by %s", (method) => {
  const prices = atHours({ 1: -0.8, 2: -0.7, 3: -0.6 }).map((offset) => 1 + offset);

  test("charges in the cheapest hours, and not at all in the others", async () => {
    const plan = await check(evening({ mode: "ADJUSTABLE" }, { method, energyPrices: prices }), 100);
    const expected = atHours({ 1: 1100, 2: 1100, 3: 100 * VEHICLE_KWH - 2200 });
    powerOf(plan).forEach((kw, step) => expect(kw).toBeCloseTo(expected[step], 2));
    expect(plan.indicators.energyCost).toBeCloseTo(
      total(prices.map((price, step) => price * (2000 + expected[step]))),
      0,
    );
  });

  test("never charges and discharges at once to use up energy at a negative price", async () => {
    const plan = await check(evening({ mode: "BIDIRECTIONAL", dwellHours: 4 }, { method, energyPrices: [-1] }), 100);
    // The most that a vehicle can draw: three hours at 11 kW, and the surplus fed back in the fourth.
    const fedBack = (33 * 0.95 - 0.5 * 50.1) * 0.95;
    expect(total(powerOf(plan)) / 100).toBeGreaterThanOrEqual(VEHICLE_KWH - 1e-6);
    expect(total(powerOf(plan)) / 100).toBeLessThanOrEqual(33 - fedBack + 1e-6);
  });

  test("leaves an SOP idle where it would only add losses", async () => {
    const sops = [{ id: "link", from: "source", to: "town", ratingMva: 1 }];
    const plan = await check(evening({ mode: "FIXED" }, { method }, { grid: { sops } }), 10);
    expect(plan.steps.map((step) => step.sops[0].lossMw)).toEqual(Array(24).fill(0));
  });
});

describe("oneDirectionPerStation", () => {
  /** Early vehicles could charge late ones that must leave before the grid has room again, but only within the station. */
  const handOver = (scenario) => {
    const early = { name: "early", mode: "BIDIRECTIONAL", share: 1, departures: atHours({ 18: 1 }), dwellHours: 10 };
    const late = {
      ...early,
      name: "late",
      departures: atHours({ 19: 1 }),
      dwellHours: 1,
      initialSoc: 0.8,
      batteryKwh: 95,
    };
    const peak = { ...PEAK, grid: { loads: [{ ...PEAK.grid.loads[0], activeMw: 1.8 }] } };
    return evening({}, { fleet: [early, late], ...scenario }, peak);
  };

  test.each(METHODS)("stops one vehicle from feeding another, and branching closes the gap (%s)", async (method) => {
    const phases = new Set();
    const result = await solve(handOver({ method, oneDirectionPerStation: true }), ({ phase }) => phases.add(phase));
    expectOptimum(result, (2 * 500) / 10);
    expect(result.upperBound).toBeLessThan(101);
    expect(phases).toContain("BRANCHING");
    expect((await solve(handOver({ method }))).capacity).toBeGreaterThan(1500);
  });
});
