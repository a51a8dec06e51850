import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import fc from "fast-check";
import { parseCase, parseScenario } from "../../src/twin/index.js";
import { everyField, plain } from "../support/graphql-results.js";
import { startTestServer, type TestServer } from "../support/server.js";
import { fullTwin, smallTwin } from "../support/stored-twins.js";

let server: TestServer;
beforeAll(async () => void (server = await startTestServer({ threads: 0 })));
afterAll(() => server.close());

const entries = (map, key, value) => Object.entries(map).map((entry) => ({ [key]: entry[0], [value]: entry[1] }));
const asInput = (twin) => ({ ...twin, profiles: entries(twin.profiles ?? {}, "name", "values") });
const create = async (twin, scenario?) =>
  (await server.mutate("createTwin", { ...asInput(twin), scenario }, "twin { id }")).twin.id;
const read = async (id, selection) =>
  (await server.query(`query ($id: ID!) { twin(id: $id) { ${selection} } }`, { id })).twin;
const twinCount = async () => (await server.query("{ twins { totalCount } }")).twins.totalCount;
const codesAndPaths = ({ errors }) => errors.map(({ code, path }) => `${code} ${path}`);

const GROUP = { name: "all", mode: "BIDIRECTIONAL", share: 1, departures: [1, 2], dwellHours: 9 };
const RELOCATION = {
  maxDistanceKm: 5,
  minSatisfaction: 0.5,
  maxShare: 0.5,
  weights: { price: 1, distance: 2, time: 3 },
  priceRange: [1, 2],
};

describe("createTwin", () => {
  test("keeps every value of every element", async () => {
    const twin = fullTwin();
    const id = await create(twin);
    const selection = `name description grid { ${everyField("Grid")} } roads { ${everyField("Roads")} }
      stations { ${everyField("StationConnection")} } profiles { ${everyField("ProfileConnection")} }`;
    const { version: _, ...expected } = JSON.parse(
      JSON.stringify(asInput(twin), (key, value) => (key === "geometry" ? undefined : value)),
    );
    expect(plain(await read(id, selection))).toEqual(expected);
    expect(parseCase(JSON.parse((await read(id, "caseFile")).caseFile)).twin).toEqual(JSON.parse(JSON.stringify(twin)));
  });

  test("saves its scenario, which can be read and sent back as it is", async () => {
    const id = await create(fullTwin(), {
      fleet: [{ ...GROUP, origins: [{ node: "n1", weight: 2 }] }],
      relocation: { ...RELOCATION, prices: [{ station: "x", values: [1, 1.5] }] },
      sopRatingMva: null,
    });
    const [saved] = (await read(id, `scenarios { name scenario { ${everyField("Scenario")} } }`)).scenarios;
    expect(saved.name).toBe("default");
    const copy = await server.mutate(
      "saveScenario",
      { twinId: id, name: "copy", scenario: saved.scenario },
      "savedScenario { id }",
    );
    const { caseFile } = await read(id, `caseFile(scenarioId: "${copy.savedScenario.id}")`);
    expect(JSON.parse(caseFile).scenario).toEqual(
      parseScenario({
        fleet: [{ ...GROUP, origins: { n1: 2 } }],
        relocation: { ...RELOCATION, prices: { x: [1, 1.5] } },
      }),
    );
  });

  test("lists all problems at once and stores nothing", async () => {
    const before = await twinCount();
    const input = { ...smallTwin(-1), stations: [{ id: "s", bus: "c", chargerKw: 11 }], scenario: { stepMinutes: 20 } };
    const payload = await server.attempt("createTwin", input, "twin { id }");
    expect(payload.twin).toBeNull();
    expect(codesAndPaths(payload).sort()).toEqual([
      "INVALID_VALUE grid.substations[0].ratingMva",
      "INVALID_VALUE scenario.stepMinutes",
      "UNKNOWN_REFERENCE stations[0].bus",
    ]);
    expect(await twinCount()).toBe(before);
  });

  test.each([
    [["day", "day"], "DUPLICATE_ID profiles[1].name"],
    [["__proto__"], "INVALID_VALUE profiles"],
  ])("refuses the profiles %j rather than lose one", async (names, error) => {
    const profiles = names.map((name) => ({ name, values: [1] }));
    expect(codesAndPaths(await server.attempt("createTwin", { ...smallTwin(), profiles }))).toEqual([error]);
  });
});

describe("editTwin", () => {
  test("changes only the fields that are given, resets those that are null, and keeps the old revision", async () => {
    const twinId = await create(smallTwin());
    const edit = {
      twinId,
      expectedRevision: 1,
      substations: { upsert: [{ id: "source", ratingMva: null, voltagePu: 1.02 }] },
      loads: { remove: ["homes"], upsert: [{ id: "mill", bus: "a", activeMw: 1 }] },
    };
    const grid = "grid { substations { nodes { bus ratingMva voltagePu } } loads { nodes { id } } }";
    const { twin } = await server.mutate(
      "editTwin",
      edit,
      `twin { revision ${grid} revisions { nodes { changedTables } } }`,
    );
    expect(twin.revision).toBe(2);
    expect(plain(twin.grid)).toEqual({ substations: [{ bus: "a", voltagePu: 1.02 }], loads: [{ id: "mill" }] });
    expect(twin.revisions.nodes[1].changedTables).toEqual(["SUBSTATIONS", "LOADS"]);

    const old = await server.query(
      `{ one: twin(id: "${twinId}", revision: 1) { ${grid} } three: twin(id: "${twinId}", revision: 3) { id } }`,
    );
    expect(plain(old.one.grid)).toEqual({
      substations: [{ bus: "a", ratingMva: 2, voltagePu: 1 }],
      loads: [{ id: "homes" }],
    });
    expect(old.three).toBeNull();
  });

  test.each([
    ["editTwin", { name: "late" }],
    ["importTwin", { files: [{ name: "case.json", text: JSON.stringify(smallTwin()) }] }],
    ["deleteTwin", {}],
  ])("like %s, refuses a stale revision", async (mutation, input) => {
    const twinId = await create(smallTwin());
    await server.mutate("editTwin", { twinId, name: "first" });
    expect(codesAndPaths(await server.attempt(mutation, { twinId, expectedRevision: 1, ...input }))).toEqual([
      "STALE_REVISION expectedRevision",
    ]);
    expect(await read(twinId, "name revision")).toEqual({ name: "first", revision: 2 });
  });

  test("twinChanged delivers each revision and ends with the deletion", async () => {
    const twinId = await create(smallTwin());
    const events = server.subscribe(
      `subscription { twinChanged(twinId: "${twinId}", after: 0) { number change tables twin { name } } }`,
    );
    expect((await events.next()).value).toMatchObject({ number: 1, change: "CREATED" });
    await server.mutate("editTwin", { twinId, name: "next", branches: { upsert: [{ id: "line", closed: false }] } });
    expect((await events.next()).value).toEqual({
      number: 2,
      change: "EDITED",
      tables: ["BRANCHES"],
      twin: { name: "next" },
    });
    await server.mutate("deleteTwin", { twinId });
    expect((await events.next()).value).toMatchObject({ change: "DELETED", twin: null });
    expect((await events.next()).done).toBe(true);
    expect(await read(twinId, "id")).toBeNull();
  });

  test.each(["00000000-0000-0000-0000-000000000000", "constructor", "a\0b", "'; --"])(
    "finds nothing under the id %j",
    async (id) => {
      expect(await read(id, "id")).toBeNull();
      expect(codesAndPaths(await server.attempt("editTwin", { twinId: id }))).toEqual(["NOT_FOUND twinId"]);
      expect(codesAndPaths(await server.attempt("solveHostingCapacity", { twinId: id }))).toEqual(["NOT_FOUND twinId"]);
      expect(codesAndPaths(await server.attempt("cancelRun", { runId: id }))).toEqual(["NOT_FOUND runId"]);
      expect(codesAndPaths(await server.attempt("deleteScenario", { scenarioId: id }))).toEqual([
        "NOT_FOUND scenarioId",
      ]);
    },
  );
});

describe("importTwin", () => {
  const base64 = (bytes) => Buffer.from(bytes).toString("base64");

  test("carries bytes: a compressed case in UTF-16, then a table in a Windows code page added to it", async () => {
    const text = `\uFEFF${JSON.stringify({ ...smallTwin(2, "Süd"), scenario: { gap: 0.01 } })}`;
    const files = [{ name: "case.json.gz", bytes: base64(gzipSync(Buffer.from(text, "utf16le"))) }];
    const { twin } = await server.mutate(
      "importTwin",
      { files },
      "twin { id name scenarios { name scenario { gap } } }",
    );
    expect(twin).toMatchObject({ name: "Süd", scenarios: [{ name: "default", scenario: { gap: 0.01 } }] });

    const table = Buffer.from("id;bus;Leistung\r\nBäckerei;b;3,7\r\n", "latin1");
    const options = {
      files: [{ file: "more.csv", table: "STATIONS", columns: [{ field: "chargerKw", column: "Leistung" }] }],
    };
    const added = await server.mutate(
      "importTwin",
      { twinId: twin.id, files: [{ name: "more.csv", bytes: base64(table) }], options },
      "twin { name revision stations { nodes { id chargerKw } } } report { files { name } counts { stations } notes { kind } }",
    );
    expect(plain(added.twin)).toEqual({
      name: "Süd",
      revision: 2,
      stations: [
        { id: "depot", chargerKw: 10 },
        { id: "Bäckerei", chargerKw: 3.7 },
      ],
    });
    expect(added.report).toMatchObject({ files: [{ name: "more.csv" }], counts: { stations: 2 } });
    expect(added.report.notes).toContainEqual({ kind: "READ" });
  });

  test("names each file that it cannot read, and stores nothing", async () => {
    const before = await twinCount();
    const files = [
      { name: "plain.csv", bytes: "id,bus\n1,2" },
      { name: "empty.csv" },
      { name: "both.csv", bytes: "", text: "" },
    ];
    expect((await server.attempt("importTwin", { files })).errors).toMatchObject([
      { code: "INVALID_VALUE", path: "files[0].bytes", file: "plain.csv" },
      { code: "MISSING_VALUE", file: "empty.csv" },
      { code: "AMBIGUOUS", file: "both.csv" },
    ]);
    const broken = await server.attempt("importTwin", {
      files: [{ name: "case.json", text: '{ "version": 1,\n"name": "x",\n"grid": { "buses": [} }' }],
    });
    expect(broken.errors).toMatchObject([{ file: "case.json", line: 3 }]);
    expect(await twinCount()).toBe(before);
  });
});

describe("geometry", () => {
  /** Buses 0 to 9 along the equator at longitudes 0 to 9, and one more with no location. */
  const buses = Array.from({ length: 11 }, (_, at) => ({
    id: `${at}`,
    baseKv: 10,
    location: at < 10 ? [at, 0] : undefined,
  }));
  const line = (from, to, geometry?) => ({
    id: `${from}-${to}`,
    from,
    to,
    resistanceOhm: 1,
    reactanceOhm: 1,
    geometry,
  });
  const course = [
    [1, 0],
    [1.5, 3],
    [2, 0],
  ];
  let id: string;
  beforeAll(async () => {
    const branches = [line("0", "1"), line("1", "2", course), line("2", "9"), line("9", "10")];
    id = await create({ name: "row", grid: { buses, branches, loads: [{ id: "l", bus: "3", activeMw: 1 }] } });
  });

  test("is GeoJSON: a course as given, else a straight line, else null", async () => {
    const { grid, bounds } = await read(
      id,
      `bounds { west south east north } grid {
      branches { nodes { geometry { type coordinates } } } loads { nodes { geometry { type coordinates } } } }`,
    );
    expect(grid.branches.nodes.map(({ geometry }) => geometry?.coordinates)).toEqual([
      [
        [0, 0],
        [1, 0],
      ],
      course,
      [
        [2, 0],
        [9, 0],
      ],
      undefined,
    ]);
    expect(grid.branches.nodes[0].geometry.type).toBe("LineString");
    expect(grid.loads.nodes).toEqual([{ geometry: { type: "Point", coordinates: [3, 0] } }]);
    expect(bounds).toEqual({ west: 0, south: 0, east: 9, north: 3 });
  });

  test("a box keeps what it touches, also a line with both ends outside", async () => {
    const bbox = "bbox: { west: 3.5, south: -1, east: 6, north: 1 }";
    const { grid } = await read(
      id,
      `grid { buses(${bbox}) { nodes { id } } branches(${bbox}) { nodes { id } }
      both: buses(${bbox}, ids: ["1", "5"]) { nodes { id } } }`,
    );
    expect(plain(grid)).toEqual({
      buses: [{ id: "4" }, { id: "5" }, { id: "6" }],
      branches: [{ id: "2-9" }],
      both: [{ id: "5" }],
    });
  });

  test.each([
    "bbox: { west: 3400000, south: 5300000, east: 3500000, north: 5400000 }",
    'after: "nonsense"',
    "first: -1",
  ])("refuses %s", async (argument) => {
    const { errors } = await server.post(`{ twin(id: "${id}") { grid { buses(${argument}) { totalCount } } } }`);
    expect(errors).toMatchObject([{ extensions: { code: "INVALID_VALUE" } }]);
  });

  test("pages of any sizes give each bus, and each twin, once and in order", async () => {
    const pageThrough = async (sizes, fetchPage) => {
      const ids: string[] = [];
      for (let at = 0, after = null, more = true; more; at++) {
        const { edges, pageInfo } =
          await fetchPage(`(first: ${sizes[at % sizes.length]}, after: ${JSON.stringify(after)})
          { edges { node { id } } pageInfo { hasNextPage endCursor } }`);
        ids.push(...edges.map(({ node }) => node.id));
        ({ hasNextPage: more, endCursor: after } = pageInfo);
      }
      return ids;
    };
    const twinIds = (await server.store.twins.list({ limit: 1000 })).map((twin) => twin.id);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 }), async (sizes) => {
        expect(await pageThrough(sizes, async (page) => (await read(id, `grid { buses ${page} }`)).grid.buses)).toEqual(
          buses.map((bus) => bus.id),
        );
        expect(await pageThrough(sizes, async (page) => (await server.query(`{ twins ${page} }`)).twins)).toEqual(
          twinIds,
        );
      }),
      { seed: 1, numRuns: 8 },
    );
  });
});
