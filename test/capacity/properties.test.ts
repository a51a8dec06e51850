import { describe, expect, test } from "@jest/globals";
import { check, solve, withScenario } from "../support/capacity.js";
import { randomCase } from "../support/random-case.js";

const seeds = (first, count) => Array.from({ length: count }, (_, at) => first + at);
const FAMILIES = [
  ["radial", {}, seeds(1, 4)],
  ["sunny", { solar: true }, [28, 30, 40]],
  ["equipped", { equipment: true }, [70, 75, 78]],
  ["coupled", { roads: true }, [90, 98, 1306]],
  ["relocating", { roads: true, relocation: true }, [95, 2413, 2418]],
] as const;

describe.each(FAMILIES)("on %s random cases", (_, options, chosen) => {
  test.each([...chosen])(
    "the capacity holds, one over the bound does not, and both methods agree (seed %i)",
    async (seed) => {
      const input = randomCase(seed, options);
      const result = await solve(input);
      expect(result.status).toBe("SOLVED");
      expect(result.capacity).toBeGreaterThanOrEqual(Math.floor(0.999 * result.upperBound!));
      expect((await check(input, result.capacity)).holds).toBe(true);
      if (!result.boundIsLocal) {
        const over = await check(input, Math.floor(result.upperBound!) + 1);
        expect(over.holds).toBe(false);
        expect(over.violations.length).toBeGreaterThan(0);
      }
      const nested = await solve(withScenario(input, { method: "NESTED_TIGHTENING" }));
      expect(Math.abs(nested.capacity! - result.capacity!)).toBeLessThanOrEqual(0.004 * result.capacity! + 1);
      expect(Math.max(nested.coneGap!, nested.envelopeGap!)).toBeLessThan(0.004);
    },
  );
});

test.each(seeds(50, 6))(
  "on a meshed grid with all kinds of equipment, the plan holds and is near its bound (seed %i)",
  async (seed) => {
    const result = await solve(randomCase(seed, { meshed: true, equipment: true }));
    expect(result).toMatchObject({ status: "SOLVED", boundIsLocal: true });
    expect(result.gap).toBeLessThan(0.0015);
  },
);

test.each(seeds(200, 5))(
  "capacity does not fall, beyond the gap, when a limit or an SOP is made larger (seed %i)",
  async (seed) => {
    const input = randomCase(seed);
    const before = await solve(input);
    expect(before.boundIsLocal).toBe(false);
    const larger = (rows) => rows.map((row) => ({ ...row, ratingMva: row.ratingMva && 1.3 * row.ratingMva }));
    const { buses, branches, substations, sops } = input.grid;
    const changes = [
      { sops: larger(sops) },
      { branches: larger(branches) },
      { substations: larger(substations) },
      { buses: buses.map((bus) => ({ ...bus, minVoltagePu: bus.minVoltagePu - 0.01 })) },
    ];
    for (const change of changes) {
      const after = await solve({ ...input, grid: { ...input.grid, ...change } });
      expect(after.capacity).toBeGreaterThanOrEqual(Math.floor(0.999 * before.capacity!));
    }
    expect((await solve(withScenario(input, { objective: "FREE" }))).capacity).toBeGreaterThanOrEqual(
      Math.floor(0.999 * before.capacity!),
    );
  },
);

test.each([1, 10, 13])("a limit's price is the slope of the bound when it is eased (seed %i)", async (seed) => {
  const input = randomCase(seed);
  const { limits, upperBound } = await solve(input);
  const [{ element, vehiclesPerUnit }] = limits;
  [...input.grid.branches, ...input.grid.substations, ...input.grid.sops].find(({ id }) => id === element).ratingMva +=
    0.01;
  expect(((await solve(input)).upperBound! - upperBound!) / 0.01 / vehiclesPerUnit).toBeCloseTo(1, 1);
});

test("watching a solve does not change its result, and the bounds close around it", async () => {
  const input = randomCase(7);
  const reports: any[] = [];
  const watched = await solve(input, (progress) => reports.push(progress));
  expect(watched).toEqual(await solve(input));
  const bounded = reports.filter(({ lowerBound, upperBound }) => lowerBound > 0 && upperBound !== undefined);
  const gaps = bounded.map(({ gap }) => gap);
  expect(gaps).toEqual(gaps.toSorted((a, b) => b - a));
  expect(gaps[0]).toBeGreaterThan(watched.gap!);
  expect(gaps.at(-1)).toBe(watched.gap);
  for (const { lowerBound, upperBound } of bounded)
    expect(lowerBound <= watched.capacity! && watched.capacity! <= upperBound).toBe(true);
});

test("at the time limit the result is the best plan replayed so far, and says so", async () => {
  const input = withScenario(randomCase(7), { timeLimitSeconds: 3 });
  const never = await solve(withScenario(input, { timeLimitSeconds: 1e-6 }));
  expect(never).toMatchObject({ status: "TIME_LIMIT", upperBound: null });
  expect(never.warnings.join()).toContain("The time limit ended the search");

  // The listener uses up the time at the first plan.
  let waited = false;
  const stopped = await solve(input, ({ lowerBound }) => {
    if (waited || !(lowerBound > 0)) return;
    waited = true;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3000);
  });
  expect(stopped.status).toBe("TIME_LIMIT");
  expect(stopped.capacity).toBeGreaterThan(0);
});
