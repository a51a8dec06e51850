import { afterAll, beforeAll, describe, expect, it } from "@jest/globals";
import { VectorTile } from "@mapbox/vector-tile";
import { parse } from "csv-parse/sync";
import { PbfReader } from "pbf";
import { FORMULA, serveRaster, tileOf, voltageAt } from "../support/gis.js";

let server;
beforeAll(async () => void (server = await serveRaster()));
afterAll(() => server.close());

const get = (path, headers = {}) => fetch(server.url + path, { headers });
const json = async (path): Promise<any> => (await get(path)).json();
const csv = async (path): Promise<any[]> => parse(await (await get(path)).text(), { columns: true, bom: true });

describe("vector tiles", () => {
  it("hold every layer at its place, with the fields that the TileJSON names", async () => {
    const tileJson = await json("/runs/plan/tiles.json?step=18");
    expect(tileJson).toMatchObject({ tilejson: "3.0.0", bounds: [8, 47.99, 8.04, 48.04] });
    const at = tileOf([8.02, 48.02], 9);
    const response = await fetch(tileJson.tiles[0].replace(/{(\w)}/g, (_, name) => at[name]));
    const { layers } = new VectorTile(new PbfReader(await response.arrayBuffer()));
    expect(Object.keys(layers)).toEqual(tileJson.vector_layers.map(({ id }) => id));
    for (const { id, fields } of tileJson.vector_layers)
      for (const [name, value] of Object.entries(layers[id].feature(0).properties))
        expect([name, fields[name].toLowerCase()]).toEqual([name, typeof value]);

    expect(layers.buses.length).toBe(25);
    const bus: any = layers.buses.feature(12).toGeoJSON(at.x, at.y, at.z);
    expect(bus.properties).toMatchObject({ id: "b12", voltagePu: voltageAt(12, 18) });
    expect(bus.properties).not.toHaveProperty("name");
    expect(bus.geometry.coordinates).toEqual([expect.closeTo(8.02, 3), expect.closeTo(48.02, 3)]);
  });

  it("are empty where nothing lies, and absent outside the pyramid", async () => {
    const paths = ["9/0/0", "2/4/0", "17/0/0", "-1/0/0", "1/a/0"];
    const responses = await Promise.all(paths.map((path) => get(`/twins/town/tiles/${path}.mvt`)));
    expect(responses.map(({ status }) => status)).toEqual([204, 404, 404, 404, 404]);
  });

  it("are kept for good for a finished run, and checked again for a twin", async () => {
    const [run, twin] = await Promise.all([get("/runs/plan/tiles/0/0/0.mvt"), get("/twins/town/tiles/0/0/0.mvt")]);
    expect(run.headers.get("cache-control")).toBe("private, max-age=31536000, immutable");
    expect(twin.headers.get("cache-control")).toBe("private, no-cache");
    const check = (etag) => get("/twins/town/tiles/0/0/0.mvt", { "if-none-match": etag, "cache-control": "max-age=0" });
    expect((await check(twin.headers.get("etag"))).status).toBe(304);
    expect((await check(run.headers.get("etag"))).status).toBe(200);
  });
});

describe("downloads", () => {
  it("give a whole layer as GeoJSON, compressed only for a client that asks", async () => {
    const path = "/runs/plan/downloads/buses.geojson?step=2";
    const [packed, plain] = await Promise.all([get(path), get(path, { "accept-encoding": "identity" })]);
    expect([packed.headers.get("content-encoding"), plain.headers.get("content-encoding")]).toEqual(["gzip", null]);
    expect(packed.headers.get("content-disposition")).toMatch(/^attachment; filename="?buses-step-2\.geojson"?$/);
    const { features } = await json("/runs/plan/collections/buses/items?step=2");
    for (const response of [packed, plain])
      expect(await response.json()).toEqual({ type: "FeatureCollection", features });
  });

  it("give CSV in which text is never a formula and negative numbers stay numbers", async () => {
    const buses = await csv("/runs/plan/downloads/buses.csv?step=2");
    expect(buses[1]).toMatchObject({ id: "b1", voltagePu: "0.9988", longitude: "8.01", latitude: "48" });
    expect(buses[25]).toMatchObject({ name: `'${FORMULA}`, voltagePu: "", longitude: "" });
    const [diagonal] = await csv("/runs/plan/downloads/branches.csv?step=2");
    expect(diagonal).toMatchObject({ fromMw: "-1.5", wkt: "LINESTRING (8 48, 8.04 48.04)" });
  });

  it("give the whole day as arrays and as rows", async () => {
    const series = await json("/runs/plan/series/buses.json?properties=voltagePu");
    expect(Object.keys(series.values)).toEqual(["voltagePu"]);
    expect(series.values.voltagePu[18][series.ids.indexOf("b3")]).toBe(0.9952);
    const rows = await csv("/runs/plan/series/stations.csv?properties=powerKw");
    expect(rows).toHaveLength(24);
    expect(rows[10]).toEqual({ id: "depot", step: "10", time: "10:00", powerKw: "110" });
  });

  it("name the results that there are when another is asked for", async () => {
    const { description } = await json("/runs/plan/series/buses.json?properties=constructor");
    expect(description).toBe('This run has no "constructor" for buses. It has: voltagePu, angleDegrees.');
    expect((await get("/twins/town/series/buses.json")).status).toBe(404);
  });
});
