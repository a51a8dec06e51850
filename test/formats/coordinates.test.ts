import { describe, expect, test } from "@jest/globals";
import { featuresOf, importOf, notesOf, refusalOf, twinOf } from "../support/imports.js";

const busesAt = (...positions) => ({
  "buses.csv": `bus,kV,x,y\n${positions.map((position, at) => `${at},20,${position}`).join("\n")}`,
});
const degrees = (longitude, latitude) => [expect.closeTo(longitude, 4), expect.closeTo(latitude, 4)];

describe("coordinates", () => {
  // The expected positions are those of GDAL's gdaltransform.
  test.each([
    ["EPSG:25832", [500000, 5361000], [9, 48.40216]],
    ["31467", [3414000, 5362000], [7.83777, 48.38994]],
    ["urn:ogc:def:crs:EPSG::27700", [530000, 180000], [-0.12835, 51.50399]],
    ["EPSG:28992", [155000, 463000], [5.3872, 52.15517]],
    ["epsg:3735", [1523373, 1003235], [-84.1061, 40.74332]],
    ["EPSG:3857", [1113194.91, 6446275.84], [10, 50]],
  ])("in %s become longitude and latitude", async (crs, position, [longitude, latitude]) => {
    expect((await twinOf(busesAt(position), { crs })).grid.buses[0].location).toEqual(degrees(longitude, latitude));
  });

  test.each([
    ["projected numbers", [[3414000, 5362000]]],
    [
      "a drawing around the origin",
      [
        [0.1234, -1.2345],
        [1.4567, 0.9876],
      ],
    ],
    [
      "a drawing on a raster",
      [
        [20, 40],
        [21.5, 41],
      ],
    ],
    [
      "metres within a site",
      [
        [12.345, 45.678],
        [88.123, 3.456],
      ],
    ],
  ])("that are %s are dropped, and the report says what to supply", async (_, positions) => {
    const result = await importOf(busesAt(...positions));
    expect(result.twin.grid.buses.map(({ location }) => location)).toEqual(positions.map(() => undefined));
    expect(notesOf(result, "SKIPPED")).toContain("Set the option crs");
  });

  test("that look like degrees are taken as such, with a note, also beside files in another system", async () => {
    const result = await importOf(busesAt([7.8501, 48.4002]), { crs: "EPSG:31467" });
    expect([result.twin.grid.buses[0].location, notesOf(result, "ASSUMED")]).toEqual([
      [7.8501, 48.4002],
      expect.stringContaining("look like degrees"),
    ]);
    expect((await twinOf(busesAt([20, 40]), { crs: "EPSG:4326" })).grid.buses[0].location).toEqual([20, 40]);
  });

  test("in GeoJSON follow the file's own system, and are not degrees merely because the format says so", async () => {
    const layer = (extra?) => ({ "a.geojson": featuresOf([[{ bus: 1, kv: 20 }, [500000, 5361000]]], extra) });
    const location = async (files, options?) => (await twinOf(files, options)).grid.buses[0].location;
    const declared = layer({ crs: { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::25832" } } });
    expect(await location(declared, { crs: "EPSG:25833" })).toEqual(degrees(9, 48.40216));
    expect(await location(declared, { files: [{ file: "a.geojson", crs: "EPSG:25833" }] })).toEqual(
      degrees(15, 48.40216),
    );
    expect(await location(layer())).toBeUndefined();
    expect(await location(layer(), { crs: "EPSG:25832" })).toEqual(degrees(9, 48.40216));
  });

  test("with the northing first are noticed", async () => {
    const result = await importOf(busesAt([5361000, 500000]), { crs: "EPSG:25832" });
    expect([result.twin.grid.buses[0].location, notesOf(result, "ASSUMED")]).toEqual([
      degrees(9, 48.40216),
      expect.stringContaining("northing"),
    ]);
  });

  test("are refused in a system that is unknown or that they do not fit", async () => {
    expect((await refusalOf(busesAt([1, 2]), { crs: "EPSG:99999" })).message).toContain("not the EPSG code");
    expect((await refusalOf(busesAt([500000, 5361000]), { crs: "EPSG:31467" })).message).toMatch(
      /line 2: .*outside the area of EPSG:31467/,
    );
    expect((await refusalOf(busesAt([500000, 5361000]), { crs: "EPSG:4326" })).message).toContain("outside the area");
  });
});
