import { describe, expect, test } from "@jest/globals";
import { describeCapacity } from "../../src/capacity/index.js";
import { expectOptimum, METHODS, solve } from "../support/capacity.js";
import { shortBranch, steadyInput, twoFeeders, VEHICLE_KWH, vehiclesFor } from "../support/steady-case.js";
import { bisect } from "../support/traffic-checks.js";

/** An unloaded line of this resistance from an unrated substation, with the far bus held to a least voltage. */
const resistiveLine = (method, ohm, minVoltagePu, baseKv = 20) =>
  steadyInput({
    grid: {
      buses: [
        { id: "source", baseKv },
        { id: "town", baseKv, minVoltagePu },
      ],
      substations: [{ id: "sub", bus: "source" }],
      branches: [{ id: "line", from: "source", to: "town", resistanceOhm: ohm, reactanceOhm: 0 }],
      loads: [],
    },
    scenario: { method },
  });

describe.each(METHODS)("%s", (method) => {
  test("a substation's spare power is shared out over the day, and its price is one MVA's vehicles", async () => {
    const result = await solve(steadyInput({ scenario: { method } }));
    expectOptimum(result, vehiclesFor(3));
    expect(result).toMatchObject({ capacity: Math.floor(vehiclesFor(3)), boundIsLocal: false, existingViolations: [] });
    expect(result.limits).toMatchObject([{ kind: "SUBSTATION_RATING", element: "sub", unit: "MVA" }]);
    expect(result.limits[0].steps).toHaveLength(24);
    expect(result.limits[0].vehiclesPerUnit / vehiclesFor(1)).toBeCloseTo(1, 3);
    expect(describeCapacity(result)).toBe(
      'This area can host 2,730 electric vehicles a day, limited by the rating of substation "sub" (all day).',
    );
  });

  test("reactive load takes its part of a rating by Pythagoras", async () => {
    const loads = [{ id: "works", bus: "town", activeMw: 2, reactiveMvar: 3 }];
    expectOptimum(await solve(steadyInput({ grid: { loads }, scenario: { method } })), vehiclesFor(4 - 2));
  });

  test("a resistive line carries V (1 − V) / R down to a voltage V", async () => {
    const result = await solve(resistiveLine(method, 8, 0.95));
    expectOptimum(result, vehiclesFor((0.95 * 0.05 * 20 ** 2) / 8));
    expect(result.limits).toMatchObject([{ kind: "MIN_VOLTAGE", element: "town", unit: "pu" }]);
    expect(result.limits[0].vehiclesPerUnit / vehiclesFor((0.9 * 20 ** 2) / 8)).toBeCloseTo(1, 2);
  });

  test("the same holds on a low-voltage cable", async () => {
    expectOptimum(await solve(resistiveLine(method, 0.2, 0.9, 0.4)), vehiclesFor((0.9 * 0.1 * 0.4 ** 2) / 0.2));
  });

  test("a branch's rating bounds its current, so less power arrives at a lower voltage", async () => {
    const input = resistiveLine(method, 8, 0.9);
    Object.assign(input.grid.branches[0], { ratingMva: 2 });
    const result = await solve(input);
    expectOptimum(result, vehiclesFor(2 * (1 - (2 * 8) / 20 ** 2)));
    expect(result.limits).toMatchObject([{ kind: "BRANCH_RATING", element: "line" }]);
  });

  test("an SOP brings its rating in from another feeder, less the loss at both ends", async () => {
    const sops = [{ id: "link", from: "edge", to: "town", ratingMva: 1 }];
    const result = await solve(twoFeeders({ grid: { sops }, scenario: { method } }));
    expectOptimum(result, vehiclesFor(3 + 0.98 / 1.02));
    expect(result.limits.map(({ kind }) => kind)).toEqual(["SUBSTATION_RATING", "SOP_RATING"]);
    expect(result.steps[0].sops[0].toMw).toBeCloseTo(0.98 / 1.02, 2);
  });

  test("an SOP without a rating stays idle, and its first MVA is priced", async () => {
    const sops = [{ id: "link", from: "edge", to: "town", ratingMva: 1 }];
    const result = await solve(twoFeeders({ grid: { sops }, scenario: { method, sopRatingMva: 0 } }));
    expectOptimum(result, vehiclesFor(3));
    expect(result.steps[5].sops).toEqual([{ id: "link", fromMw: 0, fromMvar: 0, toMw: 0, toMvar: 0, lossMw: 0 }]);
  });

  test("an overload that an SOP can relieve is no violation, and one that it cannot is listed", async () => {
    const overloaded = (ratingMva) =>
      twoFeeders({
        grid: {
          sops: [{ id: "link", from: "edge", to: "town", ratingMva }],
          loads: [{ id: "homes", bus: "town", activeMw: 5.5 }],
        },
        scenario: { method },
      });
    expectOptimum(await solve(overloaded(1)), vehiclesFor(0.98 / 1.02 - 0.5));
    const result = await solve(overloaded(0.2));
    expect(result).toMatchObject({ status: "BASE_CASE_VIOLATED", capacity: 0, limits: [], cohorts: [] });
    expect(result.existingViolations).toHaveLength(24);
    expect(result.existingViolations[0]).toMatchObject({
      kind: "SUBSTATION_RATING",
      element: "sub",
      step: 0,
      limit: 5,
    });
    expect(result.existingViolations[0].value).toBeCloseTo(5.5 - (0.2 * 0.98) / 1.02, 3);
  });

  test("a full grid that is healthy hosts nobody, and says why", async () => {
    const result = await solve(
      steadyInput({ grid: { loads: [{ id: "homes", bus: "town", activeMw: 4.9995 }] }, scenario: { method } }),
    );
    expect(result).toMatchObject({
      status: "SOLVED",
      capacity: 0,
      existingViolations: [],
      limits: [{ element: "sub" }],
    });
  });

  test("a station at an unrated substation's own bus is unbounded, with a warning of what went unchecked", async () => {
    const stations = [{ id: "park", bus: "source", chargerKw: 11 }];
    const result = await solve(
      steadyInput({ grid: { substations: [{ id: "sub", bus: "source" }] }, stations, scenario: { method } }),
    );
    expect(result).toMatchObject({ status: "UNBOUNDED", capacity: null, upperBound: null, limits: [] });
    expect(result.warnings.join()).toContain("unchecked");
  });

  test.each([150, 300, 17_000])("an optimum of exactly %i is reached, not rounded down", async (vehicles) => {
    const grid = {
      substations: [{ id: "sub", bus: "source", ratingMva: 2 + (vehicles * VEHICLE_KWH) / 24_000 }],
      branches: [shortBranch("line", "source", "town", { resistanceOhm: 0, reactanceOhm: 0 })],
    };
    const result = await solve(steadyInput({ grid, scenario: { method, gap: 0 } }));
    expect(result.capacity).toBe(vehicles);
    expect(result.warnings.join()).not.toMatch(/search|cheapest/);
  });

  test("a substation held at its buses' highest voltage is no obstacle", async () => {
    const substations = [{ id: "sub", bus: "source", ratingMva: 5, voltagePu: 1.05 }];
    const sops = [{ id: "link", from: "edge", to: "town", ratingMva: 1 }];
    const input = twoFeeders({ grid: { sops }, scenario: { method } });
    input.grid.substations = [...substations, { id: "other", bus: "spare", ratingMva: 4, voltagePu: 1.05 }];
    expectOptimum(await solve(input), vehiclesFor(3 + 0.98 / 1.02));
  });
});

test("with no least voltage, the line's greatest power 1 / 4R is the limit", async () => {
  const result = await solve(resistiveLine("CUTTING_PLANE", 8, 0));
  expectOptimum(result, vehiclesFor(20 ** 2 / (4 * 8)));
  expect(result.limits).toMatchObject([{ kind: "VOLTAGE_COLLAPSE", element: "town" }]);
});

test("parallel lines share the load by their impedances, and the bound on a meshed grid is local", async () => {
  const branches = [
    shortBranch("short", "source", "town", { ratingMva: 2 }),
    shortBranch("long", "source", "town", { resistanceOhm: 2e-4, reactanceOhm: 2e-4, ratingMva: 2 }),
  ];
  const result = await solve(steadyInput({ grid: { branches } }));
  expectOptimum(result, vehiclesFor(3 - 2));
  expect(result).toMatchObject({ boundIsLocal: true, limits: [{ kind: "BRANCH_RATING", element: "short" }] });
  await expect(solve(steadyInput({ grid: { branches }, scenario: { method: "NESTED_TIGHTENING" } }))).rejects.toThrow(
    /"long", "short".*CUTTING_PLANE/,
  );
});

test("two substations that bind alike are both named", async () => {
  const input = twoFeeders({ stations: ["town", "edge"].map((bus) => ({ id: bus, bus, chargerKw: 11 })) });
  input.grid.substations[1].ratingMva = 5;
  input.grid.loads.push({ id: "more", bus: "edge", activeMw: 2 });
  const result = await solve(input);
  expectOptimum(result, vehiclesFor(6));
  expect(result.limits.map(({ element }) => element).sort()).toEqual(["other", "sub"]);
});

test("forty stations along one line have the capacity that the voltage at its end allows", async () => {
  const ids = Array.from({ length: 41 }, (_, at) => `${at}`);
  const feeder = (scenario) =>
    steadyInput({
      grid: {
        buses: ids.map((id) => ({ id, baseKv: 20 })),
        substations: [{ id: "sub", bus: "0" }],
        branches: ids.slice(1).map((to, at) => ({ id: to, from: ids[at], to, resistanceOhm: 0.2, reactanceOhm: 0 })),
        loads: [],
      },
      stations: ids.slice(1).map((id) => ({ id, bus: id, chargerKw: 11 })),
      scenario,
    });
  // From the far end at 0.95 pu back to the source, for the equal loads at which the source is at 1 pu.
  const sourceVoltage = (mw) => {
    let [voltage, current] = [0.95, 0];
    for (let section = 0; section < 40; section++) voltage += ((current += mw / voltage) * 0.2) / 20 ** 2;
    return voltage;
  };
  const fleet = [{ name: "all", mode: "ADJUSTABLE", share: 1, departures: [1], dwellHours: 4 }];
  expectOptimum(await solve(feeder({ fleet })), vehiclesFor(40 * bisect((mw) => sourceVoltage(mw) - 1, 0, 1)));
});

test("the indicators are those of the plan's own flows", async () => {
  const input = resistiveLine("CUTTING_PLANE", 8, 0.95);
  Object.assign(input.grid.branches[0], { ratingMva: 5 });
  Object.assign(input.grid.substations[0], { ratingMva: 10 });
  const { indicators } = await solve({ ...input, scenario: { ...input.scenario, energyPrices: [0.5] } });
  const currentMva = (0.05 * 20 ** 2) / 8;
  const expected = {
    energyCost: 0.5 * 24_000 * currentMva,
    lossCost: 0.5 * 24_000 * currentMva * 0.05,
    meanVoltageDeviationPu: 0.025,
    lineLoadRate: currentMva / 5,
    substationLoadRate: currentMva / 10,
  };
  for (const [name, value] of Object.entries(expected)) expect(indicators[name] / value).toBeCloseTo(1, 2);
  expect(indicators.networkTravelTimeIndex).toBeNull();
});

test("a station on a bus that is cut off is an input error, and an SOP there stays idle", async () => {
  const buses = ["source", "town", "island"].map((id) => ({ id, baseKv: 20 }));
  const stations = [{ id: "lost", bus: "island", chargerKw: 11 }];
  await expect(solve(steadyInput({ grid: { buses }, stations }))).rejects.toThrow(
    /stations\[0\]\.bus \(station "lost"\).*cut off/,
  );
  const result = await solve(
    steadyInput({ grid: { buses, sops: [{ id: "link", from: "town", to: "island", ratingMva: 1 }] } }),
  );
  expectOptimum(result, vehiclesFor(3));
  expect(result.cutOffBuses).toEqual([{ id: "island", loadMw: 0 }]);
  expect(result.warnings.join()).toContain('SOP "link" stays idle');
});
