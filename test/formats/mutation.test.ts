import { gzipSync } from "node:zlib";
import { describe, test } from "@jest/globals";
import { exportCase } from "../../src/formats/index.js";
import { parseScenario } from "../../src/twin/index.js";
import { filesOf, fixtures, GRID, twinOf, workbookParts, zipOf } from "../support/imports.js";
import { expectTwinOrInputError } from "../support/mutation.js";

const TOWN = { ...GRID, ...fixtures("roads.geojson", "trips.csv", "stations.csv") };

/** The damage goes to `contents` alone; `others` are imported beside them as they are. */
const damage = (contents, others = {}, settings = {}) =>
  expectTwinOrInputError(filesOf(contents), {
    runs: 80,
    pack: (files) => [...filesOf(others), ...files],
    ...settings,
  });

describe("damaged input gives a twin or an input error", () => {
  test("in CSV tables", () => damage(TOWN, {}, { runs: 150 }));

  test("in GeoJSON", () => damage(fixtures("roads.geojson")));

  test("in projected coordinates", () =>
    damage(
      {
        "buses.csv": "bus,kV,x,y\n1,20,3414000,5362000\n2,20,3414500,5362100\n",
        "lines.csv": 'from,to,r_ohm/km,x_ohm/km,wkt\n1,2,1,1,"LINESTRING (3414000 5362000, 3414500 5362100)"\n',
      },
      {},
      { options: { crs: "EPSG:31467" } },
    ));

  test("in the registers", () => damage(fixtures("german-register.csv", "us-register.csv"), GRID));

  test("in profiles", () => {
    const hours = Array.from({ length: 24 }, (_, hour) => hour);
    const quarters = Array.from(
      { length: 96 },
      (_, at) => `${at >> 2}:${String(15 * (at % 4)).padStart(2, "0")}${",5".repeat(9)}\n`,
    );
    const h25 = `,Januar,,,Februar,,,März,,\n[kWh]${",SA,FT,WT".repeat(3)}\n${quarters.join("")}`;
    return damage(
      {
        ...fixtures("demand.csv"),
        "rows.csv": `name,${hours}\nshop,${hours}\n`,
        "hours.csv": `hour,pv\n${hours.map((hour) => `${hour},1\n`).join("")}`,
        "h25.csv": h25,
      },
      {},
      { runs: 100 },
    );
  });

  test("in a case file, alone and beside tables", async () => {
    const text = exportCase(await twinOf(TOWN), parseScenario({}));
    await damage({ "case.json": text });
    await damage(
      { "case.json": text },
      { "more stations.csv": "id,lon,lat,kW\ns,7.8623,48.4061,50", "x.csv": "id,rating_kva\nL2,4000\n" },
    );
  });

  test("in a workbook's XML", () => {
    const parts = workbookParts({
      Buses: [
        ["bus", "kV"],
        [1, 20],
        ["b", 20],
      ],
      Series: [["time", "load"], ...[0, 0.5].map((day) => [{ xml: ` s="1"><v>${45300 + day}</v>` }, 1])],
    });
    const pack = (files) =>
      filesOf({ "a.xlsx": zipOf(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]))) });
    return damage(parts, {}, { pack, runs: 200 });
  });

  test("in the bytes of archives", () =>
    damage({ "a.zip": zipOf(GRID), "trips.csv.gz": gzipSync(TOWN["trips.csv"]) }, fixtures("roads.geojson")));
});
