import { expect, test } from "@jest/globals";
import { computeHeadroom, parseHeadroomRequest } from "../../src/studies/index.js";
import { parseCase } from "../../src/twin/index.js";
import { steadyCase, twoFeeders } from "../support/steady-case.js";

const byId = (rows) => Object.fromEntries(rows.map((row) => [row.id, row]));

test("a chosen bus gains what its SOP can bring in, and the day's minimum is that of the peak", async () => {
  const { twin, scenario } = parseCase(
    twoFeeders({
      profiles: { day: [0.5, 1] },
      grid: {
        loads: [{ id: "homes", bus: "town", activeMw: 2, profile: "day" }],
        sops: [{ id: "sop", from: "town", to: "edge", ratingMva: 1.5, lossFactor: 0 }],
      },
    }),
  );
  const progress = [];
  const request = { steps: [18, 3, 18], chargerKw: 140, dispatchBuses: ["town"] };
  const result = await computeHeadroom(twin, scenario, request, {
    onProgress: (now) => progress.push(now.fractionDone),
  });
  expect(result.steps.map(({ step }) => step)).toEqual([3, 18]);
  const [night, evening, day] = [...result.steps, result].map(({ buses }) => byId(buses));
  expect(night.town.headroomKw / 4000).toBeCloseTo(1, 3);
  expect(night.town.dispatchedHeadroomKw / 5500).toBeCloseTo(1, 2);
  expect(evening.town.dispatchedHeadroomKw / 4500).toBeCloseTo(1, 2);
  expect(day.town).toMatchObject({ step: 18, chargers: 21, dispatchedHeadroomKw: evening.town.dispatchedHeadroomKw });
  expect(day.edge.dispatchedHeadroomKw).toBeUndefined();
  expect(progress.at(-1)).toBe(1);
});

test("dispatching a grid without SOPs, or for a bus that is cut off, is explained", async () => {
  const buses = ["source", "town", "island"].map((id) => ({ id, baseKv: 20 }));
  const { twin, scenario } = steadyCase({ grid: { buses } });
  const result = await computeHeadroom(twin, scenario, { steps: [0], dispatchBuses: ["town", "island"] });
  const { town } = byId(result.buses);
  expect(town.dispatchedHeadroomKw).toBe(town.headroomKw);
  expect(result.warnings.join("\n")).toMatch(/"island" is cut off[^]*has no SOPs/);
});

test.each([
  [{ steps: [24] }, /no step 24/],
  [{ steps: [] }, /at least 1/],
  [{ chargerKw: 0 }, /more than 0/],
  [{ dispatchBuses: ["tow"] }, /no bus "tow".*"town"/],
  [{ step: 3 }, /Did you mean "steps"/],
])("the request %j is refused", (request, message) => {
  const { twin, scenario } = steadyCase();
  expect(() => parseHeadroomRequest(request, twin, scenario)).toThrow(message);
});
