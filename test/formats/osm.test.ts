import { gzipSync } from "node:zlib";
import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { expectTwinOrInputError } from "../support/mutation.js";
import { importRoads, message, osmPbf, osmXml, pbfBlock, pbfHeader, sourceFiles } from "../support/road-files.js";

/** 0.009° along a meridian of a sphere with a radius of 6,371 km. */
const STEP_KM = (6371 * 0.009 * Math.PI) / 180;
const street = (tags = {}) => ({ highway: "residential", ...tags });

/** A street north from 1 to 4 in two ways, a one-way loop east from 4 back to 1, and what cars cannot use. */
const TOWN = {
  nodes: [
    [1, -3.5, 48.1],
    [2, -3.5, 48.109],
    [3, -3.5, 48.118],
    [4, -3.5, 48.127],
    [12_000_000_000, -3.49, 48.11],
    [6, -3.51, 48.127, { barrier: "bollard" }],
    [7, -3.52, 48.127],
    [8, -3.53, 48.127],
    [9, -3.51, 48.1],
  ],
  ways: [
    [10, [1, 2, 3], { highway: "primary", name: "Rue de l'Église", maxspeed: "60", lanes: "4" }],
    [11, [4, 3], street({ name: "Short Street" })],
    [12, [4, 12_000_000_000, 1], street({ oneway: "yes" })],
    [13, [4, 6, 7, 8], street()],
    [14, [2, 9], { highway: "footway" }],
    [15, [1, 9], street({ oneway: "yes" })],
    [16, [3, 404], street()],
  ],
};

/** The two directions of a way from 1 to 2 with these tags, in a ring that keeps either connected. */
async function directions(tags, nodeTags = {}) {
  const nodes = [
    [1, 9, 48.1],
    [2, 9, 48.109],
    [3, 9, 48.1045, nodeTags],
    [4, 9.01, 48.1],
    [5, 8.99, 48.1],
  ];
  const ways = [
    [1, [1, 3, 2], { name: "tested", ...tags }],
    [2, [1, 4, 2], street()],
    [3, [1, 5, 2], street()],
  ];
  const { links } = await importRoads({ map: osmXml({ nodes, ways }) });
  return ["1", "2"].map((from) => links.find((link) => link.name === "tested" && link.from === from));
}

test("ways are merged between junctions, with their time, their narrowest capacity and their line", async () => {
  const { twin, nodes, link, notes } = await importRoads({ map: osmXml(TOWN) });
  expect(nodes.map(({ id }) => id)).toEqual(["1", "4"]);
  expect(Object.keys(link).sort()).toEqual(["1-4", "4-1", "4-1.2"]);
  expect(link["1-4"]).toMatchObject({ name: "Rue de l'Église", capacityVph: 600 });
  expect(link["1-4"].lengthKm).toBeCloseTo(3 * STEP_KM, 6);
  expect(link["1-4"].freeFlowMinutes).toBeCloseTo(60 * ((2 * STEP_KM) / 60 + STEP_KM / 30), 6);
  expect(link["1-4"].geometry).toEqual(TOWN.nodes.slice(0, 4).map((node) => node.slice(1)));
  expect(link["4-1"].geometry).toEqual(link["1-4"].geometry.toReversed());
  expect(twin.description).toContain("© OpenStreetMap contributors");
  for (const skipped of ["Paths", "Barriers", "Nodes of roads", "Stretches outside"])
    expect(notes).toContain(`SKIPPED ${skipped}`);
  expect(notes).toMatch(/There is no trip table/);
});

test.each([
  ["gzipped XML", gzipSync(osmXml(TOWN))],
  ["PBF", osmPbf(TOWN)],
  ["PBF with plain nodes and blocks", osmPbf(TOWN, { dense: false, compressed: false })],
  ["PBF with its own grid of coordinates", osmPbf(TOWN, { granularity: 1000, offset: -5e9 })],
])("%s gives the same roads as XML", async (_, content) => {
  expect((await importRoads({ map: content })).twin.roads).toEqual(
    (await importRoads({ map: osmXml(TOWN) })).twin.roads,
  );
});

test("extracts that overlap are joined without doubling a road", async () => {
  const halves = [TOWN.ways.slice(0, 2), TOWN.ways.slice(1)].map((ways) => ({ ...TOWN, ways }));
  const joined = await importRoads({ south: osmXml(halves[0]), north: osmPbf(halves[1]) });
  expect(joined.twin.roads).toEqual((await importRoads({ map: osmXml(TOWN) })).twin.roads);
});

test.each([
  [street(), [true, true]],
  [street({ oneway: "yes" }), [true, false]],
  [street({ oneway: "-1" }), [false, true]],
  [street({ oneway: "reversible" }), [false, false]],
  [street({ oneway: "yes", "oneway:motor_vehicle": "no" }), [true, true]],
  [street({ junction: "roundabout" }), [true, false]],
  [{ highway: "motorway" }, [true, false]],
  [{ highway: "motorway", oneway: "no" }, [true, true]],
  [{ highway: "service" }, [false, false]],
  [{ highway: "constructor" }, [false, false]],
  [street({ access: "private" }), [false, false]],
  [street({ access: "no", motorcar: "yes" }), [true, true]],
  [street({ motor_vehicle: "destination" }), [true, true]],
  [street({ "vehicle:forward": "no" }), [false, true]],
  [street({ area: "yes" }), [false, false]],
])("the tags %j open the directions %j", async (tags, open) => {
  expect((await directions(tags)).map(Boolean)).toEqual(open);
});

test.each([
  [{ barrier: "gate" }, true],
  [{ barrier: "gate", access: "private" }, false],
  [{ barrier: "bollard" }, false],
  [{ barrier: "bollard", motor_vehicle: "yes" }, true],
])("cars pass a node with %j: %j", async (tags, passes) => {
  expect((await directions(street(), tags)).map(Boolean)).toEqual([passes, passes]);
});

test.each([
  [{}, [30, 30], [600, 600]],
  [{ maxspeed: "25 mph", lanes: "4" }, [40.2336, 40.2336], [1200, 1200]],
  [{ maxspeed: "DE:urban", lanes: "1" }, [50, 50], [300, 300]],
  [{ maxspeed: "DE:zone20", "maxspeed:backward": "walk", lanes: "3", "lanes:forward": "2" }, [20, 7], [1200, 600]],
  [{ maxspeed: "none", lanes: "3", "lanes:both_ways": "1" }, [30, 30], [600, 600]],
  [{ maxspeed: "0", lanes: "many" }, [30, 30], [600, 600]],
  [{ maxspeed: "70;50", lanes: "3", oneway: "yes" }, [70], [1800]],
])("a residential street with %j has the speeds %j and the capacities %j", async (tags, speeds, capacities) => {
  const links = (await directions(street(tags))).filter(Boolean);
  expect(links.map((link) => (60 * link.lengthKm) / link.freeFlowMinutes)).toEqual(
    speeds.map((kmh) => expect.closeTo(kmh, 9)),
  );
  expect(links.map((link) => link.capacityVph)).toEqual(capacities);
});

test("deleted ways are left out, and turn restrictions are reported", async () => {
  const restriction = '<relation id="1"><tag k="type" v="restriction"/></relation>';
  const { links, notes } = await importRoads({
    map: osmXml(TOWN, restriction).replace('id="12"', 'id="12" action="delete"'),
  });
  expect(links).toHaveLength(2);
  expect(notes).toMatch(/SKIPPED Turn restrictions.*: 1\./);
});

test("merging keeps every stretch of a connected network once, in links that join two different nodes", async () => {
  const pair = fc.tuple(fc.nat(7), fc.nat(7), fc.boolean()).filter(([from, to]) => from !== to);
  const property = fc.asyncProperty(fc.boolean(), fc.array(pair, { maxLength: 5 }), async (ringIsOneWay, chords) => {
    const nodes = Array.from({ length: 8 }, (_, id) => [id, 9, 48 + id / 8]);
    const stretches = [...nodes.map(([id]) => [id, (id + 1) % 8, ringIsOneWay]), ...chords];
    const ways = stretches.map(([from, to, oneWay], id) => [id, [from, to], street({ oneway: oneWay ? "yes" : "no" })]);
    const { links } = await importRoads({ map: osmXml({ nodes, ways }) });
    const driven = links.flatMap(({ from, to, geometry }) => {
      const path = geometry?.map(([, latitude]) => (latitude - 48) * 8) ?? [from, to];
      return path.slice(1).map((node, at) => `${path[at]}>${node}`);
    });
    const given = stretches.flatMap(([from, to, oneWay]) => [`${from}>${to}`, ...(oneWay ? [] : [`${to}>${from}`])]);
    expect(driven.sort()).toEqual(given.sort());
    expect(links.filter(({ from, to }) => from === to)).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

/** A block of one field that the format does not define, so that it is passed over. */
const padding = (megabytes) =>
  pbfBlock(
    "OSMData",
    message((pbf) => pbf.writeBytesField(99, new Uint8Array(megabytes * 2 ** 20))),
  );

test.each([
  ["XML that is cut short", () => osmXml(TOWN).slice(0, -200), /damaged or cut short/],
  ["PBF that is cut short", () => osmPbf(TOWN).subarray(0, -5), /damaged or cut short/],
  ["an unfinished download", () => osmXml(TOWN, "<remark>runtime error: Query timed out</remark>"), /remark/],
  ["a map of footways", () => osmXml({ ...TOWN, ways: [TOWN.ways[4]] }), /no public road/],
  ["a latitude off the Earth", () => osmXml(TOWN).replace("48.109", "480"), /Node 2 .* not on Earth/],
  ["deep nesting", () => osmXml(TOWN, "<a>".repeat(100)), /more than 64 elements inside each other/],
  [
    "an entity of the file's own",
    () => `<!DOCTYPE osm [<!ENTITY e "x">]><osm><tag k="&e;"/></osm>`,
    /undefined entity/,
  ],
  ["a history file", () => pbfHeader("HistoricalInformation"), /without history/],
  [
    "another compression",
    () => Buffer.concat([pbfHeader(), pbfBlock("OSMData", Buffer.from("x"), 7)]),
    /other than zlib/,
  ],
  ["a block that unpacks beyond 32 MB", () => Buffer.concat([pbfHeader(), padding(33)]), /damaged/],
  [
    "a file that unpacks beyond the limit",
    () => Buffer.concat([pbfHeader(), ...Array(9).fill(padding(30))]),
    /after decompression/,
  ],
])("%s is refused with its cause", async (_, content, cause) => {
  await expect(importRoads({ map: content() })).rejects.toThrow(cause);
});

test.each([
  ["XML", osmXml(TOWN)],
  ["PBF", osmPbf(TOWN)],
  ["PBF without compression", osmPbf(TOWN, { compressed: false })],
  ["PBF with plain nodes", osmPbf(TOWN, { compressed: false, dense: false })],
])("damaged %s gives a twin or an input error", async (_, map) => {
  await expectTwinOrInputError(sourceFiles({ map }), { runs: 150 });
});
