import { expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import { runSweep, sweepCsv, sweepScenarios } from "../../src/studies/index.js";
import { parseCase } from "../../src/twin/index.js";
import { oneRoad, STEADY_FLEET, steadyCase, twoFeeders, vehiclesFor, vehiclesOnRoad } from "../support/steady-case.js";
import { expectCapacity, problemsOf } from "./support.js";

const sweep = ({ twin, scenario }, setting, values, options = {}) =>
  runSweep(twin, scenario, { setting, values }, options);
const scenariosOf = ({ twin, scenario }, setting, values) => sweepScenarios(twin, scenario, { setting, values });

test("capacity rises with the SOP's size until the second substation is full", async () => {
  const sops = [{ id: "sop", from: "town", to: "edge", ratingMva: 1, lossFactor: 0 }];
  const progress = [];
  const { rows } = await sweep(parseCase(twoFeeders({ grid: { sops } })), "sopRatingMva", [0, 2, 6, 10], {
    onProgress: ({ fractionDone }) => progress.push(fractionDone),
  });
  expect(rows.map(({ value }) => value)).toEqual([0, 2, 6, 10]);
  [3, 5, 7, 7].forEach((spareMw, at) => expectCapacity(rows[at].capacity, vehiclesFor(spareMw)));
  expect(progress).toEqual([0, 0.25, 0.5, 0.75, 1]);
});

test("a sweep of the travel time index follows the BPR curve", async () => {
  const { rows } = await sweep(parseCase(oneRoad()), "maxTravelTimeIndex", [1.2, 1.6]);
  for (const { value, capacity } of rows) expectCapacity(capacity, vehiclesOnRoad(value));
});

test("a boolean setting can be swept", async () => {
  const { rows } = await sweep(parseCase(oneRoad()), "ignoreTraffic", [false, true]);
  expectCapacity(rows[0].capacity, vehiclesOnRoad(1.4));
  expectCapacity(rows[1].capacity, vehiclesFor(98));
});

test("the CSV has a row for each value, and an id never becomes a formula", async () => {
  const substations = [{ id: "=SUM(A1)", bus: "source", ratingMva: 5 }];
  const result = await sweep(steadyCase({ grid: { substations } }), "fleet.batteryKwh", [50.1, 100.2]);
  const rows = parse(sweepCsv(result), { columns: true, bom: true });
  expect(rows.map((row) => row["fleet.batteryKwh"])).toEqual(["50.1", "100.2"]);
  expectCapacity(Number(rows[1].capacity), vehiclesFor(3) / 2);
  expect(rows[0]).toMatchObject({ status: "SOLVED", limitKind: "SUBSTATION_RATING", limitElement: "'=SUM(A1)" });
});

test("a fleet's setting is changed in every group, or in the one that is named", () => {
  const fleet = ["a.b", "constructor"].map((name) => ({ ...STEADY_FLEET[0], name }));
  const town = steadyCase({ scenario: { fleet } });
  const dwells = (setting) => scenariosOf(town, setting, [9])[0].fleet.map(({ dwellHours }) => dwellHours);
  expect(dwells("fleet.dwellHours")).toEqual([9, 9]);
  expect(dwells("fleet.a.b.dwellHours")).toEqual([9, 6]);
  expect(dwells("fleet.constructor.dwellHours")).toEqual([6, 9]);
  expect(dwells("fleet[1].dwellHours")).toEqual([6, 9]);
  expect(town.scenario.fleet.map(({ dwellHours }) => dwellHours)).toEqual([6, 6]);
});

test("settings inside relocation are reached by their path", () => {
  const weights = { price: 1, distance: 1, time: 1 };
  const relocation = { maxDistanceKm: 5, minSatisfaction: 0.5, maxShare: 0.5, weights, priceRange: [1, 2] };
  const town = parseCase(oneRoad({ relocation }));
  expect(scenariosOf(town, "relocation.weights.time", [3])[0].relocation.weights).toEqual({ ...weights, time: 3 });
  expect(scenariosOf(town, "relocation.priceRange[1]", [4])[0].relocation.priceRange).toEqual([1, 4]);
  expect(scenariosOf(town, "relocation.optimizePrices", [true])[0].relocation.optimizePrices).toBe(true);
});

test.each([
  ["sopRating", [1], /Did you mean "sopRatingMva"/],
  ["dwellHours", [1], /Did you mean "fleet.dwellHours"/],
  ["__proto__.polluted", [1], /no setting/],
  ["method", [1], /neither a number nor true or false/],
  ["relocation.maxShare", [0.5], /does not have/],
  ["ignoreTraffic", [1], /true or false/],
  ["stepMinutes", [45], /60, 30, 15/],
  ["gap", [], /at least 1 value/],
  ["gap", Array(201).fill(0.01), /at most 200 values/],
])("a sweep of %s with the wrong name or values is refused", (setting, values, message) => {
  expect(() => scenariosOf(steadyCase(), setting, values)).toThrow(message);
});

test("every value that cannot be solved is named before any is", () => {
  const problems = problemsOf(() => scenariosOf(steadyCase(), "fleet.dwellHours", [8, 1, -2]));
  expect(problems.map(({ code, path }) => [code, path])).toEqual([
    ["CANNOT_CHARGE_IN_TIME", "values[1]"],
    ["INVALID_VALUE", "values[2]"],
  ]);
});
