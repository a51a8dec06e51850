import { describe, expect, test } from "@jest/globals";
import { dispatchedHeadroom } from "../../src/capacity/index.js";
import { parseCase } from "../../src/twin/index.js";
import { atHours, check, METHODS } from "../support/capacity.js";
import { oneRoad, steadyInput, twoFeeders, VEHICLE_KWH } from "../support/steady-case.js";

const evening = (mode, scenario = {}) =>
  steadyInput({
    scenario: { fleet: [{ name: "all", mode, share: 1, departures: atHours({ 18: 1 }), dwellHours: 4 }], ...scenario },
  });

describe.each(METHODS)("a fleet that is too large, by %s,", (method) => {
  test("has its violations listed with place, step and size", async () => {
    const { holds, violations } = await check(evening("FIXED", { method }), 400);
    expect(holds).toBe(false);
    expect(violations).toMatchObject(
      [18, 19].map((step) => ({ kind: "SUBSTATION_RATING", element: "sub", step, limit: 5, unit: "MVA" })),
    );
    for (const { value } of violations) expect(value).toBeCloseTo(2 + 400 * 0.011, 4);
  });

  test("is over the rating by no more energy than it must be", async () => {
    const { violations } = await check(evening("ADJUSTABLE", { method }), 500);
    const overMwh = violations.reduce((sum, { value, limit }) => sum + value - limit, 0);
    expect(overMwh).toBeCloseTo(0.5 * VEHICLE_KWH - 4 * 3, 2);
  });

  test("may break a road or the chargers instead", async () => {
    const input = oneRoad({ method });
    Object.assign(input.stations[0], { chargers: 2500 });
    const { violations } = await check(input, 12_000);
    expect(violations.find(({ kind }) => kind === "TRAVEL_TIME")!.value).toBeCloseTo(1 + 0.15 * 1.4 ** 4, 9);
    expect(violations.find(({ kind }) => kind === "CHARGERS")!.value).toBeCloseTo(3000, 6);
  });
});

test("a fleet that no power flow can carry is reported as a collapse, with no voltages for those steps", async () => {
  const input = evening("FIXED");
  input.grid.branches = [{ id: "line", from: "source", to: "town", resistanceOhm: 8, reactanceOhm: 0 }];
  const result = await check(input, 2000);
  const collapse = result.violations.find(({ kind, step }) => kind === "VOLTAGE_COLLAPSE" && step === 18)!;
  expect(collapse.value).toBeCloseTo(22, 9);
  expect(collapse.limit).toBeCloseTo(20 ** 2 / (4 * 8) - 2, 2);
  expect(result.steps[18].buses).toEqual([]);
  expect(result.steps[17].buses).toHaveLength(2);
});

test("no vehicles at all hold on a healthy grid, and a fleet must be a whole number", async () => {
  expect(await check(steadyInput(), 0)).toMatchObject({ holds: true, cohorts: [], violations: [] });
  await expect(check(steadyInput(), 1.5)).rejects.toThrow("whole number");
});

test("on a grid that is over its limits already, the check says so", async () => {
  const result = await check(steadyInput({ grid: { loads: [{ id: "homes", bus: "town", activeMw: 6 }] } }), 10);
  expect(result.holds).toBe(false);
  expect(result.warnings.join()).toContain("even without vehicles");
});

test("headroom with the SOPs dispatched adds what they can bring in, also to a feeder that is overloaded", async () => {
  for (const [activeMw, ownMw] of [
    [2, 3],
    [5.5, 0],
  ]) {
    const grid = {
      sops: [{ id: "link", from: "edge", to: "town", ratingMva: 1 }],
      loads: [{ id: "homes", bus: "town", activeMw }],
    };
    const { twin, scenario } = parseCase(twoFeeders({ grid }));
    const [{ headroomKw }] = await dispatchedHeadroom(twin, scenario, ["town"], [7]);
    expect(headroomKw! / (1000 * (ownMw + 0.98 / 1.02))).toBeCloseTo(1, 3);
  }
});
