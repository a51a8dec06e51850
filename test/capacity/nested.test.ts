import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { atHours, check, solve, withScenario } from "../support/capacity.js";
import { oneRoad, steadyInput } from "../support/steady-case.js";

const NESTED = { method: "NESTED_TIGHTENING" };

/**
 * A solar farm at the end of a long line lifts its bus over the limit at noon, unless the SOP exports some of the power.
 * That costs the SOP's losses. The cone relaxation finds it cheaper to invent losses in the line's large reactance.
 */
const sunny = steadyInput({
  profiles: { sun: atHours({ 11: 0.9, 12: 1, 13: 0.9 }) },
  grid: {
    buses: ["source", "town", "farm"].map((id) => ({ id, baseKv: 20, maxVoltagePu: 1.02 })),
    substations: [{ id: "sub", bus: "source", ratingMva: 8 }],
    branches: [
      { id: "line", from: "source", to: "town", resistanceOhm: 3, reactanceOhm: 2 },
      { id: "spur", from: "town", to: "farm", resistanceOhm: 0.05, reactanceOhm: 6 },
    ],
    loads: [{ id: "homes", bus: "town", activeMw: 0.5 }],
    generators: [{ id: "solar", bus: "farm", activeMw: 4.5, profile: "sun" }],
    sops: [{ id: "link", from: "farm", to: "source", ratingMva: 2, lossFactor: 0.05 }],
  },
  scenario: { fleet: [{ name: "night", mode: "ADJUSTABLE", share: 1, departures: atHours({ 20: 1 }), dwellHours: 8 }] },
});

test("with enough solar the cone is slack before the outer loop and tight after it, and the plan holds", async () => {
  const reports: any[] = [];
  const result = await solve(withScenario(sunny, NESTED), (progress) => reports.push(progress));
  // A gap of more than 1 can only be slack: a loss that is too small is wrong by at most all of it.
  expect(Math.max(...reports.map(({ coneGap }) => coneGap ?? 0))).toBeGreaterThan(1);
  expect(result.coneGap).toBeLessThan(0.004);
  expect(result.steps[12].buses[1].voltagePu).toBeCloseTo(1.02, 4);
  expect(result.steps[12].sops[0].lossMw).toBeGreaterThan(0.01);

  const exact = await solve(sunny);
  expect(Math.abs(result.capacity! / exact.capacity! - 1)).toBeLessThan(0.004);
});

test("both methods find a plan of the same cost where an upper voltage binds", async () => {
  const [cuts, nested] = [await check(sunny, 500), await check(withScenario(sunny, NESTED), 500)];
  expect(cuts.holds && nested.holds).toBe(true);
  expect(nested.indicators.lossCost / cuts.indicators.lossCost).toBeCloseTo(1, 2);
});

test("the methods agree on the demo within 0.4%, with both gaps under that", async () => {
  const demo = JSON.parse(readFileSync(new URL("../../examples/demo.json", import.meta.url), "utf8"));
  const [cuts, nested] = [await solve(demo), await solve(withScenario(demo, NESTED))];
  expect(Math.abs(nested.capacity! / cuts.capacity! - 1)).toBeLessThan(0.004);
  expect(Math.max(nested.coneGap!, nested.envelopeGap!)).toBeLessThan(0.004);
});

test("the inner loop shrinks the envelope's gap at every iteration, to under 0.4%", async () => {
  const reports: any[] = [];
  const result = await solve(oneRoad(NESTED), (progress) => reports.push(progress));
  const first = reports.find(({ innerIteration }) => innerIteration > 1);
  const loop = reports.filter(
    ({ phase, iteration, innerIteration }) => innerIteration && phase === first.phase && iteration === first.iteration,
  );
  const gaps = loop.map(({ envelopeGap }) => envelopeGap);
  expect(gaps[0]).toBeGreaterThan(0.5);
  gaps.slice(1).forEach((gap, before) => expect(gap).toBeLessThan(gaps[before]));
  expect(gaps.at(-1)).toBeLessThan(0.004);
  expect(result.envelopeGap).toBeLessThan(0.004);
});
