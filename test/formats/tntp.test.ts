import { expect, test } from "@jest/globals";
import { twinOf } from "../support/imports.js";
import { expectTwinOrInputError } from "../support/mutation.js";
import { importRoads, sourceFiles } from "../support/road-files.js";

const NET = `<NUMBER OF ZONES> 2
<NUMBER OF NODES> 3
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 4
<ORIGINAL HEADER>~ Tail Head Capacity (veh/h) Length (miles) Free Flow Time (min) B Power Speed Toll Type ;
<END OF METADATA>

~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
\t1\t70\t1800\t2\t3\t0.15\t4\t0\t50\t1\t;
\t1\t70\t1\t2.5\t0\t1.5E-16\t4.4683\t0\t0\t1\t;
\t70\t2\t0\t1\t2\t0\t0\t0\t0\t1;
\t2\t1\t900\t3\t6\t0.15\t4
`;
const TRIPS = `<NUMBER OF ZONES> 2
<TOTAL OD FLOW> 350.5
<END OF METADATA>

Origin \t1
    1 :   0.0;    2 :  300.5;
Origin 2
 1 : 50 ;
`;
const NODES = "Node\tX\tY\t;\n1\t11.501\t48.101\t;\n2\t11.521\t48.111\t;\n70\t11.511\t48.105\t;\n9\t11.5\t48.1\t;\n";
const FLOWS = "From \tTo \tVolume \tCost \n1 \t70 \t300.5 \t3.0\n";
const FILES = { "town_net.tntp": NET, "town_trips.tntp": TRIPS, "town_node.tntp": NODES };
const UNITLESS = NET.replace(/<ORIGINAL.*\n/, "");

test("a network, its trips and its nodes become roads, whatever the files are called", async () => {
  const { nodes, links, trips, notes } = await importRoads({ a: TRIPS, b: NODES, c: NET });
  expect(nodes).toEqual([
    { id: "1", throughTraffic: false, location: [11.501, 48.101] },
    { id: "2", throughTraffic: false, location: [11.521, 48.111] },
    { id: "70", throughTraffic: true, location: [11.511, 48.105] },
  ]);
  expect(links).toMatchObject([
    { id: "1-70", capacityVph: 1800, lengthKm: 3.218688, freeFlowMinutes: 3, extraCostMinutes: 0 },
    { id: "1-70.2", capacityVph: 1, freeFlowMinutes: 0, bprAlpha: 1.5e-16, bprBeta: 4.4683 },
    { id: "70-2", bprAlpha: 0, bprBeta: 0 },
    { id: "2-1", from: "2", to: "1" },
  ]);
  expect(trips).toEqual([
    { origin: "1", destination: "2", vehiclesPerHour: 300.5 },
    { origin: "2", destination: "1", vehiclesPerHour: 50 },
  ]);
  expect(notes).toMatch(/ASSUMED Tolls do not affect route choice/);
  expect(notes).toMatch(/SKIPPED .*no link touches/);
});

test("distance and toll weights come from the options, or else from the metadata", async () => {
  const net = `<DISTANCE FACTOR> 0.5\n<TOLL FACTOR> 0.1\n${NET}`;
  expect((await importRoads({ net })).links[0].extraCostMinutes).toBe(2 * 0.5 + 50 * 0.1);
  const { links } = await importRoads({ net }, { distanceWeight: 0.04, tollWeight: 0.02 });
  expect(links[0]).toMatchObject({ freeFlowMinutes: 3, extraCostMinutes: 2 * 0.04 + 50 * 0.02 });
});

test("units come from the options, or else from the header, or else are assumed and reported", async () => {
  const hours = NET.replace("(min)", "(hours)").replace("(miles)", "(ft)");
  expect((await importRoads({ hours })).links[0]).toMatchObject({ freeFlowMinutes: 180, lengthKm: 0.0006096 });
  const chosen = await importRoads({ hours }, { lengthUnit: "METRES", timeUnit: "SECONDS" });
  expect(chosen.links[0]).toMatchObject({ freeFlowMinutes: 0.05, lengthKm: 0.002 });
  const assumed = await importRoads({ net: UNITLESS });
  expect(assumed.links[0]).toMatchObject({ freeFlowMinutes: 3, lengthKm: 2 });
  expect(assumed.notes).toMatch(/ASSUMED .*times are minutes[^]*ASSUMED .*lengths are kilometres/);
});

test("a flow file is reported as a result beside its network, and refused alone", async () => {
  expect((await importRoads({ net: NET, flows: FLOWS })).notes).toMatch(/SKIPPED .*not an input/);
  await expect(importRoads({ flows: FLOWS })).rejects.toThrow(/not an input\. Import the network file/);
});

test("a tab-separated trip table is not taken for a flow file", async () => {
  const options = { files: [{ file: "demand.txt", columns: [{ field: "vehiclesPerHour", column: "volume" }] }] };
  const { trips } = await importRoads({ net: NET, "demand.txt": "from\tto\tvolume\n1\t2\t40\n" }, options);
  expect(trips).toEqual([{ origin: "1", destination: "2", vehiclesPerHour: 40 }]);
});

test.each([
  ["unnamed feet or metres", { net: UNITLESS.replace(/(\t\d+\t\d+\t\d+\t)([123])\t/g, "$1$2000\t") }, /FEET or METRES/],
  ["a network that is cut short", { net: NET.replace(/\t2\t1\t900.*/, "") }, /announces 4 links and holds 3/],
  ["a trip table that is cut short", { net: NET, trips: TRIPS.split("Origin 2")[0] }, /350.5 trips and holds 300.5/],
  ["a decimal comma", { net: NET.replace("2.5", "2,5") }, /net, line 10: The length of link 1-70 is "2,5"/],
  ["a congestible link without capacity", { net: NET.replace("1800", "0") }, /line 9: Link 1-70 has no capacity/],
  ["a power out of range", { net: NET.replace("4.4683", "99") }, /line 10: bprBeta/],
  ["two links in one line", { net: NET.replace("1\t;\n\t1\t70", "1\t;\t1\t70") }, /line 9: .*one row a line/],
  ["trips to an unknown node", { net: NET, trips: TRIPS.replace(" 1 : 50", " 5 : 50") }, /line 8: .*node 5/],
  ["trips without a network", { trips: TRIPS }, /Import the network file/],
  ["an empty node file", { net: NET, "town_node.tntp": "Node X Y ;" }, /places none of the network's nodes/],
  ["two networks", { net: NET, other: UNITLESS }, /several TNTP networks/],
  ["a line without end", { net: NET + "1".repeat(2e6) }, /characters in one line/],
])("%s is refused with its cause", async (_, files, cause) => {
  await expect(importRoads(files)).rejects.toThrow(cause);
});

test("damaged TNTP files give a twin or an input error", async () => {
  await expectTwinOrInputError(sourceFiles(FILES), { options: { distanceWeight: 0.04, tollWeight: 0.02 } });
});

test("trips are added to a twin that has the network", async () => {
  const { twin } = await importRoads({ net: NET });
  expect((await twinOf({ trips: TRIPS }, {}, twin)).roads).toEqual(
    (await importRoads({ net: NET, trips: TRIPS })).twin.roads,
  );
  await expect(twinOf({ trips: TRIPS.replace(" 1 : 50", " 8 : 50") }, {}, twin)).rejects.toThrow(/no road node "8"/);
});

test("units that give an impossible speed are reported", async () => {
  const inHours = "<NUMBER OF LINKS> 1\n1 2 4900 16 0.25 0.15 4;";
  expect((await importRoads({ inHours })).notes).toMatch(/cars drive at 3800 km\/h/);
  expect((await importRoads({ inHours }, { timeUnit: "HOURS" })).notes).not.toMatch(/cars drive/);
});

test("a link that takes no time needs no capacity", async () => {
  const { links } = await importRoads({ net: "<NUMBER OF LINKS> 1\n1 2 0 0.75 0 0.15 4;" });
  expect(links).toMatchObject([{ freeFlowMinutes: 0 }]);
});
