// GDAL is what QGIS and most other GIS programs read with.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { afterAll, beforeAll, beforeEach, describe, expect, it } from "@jest/globals";
import { serveRaster, tileOf, voltageAt } from "../support/gis.js";

let server;
beforeAll(async () => void (server = await serveRaster()));
beforeEach(() => void (server.requests.length = 0));
afterAll(() => server.close());

async function gdal(program, ...args) {
  const env = { ...process.env, NO_PROXY: "127.0.0.1", no_proxy: "127.0.0.1", GDAL_DISABLE_READDIR_ON_OPEN: "YES" };
  return (await promisify(execFile)(program, args, { env })).stdout;
}

const read = async (...args) => JSON.parse(await gdal("ogr2ogr", "-f", "GeoJSON", "/vsistdout/", ...args)).features;

describe("GDAL", () => {
  it("lists the layers and their geometry through its OAPIF driver", async () => {
    const listing = await gdal("ogrinfo", "-ro", `OAPIF:${server.url}/twins/town`);
    expect(listing).toMatch(
      /buses .*\(Point\)[^]*branches .*\(Line String\)[^]*substations[^]*sops[^]*stations[^]*roads/,
    );
  });

  it("reads a step's results page by page", async () => {
    const buses = await read("-oo", "PAGE_SIZE=10", `OAPIF:${server.url}/runs/plan?step=18`, "buses");
    expect(buses.map(({ properties }) => properties.voltagePu)).toEqual([
      ...Array.from({ length: 25 }, (_, bus) => voltageAt(bus, 18)),
      null,
    ]);
    expect(buses[7].geometry).toEqual({ type: "Point", coordinates: [8.02, 48.01] });
    expect(server.requests.join("\n")).toMatch(/offset=10[^]*offset=20/);
  });

  it("keeps the decimals of later pages when the first has only whole numbers or nulls", async () => {
    const buses = await read("-oo", "PAGE_SIZE=1", `OAPIF:${server.url}/runs/plan?step=0`, "buses");
    expect(buses.slice(0, 3).map(({ properties }) => properties.voltagePu)).toEqual([1, 0.999, 0.998]);
    const rooms = await read("-oo", "PAGE_SIZE=10", `OAPIF:${server.url}/runs/headroom`, "buses");
    expect(rooms[24].properties.headroomKw).toBe(110);
  });

  it("has the server filter by a bounding box", async () => {
    const box = ["8.005", "48.005", "8.025", "48.025"];
    const buses = await read("-oo", "PAGE_SIZE=2", "-spat", ...box, `OAPIF:${server.url}/twins/town`, "buses");
    const located = buses.filter(({ geometry }) => geometry);
    expect(located.map(({ properties }) => properties.id)).toEqual(["b6", "b7", "b11", "b12"]);
    expect(server.requests.some((url) => url.includes("bbox=8.00") && url.includes("offset=2"))).toBe(true);
  });

  it("reads a vector tile and places its features", async () => {
    const { z, x, y } = tileOf([8.031, 48.001], 14);
    const tile = `MVT:${server.url}/runs/plan/tiles/${z}/${x}/${y}.mvt?step=10`;
    const position = ["-oo", `Z=${z}`, "-oo", `X=${x}`, "-oo", `Y=${y}`, "-oo", "METADATA_FILE="];
    const [station] = await read(...position, "-t_srs", "OGC:CRS84", tile, "stations");
    expect(station.properties).toMatchObject({ id: "depot", powerKw: 110 });
    expect(station.geometry.coordinates).toEqual([expect.closeTo(8.031, 4), expect.closeTo(48.001, 4)]);
  });

  it("keeps the decimals of a tile's column that starts with a whole number", async () => {
    const { z, x, y } = tileOf([8.02, 48.02], 9);
    const buses = await read(
      "-oo",
      "METADATA_FILE=",
      `MVT:${server.url}/runs/plan/tiles/${z}/${x}/${y}.mvt?step=0`,
      "buses",
    );
    expect(buses.slice(0, 2).map(({ properties }) => properties.voltagePu)).toEqual([1, 0.999]);
  });

  it("reads the lines of a CSV download", async () => {
    const [road] = await read(`CSV:/vsicurl/${server.url}/runs/plan/downloads/roads.csv`);
    expect(road.geometry.coordinates.flat()).toEqual([8.001, 48.001, 8.031, 48.001]);
  });
});
