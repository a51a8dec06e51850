import { expect, test } from "@jest/globals";
import { parseUncertaintyRequest, sampleCase } from "../../src/studies/uncertainty/sampling.js";
import { parseCase } from "../../src/twin/index.js";
import { oneRoad } from "../support/steady-case.js";

const input = oneRoad();
input.profiles = { sun: [0, 1] };
input.grid.loads = ["a", "b"].map((id) => ({ id, bus: "town", activeMw: 1, reactiveMvar: 0.5 }));
input.grid.generators = [
  { id: "solar", bus: "town", activeMw: 1, profile: "sun" },
  { id: "firm", bus: "town", activeMw: 1 },
];
const { twin, scenario } = parseCase(input);

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const covariance = (xs, ys) => mean(xs.map((x, at) => x * ys[at])) - mean(xs) * mean(ys);

test("each factor has mean 1 and the requested spread, and two loads share half their variance", () => {
  const request = { loadSpread: 0.1, solarSpread: 0.3, trafficSpread: 0.2, departureSpread: 0.15 };
  const days = Array.from({ length: 1500 }, (_, index) => sampleCase(twin, scenario, request, index));
  const factors = {
    loadSpread: days.map((day) => day.twin.grid.loads[0].activeMw),
    solarSpread: days.map((day) => day.twin.grid.generators[0].activeMw),
    trafficSpread: days.map((day) => day.twin.roads.trips[0].vehiclesPerHour / 900),
    departureSpread: days.map((day) => day.scenario.fleet[0].departures[17]),
  };
  for (const [name, values] of Object.entries(factors)) {
    expect(Math.abs(mean(values) - 1)).toBeLessThan((4 * request[name]) / Math.sqrt(days.length));
    expect(Math.abs(Math.sqrt(covariance(values, values)) / request[name] - 1)).toBeLessThan(0.08);
  }
  const otherLoad = days.map((day) => day.twin.grid.loads[1].activeMw);
  expect(Math.abs(covariance(factors.loadSpread, otherLoad) / 0.1 ** 2 - 0.5)).toBeLessThan(0.1);
  expect(Math.abs(covariance(factors.loadSpread, factors.solarSpread) / (0.1 * 0.3))).toBeLessThan(0.1);
});

test("a sample keeps power factors and firm generators, and is a valid case", () => {
  const day = sampleCase(twin, scenario, { loadSpread: 1, solarSpread: 1, trafficSpread: 1, departureSpread: 1 }, 3);
  expect(day.twin.grid.loads[0].reactiveMvar).toBe(day.twin.grid.loads[0].activeMw / 2);
  expect(day.twin.grid.generators[1].activeMw).toBe(1);
  expect(parseCase({ ...day.twin, scenario: day.scenario })).toEqual(day);
});

test("a sample depends on its seed and index, not on the study's size, other spreads or the order of loads", () => {
  const loadsOf = (of, request, index) => sampleCase(of, scenario, request, index).twin.grid.loads;
  const reversed = { ...twin, grid: { ...twin.grid, loads: twin.grid.loads.toReversed() } };
  const loads = loadsOf(twin, { seed: 5, samples: 10 }, 4);
  expect(loadsOf(reversed, { seed: 5, samples: 500, solarSpread: 0 }, 4).toReversed()).toEqual(loads);
  expect(loadsOf(twin, { seed: 4 }, 5)).not.toEqual(loads);
  expect(loadsOf(twin, { seed: 5 }, 5)).not.toEqual(loads);
});

test("departures vary by the hour, whatever the length of a step", () => {
  const departures = (stepMinutes) =>
    sampleCase(twin, { ...scenario, stepMinutes }, {}, 0).scenario.fleet[0].departures;
  expect(departures(15)).toEqual(departures(60).flatMap((weight) => Array(4).fill(weight)));
});

test("with no spread a sample is the case itself", () => {
  const none = { loadSpread: 0, solarSpread: 0, trafficSpread: 0, departureSpread: 0 };
  expect(sampleCase(twin, scenario, none, 9)).toEqual({ twin, scenario });
});

test("all that is wrong with a request is listed at once", () => {
  expect(() => parseUncertaintyRequest({ samples: 10_001, seed: 1.5, loadSpread: 10, solar: 0 })).toThrow(
    /samples: .*at most 10000[^]*seed: .*whole number[^]*loadSpread: .*at most 1[^]*"solarSpread"/,
  );
});
