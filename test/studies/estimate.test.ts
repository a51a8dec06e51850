import { expect, test } from "@jest/globals";
import { solveHostingCapacity } from "../../src/capacity/index.js";
import { gainEstimator } from "../../src/studies/upgrades/estimate.js";
import { limitPrices } from "../../src/studies/upgrades/prices.js";
import { parseCase } from "../../src/twin/index.js";
import { oneRoad, steadyInput, twoFeeders, vehiclesFor, vehiclesOnRoad } from "../support/steady-case.js";

const newSop = (ratingMva) => ({ kind: "NEW_SOP", element: "new", from: "town", to: "edge", ratingMva });
const resistive = [{ id: "line", from: "source", to: "town", resistanceOhm: 5, reactanceOhm: 0 }];
const reactive = [{ id: "homes", bus: "town", activeMw: 2, reactiveMvar: 3 }];
const sops = [{ id: "sop", from: "town", to: "edge", ratingMva: 1, lossFactor: 0 }];

test.each([
  ["a substation", steadyInput(), { kind: "SUBSTATION", element: "sub", ratingMva: 6 }, vehiclesFor(1)],
  ["an SOP", twoFeeders({ grid: { sops } }), { kind: "SOP", element: "sop", ratingMva: 2 }, vehiclesFor(1)],
  ["a new SOP", twoFeeders(), newSop(1), vehiclesFor(1)],
  // At 4 MW and 3 Mvar, a Mvar frees 3/4 MW, and the best mix of the two frees 5/4 MW for each MVA.
  ["a new SOP's reactive power", twoFeeders({ grid: { loads: reactive } }), newSop(1), vehiclesFor(1.25)],
  [
    "a lower resistance",
    steadyInput({ grid: { branches: resistive } }),
    { kind: "BRANCH", element: "line", resistanceOhm: 4.99 },
    vehiclesFor(19 / 4.99 - 19 / 5),
  ],
  [
    "a road",
    oneRoad(),
    { kind: "ROAD", element: "road", capacityVph: 1100 },
    vehiclesOnRoad(1.4, 1100) - vehiclesOnRoad(1.4),
  ],
])("the estimate for %s is within 3%% of the closed form", async (_, input, candidate, gain) => {
  const { twin, scenario } = parseCase(input);
  const base = await solveHostingCapacity(twin, scenario);
  const estimate = gainEstimator(twin, base, limitPrices(base))(candidate);
  expect(Math.abs(estimate / gain - 1)).toBeLessThan(0.03);
});
