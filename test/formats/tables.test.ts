import { describe, expect, test } from "@jest/globals";
import {
  featuresOf,
  fixtures,
  GRID,
  importOf,
  notesOf,
  refusalOf,
  twinOf,
  workbookParts,
  zipOf,
} from "../support/imports.js";

const near = (value) => expect.closeTo(value, 6);
const BUSES = fixtures("buses.csv");

describe("grid tables", () => {
  test("are told apart by their columns alone", async () => {
    const anonymous = Object.fromEntries(
      Object.values(GRID)
        .reverse()
        .map((text, at) => [`upload${at}`, text]),
    );
    expect((await twinOf(anonymous)).grid).toEqual((await twinOf(GRID)).grid);
  });

  test("give impedance by the kilometre and ratings in amperes", async () => {
    const { branches } = (await twinOf(GRID)).grid;
    expect(branches[0]).toMatchObject({
      resistanceOhm: near(0.161 * 1.25),
      reactanceOhm: near(0.117 * 1.25),
      ratingMva: near(Math.sqrt(3) * 20 * 0.362),
    });
    expect(branches.map(({ closed }) => closed)).toEqual([true, true, false]);
  });

  test.each([
    ["From,To,R (Ω),X (Ω),Rating (kVA)\n1,2,0.5,0.25,6300", { id: "1-2", resistanceOhm: 0.5, ratingMva: 6.3 }],
    ["fbus,tbus,r_pu,x_pu,baseMVA\n1,2,0.01,0.02,10", { resistanceOhm: near(0.4), reactanceOhm: near(0.8) }],
    [
      "from,to,R [ohm/mile],X [ohm/mile],Length (ft)\n1,2,0.3,0.6,2640",
      { resistanceOhm: near(0.15), reactanceOhm: near(0.3) },
    ],
    ["from,to,r_ohm,x_ohm,ratingMva,parallel\n1,2,1,2,3,2", { resistanceOhm: 0.5, reactanceOhm: 1, ratingMva: 6 }],
    ["from,to,r_ohm,x_ohm,status\n1,2,1,2,Open", { closed: false }],
    ["from,to,r_ohm,x_ohm,normally open\n1,2,1,2,yes", { closed: false }],
    ["Von;Nach;R in Ohm;X in Ohm;geschlossen\n1;2;0,5;0,25;WAHR", { reactanceOhm: 0.25, closed: true }],
  ])("read the branch %j", async (text, expected) => {
    expect((await twinOf({ ...BUSES, "a.csv": text })).grid.branches).toMatchObject([expected]);
  });

  test.each([
    ["bus,S (kVA),cos phi\n2,500,0.8", {}, [0.4, 0.3]],
    ["bus,kW,kVA\n2,400,500", {}, [0.4, 0.3]],
    ["node,load_mw\n2,0.4", { powerFactor: 0.8 }, [0.4, 0.3]],
    ["bus,p_mw,q_mvar,scaling\n2,0.8,0.6,0.5", {}, [0.4, 0.3]],
  ])("read the load %j", async (text, options, [p, q]) => {
    expect((await twinOf({ ...BUSES, "a.csv": text }, options)).grid.loads).toMatchObject([
      { bus: "2", activeMw: near(p), reactiveMvar: near(q) },
    ]);
  });

  test("never guess between kW and MW, or ohms and per unit", async () => {
    expect((await refusalOf({ ...BUSES, "a.csv": "bus,P\n2,400" })).message).toMatch(/"P" names no unit.*kW or MW/);
    expect((await refusalOf({ ...BUSES, "a.csv": "from,to,r,x\n1,2,1,1" })).message).toMatch(/"r" names no unit/);
    expect((await refusalOf({ ...BUSES, "a.csv": "bus,p_kw,p_mw\n2,400,3" })).message).toMatch(
      /Both "p_kw" and "p_mw"/,
    );
  });

  test("do not add up rows that are for different times", async () => {
    const files = { ...BUSES, "a.csv": "time,bus,p_kw\n00:00,2,100\n12:00,2,400" };
    expect((await refusalOf(files)).message).toContain("do not all apply at once");
    expect((await twinOf(files, { files: [{ file: "a.csv", table: "PROFILES" }] })).profiles).toEqual({
      2: [100, 400].map((kw) => kw / 400),
    });
  });

  test("tell generators from loads by their name, and say when they had to assume", async () => {
    const text = "bus,p_kw\n2,400";
    expect((await twinOf({ ...BUSES, "pv_2024.csv": text })).grid).toMatchObject({
      loads: [],
      generators: [{ activeMw: 0.4 }],
    });
    expect(notesOf(await importOf({ ...BUSES, "a.csv": text }), "ASSUMED")).toContain("taken as loads");
    expect(
      (await twinOf({ ...BUSES, "a.csv": text }, { files: [{ file: "a.csv", table: "GENERATORS" }] })).grid.generators,
    ).toHaveLength(1);
  });

  test("are SOPs only when something says so", async () => {
    const text = "id,from,to,rating_mva\nx,2,3,6";
    expect((await refusalOf({ ...GRID, "a.csv": text })).message).toContain("table option");
    for (const file of [
      { "sops.csv": text },
      { "a.csv": text.replace("x", "SOP1") },
      { "a.csv": "from,to,MVA,loss (%)\n2,3,6,2" },
    ])
      expect((await twinOf({ ...GRID, ...file })).grid.sops).toMatchObject([
        { from: "2", ratingMva: 6, lossFactor: 0.02 },
      ]);
  });

  test("take loads and the supply from a table of buses", async () => {
    const { grid } = await twinOf({ "a.csv": "bus,type,kV,Pd (kW),Qd (kvar)\n1,slack,11,0,0\n2,PQ,11,100,60" });
    expect(grid).toMatchObject({
      substations: [{ bus: "1" }],
      loads: [{ bus: "2", activeMw: 0.1, reactiveMvar: 0.06 }],
    });
  });

  test("report the rows and columns that they leave out", async () => {
    const result = await importOf({ ...BUSES, "loads.csv": "bus,p_kw,in service,owner\n2,1,yes,me\n3,2,no,you" });
    expect(result.twin.grid.loads).toHaveLength(1);
    expect(notesOf(result, "SKIPPED")).toMatch(/1 row not in service.*\n.*column "owner"/);
  });

  test("use a mapping for other headings, units and missing columns", async () => {
    const columns = [
      { field: "from", column: "Anfang" },
      { field: "to", column: "Ende" },
      { field: "lengthKm", column: "Trasse", unit: "m" },
      { field: "resistanceOhmPerKm", value: "0.2" },
      { field: "reactanceOhmPerKm", column: "XB", value: "0.1" },
    ];
    const files = { "a.csv": "Anfang,Ende,Trasse,XB\nA,B,500,\nB,C,2000,0.3" };
    const { grid } = await twinOf(files, { baseKv: 10, files: [{ file: "a.csv", columns }] });
    expect(grid.branches).toMatchObject([
      { resistanceOhm: near(0.1), reactanceOhm: near(0.05) },
      { reactanceOhm: near(0.6) },
    ]);
    expect(grid.buses.map(({ id, baseKv }) => `${id} ${baseKv}`)).toEqual(["A 10", "B 10", "C 10"]);
    const mapping = (column) => ({ files: [{ file: "a.csv", table: "BRANCHES", columns: [column] }] });
    expect((await refusalOf(files, mapping({ field: "form", column: "Anfang" }))).message).toContain(
      'Did you mean "from"?',
    );
    expect((await refusalOf(files, mapping({ field: "from", column: "Start" }))).message).toContain(
      '"Start", which is not there',
    );
  });

  test("keep ids as text, whatever they look like", async () => {
    const { grid } = await twinOf({ "a.csv": "bus,kV\n007,20\nconstructor,20\n__proto__,20\n1e3,20\n'=A1,20" });
    expect(grid.buses.map(({ id }) => id)).toEqual(["007", "constructor", "__proto__", "1e3", "=A1"]);
  });
});

describe("road tables", () => {
  test("give times from speeds, capacity from lanes, and both directions", async () => {
    const { roads } = await twinOf({
      "a.csv": "from,to,length (mi),speed (mph),lanes,capacity per lane,two way\na,b,2,30,2,900,yes",
    });
    const link = { capacityVph: 1800, freeFlowMinutes: near(4), lengthKm: near(3.218688) };
    expect(roads.links).toMatchObject([
      { from: "a", to: "b", ...link },
      { from: "b", to: "a", ...link },
    ]);
    expect(roads.nodes.map(({ id }) => id)).toEqual(["a", "b"]);
  });

  test("measure a link along its geometry", async () => {
    const line = [
      [10, 50],
      [10, 50.01],
      [10, 50.02],
    ];
    const properties = { from: 1, to: 2, capacity: 900, speed_kmh: 60 };
    const fromJson = await twinOf({ "a.json": featuresOf([[properties, line, "LineString"]]) });
    const fromWkt = await twinOf({
      "a.csv": 'from,to,capacity,speed_kmh,WKT\n1,2,900,60,"SRID=4326;LINESTRING Z (10 50 0, 10 50.01 0, 10 50.02 0)"',
    });
    // A degree of latitude is 111.19 km on the mean sphere.
    expect(fromJson.roads.links).toMatchObject([{ lengthKm: expect.closeTo(2.2239, 3), geometry: line }]);
    expect(fromWkt.roads).toEqual(fromJson.roads);
  });

  test("take trips as a list or as a matrix", async () => {
    const trips = async (text) => (await twinOf({ ...fixtures("roads.geojson"), "a.csv": text })).roads.trips;
    const expected = [
      { origin: "a", destination: "c", vehiclesPerHour: 20 },
      { origin: "c", destination: "b", vehiclesPerHour: 5 },
    ];
    expect(await trips("O,D,Trips per day\na,c,480\nc,b,120")).toMatchObject(
      expected.map((trip) => ({ ...trip, vehiclesPerHour: near(trip.vehiclesPerHour) })),
    );
    expect(await trips(",a,b,c\na,0,0,20\nb,,,\nc,0,5,0")).toEqual(expected);
  });

  test("without trips say that the other traffic is zero", async () => {
    expect(notesOf(await importOf(fixtures("roads.geojson")), "ASSUMED")).toContain("other traffic is zero");
  });
});

describe("a workbook", () => {
  const sheets = {
    Notes: [
      ["Made by", "planning"],
      ["Version", 3],
    ],
    Buses: [
      ["Grid of 2024"],
      [],
      [null, "Bus", "kV"],
      [null, 1, 20],
      [null, { xml: ' t="inlineStr"><is><r><t>Nord</t></r><r><t>ost</t></r></is>' }, { xml: "><f>C4</f><v>20</v>" }],
    ],
    Lines: [
      ["from", "to", "R (ohm)", "X (ohm)", "closed"],
      [1, "Nordost", 1.234, "0,5", false],
    ],
    Old: [
      ["bus", "P (kW)"],
      [1, 5],
    ],
  };

  test("gives a table for each sheet, and reports the sheets that it leaves out", async () => {
    const result = await importOf({ "grid.xlsx": zipOf(workbookParts(sheets, { hidden: "Old" })) });
    expect(result.twin).toMatchObject({
      name: "grid",
      grid: { buses: [{ id: "1" }, { id: "Nordost", baseKv: 20 }], loads: [] },
    });
    expect(result.twin.grid.branches).toMatchObject([{ resistanceOhm: 1.234, reactanceOhm: 0.5, closed: false }]);
    expect(notesOf(result, "SKIPPED")).toMatch(/hidden[^]*"Made by"/);
  });

  test("takes options for one sheet", async () => {
    const options = { files: [{ file: "grid.xlsx", sheet: "Old", table: "GENERATORS" }] };
    expect((await twinOf({ "grid.xlsx": zipOf(workbookParts(sheets)) }, options)).grid.generators).toHaveLength(1);
  });

  test.each([
    [' t="e"><v>#DIV/0!</v>', "#DIV/0!"],
    ["><f>A1</f>", "without a saved result"],
    [' s="1"><v>45300</v>', "2024-01-09"],
  ])("names the sheet and row of the faulty cell %s", async (xml, words) => {
    const { problems } = await refusalOf({
      "a.xlsx": zipOf(
        workbookParts({
          Buses: [
            ["bus", "kV"],
            [1, 20],
            [2, { xml }],
          ],
        }),
      ),
    });
    expect(problems).toMatchObject([{ file: 'a.xlsx, sheet "Buses"', line: 3, fault: expect.stringContaining(words) }]);
  });

  test("has dates and times that are numbers underneath", async () => {
    const rows = (style, day) => [
      ["when", "load"],
      ...[0, 1, 2].map((step) => [{ xml: ` s="${style}"><v>${day + step / 3}</v>` }, step / 2]),
    ];
    for (const [sheet, options] of [
      [rows(1, 45300), { profileDate: "2024-01-09" }],
      [rows(2, 0), {}],
    ] as any)
      expect((await twinOf({ "a.xlsx": zipOf(workbookParts({ a: sheet })) }, options)).profiles).toEqual({
        load: [0, 0.5, 1],
      });
  });
});
