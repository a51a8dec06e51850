import { readdirSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import { exportCase } from "../../src/formats/index.js";
import { InputError } from "../../src/twin/index.js";
import { workspace } from "../support/command.js";
import { importOf, notesOf, twinOf } from "../support/imports.js";
import { publicPath } from "../support/public-data.js";

const data = (...names) => Object.fromEntries(names.map((name) => [name, readFileSync(publicPath("data", name))]));

describe("every public file, given alone,", () => {
  const files = readdirSync(publicPath("data"), { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(publicPath("data", name)).isFile() && !/LICENSE|\.md$/.test(name))
    .sort();

  /** The files that cannot make a twin alone, with what their refusal must tell the user. All others must import. */
  const REFUSED: [RegExp, RegExp][] = [
    [/24-node\/branches/, /lacks resistanceOhm.*map each of these fields/],
    [/24-node\/loads/, /lacks activeMw \(or apparentMva\).*map each of these fields/],
    [/24-node\/(conductors|transformers)/, /do not make a table of the twin.*Leave the file out/],
    [/24-node\/system/, /not a case file/],
    [/Lima\/demand/, /trips, but no road nodes.*Import the network file/],
    [/^gmns/, /GMNS.*Import .*\.csv/],
    [/^stations/, /stations without a bus.*together with a grid/],
    [/_(flow|trips|node)\.tntp/, /Import the network file/],
    [/anaheim\.geojson/, /"length" names no unit.*lengthUnit/],
    [/SiouxFallsCoordinates/, /together with its network/],
  ];

  test("is among those tried", () => expect(files.length).toBeGreaterThan(60));

  test.each(files)("imports and exports, or is refused with a cure: %s", async (name) => {
    const outcome = await importOf(data(name)).catch((error) => error);
    const reason = REFUSED.find(([pattern]) => pattern.test(name))?.[1];
    if (reason) {
      expect(outcome).toBeInstanceOf(InputError);
      expect(outcome.problems[0].file).toBe(name);
      expect(outcome.message).toMatch(reason);
      return;
    }
    if (outcome instanceof Error) throw outcome;
    expect(Math.max(...Object.values<number>(outcome.report.counts))).toBeGreaterThan(0);
    const exported = exportCase(outcome.twin);
    expect(exportCase(await twinOf({ "case.json": exported }))).toBe(exported);
  });
});

describe("the cures work:", () => {
  test("the 24-node tables make a grid with a mapping", async () => {
    const files = [
      {
        file: "branches.csv",
        columns: [
          { field: "resistanceOhmPerKm", value: "0.5" },
          { field: "reactanceOhmPerKm", value: "0.4" },
        ],
      },
      { file: "loads.csv", columns: [{ field: "apparentMva", column: "stage3_mva" }] },
    ];
    const { grid } = await twinOf(data("24-node/branches.csv", "24-node/loads.csv"), {
      baseKv: 20,
      powerFactor: 0.8,
      files,
    });
    expect([grid.buses.length, grid.branches.length]).toEqual([24, 33]);
    expect(grid.branches[0].resistanceOhm).toBeCloseTo(1.11, 9);
    expect(grid.loads.reduce((mw, load) => mw + load.activeMw, 0)).toBeCloseTo(37.48, 9);
  });

  test("Anaheim's GeoJSON gives the links of its TNTP file, and beside that file it gives the map", async () => {
    const [net, links, nodes] = ["Anaheim_net.tntp", "anaheim.geojson", "anaheim_nodes.geojson"].map(
      (name) => `tntp/Anaheim/${name}`,
    );
    const alone = await twinOf(data(links, nodes), { lengthUnit: "FEET" });
    const together = await twinOf(data(net, links, nodes));
    const summary = ({ roads }) =>
      roads.links.map((link) => `${link.id} ${link.capacityVph} ${link.lengthKm.toFixed(6)} ${link.geometry}`);
    expect(summary(alone)).toEqual(summary(together));
    expect(together.roads.nodes[0].location).toEqual([expect.closeTo(-117.88014, 5), expect.closeTo(33.87116, 5)]);
  });

  test("the whole folder of Sioux Falls imports", async () => {
    const names = readdirSync(publicPath("data/tntp/SiouxFalls")).map((name) => `tntp/SiouxFalls/${name}`);
    expect((await importOf(data(...names))).report.counts).toMatchObject({ roadNodes: 24, links: 76, trips: 528 });
  });

  const gridAt = (longitude, latitude) => ({ "buses.csv": `bus,type,kV,lon,lat\n1,slack,20,${longitude},${latitude}` });

  test("the German register gives a town its stations", async () => {
    const result = await importOf({ ...gridAt(9.667, 48.446), ...data("stations/ladesaeulen_sample.csv") });
    expect(result.twin.stations.map(({ id, chargers, chargerKw }) => [id, chargers, chargerKw])).toEqual([
      ["1010338", 2, 11],
      ["1063962", 4, 5.5],
      ["1063963", 4, 5.5],
      ["1063964", 2, 11],
    ]);
    expect(notesOf(result, "SKIPPED")).toContain("Left out 15 stations more than 1 km");
  });

  test("the US register gives all its electric stations to a grid that reaches them", async () => {
    const result = await importOf(
      { ...gridAt(-71.06, 42.36), ...data("stations/alt_fuel_stations.csv") },
      { maxBusDistanceKm: 400 },
    );
    // 4,179 electric sites, of which 47 have both Level 2 and DC fast ports.
    expect(result.twin.stations).toHaveLength(4179 + 47);
    expect(notesOf(result, "SKIPPED")).toContain("27 rows for other fuels");
  });
});

describe("load profiles", () => {
  test("SimBench's year gives its peak day, with the peak at 11:30", async () => {
    const result = await importOf(data("load-profiles/LoadProfile.csv"));
    expect([result.twin.profiles.G0_0_pload.indexOf(1), notesOf(result, "ASSUMED")]).toEqual([
      46,
      expect.stringContaining("2016-02-12"),
    ]);
  });

  test("the BDEW's households peak on a winter Sunday, and a date picks its column and factor", async () => {
    expect(notesOf(await importOf(data("load-profiles/h25.csv")), "ASSUMED")).toContain("a Sunday in January");
    const { profiles } = await twinOf(data("load-profiles/h25.csv"), {
      profileDate: "2024-04-09",
      profileScale: "NONE",
    });
    expect(profiles.h25[0]).toBeCloseTo(21.235 * 1.0288, 9);
  });
});

describe("one command solves", () => {
  const { json } = workspace({
    "oberrhein.csv": "name,latitude,longitude,power_kw\nRathaus,48.4105,7.7655,22\nMarkt,48.4570,7.9135,11\n",
    "buses.csv": [
      "bus,type,kV,P (kW),Q (kvar),longitude,latitude",
      "Fontvieille,slack,20,0,0,7.4160,43.7280",
      "Condamine,,20,2500,800,7.4210,43.7350",
      "Casino,,20,3000,1000,7.4275,43.7400",
    ].join("\n"),
    "lines.csv":
      "from,to,length_km,r_ohm_per_km,x_ohm_per_km,ampacity_a\nFontvieille,Condamine,1.1,0.125,0.11,400\nCondamine,Casino,1,0.125,0.11,400\n",
    "monaco.csv": "name,latitude,longitude,power_kw\nPort,43.7345,7.4218,22\nCasino,43.7402,7.4270,22\n",
  });

  test.each(["mv_oberrhein.json", "v2.14.11/mv_oberrhein.json --crs EPSG:31467"])(
    "%s with a list of stations",
    async (grid) => {
      const result = await json(`solve oberrhein.csv ${publicPath("data/pandapower")}/${grid}`);
      expect(result.status).toBe("SOLVED");
      expect(result.capacity).toBeGreaterThan(100);
      expect(result.steps[0].stations.map(({ id }) => id)).toEqual(["Rathaus", "Markt"]);
    },
  );

  test("Monaco's roads with a small grid", async () => {
    const result = await json(`solve ${publicPath("data/osm/monaco.osm.pbf")} buses.csv lines.csv monaco.csv`);
    expect(result).toMatchObject({ status: "SOLVED", limits: [{ element: "Fontvieille-Condamine" }] });
    expect(result.capacity).toBeGreaterThan(100);
    expect(result.steps[18].links.some(({ flowVph }) => flowVph > 0)).toBe(true);
  });
});
