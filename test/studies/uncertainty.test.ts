import { expect, test } from "@jest/globals";
import { runUncertaintyStudy, sampleCase, solveSample, summarizeSamples } from "../../src/studies/index.js";
import { steadyCase, vehiclesFor } from "../support/steady-case.js";
import { expectCapacity } from "./support.js";

const loadOf = ({ twin, scenario }, request, index) =>
  sampleCase(twin, scenario, request, index).twin.grid.loads[0].activeMw;

test("each sample hosts what its load leaves, and the intervals hold the log-normal's own percentiles", async () => {
  const town = steadyCase();
  const request = { samples: 60, loadSpread: 0.2, departureSpread: 0 };
  const result = await runUncertaintyStudy(town.twin, town.scenario, request);
  for (const { index, capacity } of result.samples)
    expectCapacity(capacity, vehiclesFor(5 - loadOf(town, request, index)));
  const sigma = Math.sqrt(Math.log(1 + 0.2 ** 2));
  for (const [name, z] of Object.entries({ p10: 1.28155, p50: 0, p90: -1.28155 })) {
    const exact = vehiclesFor(5 - 2 * Math.exp(sigma * z - sigma ** 2 / 2));
    expect(result[name].lowCapacity).toBeLessThan(exact);
    expect(result[name].highCapacity).toBeGreaterThan(exact);
  }
  expect(result.limits).toEqual([{ kind: "SUBSTATION_RATING", element: "sub", frequency: 1 }]);
});

test("samples solved apart and in another order give the same study", async () => {
  const { twin, scenario } = steadyCase();
  const request = { samples: 4, seed: 11 };
  const apart = [];
  for (const index of [2, 0, 3, 1]) apart.push(await solveSample(twin, scenario, request, index));
  expect(summarizeSamples(request, apart)).toEqual(await runUncertaintyStudy(twin, scenario, request));
  expect(new Set(apart.map(({ capacity }) => capacity)).size).toBe(4);
});

test("a day whose load alone overloads the substation counts as zero", async () => {
  const town = steadyCase({ grid: { loads: [{ id: "homes", bus: "town", activeMw: 5 }] } });
  const request = { samples: 8, loadSpread: 0.2 };
  const { samples, p10, limits } = await runUncertaintyStudy(town.twin, town.scenario, request);
  const overloaded = samples.map(({ index }) => loadOf(town, request, index) > 5);
  expect(samples.map(({ status }) => status === "BASE_CASE_VIOLATED")).toEqual(overloaded);
  expect(new Set(overloaded).size).toBe(2);
  expect(p10.capacity).toBe(0);
  expect(limits).toEqual([{ kind: "SUBSTATION_RATING", element: "sub", frequency: 1 }]);
});

test("a day that collapses the grid counts as zero too, unless the twin as given collapses as well", async () => {
  // A 20 kV line of 40 Ω carries at most 20² / (4 × 40) = 2.5 MW.
  const branches = [{ id: "line", from: "source", to: "town", resistanceOhm: 40, reactanceOhm: 0 }];
  const [sound, mistyped] = [2.4, 2400].map((activeMw) =>
    steadyCase({ grid: { branches, loads: [{ id: "homes", bus: "town", activeMw }] } }),
  );
  const request = { loadSpread: 0.5 };
  const index = [0, 1, 2, 3, 4, 5].find((each) => loadOf(sound, request, each) > 2.6);
  expect(await solveSample(sound.twin, sound.scenario, request, index)).toEqual({
    index,
    status: "BASE_CASE_VIOLATED",
    capacity: 0,
    limits: [{ kind: "VOLTAGE_COLLAPSE", element: "town" }],
  });
  await expect(solveSample(mistyped.twin, mistyped.scenario, request, index)).rejects.toMatchObject({
    problems: [{ code: "NOT_CONVERGED" }],
  });
});
