import { describe, expect, test } from "@jest/globals";
import { runTraffic } from "../../src/traffic/index.js";
import { InputError, parseTwin } from "../../src/twin/index.js";
import { randomRoads, roadTwin } from "../support/random-roads.js";
import { bisect, bprMinutes, expectEquilibrium, expectNear, flowsOf } from "../support/traffic-checks.js";

const solve = (twin) => runTraffic(twin, { gap: 1e-12, steps: [0] });
const flows = (twin) => flowsOf(solve(twin).steps[0]);
/** The time `minutes + perVehicle × flow`. */
const linear = (minutes, perVehicle) => [minutes, { capacityVph: 1, bprBeta: 1, bprAlpha: perVehicle / minutes }];

describe("user equilibrium", () => {
  test("Braess's new road makes every trip slower, from 83 minutes to 92", () => {
    const outer = [
      ["s", "a", ...linear(1e-9, 10)],
      ["s", "b", ...linear(50, 1)],
      ["a", "t", ...linear(50, 1)],
      ["b", "t", ...linear(1e-9, 10)],
    ];
    const [before, after] = [outer, [...outer, ["a", "b", ...linear(10, 1)]]].map(
      (links) => solve(roadTwin(links, [["s", "t", 6]])).steps[0],
    );
    expectNear(flowsOf(before), [3, 3, 3, 3], 1e-8);
    expectNear(flowsOf(after), [4, 2, 2, 4, 2], 1e-8);
    expect(before.links[0].travelMinutes + before.links[2].travelMinutes).toBeCloseTo(83, 7);
    expect(after.links[0].travelMinutes + after.links[2].travelMinutes).toBeCloseTo(92, 7);
    expect(after.beckmannObjective).toBeCloseTo(80 + 102 + 102 + 80 + 22, 6);
  });

  test.each([4, 1, 0.5, 0.1, 2.7, 20])("two parallel links with the power %d take equally long", (bprBeta) => {
    const twin = roadTwin(
      [
        ["a", "b", 10, { bprBeta }],
        ["a", "b", 10.5, { bprBeta, capacityVph: 800 }],
      ],
      [["a", "b", 2000]],
    );
    const [first, second] = twin.roads.links;
    const expected = bisect((vph) => bprMinutes(first, vph) - bprMinutes(second, 2000 - vph), 0, 2000);
    expectNear(flows(twin), [expected, 2000 - expected], 1e-5);
  });

  test.each([
    [{ bprAlpha: 0 }, 12],
    [{ bprBeta: 0 }, 13.8],
  ])("a link with %j takes %d minutes at any flow, and all that the other cannot match", (constant, minutes) => {
    const links = [
      ["a", "b", 10],
      ["a", "b", 12, constant],
    ];
    const [step] = solve(roadTwin(links, [["a", "b", 5000]])).steps;
    const matched = 1000 * ((minutes / 10 - 1) / 0.15) ** 0.25;
    expectNear(flowsOf(step), [matched, 5000 - matched], 1e-6);
    expect(step.links[1].travelMinutes).toBeCloseTo(minutes, 12);
  });

  test("an extra cost steers drivers and counts in the objective, but is not travel time", () => {
    const links = [
      ["a", "b", 10, { bprBeta: 1, bprAlpha: 1, extraCostMinutes: 4 }],
      ["a", "b", 10, { bprBeta: 1, bprAlpha: 1 }],
    ];
    const [step] = solve(roadTwin(links, [["a", "b", 1000]])).steps;
    expectNear(flowsOf(step), [300, 700], 1e-8);
    expect(step.links[0]).toMatchObject({
      travelMinutes: expect.closeTo(13, 9),
      travelTimeIndex: expect.closeTo(1.3, 9),
    });
    expect(step.beckmannObjective).toBeCloseTo(300 * 15.5 + 700 * 13.5, 6);
    expect(step.residualVehicles).toBeCloseTo((300 * 13 + 700 * 17) / 60, 6);
  });

  test("trips start and end in zones but do not pass through them", () => {
    const links = [
      ["a", "zone", 1],
      ["zone", "b", 1],
      ["a", "b", 30],
    ];
    const trips = [
      ["a", "b", 100],
      ["a", "zone", 20],
      ["zone", "b", 3],
    ];
    expect(flows(roadTwin(links, trips, { zones: ["zone"] }))).toEqual([20, 3, 100]);
  });

  test("no flow goes round loops, round cycles that cost nothing, or over blocked links", () => {
    const links = [
      ["a", "a", 0],
      ["a", "b", 0],
      ["b", "a", 0],
      ["b", "c", 5],
      ["a", "c", 1, { blocked: true }],
    ];
    const trips = [
      ["a", "c", 60],
      ["a", "c", 40],
      ["b", "b", 500],
    ];
    const [step] = solve(roadTwin(links, trips)).steps;
    expect(flowsOf(step)).toEqual([0, 100, 0, 100, 0]);
    expect(step.links[1]).toMatchObject({ travelMinutes: 0, travelTimeIndex: 1 });
  });

  test("pairs with no route are listed with the vehicles lost, and the rest is solved", () => {
    const trips = [
      ["a", "constructor", 100],
      ["constructor", "a", 10],
      ["constructor", "a", 5, "half"],
    ];
    const result = solve(roadTwin([["a", "constructor", 5]], trips, { profiles: { half: [1, 0] } }));
    expect(result.unreachablePairs).toEqual([{ origin: "constructor", destination: "a", lostVehiclesPerDay: 300 }]);
    expect(result.warnings).toEqual([expect.stringMatching(/"constructor" to "a".* 300 vehicles a day/)]);
    expect(flowsOf(result.steps[0])).toEqual([100]);
  });

  test("roads with no trips are empty", () => {
    const result = solve(roadTwin([["a", "b", 5]], []));
    expect(result).toMatchObject({ converged: true, networkTravelTimeIndex: 1, warnings: [] });
    expect(result.steps[0]).toMatchObject({ relativeGap: 0, beckmannObjective: 0, residualVehicles: 0 });
  });

  test.each([
    ["ordinary", {}],
    ["jammed", { vph: 3000 }],
    ["awkward", { odd: true }],
    ["awkward and jammed", { odd: true, vph: 2000 }],
  ])("Wardrop's condition holds to 1e-12 on random %s roads", (_, kind) => {
    for (let seed = 0; seed < 80; seed++) {
      const twin = randomRoads(seed, kind);
      const result = solve(twin);
      expect({ seed, converged: result.converged }).toEqual({ seed, converged: true });
      const loads = twin.roads.trips.map((trip) => trip.vehiclesPerHour);
      expectEquilibrium(twin.roads, flowsOf(result.steps[0]), loads, 1.1e-12);
    }
  });
});

describe("runTraffic", () => {
  const twin = roadTwin([["a", "b", 5]], [["a", "b", 100, "day"]], { profiles: { day: [1, 2] } });

  test("reports the steps asked for as they are in the whole day", () => {
    const whole = runTraffic(twin, { stepMinutes: 30 }).steps;
    expect(runTraffic(twin, { stepMinutes: 30, steps: [24, 0] }).steps).toEqual([whole[24], whole[0]]);
  });

  test("reports progress once for each step", () => {
    const heard: number[][] = [];
    runTraffic(twin, { onProgress: (done, total) => heard.push([done, total]) });
    expect(heard).toEqual(Array.from({ length: 24 }, (_, step) => [step + 1, 24]));
  });

  test.each([{ gap: 0 }, { gap: NaN }, { gap: 1 }, { stepMinutes: 7 }, { steps: [24] }])("refuses %j", (options) => {
    expect(() => runTraffic(twin, options)).toThrow(InputError);
  });

  test("refuses a twin with no roads", () => {
    expect(() => runTraffic(parseTwin({ version: 1, name: "empty" }))).toThrow(/roads: The twin has no roads/);
  });

  test("refuses trips whose routes would not fit in memory", () => {
    const trips = Array.from({ length: 10_001 }, (_, at) => [`n${at}`, `n${at + 1}`, 1]);
    expect(() => runTraffic(roadTwin([], trips))).toThrow(/roads.trips: .* at most 9998 zones/);
  });

  test("refuses a load under which a link's time is beyond all numbers", () => {
    const jammed = roadTwin([["a", "b", 5, { capacityVph: 1e-12, bprBeta: 20 }]], [["a", "b", 1e10]]);
    expect(() => runTraffic(jammed)).toThrow(/roads.links\[0\].capacityVph \(link "link-0"\)/);
  });
});
