import { readdirSync, readFileSync } from "node:fs";
import { importFiles } from "../../src/formats/index.js";
import { computeBusHeadroom, runPowerFlow } from "../../src/grid/index.js";
import { publicPath } from "../support/public-data.js";

const read = (path: string, options = {}) =>
  importFiles([{ name: path, bytes: readFileSync(publicPath("data", path)) }], options);
const flowOf = (twin) => runPowerFlow(twin, { steps: [0] }).steps[0];
const answers = (name: string) =>
  readFileSync(publicPath("answers", name), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
const noted = (report, words: string) => report.notes.some(({ message }) => message.includes(words));

describe("MATPOWER", () => {
  const cases = answers("powerflow.csv");

  test("every file has an answer", () => {
    const files = readdirSync(publicPath("data/matpower")).filter((name) => name.endsWith(".m"));
    expect(cases.map(([name]) => `${name}.m`).sort()).toEqual(files.sort());
  });

  test.each(cases)("%s matches runpf", async (name, buses, loadMw, lossMw, least, leastBus, most) => {
    const { twin } = await read(`matpower/${name}.m`);
    const step = flowOf(twin);
    const voltages = step.buses.map(({ voltagePu }) => voltagePu);
    const ours = [
      step.buses.length,
      twin.grid.loads.reduce((sum, { activeMw }) => sum + activeMw, 0),
      step.lossMw,
      Math.min(...voltages),
      step.buses.find(({ id }) => id === leastBus).voltagePu,
      Math.max(...voltages),
    ];
    expect(ours).toEqual([buses, loadMw, lossMw, least, least, most].map((value) => expect.closeTo(Number(value), 5)));
  });

  test("case14's base voltage is assumed, and the report says so", async () => {
    expect(noted((await read("matpower/case14.m")).report, "base voltage of 0")).toBe(true);
  });

  test("case533mt is noticed to be per phase, and converts to three times the power at the same voltages", async () => {
    const [one, three] = [
      await read("matpower/case533mt_hi.m"),
      await read("matpower/case533mt_hi.m", { powerPerPhase: true }),
    ];
    expect(noted(one.report, "powerPerPhase")).toBe(true);
    expect(flowOf(three.twin).lossMw).toBeCloseTo(3 * flowOf(one.twin).lossMw, 9);
    expect(three.twin.grid.buses[1].baseKv).toBeCloseTo(12, 9);
  });

  test("the headroom of case33bw matches bisection on runpf within 0.1% or 0.2 kW", async () => {
    const { buses } = computeBusHeadroom((await read("matpower/case33bw.m")).twin);
    const expected = answers("headroom-case33bw.csv");
    expect(expected).toHaveLength(32);
    for (const [bus, kw] of expected) {
      const { headroomKw, limit } = buses.find(({ id }) => id === bus);
      expect(Math.abs(headroomKw - Number(kw))).toBeLessThanOrEqual(Math.max(0.2, 1e-3 * Number(kw)));
      expect(limit.kind).toBe("MIN_VOLTAGE");
    }
    expect(buses[0]).toMatchObject({ id: "1", headroomKw: null });
  });
});

describe("pandapower", () => {
  /** One of the file's own result tables, by index. */
  function stored(path: string, table: string) {
    const { _object } = JSON.parse(readFileSync(publicPath("data", path), "utf8"));
    const { columns, index, data } = JSON.parse(
      (typeof _object === "string" ? JSON.parse(_object) : _object)[table]._object,
    );
    return index.map((id, at) => ({
      id,
      ...Object.fromEntries(columns.map((column, cell) => [column, data[at][cell]])),
    }));
  }

  const OBERRHEIN = ["pandapower/mv_oberrhein.json", "pandapower/v2.14.11/mv_oberrhein.json"];

  test.each([...OBERRHEIN, "pandapower/example_2.0.1.json", "pandapower/example_3.1.2.json"])(
    "%s matches its own results",
    async (path) => {
      const { buses, branches } = flowOf((await read(path)).twin);
      const ours = new Map([...buses, ...branches].map((row) => [row.id, row as any]));
      for (const { id, vm_pu } of stored(path, "res_bus")) expect(ours.get(`${id}`).voltagePu).toBeCloseTo(vm_pu, 7);
      for (const table of ["line", "trafo"])
        for (const { id, loading_percent } of stored(path, `res_${table}`))
          if (ours.has(`${table}-${id}`))
            expect(100 * ours.get(`${table}-${id}`).loading).toBeCloseTo(loading_percent, 3);
    },
  );

  test.each(OBERRHEIN)("%s lies in south-west Germany", async (path) => {
    const { twin } = await read(path, path.includes("v2") ? { crs: "EPSG:31467" } : {});
    for (const { location } of twin.grid.buses)
      expect(location).toEqual([expect.closeTo(7.8, 0), expect.closeTo(48.4, 0)]);
  });

  test("projected coordinates without their system are dropped, with a note", async () => {
    const { twin, report } = await read(OBERRHEIN[1]);
    expect([twin.grid.buses.some(({ location }) => location), noted(report, "crs")]).toEqual([false, true]);
  });

  test("case33bw matches MATPOWER's, and its drawing is not put on the map", async () => {
    const [{ twin }, matpower] = [await read("pandapower/case33bw.json"), await read("matpower/case33bw.m")];
    expect(flowOf(twin).buses.map(({ voltagePu }) => voltagePu)).toEqual(
      flowOf(matpower.twin).buses.map(({ voltagePu }) => expect.closeTo(voltagePu, 8)),
    );
    expect(twin.grid.buses[0].location).toBeUndefined();
  });

  test("the European LV feeder's asymmetric loads are summed, with a warning", async () => {
    const path = "pandapower/IEEE_European_LV_On_Peak_566.json";
    const { twin, report } = await read(path);
    const loadMw = stored(path, "asymmetric_load").reduce((sum, row) => sum + row.p_a_mw + row.p_b_mw + row.p_c_mw, 0);
    const { substations, lossMw } = flowOf(twin);
    expect(substations[0].activeMw - lossMw).toBeCloseTo(loadMw, 9);
    expect(noted(report, "summed over their phases")).toBe(true);
  });
});
