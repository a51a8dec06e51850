import { describe, expect, test } from "@jest/globals";
import iconv from "iconv-lite";
import { featuresOf, fixture, fixtures, GRID, importOf, notesOf, refusalOf, twinOf } from "../support/imports.js";

const ROADS = fixtures("roads.geojson");

describe("attaching stations", () => {
  test("chooses the nearest bus and road node, and reports the distances", async () => {
    const result = await importOf({ ...GRID, ...ROADS, "a.csv": "id,lon,lat,kW\ns,7.8623,48.4061,50" });
    // 0.001° of latitude north of bus 2.
    expect(result.report.attachments).toEqual([
      { station: "s", bus: "2", busDistanceKm: 0.1112, roadNode: "b", roadDistanceKm: expect.closeTo(0.133, 3) },
    ]);
    expect(result.twin.stations).toMatchObject([{ bus: "2", roadNode: "b", chargerKw: 50 }]);
    expect(notesOf(result, "ASSUMED")).toContain("nearest suitable bus within 1 km. The median distance is 111 m");
  });

  const at = (north) => [10, 50 + north / 1000];
  const line = (from, to, closed = true) => ({ id: from + to, from, to, resistanceOhm: 1, reactanceOhm: 1, closed });
  const road = (from, to, blocked = false) => ({
    id: from + to,
    from,
    to,
    capacityVph: 1,
    freeFlowMinutes: 1,
    lengthKm: 1,
    blocked,
  });
  const town = (supplyKv, lowKv) => ({
    version: 1,
    name: "town",
    grid: {
      buses: [
        { id: "supply", baseKv: supplyKv, location: at(0) },
        { id: "dead", baseKv: lowKv, location: at(1) },
        { id: "live", baseKv: lowKv, location: at(5) },
      ],
      substations: [{ id: "s", bus: "supply" }],
      branches: [line("supply", "live"), line("live", "dead", false)],
    },
    roads: {
      nodes: ["zone", "island", "exit", "shut", "p", "q"].map((id, north) => ({
        id,
        location: at(north),
        throughTraffic: id !== "zone",
      })),
      links: [
        road("zone", "p"),
        road("p", "zone"),
        road("exit", "p"),
        road("shut", "p"),
        road("p", "shut", true),
        road("p", "q"),
        road("q", "p"),
      ],
    },
    stations: [{ id: "s", chargerKw: 11, location: at(0) }],
  });

  test.each([
    [110, 20],
    [11, 0.4],
  ])("passes over the %d kV side, dead buses, zones and nodes that cannot be driven to", async (supplyKv, lowKv) => {
    expect((await twinOf({ "a.json": town(supplyKv, lowKv) })).stations).toMatchObject([
      { bus: "live", roadNode: "p" },
    ]);
    expect((await twinOf({ "a.json": town(supplyKv, lowKv) }, { maxStationBusKv: 110 })).stations[0].bus).toBe(
      "supply",
    );
  });

  test("keeps a given bus, and finds the road node from that bus's place", async () => {
    const { twin, report } = await importOf({
      ...GRID,
      ...ROADS,
      "a.csv": "station,bus,chargers,total power (kW)\ns,3,4,100",
    });
    expect(twin.stations).toEqual([{ id: "s", bus: "3", roadNode: "c", chargerKw: 25, chargers: 4 }]);
    expect(report.attachments[0].bus).toBeUndefined();
  });

  test("refuses a station that is too far, unless the options allow it or leave it out", async () => {
    const files = { ...GRID, "a.csv": "id,lon,lat,kW\nnear,7.8623,48.4061,50\nfar,7.8623,48.4251,50" };
    expect((await refusalOf(files)).message).toMatch(
      /^a.csv, line 3: station "far": .*"2", is 2.224 km away.*maxBusDistanceKm/,
    );
    expect((await twinOf(files, { maxBusDistanceKm: 2.3 })).stations).toHaveLength(2);
    expect(notesOf(await importOf(files, { skipDistantStations: true }), "SKIPPED")).toMatch(
      /1 station more than 1 km.*"far"/,
    );
  });

  test("notices swapped longitude and latitude", async () => {
    expect((await refusalOf({ ...GRID, "a.csv": "id,lat,lon,kW\ns,7.8623,48.4061,50" })).message).toContain("swapped");
  });

  test("says what to supply when there is no grid, or none on the map", async () => {
    expect((await refusalOf(fixtures("stations.csv"))).message).toMatch(
      /2 stations without a bus.*together with a grid/,
    );
    const files = { ...GRID, "buses.csv": "bus,kV\n1,20\n2,20\n3,20", ...fixtures("stations.csv") };
    expect((await refusalOf(files)).message).toMatch(
      /no bus has a longitude and latitude.*table of bus, longitude and latitude/,
    );
    const located = await twinOf({
      ...files,
      "places.csv": "bus,longitude,latitude\n2,7.8623,48.4051\n3,7.8744,48.4013",
    });
    expect(located.stations.map(({ bus }) => bus)).toEqual(["2", "3"]);
  });

  test("assumes a charger's power only where no column may hold it", async () => {
    const result = await importOf({ ...GRID, "a.csv": "name,lat,lon\ns,48.4061,7.8623" });
    expect([result.twin.stations[0].chargerKw, notesOf(result, "ASSUMED")]).toEqual([
      11,
      expect.stringContaining("11 kW"),
    ]);
    expect((await refusalOf({ ...GRID, "a.csv": "name,lat,lon,kW each\ns,48.4061,7.8623,50" })).message).toContain(
      '"kW each" may hold a power',
    );
  });

  test("takes the centre of a car park's outline", async () => {
    const ring = [
      [7.86, 48.4],
      [7.862, 48.4],
      [7.862, 48.402],
      [7.86, 48.402],
      [7.86, 48.4],
    ];
    const { stations } = await twinOf({
      ...GRID,
      "a.json": featuresOf([[{ name: "P", power: 22 }, [ring], "Polygon"]]),
    });
    expect(stations[0].location).toEqual([expect.closeTo(7.861, 9), expect.closeTo(48.401, 9)]);
  });
});

describe("public registers", () => {
  const german = fixture("german-register.csv");

  test.each(["utf-8", "windows-1252", "cp850", "utf-16"])(
    "the German one in %s gives the town's stations, and says what it left out",
    async (encoding) => {
      const result = await importOf({ ...GRID, "a.csv": iconv.encode(german, encoding) });
      expect(result.twin.stations).toEqual([
        {
          id: "11",
          name: "Stadtwerke, Mühlenstraße 4, Musterstadt",
          bus: "2",
          chargerKw: 15,
          chargers: 2,
          location: [7.8625, 48.405],
        },
        expect.objectContaining({ id: "12", bus: "3", chargerKw: 50 }),
      ]);
      expect(notesOf(result, "SKIPPED")).toMatch(
        /not in operation \(line 7\)[^]*without valid coordinates \(line 9\)[^]*1 station more than 1 km.*"14"/,
      );
    },
  );

  test("the German one is read in its earlier layout", async () => {
    const text =
      "Betreiber;Breitengrad;Längengrad;Anschlussleistung;Anzahl Ladepunkte;P1 [kW];P2 [kW]\nStadtwerke;48,405;7.8625;44;2;22;22";
    expect((await twinOf({ ...GRID, "a.csv": text })).stations).toMatchObject([
      { id: "line-2", chargerKw: 22, chargers: 2 },
    ]);
  });

  test("the US one gives a station for each level, without other fuels and planned sites", async () => {
    const result = await importOf({ ...GRID, ...fixtures("us-register.csv") });
    expect(result.twin.stations.map(({ id, chargerKw, chargers }) => [id, chargerKw, chargers])).toEqual([
      ["82", 7.2, 6],
      ["83-L2", 7.2, 4],
      ["83-DC", 50, 2],
    ]);
    expect(notesOf(result, "SKIPPED")).toMatch(/other fuels[^]*only planned[^]*"85"/);
  });

  test("one that lies wholly elsewhere is refused with the distance", async () => {
    expect((await refusalOf({ ...GRID, "a.csv": german.replaceAll(";48,", ";49,") })).message).toMatch(
      /No station lies in the twin's area.*nearest at 110\.\d km/,
    );
  });
});
