import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { runTraffic } from "../../src/traffic/index.js";
import { publicPath } from "../support/public-data.js";
import { PEAKS } from "../support/random-roads.js";
import { importRoads } from "../support/road-files.js";
import { bprMinutes, expectEquilibrium, expectFixedPoint, expectNear, flowsOf } from "../support/traffic-checks.js";

const read = (stem, kind) => readFileSync(publicPath("data", "tntp", `${stem}_${kind}.tntp`), "utf8");

async function tntp(stem, options = {}) {
  return (await importRoads({ "net.tntp": read(stem, "net"), "trips.tntp": read(stem, "trips") }, options)).twin;
}

/** The best known flows, in the order of the links. */
function publishedFlows(stem) {
  const rows = read(stem, "flow")
    .split("\n")
    .filter((line) => /^\s*\d/.test(line));
  return rows.map((row) => Number(row.trim().split(/[\s:]+/)[2]));
}

test.each([
  ["SiouxFalls/SiouxFalls", 4_231_335.287, {}],
  ["Anaheim/Anaheim", 1_286_032.171, {}],
  ["Winnipeg/Winnipeg", 827_911.495, {}],
  ["Chicago-Sketch/ChicagoSketch", 17_313_018.739, { distanceWeight: 0.04, tollWeight: 0.02 }],
])("%s reaches its published objective and link times", async (stem, objective, options) => {
  const twin = await tntp(stem, options);
  const { steps, warnings } = runTraffic(twin, { gap: 1e-8, steps: [0] });
  expect(warnings).toEqual([]);
  expect(steps[0].relativeGap).toBeLessThanOrEqual(1e-8);
  expect(Math.abs(steps[0].beckmannObjective / objective - 1)).toBeLessThan(1e-7);
  const published = publishedFlows(stem).map((flow, at) => bprMinutes(twin.roads.links[at], flow));
  expectNear(
    steps[0].links.map((link) => link.travelMinutes),
    published,
    1e-3,
  );
});

test("Anaheim at a gap of 1e-12 passes the independent check, with no route through a zone", async () => {
  const twin = await tntp("Anaheim/Anaheim");
  const [step] = runTraffic(twin, { gap: 1e-12, steps: [0] }).steps;
  expectEquilibrium(
    twin.roads,
    flowsOf(step),
    twin.roads.trips.map((trip) => trip.vehiclesPerHour),
    1.1e-12,
  );
});

test.each([
  [60, 2],
  [15, 1.5],
])("Sioux Falls settles at %d-minute steps, with peaks of %d times its trips", async (stepMinutes, peak) => {
  const { roads, ...rest } = await tntp("SiouxFalls/SiouxFalls");
  const twin = {
    ...rest,
    profiles: { peaks: PEAKS.map((level) => level * peak) },
    roads: { ...roads, trips: roads.trips.map((trip) => ({ ...trip, profile: "peaks" })) },
  };
  const result = runTraffic(twin, { stepMinutes, gap: 1e-10 });
  expect(result.converged).toBe(true);
  expectFixedPoint(twin, result, 1e-8);
});
