import { expect, test } from "@jest/globals";
import { importOf, notesOf } from "../support/imports.js";
import { expectTwinOrInputError } from "../support/mutation.js";
import { importRoads, sourceFiles } from "../support/road-files.js";

// Along a meridian, 0.009° is 1.0008 km, or 0.622 miles, or 3,283 feet.
const NODES = `node_id,name,x_coord,y_coord,node_type,zone_id
a,Quay,11.501,48.101,centroid,1
b,,11.501,48.110,,1
c,,11.501,48.119,,2
d,,11.501,48.128,,2
p,,11.502,48.101,pedestrian,
`;
const LINKS = `link_id,name,from_node_id,to_node_id,directed,geometry_id,length,facility_type,capacity,free_speed,lanes,allowed_uses,toll
ab,High Street,a,b,TRUE,,0.625,arterial,900,30,2,"auto, bike",25
ba,High Street,b,a,,g1,0.625,arterial,900,30,1,,
bc,,b,c,FALSE,,0.65,local,500,20,1,SOV;HOV2,
cd,,c,d,0,,,collector,,,,,
ap,,a,p,FALSE,,,sidewalk,,,,,
pb,,p,b,TRUE,,,,1000,15,1,bike,
`;
const CONFIG = "dataset_name,long_length,speed,crs\nQuayside,mile,mph,4326\n";
const GEOMETRY = 'geometry_id,geometry\ng1,"LINESTRING (11.501 48.101, 11.5011 48.105, 11.501 48.11)"\n';
const DEMAND = "o_zone_id,d_zone_id,volume\n1,2,300\n2,1,0\n";
const TYPES = "link_type,lanes,lane_capacity,alpha,beta\narterial,2,1000,0.25,3\ncollector,2,700,0.15,4\n";
const FILES = { nodes: NODES, links: LINKS, config: CONFIG, geometry: GEOMETRY };

const withLength = (length) => LINKS.replace(/0\.625|0\.65/g, length);

test("links for cars are read with their units, lanes and directions, and the others are reported", async () => {
  const { twin, nodes, link, notes } = await importRoads(FILES);
  expect(twin.name).toBe("Quayside");
  expect(Object.keys(link)).toEqual(["ab", "ba", "bc", "bc-reverse", "cd", "cd-reverse"]);
  expect(link.ab).toMatchObject({ name: "High Street", capacityVph: 1800, lengthKm: 1.00584, extraCostMinutes: 0 });
  expect(link.ab.freeFlowMinutes).toBeCloseTo((0.625 / 30) * 60, 12);
  expect(link["bc-reverse"]).toMatchObject({ from: "c", to: "b", capacityVph: 500 });
  expect(nodes.map(({ id }) => id)).toEqual(["a", "b", "c", "d"]);
  expect(nodes[0]).toEqual({ id: "a", name: "Quay", location: [11.501, 48.101], throughTraffic: false });
  expect(notes).toMatch(/SKIPPED Links that are not for cars: 2\./);
  expect(notes).toMatch(/ASSUMED Links with no value for directed, taken as one-way: 1\./);
  expect(notes).toMatch(/There is no trip table/);
});

test("a line is turned to run from its link's start to its end", async () => {
  expect((await importRoads(FILES)).link.ba.geometry.map(([, latitude]) => latitude)).toEqual([48.11, 48.105, 48.101]);
});

test("what a link leaves out comes from the map and its facility type, or from a table of link types", async () => {
  const { link, notes } = await importRoads(FILES);
  expect(link.cd.lengthKm).toBeCloseTo(1.0008, 4);
  expect(link.cd.freeFlowMinutes).toBeCloseTo((1.0008 / 40) * 60, 3);
  expect(link.cd.capacityVph).toBe(800);
  expect(notes).toMatch(/no length.*: 1\.\n.*no free_speed.*: 1\.\n.*no capacity.*: 1\./);
  const typed = await importRoads({ ...FILES, types: TYPES }, { tollWeight: 0.02 });
  expect(typed.link.cd.capacityVph).toBe(1400);
  expect(typed.link.ab).toMatchObject({ capacityVph: 1800, bprAlpha: 0.25, bprBeta: 3, extraCostMinutes: 0.5 });
});

test.each([
  ["feet", "3300", 1.00584],
  ["metres", "1005", 1.005],
])("lengths in %s are noticed although the config says miles", async (unit, length, km) => {
  const { link, notes } = await importRoads({ ...FILES, links: withLength(length) });
  expect(link.ab.lengthKm).toBeCloseTo(km, 12);
  expect(notes).toContain(`lengths are ${unit}, although the config table says miles`);
});

test("lengths that may be winding miles or straight kilometres need the option", async () => {
  const files = { ...FILES, links: withLength("1.0") };
  await expect(importRoads(files)).rejects.toThrow(/Set the option lengthUnit/);
  expect((await importRoads(files, { lengthUnit: "KILOMETRES" })).link.ab.lengthKm).toBe(1);
});

test("without a config table the map gives the unit of length, and speeds follow it", async () => {
  const { link, notes } = await importRoads({ nodes: NODES, links: withLength("1005") });
  expect(link.ab.freeFlowMinutes).toBeCloseTo((1.005 / 30) * 60, 12);
  expect(notes).toMatch(/ASSUMED Speeds are kilometres an hour/);
});

test("a zone's trips use its centroid, or else are split between its nodes", async () => {
  expect((await importRoads({ ...FILES, demand: DEMAND })).trips).toEqual([
    { origin: "a", destination: "c", vehiclesPerHour: 150 },
    { origin: "a", destination: "d", vehiclesPerHour: 150 },
  ]);
});

test("zones are taken for node numbers only where zone_id does not say otherwise", async () => {
  const links = "link_id,from_node_id,to_node_id\n1,1,2\n2,2,3\n";
  const network = (zones) => ({
    links,
    nodes: `node_id,x_coord,y_coord,zone_id\n${zones.map((zone, at) => `${at + 1},11.501,48.1${at}1,${zone}\n`).join("")}`,
    demand: DEMAND,
  });
  expect((await importRoads(network(["", "", ""]))).trips).toMatchObject([{ origin: "1", destination: "2" }]);
  expect((await importRoads(network(["", "1", "2"]))).trips).toMatchObject([{ origin: "2", destination: "3" }]);
  expect((await importRoads(network(["", "1.0", "2.0"]))).trips).toMatchObject([{ origin: "2", destination: "3" }]);
  await expect(importRoads(network(["", "1", ""]))).rejects.toThrow(/line 2: No road reaches zone "2"/);
});

test("tables of lanes and of results are reported as skipped", async () => {
  const { notes } = await importRoads({
    ...FILES,
    lanes: "lane_id,link_id,lane_num\n1,ab,1\n",
    flows: "link_id,matrix_ab,matrix_ba\nab,1,0\n",
  });
  expect(notes).toMatch(/SKIPPED Lanes, turns[^]*SKIPPED .*not an input/);
});

test.each([
  ["a link to an unknown node", { links: LINKS.replace("b,c,FALSE", "b,x,FALSE") }, /line 4: There is no node "x"/],
  ["a repeated link id", { links: LINKS.replace("ba,", "ab,") }, /line 3: An earlier row has link_id "ab"/],
  ["a speed of 0", { links: LINKS.replace("900,30,2", "900,0,2") }, /line 2: free_speed is 0/],
  ["an unclear direction", { links: LINKS.replace("TRUE", "-1") }, /line 2: directed is "-1"/],
  ["trips with no number", { demand: DEMAND.replace("300", "n/a") }, /line 2: volume has no value/],
  ["an unknown unit", { config: CONFIG.replace("mile", "furlong") }, /"furlong" is no unit/],
  ["a missing node table", { nodes: DEMAND }, /Import node.csv together with it/],
  ["a second link table", { more: withLength("1") }, /the same table of GMNS/],
  [
    "miles that are too long with no map to check them",
    { nodes: NODES.replace(/11\.50\d,48\.\d+/g, ","), links: withLength("3300"), geometry: DEMAND },
    /a typical link is 3300 miles long/,
  ],
])("%s is refused with its cause", async (_, change, cause) => {
  await expect(importRoads({ ...FILES, ...change })).rejects.toThrow(cause);
});

test("damaged GMNS tables give a twin or an input error", async () => {
  await expectTwinOrInputError(sourceFiles({ ...FILES, demand: DEMAND, types: TYPES }));
});

test("a trip table is added to a twin that has the network, with its zones as nodes", async () => {
  const demand = "o_zone_id,d_zone_id,volume\na,c,300";
  const { twin: withCentroid } = await importRoads(FILES);
  await expect(importOf({ demand }, {}, withCentroid)).rejects.toThrow(/have zones, but none with the id "c"/);
  const { twin } = await importRoads({ ...FILES, nodes: NODES.replace("centroid", "") });
  const result = await importOf({ demand }, {}, twin);
  expect(result.twin.roads.trips).toEqual([{ origin: "a", destination: "c", vehiclesPerHour: 300 }]);
  expect(notesOf(result, "ASSUMED")).toMatch(/the road node that has the zone's id/);
});

test("headings cut short by a shapefile, and tables of signals, change nothing", async () => {
  const links = LINKS.replace(/\w{11,}(?=.*toll)/g, (heading) => heading.slice(0, 10));
  expect(links).toContain("from_node_,");
  const { twin } = await importRoads({ ...FILES, links, signals: "detector_id,controller_id,link_id\n1,1,ab" });
  expect(twin).toEqual((await importRoads(FILES)).twin);
});
