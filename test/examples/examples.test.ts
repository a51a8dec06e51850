import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { capacityProblems, solveHostingCapacity } from "../../src/capacity/index.js";
import { distanceKm } from "../../src/formats/assemble/coordinates.js";
import { importFiles, readScenarioFile } from "../../src/formats/index.js";
import { parseCase, parseScenario } from "../../src/twin/index.js";

const filesIn = (folder) => readdirSync(folder).map((name) => ({ name, bytes: readFileSync(`${folder}/${name}`) }));
const demo = parseCase(JSON.parse(readFileSync("examples/demo.json", "utf8")));
const { grid, roads } = demo.twin;

function straightKm(places, { from, to }) {
  const [start, end] = [from, to].map((end) => places.find(({ id }) => id === end).location);
  return distanceKm(start, end);
}

test("the demo has the published size", () => {
  expect([grid.buses.length, roads.nodes.length, grid.branches.length + grid.sops.length]).toEqual([24, 29, 33]);
  expect(grid.loads.reduce((total, load) => total + load.activeMw, 0)).toBeCloseTo(37.48, 9);
  expect(grid.sops.map((sop) => sop.ratingMva)).toEqual([6, 6, 6, 6]);
  expect(demo.scenario.fleet.map((group) => group.mode)).toEqual(["FIXED", "ADJUSTABLE", "BIDIRECTIONAL"]);
});

test("the demo's roads and lines are as long as its map makes them", () => {
  for (const link of roads.links) expect(Math.abs(link.lengthKm - straightKm(roads.nodes, link))).toBeLessThan(0.01);
  for (const branch of grid.branches)
    expect(Math.abs(0.93 * (branch.resistanceOhm / 0.34) - straightKm(grid.buses, branch))).toBeLessThan(0.03);
});

test.each(filesIn("examples/scenarios").map((file) => [file.name, file]))(
  "%s is a change to the demo's scenario that the solver accepts",
  (_, file) => {
    const scenario = readScenarioFile(file, demo.twin);
    expect(scenario).toMatchObject({ fleet: demo.scenario.fleet, energyPrices: demo.scenario.energyPrices });
    expect(scenario).not.toEqual(demo.scenario);
    expect(capacityProblems(demo.twin, scenario)).toEqual([]);
  },
);

test("the village's files import as one coupled twin, whose SOP adds capacity", async () => {
  const options = { loadProfile: "homes", tripProfile: "traffic" };
  const { twin } = await importFiles(filesIn("examples/village"), options);
  expect(twin.stations.map(({ bus, roadNode }) => [bus, roadNode])).toEqual([
    ["3", "2"],
    ["5", "3"],
    ["7", "5"],
  ]);
  const without = await solveHostingCapacity(twin, parseScenario({ sopRatingMva: 0 }));
  const withSop = await solveHostingCapacity(twin, parseScenario({}));
  expect([without.status, withSop.status]).toEqual(["SOLVED", "SOLVED"]);
  expect(withSop.capacity).toBeGreaterThan(without.upperBound);
});
