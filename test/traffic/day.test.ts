import { describe, expect, test } from "@jest/globals";
import { compileRoads, runTraffic, splitDelay, TrafficDay } from "../../src/traffic/index.js";
import { PEAKS, randomRoads, roadTwin } from "../support/random-roads.js";
import { departuresOf, expectFixedPoint, expectNear, flowsOf } from "../support/traffic-checks.js";

const oneLink = (minutes, vph, levels, more = {}) =>
  roadTwin([["a", "b", minutes, more]], [["a", "b", vph, "day"]], { profiles: { day: levels } });
const only = (stepCount, values) => Array.from({ length: stepCount }, (_, step) => values[step] ?? 0);
const overTheDay = ({ steps }) => steps.map((step) => step.links[0].flowVph);
const sum = (values) => values.reduce((a, b) => a + b, 0);

describe("the semi-dynamic day", () => {
  test("a delay is split between the two nearest steps", () => {
    expect(splitDelay(0, 60)).toEqual({ steps: 0, laterShare: 0 });
    expect(splitDelay(15, 60)).toEqual({ steps: 0, laterShare: 0.25 });
    expect(splitDelay(37.5, 15)).toEqual({ steps: 2, laterShare: 0.5 });
  });

  test("half of what is under way at midnight loads step 0", () => {
    const result = runTraffic(oneLink(30, 1000, only(24, { 23: 1 }), { bprAlpha: 0 }));
    expect(overTheDay(result)).toEqual(only(24, { 23: 750, 0: 250 }));
    expect(result.steps.map((step) => step.residualVehicles)).toEqual(only(24, { 23: 500 }));
  });

  test("a trip of 40 minutes loads the next two quarters of an hour", () => {
    const result = runTraffic(oneLink(40, 1200, only(96, { 10: 1 }), { bprAlpha: 0 }), { stepMinutes: 15 });
    const residuals = result.steps.map((step) => step.residualVehicles);
    expectNear(overTheDay(result), only(96, { 11: 800, 12: 400 }), 1e-9);
    expectNear(residuals, only(96, { 10: 300, 11: 300, 12: 200 }), 1e-9);
  });

  test.each([1410, 2820, 2880, 2940, 7000])("a trip of %d minutes wraps around the day", (minutes) => {
    const twin = oneLink(minutes, 1000, PEAKS, { bprAlpha: 0 });
    expectFixedPoint(twin, runTraffic(twin), 1e-12);
  });

  test("a step's own congestion delays part of its load", () => {
    // x = 2000 (1 − τ / 120) and τ = 20 + x / 50 give x = 1250 and τ = 45.
    const result = runTraffic(oneLink(20, 2000, only(24, { 8: 1 }), { bprAlpha: 1, bprBeta: 1 }), { gap: 1e-12 });
    expectNear(overTheDay(result), only(24, { 8: 1250, 9: 750 }), 1e-6);
    expect(result.networkTravelTimeIndex).toBeCloseTo((1250 * 45 + 750 * 35) / (2000 * 20), 9);
  });

  test("flat demand gives the same equilibrium at any step length, however long the trips", () => {
    for (let seed = 0; seed < 6; seed++) {
      const twin = randomRoads(seed, { minutes: 60, vph: 1000 });
      const [hourly, quarterly] = [60, 15].map((stepMinutes) => runTraffic(twin, { stepMinutes, gap: 1e-12 }));
      for (const step of quarterly.steps) expect(step.links).toEqual(hourly.steps[0].links);
      expect(quarterly.steps[95].residualVehicles).toBeCloseTo(hourly.steps[0].residualVehicles, 6);
      expectFixedPoint(twin, hourly, 1e-11);
    }
  });

  test.each([
    ["ordinary roads", 60, {}],
    ["awkward roads", 60, { odd: true, tolls: false }],
    ["jammed roads", 60, { vph: 2000, minutes: 3 }],
    ["ordinary roads", 30, { vph: 800 }],
    ["roads where trips last several steps", 15, { minutes: 30 }],
  ])(
    "every step is an equilibrium of the load that the day gives it, on random %s at %d minutes",
    (_, stepMinutes, kind) => {
      for (let seed = 0; seed < 6; seed++) {
        const twin = randomRoads(seed, { ...kind, peaks: true });
        const result = runTraffic(twin, { stepMinutes, gap: 1e-11 });
        expect({ seed, converged: result.converged }).toEqual({ seed, converged: true });
        expectFixedPoint(twin, result, 1e-8);
      }
    },
  );

  test("no trip is lost over the day, even at a loose gap", () => {
    for (let seed = 0; seed < 30; seed++) {
      const twin = randomRoads(seed, { odd: true, peaks: true, minutes: 20 });
      const { steps, stepMinutes, unreachablePairs } = runTraffic(twin, {
        stepMinutes: [60, 30, 15][seed % 3],
        gap: 1e-3,
      });
      const vehicles = (byStep, at) => (sum(byStep.map((vph) => vph[at])) * stepMinutes) / 60;
      const [flows, departures] = [steps.map(flowsOf), departuresOf(twin, steps.length)];
      const balance = new Map<string, number>();
      const move = (from, to, count) => {
        balance.set(from, (balance.get(from) ?? 0) - count);
        balance.set(to, (balance.get(to) ?? 0) + count);
      };
      twin.roads.links.forEach((link, at) => move(link.from, link.to, vehicles(flows, at)));
      twin.roads.trips.forEach((trip, at) => move(trip.destination, trip.origin, vehicles(departures, at)));
      for (const pair of unreachablePairs) move(pair.origin, pair.destination, pair.lostVehiclesPerDay);
      expect(Math.max(...[...balance.values()].map(Math.abs))).toBeLessThan(1e-8);
    }
  });

  test("a link loaded to three times its capacity still settles", () => {
    const twin = oneLink(10, 3000, PEAKS);
    const result = runTraffic(twin, { gap: 1e-11 });
    expect(result.warnings).toEqual([]);
    expectFixedPoint(twin, result, 1e-9);
  });

  test("a fixed point that repels iteration is found", () => {
    const nearlyFlat = PEAKS.map((level) => 0.95 + 0.05 * level);
    const twin = oneLink(45, 1300, nearlyFlat);
    const result = runTraffic(twin, { stepMinutes: 15, gap: 1e-10 });
    expect(result.warnings).toEqual([]);
    expectFixedPoint(twin, result, 1e-8);
  });

  test("long trips that bunch up are reported", () => {
    const twin = oneLink(30, 1200, PEAKS);
    const result = runTraffic(twin, { stepMinutes: 15, gap: 1e-11 });
    expectFixedPoint(twin, result, 1e-8);
    expect(result.warnings).toEqual([expect.stringMatching(/bunch up.*Use longer steps/)]);
    expect(runTraffic(twin).warnings).toEqual([]);
  });

  test("a day that does not settle says so, and loses no trip", () => {
    const result = runTraffic(oneLink(60, 3000, PEAKS), { stepMinutes: 15 });
    expect(result).toMatchObject({ converged: false, warnings: [expect.stringMatching(/did not settle/)] });
    expect(sum(overTheDay(result)) / 4).toBeCloseTo(3000 * sum(PEAKS), 7);
    expect(Math.max(...overTheDay(result))).toBeLessThan(3000.001);
  });

  test("a gap that cannot be reached is reported", () => {
    const day = new TrafficDay(compileRoads(randomRoads(1).roads), {}, 60);
    expect(day.solve(undefined, -1)).toMatchObject({
      converged: false,
      warnings: [expect.stringMatching(/did not reach the relative gap -1 in 24 of 24 steps/)],
    });
  });
});
