import { readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { solveHostingCapacity } from "../../src/capacity/index.js";
import { parseUpgradeRequest, rankUpgrades } from "../../src/studies/index.js";
import { parseCase } from "../../src/twin/index.js";
import {
  oneRoad,
  shortBranch,
  steadyCase,
  steadyInput,
  twoFeeders,
  vehiclesFor,
  vehiclesOnRoad,
} from "../support/steady-case.js";
import { expectCapacity, problemsOf } from "./support.js";

function rank(input, request = {}) {
  const { twin, scenario } = parseCase(input);
  return rankUpgrades(twin, scenario, request);
}
const names = (upgrades) => upgrades.map(({ kind, element }) => `${kind} ${element}`);
const substation = (ratingMva, more = {}) => ({ kind: "SUBSTATION", element: "sub", ratingMva, ...more });

describe("with no candidates given, whatever binds is doubled", () => {
  test("a substation, beside a new SOP on the open tie", async () => {
    const { base, proposals } = await rank(twoFeeders());
    expectCapacity(base.capacity, vehiclesFor(3));
    expect(proposals).toMatchObject([
      substation(10),
      { kind: "NEW_SOP", element: "sop-tie", from: "town", to: "edge" },
    ]);
    expectCapacity(proposals[0].capacity, vehiclesFor(8));
    expect(proposals[0].vehiclesGained).toBe(proposals[0].capacity - base.capacity);
    // The end that draws is at its rating, and each end loses 2%.
    expectCapacity(proposals[1].capacity, vehiclesFor(3 + (proposals[1].ratingMva * 0.98) / 1.02));
  });

  test("a line, up to the next limit", async () => {
    const { proposals } = await rank(
      steadyInput({ grid: { branches: [shortBranch("line", "source", "town", { ratingMva: 3 })] } }),
    );
    expect(proposals).toMatchObject([{ kind: "BRANCH", ratingMva: 6, limits: [{ kind: "SUBSTATION_RATING" }] }]);
    expectCapacity(proposals[0].capacity, vehiclesFor(3));
  });

  test("the line that drops most of the voltage", async () => {
    const grid = {
      buses: ["source", "mid", "town"].map((id) => ({ id, baseKv: 20 })),
      substations: [{ id: "sub", bus: "source" }],
      branches: [
        { id: "short", from: "source", to: "mid", resistanceOhm: 1, reactanceOhm: 0 },
        { id: "long", from: "town", to: "mid", resistanceOhm: 4, reactanceOhm: 0 },
      ],
    };
    const { proposals, notSolved } = await rank(steadyInput({ grid }), { shortlist: 1 });
    expect([names(proposals), names(notSolved)]).toEqual([["BRANCH long"], ["BRANCH short"]]);
    // Through a resistance R, a bus at 19 of 20 kV receives 19 × 1 / R MW.
    expectCapacity(proposals[0].capacity, vehiclesFor(19 / 3 - 2));
  });

  test("an SOP, even when the scenario overrides all ratings", async () => {
    const sops = [{ id: "sop", from: "town", to: "edge", ratingMva: 9, lossFactor: 0 }];
    const { base, proposals } = await rank(twoFeeders({ grid: { sops }, scenario: { sopRatingMva: 1 } }));
    expectCapacity(base.capacity, vehiclesFor(4));
    expect(names(proposals)).toEqual(["SUBSTATION sub", "SOP sop"]);
    expectCapacity(proposals[1].capacity, vehiclesFor(5));
  });

  test("a station's chargers", async () => {
    const { proposals } = await rank(
      steadyInput({ stations: [{ id: "park", bus: "town", chargerKw: 11, chargers: 60 }] }),
    );
    expect(proposals).toMatchObject([{ kind: "CHARGERS", chargers: 120 }]);
    expectCapacity(proposals[0].capacity, (120 * 24) / 6);
  });

  test("a road", async () => {
    const { proposals } = await rank(oneRoad());
    expect(proposals).toMatchObject([{ kind: "ROAD", capacityVph: 2000 }]);
    expectCapacity(proposals[0].capacity, vehiclesOnRoad(1.4, 2000));
  });
});

test("upgrades with a cost are ranked by cost per vehicle, and the others after them by their gain", async () => {
  const candidates = [substation(6), substation(9, { cost: 800 }), substation(7, { cost: 100 }), substation(8)];
  const { proposals } = await rank(steadyInput(), { candidates });
  expect(proposals.map(({ ratingMva }) => ratingMva)).toEqual([7, 9, 8, 6]);
  expect(proposals[0].costPerVehicle * vehiclesFor(2)).toBeCloseTo(100, 0);
  expect(proposals[2].costPerVehicle).toBeNull();
});

test("an upgrade of what does not bind, or to a smaller size, is no proposal", async () => {
  const candidates = [{ kind: "BRANCH", element: "line", ratingMva: 200, cost: 0 }, substation(4)];
  const { proposals, withoutGain, warnings } = await rank(steadyInput(), { candidates });
  expect(proposals).toEqual([]);
  expect(withoutGain).toMatchObject(candidates.map(() => ({ vehiclesGained: 0, costPerVehicle: null })));
  expectCapacity(withoutGain[1].capacity, vehiclesFor(2));
  expect(warnings).toEqual([expect.stringMatching(/No upgrade that was solved gains/)]);
});

test("the shortlist takes the new SOP that relieves the limit, although it has no dual", async () => {
  const sop = (element, from, to) => ({ kind: "NEW_SOP", element, from, to, ratingMva: 1 });
  const candidates = [sop("far", "spare", "edge"), sop("loop", "source", "town"), sop("across", "edge", "town")];
  const { proposals, notSolved } = await rank(twoFeeders(), { candidates, shortlist: 1 });
  expect(names(proposals)).toEqual(["NEW_SOP across"]);
  expect(notSolved).toHaveLength(2);
});

test("a base that is violated gets an upgrade large enough to cure it", async () => {
  const { base, proposals, warnings } = await rank(
    steadyInput({ grid: { loads: [{ id: "homes", bus: "town", activeMw: 12 }] } }),
  );
  expect(base.status).toBe("BASE_CASE_VIOLATED");
  expect(proposals).toMatchObject([substation(15, { status: "SOLVED" })]);
  expectCapacity(proposals[0].vehiclesGained, vehiclesFor(3));
  expect(warnings[0]).toMatch(/breaks a limit with no EVs/);
});

test("where nothing limits the fleet, no upgrade is solved", async () => {
  const unlimited = steadyInput({
    grid: { substations: [{ id: "sub", bus: "source" }] },
    stations: [{ id: "park", bus: "source", chargerKw: 11 }],
  });
  expect(await rank(unlimited, { candidates: [substation(9)] })).toMatchObject({
    base: { status: "UNBOUNDED" },
    proposals: [],
    notSolved: [substation(9)],
  });
});

test("all that is wrong with the candidates is listed at once", () => {
  const candidates = [
    { kind: "BRANCH", element: "lin", ratingMva: 9 },
    { kind: "ROAD", element: "constructor", chargers: 3 },
    { kind: "NEW_SOP", element: "new", from: "town", ratingMva: 1 },
    { kind: "NEW_SOP", element: "new", from: "town", to: "town", ratingMva: 1 },
  ];
  expect(problemsOf(() => parseUpgradeRequest({ candidates }, steadyCase().twin)).map(({ path }) => path)).toEqual([
    "candidates[0].element",
    "candidates[1].element",
    "candidates[1].chargers",
    "candidates[1].capacityVph",
    "candidates[2].to",
    "candidates[3].to",
  ]);
});

describe("on the 24-bus grid without SOPs", () => {
  const input = JSON.parse(readFileSync(new URL("fixtures/24bus-sop0.json", import.meta.url), "utf8"));
  const sites = [
    { id: "sop1", from: "4", to: "16", ratingMva: 6 },
    { id: "sop2", from: "7", to: "19", ratingMva: 6 },
    { id: "sop3", from: "1", to: "14", ratingMva: 6 },
    { id: "sop4", from: "5", to: "6", ratingMva: 6 },
  ];
  const candidates = sites.map(({ id, ...site }) => ({ kind: "NEW_SOP", element: id, ...site }));

  test("a new SOP is proposed, each gain is that of a plain solve, and the shortlist finds the same ones", async () => {
    const { base, proposals, withoutGain } = await rank(input, { candidates });
    expectCapacity(base.capacity, 9296.45);
    expect(proposals.length).toBeGreaterThan(0);
    expect(proposals.length + withoutGain.length).toBe(4);
    for (const { element, vehiclesGained } of [...proposals, ...withoutGain]) {
      const sops = sites.filter(({ id }) => id === element);
      const { twin, scenario } = parseCase({ ...input, grid: { ...input.grid, sops } });
      const plain = await solveHostingCapacity(twin, scenario);
      expect(Math.abs(plain.capacity - base.capacity - vehiclesGained)).toBeLessThanOrEqual(0.001 * plain.capacity);
    }
    const shortlisted = await rank(input, { candidates: candidates.toReversed(), shortlist: proposals.length });
    expect(names(shortlisted.proposals).sort()).toEqual(names(proposals).sort());
  });

  test("with a wide gap, only what exceeds the base's upper bound counts as a gain", async () => {
    const loose = { ...input, scenario: { ...input.scenario, gap: 0.2 } };
    const harmless = ["b6", "b13", "b17"].map((element) => ({ kind: "BRANCH", element, ratingMva: 24 }));
    const { proposals } = await rank(loose, { candidates: harmless });
    expect(proposals).toEqual([]);
  });
});
