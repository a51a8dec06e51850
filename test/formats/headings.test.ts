// Tables with the headings that planners choose, which must be read rightly or refused, and never pass for another kind.
import { expect, test } from "@jest/globals";
import { fixtures, GRID, importOf, notesOf, refusalOf, twinOf } from "../support/imports.js";

const BUSES = fixtures("buses.csv");
const ROADS = fixtures("roads.geojson");
const day = (header) => [header, ...Array.from({ length: 24 }, (_, hour) => `${hour + 1},0.5`)].join("\n");

test.each([
  "kw_per_charger,no_of_chargers",
  "Power per port (kW),Number of ports",
  "max_kw,outlets",
  "rated_kw,n_points",
])("stations are read with %s", async (headings) => {
  const { stations } = await twinOf({ ...GRID, "ev.csv": `name,bus,${headings}\nMall,2,22,4` });
  expect(stations).toMatchObject([{ bus: "2", chargerKw: 22, chargers: 4 }]);
});

test("a station's node is its bus without roads, its road node beside a bus, and otherwise in doubt", async () => {
  const alone = { "stations.csv": "station,node,kw\nMall,2,22" };
  const { stations, grid } = await twinOf({ ...BUSES, ...alone });
  expect([stations, grid.loads]).toMatchObject([[{ bus: "2", chargerKw: 22 }], []]);
  const both = await twinOf({ ...GRID, ...ROADS, "stations.csv": "bus,node,kw\n2,c,22" });
  expect(both.stations).toMatchObject([{ bus: "2", roadNode: "c" }]);
  expect((await refusalOf({ ...GRID, ...ROADS, ...alone })).message).toMatch(/of the grid or of the roads/);
});

test.each([
  ["stations.csv", "bus,p_kw\n2,22", /stations it lacks chargerKw/],
  ["loads.csv", "bus,max_power_kw\n2,22", /loads it lacks activeMw/],
  ["loads.csv", "bus,contract_kva,pf\n2,22,0.9", /loads it lacks activeMw/],
  ["pv.csv", "bus,load_kw\n2,22", /generators it lacks activeMw/],
  ["links.csv", "from,to,flow\na,b,22", /links it lacks capacityVph/],
])("%s with %j does not pass for another table", async (name, text, words) => {
  expect((await refusalOf({ ...BUSES, ...ROADS, [name]: text })).message).toMatch(words);
});

test.each(["bus0,bus1", "bus1,bus2", "node1,node2", "Sending Bus,Receiving Bus", "start_bus,end_bus"])(
  "a branch's ends are read from %s",
  async (ends) => {
    const { grid } = await twinOf({ ...BUSES, "lines.csv": `${ends},r_ohm,x_ohm,max_mva\n1,2,0.5,0.25,6` });
    expect(grid.branches).toMatchObject([{ from: "1", to: "2", ratingMva: 6 }]);
  },
);

test("a rating that is not recognised is refused, and a missing one is reported", async () => {
  const lines = (heading) => ({ ...BUSES, "lines.csv": `from,to,r_ohm,x_ohm,${heading}\n1,2,0.5,0.25,6` });
  expect((await refusalOf(lines("Summer rating"))).message).toMatch(/"Summer rating" may hold a rating/);
  expect(notesOf(await importOf(lines("year")), "ASSUMED")).toMatch(/no thermal limit/);
});

test("a branch names the bus whose voltage it lacks", async () => {
  const { message } = await refusalOf({ ...BUSES, "lines.csv": "from,to,r_ohm,x_ohm,rating_a\n1,7,0.5,0.25,300" });
  expect(message).toMatch(/the voltage of bus "7"/);
});

test("buses with names and no ids go by their names", async () => {
  expect((await twinOf({ "bus.csv": "name,vn_kv\nQuay,20" })).grid.buses).toMatchObject([{ id: "Quay", baseKv: 20 }]);
});

test("a total under a single row is no element, but a station called Total is one", async () => {
  const stationsOf = async (last) =>
    (await twinOf({ ...GRID, "stations.csv": `name,bus,kw,town\nMall,2,50,Lahr\n${last}` })).stations;
  expect(await stationsOf("Total,2,50,")).toHaveLength(1);
  expect(await stationsOf("Total,2,50,Lahr")).toHaveLength(2);
});

test("a matrix of numbered zones needs no word in its corner", async () => {
  const links = "from,to,capacity,free_flow_time,km\n1,2,900,1,1\n2,1,900,1,1";
  expect((await twinOf({ "links.csv": links, "od.csv": ",1,2\n1,0,10\n2,5,0" })).roads.trips).toEqual([
    { origin: "1", destination: "2", vehiclesPerHour: 10 },
    { origin: "2", destination: "1", vehiclesPerHour: 5 },
  ]);
});

test("a bare multiplier takes its file's name, and a profile that nothing follows is reported as skipped", async () => {
  const twin = await twinOf({ ...GRID, "load_shape.csv": day("Hour Ending,multiplier") });
  expect([Object.keys(twin.profiles), twin.grid.loads[0].profile]).toEqual([["load_shape"], "load_shape"]);
  const unused = await importOf({ ...GRID, "shape.csv": day("hour,homes") });
  expect(notesOf(unused, "SKIPPED")).toMatch(/Nothing follows the profile "homes"/);
});

test.each([
  ["stations.csv", "id,bus,kw\na,2,22\nb,3,22", /stations, but no buses/],
  ["od.csv", "o_zone_id,d_zone_id,volume\n1,2,5\n2,1,5", /trips, but no road nodes/],
])("%s without its network gets one problem", async (name, text, words) => {
  expect((await refusalOf({ [name]: text })).problems).toMatchObject([{ fault: expect.stringMatching(words) }]);
});
