// The acceptance cases: each must give its known answer, and its plan must pass a checker that shares no code with ours.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { workspace } from "../support/command.js";
import { publicPath } from "../support/public-data.js";

const { folder, json } = workspace();
const answers = JSON.parse(readFileSync(publicPath("answers/capacity.json"), "utf8"));

async function solveAndCheck(name, ...flags) {
  const file = publicPath("cases", `${name}.json`);
  const result = await json(["solve", file, ...flags].join(" "));
  const plan = join(folder, "result.json");
  writeFileSync(plan, JSON.stringify(result));
  const { stdout } = spawnSync(process.execPath, [publicPath("tools/check-plan.mjs"), file, plan], {
    encoding: "utf8",
  });
  expect(stdout.trim()).toBe(`plan holds: ${result.capacity} vehicles`);
  return result;
}

test.each(Object.keys(answers))("%s gives its answer", async (name) => {
  const { optimum, atLeast, atMost } = answers[name];
  const result = await solveAndCheck(name, ...(name.endsWith("one-direction") ? ["--set timeLimitSeconds=15"] : []));
  expect(result.capacity).toBeGreaterThanOrEqual(atLeast ?? 0.999 * optimum - 1);
  expect(result.capacity).toBeLessThanOrEqual(atMost ?? 1.0002 * optimum);
  if (optimum && !result.boundIsLocal) expect(result.upperBound).toBeGreaterThanOrEqual(optimum - 0.05);
});

test("case118zh is under 0.9 pu with no vehicles, and the buses are listed", async () => {
  writeFileSync(join(folder, "stations.csv"), "id,bus,chargerKw\npark,10,11\n");
  const result = await json(`solve ${publicPath("data/matpower/case118zh.m")} stations.csv --min-voltage-pu 0.9`);
  expect(result).toMatchObject({ status: "BASE_CASE_VIOLATED", capacity: 0 });
  const lowest = result.existingViolations.reduce((a, b) => (b.value < a.value ? b : a));
  expect(lowest).toMatchObject({ kind: "MIN_VOLTAGE", element: "77", limit: 0.9 });
  expect(lowest.value).toBeCloseTo(0.868797, 5);
});

test("the city of 10,000 buses is solved to the gap", async () => {
  const result = await solveAndCheck("city-10000");
  expect(result).toMatchObject({ status: "SOLVED", boundIsLocal: false });
  expect(result.gap).toBeLessThan(0.001);
}, 300_000);

test.each(Object.keys(answers).filter((name) => /^(24bus|33bus|road)/.test(name) && answers[name].optimum))(
  "NESTED_TIGHTENING agrees on %s within 0.4%%, with both gaps under that",
  async (name) => {
    const { optimum } = answers[name];
    const result = await solveAndCheck(name, "--method NESTED_TIGHTENING");
    expect(result.capacity).toBeGreaterThanOrEqual(0.999 * optimum - 1);
    expect(result.capacity).toBeLessThanOrEqual(1.0002 * optimum);
    if (!result.boundIsLocal) expect(result.upperBound).toBeGreaterThanOrEqual(optimum - 0.05);
    expect(Math.max(result.coneGap, result.envelopeGap)).toBeLessThan(0.004);
  },
);
