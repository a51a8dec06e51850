import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { describeProblem, InputError, parseCase, parseScenario, stationShares } from "../../src/twin/index.js";
import { oneRoad, steadyInput } from "../support/steady-case.js";

function problemsOf(input) {
  try {
    parseCase(input, "town.json");
  } catch (error) {
    if (error instanceof InputError) return error.problems;
    throw error;
  }
  return [];
}

test("defaults are filled in, and a missing fleet is uncontrolled charging", () => {
  const { twin, scenario } = parseCase({ ...steadyInput(), scenario: undefined });
  expect(twin.grid.buses[0]).toEqual({ id: "source", baseKv: 20, minVoltagePu: 0.95, maxVoltagePu: 1.05 });
  expect(twin.roads).toEqual({ nodes: [], links: [], trips: [] });
  expect(scenario).toMatchObject({
    stepMinutes: 60,
    objective: "PATTERN",
    method: "CUTTING_PLANE",
    gap: 0.001,
    maxTravelTimeIndex: 1.4,
  });
  expect(scenario.fleet).toMatchObject([
    { mode: "FIXED", batteryKwh: 50.1, initialSoc: 0.4, targetSoc: 0.9, efficiency: 0.95 },
  ]);
});

test("all problems are listed at once, each with its file, path, element and cure", () => {
  const input = steadyInput({ scenario: { stepMinutes: 5 } });
  input.grid.buses.push({ id: "town", basekv: 20, minVoltagePu: 1.1 });
  input.grid.loads[0].bus = "twon";
  input.stations[0].chargerKw = "11";
  expect(problemsOf(input).map(describeProblem)).toEqual([
    'town.json: grid.buses[2].baseKv (bus "town"): This value is missing. Give a number.',
    'town.json: grid.buses[2].basekv (bus "town"): The key "basekv" is unknown. Did you mean "baseKv"?',
    'town.json: stations[0].chargerKw (station "park"): "11" is not allowed here. Give a number.',
    "town.json: scenario.stepMinutes: 5 is not allowed here. Give one of 60, 30, 15.",
    'town.json: grid.buses[2].id (bus "town"): grid.buses[1] has the same id. Give each its own id.',
    'town.json: grid.loads[0].bus (load "homes"): There is no bus "twon". Add it, or name one that exists, such as "town".',
    'town.json: grid.buses[2].minVoltagePu (bus "town"): minVoltagePu (1.1) is above maxVoltagePu (1.05). Lower minVoltagePu or raise maxVoltagePu.',
  ]);
});

test.each([
  [{ initialSoc: 0.95 }, "scenario.fleet[0].initialSoc"],
  [{ targetSoc: 0.9, maxSoc: 0.8 }, "scenario.fleet[0].targetSoc"],
  [{ departures: [0, 0] }, "scenario.fleet[0].departures"],
  [{ share: 0 }, "scenario.fleet"],
  [{ origins: { moon: 1 } }, "scenario.fleet[0].origins.moon"],
  [{ dwellHour: 3 }, "scenario.fleet[0].dwellHour"],
])("a group with %j is refused at %s", (change, path) => {
  const input = oneRoad();
  input.scenario.fleet = [{ ...input.scenario.fleet[0], ...change }];
  expect(problemsOf(input).map((problem) => problem.path)).toEqual([path]);
});

test("projected coordinates are not taken for longitude and latitude", () => {
  const input = steadyInput();
  input.grid.buses[0].location = [3413000, 48];
  expect(problemsOf(input)[0].cure).toContain("[longitude, latitude]");
});

test("names that every object inherits are ordinary ids, and one that cannot be kept is refused", () => {
  const input = steadyInput();
  input.grid.loads[0].profile = "constructor";
  expect(problemsOf(input)).toMatchObject([{ code: "UNKNOWN_REFERENCE" }]);
  expect(problemsOf({ ...input, profiles: { constructor: [1] } })).toEqual([]);
  expect(problemsOf({ ...steadyInput(), profiles: JSON.parse('{"__proto__": [1]}') })).toMatchObject([
    { path: "profiles" },
  ]);
});

test("a scenario alone names no twin, so its ids are looked up only when one is given", () => {
  const scenario = { fleet: [{ ...steadyInput().scenario.fleet[0], origins: { moon: 1 } }] };
  expect(parseScenario(scenario).fleet[0].origins).toEqual({ moon: 1 });
  expect(() => parseScenario(scenario, parseCase(oneRoad()).twin)).toThrow('no road node "moon"');
});

test("stations share by their chargers only when all of them have some", () => {
  const stations = (...chargers) => chargers.map((count) => ({ id: "s", bus: "b", chargerKw: 11, chargers: count }));
  expect(stationShares(stations(2, 6))).toEqual([2, 6]);
  expect(stationShares(stations(2, undefined))).toEqual([1, 1]);
});

test("any value in any place gives a case or an input error", () => {
  const paths = (value, path = []) => [
    path,
    ...(typeof value === "object" ? Object.keys(value).flatMap((key) => paths(value[key], [...path, key])) : []),
  ];
  fc.assert(
    fc.property(fc.constantFrom(...paths(oneRoad())), fc.jsonValue(), (path, value) => {
      const root = { input: structuredClone(oneRoad()) };
      const keys = ["input", ...path];
      keys.slice(0, -1).reduce((parent, key) => parent[key], root)[keys.at(-1)!] = value;
      for (const { fault, cure } of problemsOf(root.input)) expect(fault && cure).toBeTruthy();
    }),
    { seed: 2, numRuns: 1000 },
  );
});
