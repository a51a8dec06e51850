// The names in brackets are requirements of OGC API – Features, Part 1: Core.
import { afterAll, beforeAll, describe, expect, it } from "@jest/globals";
import { Validator } from "@seriousme/openapi-schema-validator";
import { ODD_ID, serveRaster, voltageAt } from "../support/gis.js";

let server;
beforeAll(async () => void (server = await serveRaster()));
afterAll(() => server.close());

const get = (path, init?) => fetch(path.startsWith("http") ? path : server.url + path, init);
const json = async (path): Promise<any> => (await get(path)).json();
const linkOf = (document, rel) => document.links.find((link) => link.rel === rel);
const ids = (page) => page.features.map((feature) => feature.id);
const BUSES = "/twins/town/collections/buses/items";

describe("the documents", () => {
  it("lead from the landing page to resources of the stated types (root-success, api-definition-success)", async () => {
    const landing = await json("/runs/plan");
    expect(landing.links.map((link) => link.rel)).toEqual(
      expect.arrayContaining(["self", "service-desc", "service-doc", "conformance", "data"]),
    );
    const { collections } = await json("/runs/plan/collections");
    for (const { href, type } of [landing, ...collections].flatMap((document) => document.links)) {
      const response = await get(href, { headers: { accept: type } });
      expect([href, response.status]).toEqual([href, 200]);
      expect(response.headers.get("content-type")!.replace("; charset=utf-8", "")).toBe(type);
    }
  });

  it("declare Core, OpenAPI 3.0 and GeoJSON (conformance-success)", async () => {
    expect((await json("/twins/town/conformance")).conformsTo).toEqual([
      "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/core",
      "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/oas30",
      "http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/geojson",
    ]);
  });

  it("describe a collection the same way alone and in the list (sfc-md-success, fc-md-extent)", async () => {
    const { collections } = await json("/twins/town/collections");
    expect(collections.map(({ id }) => id)).toEqual(["buses", "branches", "substations", "sops", "stations", "roads"]);
    for (const collection of collections)
      expect(await json(`/twins/town/collections/${collection.id}`)).toEqual(collection);
    expect(collections[1].extent.spatial.bbox).toEqual([[8, 47.99, 8.04, 48.04]]);
  });

  it("include a valid OpenAPI 3.0 description, all of whose paths answer (oas-definition, oas-impl)", async () => {
    const api = await json("/runs/plan/api");
    const validator = new Validator();
    expect(await validator.validate(api)).toEqual({ valid: true });
    expect(validator.version).toBe("3.0");
    const values = { collectionId: "buses", featureId: "b1", z: 0, x: 0, y: 0 };
    for (const [path, { get: operation }] of Object.entries<any>(api.paths)) {
      const response = await get(api.servers[0].url + path.replace(/{(\w+)}/g, (_, name) => values[name]));
      expect([path, response.status]).toEqual([path, 200]);
      expect(response.headers.get("content-type")).toContain(Object.keys(operation.responses[200].content)[0]);
    }
  });
});

describe("the features of a collection", () => {
  it("come once each along the next links, with true counts (fc-limit-response-1, fc-numberMatched)", async () => {
    const pages = [await json(`${BUSES}?limit=13`)];
    while (linkOf(pages.at(-1), "next")) pages.push(await json(linkOf(pages.at(-1), "next").href));
    expect(pages.map((page) => `${page.numberReturned} of ${page.numberMatched}`)).toEqual(["13 of 26", "13 of 26"]);
    expect(new Set(pages.flatMap(ids)).size).toBe(26);
    expect(ids(await json(linkOf(pages[1], "prev").href))).toEqual(ids(pages[0]));
  });

  it("take a limit above the maximum as the maximum (fc-limit-response-1)", async () => {
    expect((await json(`${BUSES}?limit=99999999999999999999`)).numberReturned).toBe(26);
  });

  it("are those that meet the box, and those without a geometry (fc-bbox-response)", async () => {
    const expected = ["b6", "b7", "constructor"];
    expect(ids(await json(`${BUSES}?bbox=8.005,48.005,8.025,48.015`))).toEqual(expected);
    expect(ids(await json(`${BUSES}?bbox=8.005,48.005,-10,8.025,48.015,10`))).toEqual(expected);
    const branches = "/twins/town/collections/branches/items";
    expect(ids(await json(`${branches}?bbox=8.019,48.019,8.021,48.021`))).toEqual(["diagonal", "tie"]);
    expect(ids(await json(`${branches}?bbox=8.03,48.001,8.04,48.01`))).toEqual(["tie"]);
  });

  it("keep the box and the step from page to page", async () => {
    const first = await json("/runs/plan/collections/buses/items?bbox=8.005,48.005,8.025,48.015&limit=1&step=7");
    const [feature] = (await json(linkOf(first, "next").href)).features;
    expect(feature.properties).toMatchObject({ id: "b7", voltagePu: voltageAt(7, 7) });
  });

  it.each(["2026-01-31T18:00:00Z", "../2026-01-31T18:00:00%2B01:00", "2026-01-31T18:00:00.5Z/"])(
    "all match the datetime %s, having no date (fc-time-response)",
    async (datetime) => expect((await json(`${BUSES}?datetime=${datetime}`)).numberMatched).toBe(26),
  );

  it("can each be fetched by id, whatever its characters (f-op, f-links)", async () => {
    const feature = await json(`/twins/town/collections/branches/items/${encodeURIComponent(ODD_ID)}`);
    expect(feature).toMatchObject({ type: "Feature", id: ODD_ID, geometry: { type: "LineString" } });
    expect(await json(linkOf(feature, "self").href)).toEqual(feature);
    expect((await json(linkOf(feature, "collection").href)).id).toBe("branches");
  });
});

describe("a run's features", () => {
  const properties = async (path) => (await json(`/runs/${path}`)).properties;

  it("carry the step that was chosen on the landing page", async () => {
    const { collections } = await json(linkOf(await json("/runs/plan?step=18"), "data").href);
    const { features } = await json(linkOf(collections[0], "items").href);
    expect(features[3].properties).toMatchObject({ id: "b3", step: 18, time: "18:00", voltagePu: 0.9952 });
    expect(features[25].properties).toMatchObject({ voltagePu: null, cutOff: true });
  });

  it("carry the day's extremes without a step", async () => {
    expect(await properties("plan/collections/buses/items/b3")).toMatchObject({
      lowestVoltagePu: 0.9947,
      highestVoltagePu: 0.997,
    });
    expect(await properties("plan/collections/sops/items/sop")).toMatchObject({ lowestToMw: -12, highestToMw: 11 });
    expect((await properties("plan/collections/branches/items/tie")).highestLoading).toBeNull();
  });

  it("mark a binding limit on its own layer, not on another's element of the same id", async () => {
    expect((await properties("plan/collections/roads/items/main")).bindingLimit).toBe("TRAVEL_TIME");
    expect((await properties("plan/collections/substations/items/main")).bindingLimit).toBeNull();
  });

  it("carry headroom for the steps that were calculated, and the day's least", async () => {
    const bus = "headroom/collections/buses/items/b24";
    expect(await properties(`${bus}?step=3`)).toMatchObject({
      time: "01:30",
      headroomKw: 900,
      limitElement: "diagonal",
    });
    expect(await properties(bus)).toMatchObject({ headroomKw: 110, lowestStep: 37, chargers: 10 });
    expect((await json(`/runs/${bus}?step=4`)).description).toBe("This run has no step 4. Choose one of 3, 37.");
  });
});

describe("a bad request", () => {
  it.each([
    "colour=red",
    "__proto__=1",
    "limit=0",
    "limit=1.5",
    "limit=1&limit=2",
    "offset=-1",
    "bbox=1,2,3",
    "bbox=1,2,3,",
    "bbox=0x1,2,3,4",
    "bbox=0,50,1,40",
    "bbox=400000,5300000,410000,5310000",
    "datetime=yesterday",
    "datetime=../..",
    "datetime=2026-02-30T00:00:00Z",
    "f=xml",
    "step=0",
  ])("with %s gets a 400 that says why (query-param-unknown, query-param-invalid)", async (query) => {
    const response = await get(`${BUSES}?${query}`);
    expect(response.status).toBe(400);
    expect(((await response.json()) as any).description).toContain(query.split("=")[0]);
  });

  it.each(["/twins/none", "/runs/none/api", "/twins/town/collections/constructor", `${BUSES}/toString`, "/other"])(
    "for %s gets a 404",
    async (path) => {
      const response = await get(path);
      expect([response.status, ((await response.json()) as any).code]).toEqual([404, "NotFound"]);
    },
  );

  it("with a broken path gets a 400, and with another method a 405", async () => {
    expect((await get(`${BUSES}/%E0%A4`)).status).toBe(400);
    const response = await get(BUSES, { method: "POST" });
    expect([response.status, response.headers.get("allow")]).toEqual([405, "GET, HEAD"]);
  });
});
