import { describe, expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { exportCase, formatCsv, readScenarioFile } from "../../src/formats/index.js";
import { parseCase, parseScenario } from "../../src/twin/index.js";
import { filesOf, fixtures, GRID, importOf, notesOf, refusalOf, twinOf } from "../support/imports.js";

const buses = [
  { id: "a", baseKv: 20 },
  { id: "b", baseKv: 20 },
];
const small = { version: 1, name: "small", grid: { buses, substations: [{ id: "s", bus: "a" }] } };

describe("a case file", () => {
  test("imports to what parseCase gives, whatever its name", async () => {
    const input = { ...small, scenario: { gap: 0.01 } };
    const { twin, scenario, report } = await importOf({ "upload.bin": input });
    expect({ twin, scenario }).toEqual(parseCase(input));
    expect(report).toMatchObject({
      files: [{ name: "upload.bin", format: "Voltlane JSON" }],
      counts: { buses: 2, links: 0 },
    });
    expect((await importOf({ "a.json": small })).scenario).toBeUndefined();
  });

  test.each([
    ['{\n"version": 1,\n"name": "x",\n}', 4, "A key in double quotes"],
    ['{\n"version": 1\n"name": "x"}', 3, "A comma is missing"],
    ['{"version": 1,\n"name": "x",\n"name": "y"}', 3, '"name" is given twice'],
    ['{"version": 1, // first\n"name": "x"}', 1, "no comment"],
    ['{"version": 1,\n"grid": {', 2, "the end of the file"],
  ])("with the syntax error %j names line %i", async (text, line, words) => {
    expect((await refusalOf({ "a.json": text })).problems).toMatchObject([
      { file: "a.json", line, fault: expect.stringContaining(words) },
    ]);
  });

  test("lists all its problems at once, each with its path and line", async () => {
    const text = `{"version": 1, "name": "x", "profiles": {"p": [1]}, "grid": {"buses": [
      {"id": "a", "baseKv": 20},
      {"id": "a",
       "baseKv": -1}],
      "loads": [{"id": "l", "bus": "z", "activeMw": 1}]},
      "scenario": {"gapp": 1},
      "stations": [{"id": "s", "chargerKw": 11}]}`;
    const { problems } = await refusalOf({ "a.json": text });
    expect(problems.map(({ path, line }) => `${path} ${line}`).sort()).toEqual([
      "grid.buses[1].baseKv 4",
      "grid.buses[1].id 3",
      "grid.loads[0].bus 5",
      "scenario.gapp 6",
      "stations[0].bus 7",
    ]);
  });

  test("may add to a network from other files", async () => {
    const extra = { version: 1, name: "study", grid: { sops: [{ id: "s", from: "2", to: "3", ratingMva: 2 }] } };
    const { twin, scenario } = await importOf({ ...GRID, "extra.json": extra, "scenario.json": { stepMinutes: 15 } });
    expect([twin.name, twin.grid.sops.length, twin.grid.buses.length, scenario?.stepMinutes]).toEqual([
      "study",
      1,
      3,
      15,
    ]);
  });

  test("is refused beside another that has a scenario too", async () => {
    const { message } = await refusalOf({ "a.json": { ...small, scenario: {} }, "b.json": { gap: 0.1 } });
    expect(message).toMatch(/^b.json: a.json has a scenario too/);
  });
});

describe("a scenario file", () => {
  const read = (content, twin?) => readScenarioFile(filesOf({ "s.json": content })[0], twin);

  test("is a scenario alone or a case file", () => {
    expect([read({ gap: 0.02 }).gap, read({ ...small, scenario: { gap: 0.03 } }).gap]).toEqual([0.02, 0.03]);
    expect(() => read(small)).toThrow("has no scenario");
  });

  test("names the line of a road node that the twin lacks", () => {
    const text =
      '{"fleet": [{"name": "a", "mode": "FIXED", "share": 1, "departures": [1], "dwellHours": 8,\n"origins": {"x": 1}}]}';
    expect(() => read(text, parseCase(small).twin)).toThrow(/^s.json, line 2: .*no road node "x"/);
  });
});

describe("merging", () => {
  test("a problem names the file and line of its element, not its place in the merged table", async () => {
    const { problems } = await refusalOf({ ...GRID, "more loads.csv": "id,bus,p_kw\nok,2,5\n\nlost,9,5\n" });
    expect(problems).toMatchObject([
      { code: "UNKNOWN_REFERENCE", file: "more loads.csv", line: 4, path: "bus", element: 'load "lost"' },
    ]);
  });

  test("two files that give one id to different elements are refused", async () => {
    const { problems } = await refusalOf({ ...GRID, "b.csv": "id,bus,p_kw\nMarkt,2,5\n" });
    expect(problems).toMatchObject([
      { code: "DUPLICATE_ID", file: "b.csv", line: 2, fault: expect.stringContaining("loads.csv") },
    ]);
  });

  test("a table of ids and some columns changes the elements of another file, and says so", async () => {
    const result = await importOf({ ...GRID, "x.csv": "id,rating_kva\nL2,4000\n" });
    expect(result.twin.grid.branches[1]).toMatchObject({ id: "L2", from: "2", ratingMva: 4 });
    expect(notesOf(result, "READ")).toContain('1 branch with the same id, and this file sets their "ratingMva"');
    const { problems } = await refusalOf({ ...GRID, "x.csv": "id,rating_kva\nL1,1\nL2,-4\n" });
    expect(problems).toMatchObject([{ file: "x.csv", line: 3, path: "ratingMva" }]);
  });

  test("a table that would switch off another file's element is refused, not ignored", async () => {
    expect((await refusalOf({ ...GRID, "loads 2.csv": "id,bus,p_kw,in service\nMarkt,3,830,no" })).message).toContain(
      "cannot switch off a load",
    );
  });

  test("files add to an existing twin and update it, and leave the given object alone", async () => {
    const base = await twinOf(GRID, { name: "town" });
    const before = structuredClone(base);
    const twin = await twinOf({ ...fixtures("stations.csv"), "loads.csv": "id,bus,p_kw\nMarkt,3,900\n" }, {}, base);
    expect([twin.name, twin.stations.map(({ bus }) => bus), twin.grid.loads.map(({ activeMw }) => activeMw)]).toEqual([
      "town",
      ["2", "3"],
      [1.2505, 0.9],
    ]);
    expect(base).toEqual(before);
  });

  test("a file given twice counts once", async () => {
    const files = fixtures("roads.geojson", "trips.csv");
    const result = await importOf({ ...files, "copy/trips.csv": files["trips.csv"] });
    expect([result.twin.roads.trips.length, notesOf(result, "SKIPPED")]).toEqual([2, "It is a copy of trips.csv."]);
  });

  test("options set voltage limits and scale trips", async () => {
    const twin = await twinOf(
      { ...GRID, ...fixtures("roads.geojson", "trips.csv") },
      { minVoltagePu: 0.9, tripScale: 2 },
    );
    expect([twin.grid.buses[2].minVoltagePu, twin.roads.trips[1].vehiclesPerHour]).toEqual([0.9, 300]);
  });

  test("options that are mistyped, or are for no file, are refused", async () => {
    expect((await refusalOf(GRID, { csr: "x" })).message).toContain('Did you mean "crs"?');
    expect((await refusalOf(GRID, { files: [{ file: "line.csv" }] })).message).toContain("not among the files");
  });
});

describe("export", () => {
  test("gives a case file from which the twin and scenario come back unchanged", async () => {
    const twin = await twinOf({ ...GRID, ...fixtures("roads.geojson", "trips.csv", "stations.csv", "demand.csv") });
    const scenario = parseScenario({ energyPrices: [1, 2] });
    expect(await importOf({ "out.json": exportCase(twin, scenario) })).toMatchObject({
      twin,
      scenario,
      report: { notes: [] },
    });
  });

  test("keeps any id, name and number as it is", async () => {
    const ids = fc.oneof(
      fc.string({ unit: "grapheme", minLength: 1 }),
      fc.constantFrom("constructor", '"type":"Feature"', "mpc.bus = [", "pandapowerNet", "<NUMBER OF LINKS> 1"),
    );
    const property = fc.asyncProperty(ids, fc.double({ min: 1e-9, max: 1e9, noNaN: true }), async (id, value) => {
      fc.pre(id !== "__proto__");
      const input = {
        version: 1,
        name: id,
        description: id,
        profiles: { [id]: [value] },
        grid: { buses: [{ id, baseKv: value, location: [1, 2] }] },
      };
      const { twin } = parseCase(input);
      expect(await twinOf({ "out.json": exportCase(twin) })).toEqual(twin);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });

  test("writes CSV in which text never becomes a formula and numbers stay numbers", () => {
    const csv = formatCsv(
      ["=a", "b"],
      [
        ["=1+1", -2.5],
        [" @x", null],
        ['a,"b"\nc', true],
        ["-7", undefined],
      ],
    );
    expect(parse(csv)).toEqual([
      ["'=a", "b"],
      ["'=1+1", "-2.5"],
      ["' @x", ""],
      ['a,"b"\nc', "true"],
      ["'-7", ""],
    ]);
  });
});
