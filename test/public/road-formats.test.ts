import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { publicPath } from "../support/public-data.js";
import { importRoads } from "../support/road-files.js";

/** The files in a folder of the public data, at any depth, whose names match. */
function filesIn(folder, pattern) {
  const names = readdirSync(publicPath("data", folder), { recursive: true }).filter((name) => pattern.test(name));
  return Object.fromEntries(names.map((name) => [name, readFileSync(publicPath("data", folder, name))]));
}

const sum = (rows, key) => rows.reduce((total, row) => total + row[key], 0);
const near = (longitude, latitude) => [expect.closeTo(longitude, 0), expect.closeTo(latitude, 0)];

// The counts are those of each network's README.
test.each([
  ["SiouxFalls", 76, 360_600, 0],
  ["Anaheim", 914, 104_694.4, 38],
  ["Winnipeg", 2836, 64_784, 147],
  ["Chicago-Sketch", 2950, 1_260_907.44, 0],
  ["Braess-Example", 5, 6, 0],
])("%s has its published links, trips and zones", async (network, linkCount, tripTotal, zones) => {
  const { nodes, links, trips } = await importRoads(filesIn(`tntp/${network}`, /\.tntp$/));
  expect(links).toHaveLength(linkCount);
  expect(sum(trips, "vehiclesPerHour")).toBeCloseTo(tripTotal, 3);
  expect(nodes.filter((node) => !node.throughTraffic)).toHaveLength(zones);
});

test.each([
  ["SiouxFalls", {}],
  ["Anaheim", {}],
  ["Winnipeg", {}],
  ["Chicago-Sketch", { distanceWeight: 0.04, tollWeight: 0.02 }],
])("at the published flows, the links of %s have the published costs", async (network, options) => {
  const { link } = await importRoads(filesIn(`tntp/${network}`, /_net/), options);
  const [published] = Object.values(filesIn(`tntp/${network}`, /_flow/));
  const errors = String(published)
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => {
      const [from, to, flow, cost] = row.trim().split(/\s+/).map(Number);
      const { freeFlowMinutes, bprAlpha, bprBeta, capacityVph, extraCostMinutes } = link[`${from}-${to}`];
      return Math.abs(freeFlowMinutes * (1 + bprAlpha * (flow / capacityVph) ** bprBeta) + extraCostMinutes - cost);
    });
  expect(Math.max(...errors)).toBeLessThan(1e-9);
});

test("Anaheim's first link of 5,280 feet is a mile long", async () => {
  expect((await importRoads(filesIn("tntp/Anaheim", /_net/))).links[0].lengthKm).toBeCloseTo(1.609344, 12);
});

test("Chicago's state-plane feet are dropped, or placed at Chicago when their system is given", async () => {
  const files = filesIn("tntp/Chicago-Sketch", /_net|_node/);
  const unplaced = await importRoads(files);
  expect(unplaced.nodes[0].location).toBeUndefined();
  expect(unplaced.notes).toMatch(/Set the option crs/);
  expect((await importRoads(files, { crs: "EPSG:26771" })).nodes[0].location).toEqual(near(-87.6, 42));
});

test("Lima's feet are noticed, and its whole folder imports, in Ohio", async () => {
  const { nodes, links, trips, notes } = await importRoads(filesIn("gmns/Lima", /\.csv$/));
  expect(notes).toMatch(/lengths are feet, although the config table says miles/);
  expect([nodes.length, links.length, sum(trips, "vehiclesPerHour")]).toEqual([2232, 6095, 32_041]);
  expect(links[0].lengthKm).toBeCloseTo(277 * 0.0003048, 12);
  expect(links[0].freeFlowMinutes).toBeCloseTo((277 / 5280 / 25) * 60, 12);
  expect(trips[0]).toEqual({ origin: "1", destination: "57", vehiclesPerHour: 1 });
  expect(nodes[0].location).toEqual(near(-84.1, 40.7));
});

test("Cambridge keeps its 18 links for cars, and reports the 42 for walking and cycling", async () => {
  const { links, link, notes } = await importRoads(filesIn("gmns/Cambridge_Intersection", /\.csv$/));
  expect(links).toHaveLength(18);
  expect(link["311"].lengthKm).toBeCloseTo(708 * 0.0003048, 12);
  expect(notes).toMatch(/not for cars: 42\./);
});

// The lengths are those of the street's lines as GDAL's OSM driver reads them, counted once for each direction.
test.each([
  ["bautzen.osm", "Welkaer Straße", 0.6018],
  ["krems.osm.gz", "Langenloiser Straße", 6.2607],
  ["monaco.osm.pbf", "Promenade de la 1ère DFL", 7.0934],
])("%s has all of %s, and links that run from node to node", async (name, street, km) => {
  const { nodes, links } = await importRoads({ [name]: readFileSync(publicPath("data/osm", name)) });
  expect(
    sum(
      links.filter((link) => link.name === street),
      "lengthKm",
    ),
  ).toBeCloseTo(km, 3);
  const place = new Map(nodes.map(({ id, location }) => [id, location]));
  const drawn = links.filter(({ geometry }) => geometry);
  expect(drawn.map(({ geometry }) => [geometry[0], geometry.at(-1)])).toEqual(
    drawn.map(({ from, to }) => [place.get(from), place.get(to)]),
  );
});
