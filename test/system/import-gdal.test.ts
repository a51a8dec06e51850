// Files as GDAL writes them, and its coordinate transformations, as a reference from outside.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { distanceKm } from "../../src/formats/assemble/coordinates.js";
import { workspace } from "../support/command.js";
import { fixtures, GRID, twinOf } from "../support/imports.js";

const { folder } = workspace(fixtures("stations.csv", "demand.csv"));

function convert(source, target, flags) {
  execFileSync("ogr2ogr", [target, source, "-oo", "AUTODETECT_TYPE=YES", ...flags.split(" ")], { cwd: folder });
  return { [target]: readFileSync(join(folder, target)) };
}

test.each(["stations", "demand"])("%s in GDAL's xlsx are those of the CSV file", async (name) => {
  const workbook = convert(`${name}.csv`, `${name}.xlsx`, "-f XLSX");
  expect(await twinOf({ ...GRID, ...workbook })).toEqual(await twinOf({ ...GRID, ...fixtures(`${name}.csv`) }));
});

test("stations in GDAL's projected GeoJSON land where they started", async () => {
  const flags =
    "-oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat -oo KEEP_GEOM_COLUMNS=NO -s_srs EPSG:4326 -t_srs EPSG:25832";
  const twin = await twinOf({ ...GRID, ...convert("stations.csv", "stations.geojson", flags) });
  expect(twin).toEqual(await twinOf({ ...GRID, ...fixtures("stations.csv") }));
});

test.each<[number, number, number]>([
  [31467, 7.85, 48.4],
  [27700, -0.12, 51.5],
  [28992, 4.9, 52.37],
  [7415, 4.9, 52.37],
  [31370, 4.35, 50.85],
  [2154, 2.35, 48.86],
  [2056, 8.54, 47.37],
  [31256, 16.37, 48.21],
  [5514, 14.42, 50.08],
  [2263, -73.98, 40.75],
  [26771, -87.63, 41.88],
  [7856, 151.2, -33.87],
])("EPSG:%d agrees with GDAL within 15 m", async (code, longitude, latitude) => {
  const args = ["-s_srs", "EPSG:4326", "-t_srs", `EPSG:${code}`, "-output_xy"];
  const position = execFileSync("gdaltransform", args, { input: `${longitude} ${latitude}\n`, encoding: "utf8" });
  const { grid } = await twinOf({ "a.csv": `bus,kV,x,y\n1,20,${position.replace(" ", ",")}` }, { crs: `EPSG:${code}` });
  expect(distanceKm(grid.buses[0].location!, [longitude, latitude])).toBeLessThan(0.015);
});
