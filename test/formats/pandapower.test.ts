import { importFiles } from "../../src/formats/index.js";
import { runPowerFlow } from "../../src/grid/index.js";
import { InputError } from "../../src/twin/index.js";
import { expectTwinOrInputError, sourceFile } from "../support/mutation.js";

/** A table as pandas writes it. A row's `index` is its position unless it gives one. */
function frame(rows) {
  const columns = [...new Set<string>(rows.flatMap(Object.keys))].filter((column) => column !== "index");
  const data = rows.map((row) => columns.map((column) => row[column] ?? null));
  const split = { columns, index: rows.map((row, at) => row.index ?? at), data };
  return { _module: "pandas.core.frame", _class: "DataFrame", _object: JSON.stringify(split), orient: "split" };
}

const point = (...coordinates) => JSON.stringify({ type: "Point", coordinates });
const TRAFO = {
  hv_bus: 0,
  lv_bus: 5,
  sn_mva: 25,
  vn_hv_kv: 110,
  vn_lv_kv: 20,
  vk_percent: 10,
  vkr_percent: 6,
  pfe_kw: 0,
  i0_percent: 0,
  shift_degree: 150,
};
const TAP = { tap_side: "hv", tap_neutral: 0, tap_pos: 2, tap_step_percent: 2.5, tap_changer_type: "Ratio" };
const LINE = {
  from_bus: 5,
  to_bus: 9,
  length_km: 4,
  r_ohm_per_km: 0.2,
  x_ohm_per_km: 0.1,
  c_nf_per_km: 250,
  max_i_ka: 0.3,
  df: 0.9,
  parallel: 2,
};
const NET = {
  bus: [
    { index: 0, vn_kv: 110, name: "Grid", geo: point(7.8123, 48.4123) },
    { index: 5, vn_kv: 20, geo: point(7.8124, 48.4124) },
    { index: 9, vn_kv: 20, min_vm_pu: 0.9, max_vm_pu: 1.1, geo: point(7.8525, 48.4325) },
  ],
  ext_grid: [{ bus: 0, vm_pu: 1.02, va_degree: 0 }],
  trafo: [TRAFO],
  line: [LINE],
  load: [{ index: 3, bus: 9, p_mw: 2, q_mvar: 1, scaling: 0.5 }],
  version: "3.1.2",
  f_hz: 50,
};

function text(changes = {}, asString = false) {
  const net = Object.fromEntries(
    Object.entries({ ...NET, ...changes }).map(([key, value]) => [key, Array.isArray(value) ? frame(value) : value]),
  );
  return JSON.stringify(
    { _module: "pandapower.auxiliary", _class: "pandapowerNet", _object: asString ? JSON.stringify(net) : net },
    null,
    1,
  );
}

const readText = (content: string, options = {}) => importFiles([sourceFile("net.json", content)], options);
const read = (changes = {}, options = {}) => readText(text(changes), options);
const gridOf = async (changes = {}) => (await read(changes)).twin.grid;
const flowOf = async (changes = {}) => runPowerFlow((await read(changes)).twin, { steps: [0] }).steps[0];
const near = (value: number) => expect.closeTo(value, 9);
const byId = (rows, id) => rows.find((row) => row.id === id);
const noteOf = (kind, words) => expect.objectContaining({ kind, message: expect.stringContaining(words) });

describe("a network", () => {
  test("keeps its indices, and has its lengths, parallel systems and scaling applied", async () => {
    const { twin, report } = await read();
    expect(twin.grid).toMatchObject({
      buses: [
        { id: "0", name: "Grid", location: [7.8123, 48.4123] },
        { id: "5", minVoltagePu: 0.95 },
        { id: "9", minVoltagePu: 0.9, maxVoltagePu: 1.1 },
      ],
      substations: [{ id: "ext_grid-0", bus: "0", voltagePu: 1.02 }],
      branches: [
        {
          id: "line-0",
          resistanceOhm: near(0.4),
          reactanceOhm: near(0.2),
          susceptanceMicrosiemens: near(200 * Math.PI),
          ratingMva: near(10.8 * Math.sqrt(3)),
        },
        {
          id: "trafo-0",
          from: "0",
          to: "5",
          resistanceOhm: near(0.96),
          reactanceOhm: near(1.28),
          tapRatio: 1,
          shiftDegrees: 150,
          ratingMva: 25,
        },
      ],
      loads: [{ id: "load-3", bus: "9", activeMw: 1, reactiveMvar: 0.5 }],
    });
    expect(report.notes).toContainEqual(noteOf("ASSUMED", "without voltage limits"));
  });

  test("is the same as one string, and with Python's NaN", async () => {
    const grid = await gridOf();
    expect((await readText(text({}, true))).twin.grid).toEqual(grid);
    expect((await readText(text({ sn_mva: "?" }).replace('"?"', "NaN"))).twin.grid).toEqual(grid);
  });

  test("of version 2 has its coordinates in tables of their own", async () => {
    const corners = [
      [3_410_000, 5_360_000],
      [3_411_000, 5_361_000],
    ];
    const { twin } = await read(
      {
        bus: NET.bus.map(({ geo, ...bus }) => bus),
        bus_geodata: [{ index: 9, x: corners[1][0], y: corners[1][1] }],
        line_geodata: [{ coords: corners }],
      },
      { crs: "EPSG:31467" },
    );
    expect(twin.grid.buses[2].location).toEqual([expect.closeTo(7.8, 1), expect.closeTo(48.38, 1)]);
    expect(twin.grid.branches[0].geometry[1]).toEqual(twin.grid.buses[2].location);
  });
});

describe("a transformer", () => {
  const TABLE = [{ id_characteristic: 4, step: 2, voltage_ratio: 1.07, angle_deg: 1, vk_percent: 5, vkr_percent: 3 }];
  test.each([
    ["on the high side", {}, 1.05, 150, 1.28],
    ["on the low side", { tap_side: "lv" }, 1 / 1.05, 150, 1.28 * 1.05 ** 2],
    ["in quadrature", { tap_step_degree: 90 }, Math.hypot(1, 0.05), 150 + (Math.atan(0.05) * 180) / Math.PI, 1.28],
    [
      "that only shifts",
      { tap_changer_type: "Ideal", tap_step_percent: null, tap_step_degree: 3, tap_side: "lv" },
      1,
      144,
      1.28,
    ],
    ["without a type", { tap_changer_type: null }, 1, 150, 1.28],
    ["from a table", { tap_dependency_table: true, id_characteristic_table: 4 }, 1.07, 151, 0.64],
  ])("has a tap %s", async (_, tap, ratio, shift, ohms) => {
    const { branches } = await gridOf({ trafo: [{ ...TRAFO, ...TAP, ...tap }], trafo_characteristic_table: TABLE });
    expect(branches[1]).toMatchObject({ tapRatio: near(ratio), shiftDegrees: near(shift), reactanceOhm: near(ohms) });
  });

  test.each([0.5, 0.2])(
    "without load is the T circuit's divider, with %d of its leakage on the high side",
    async (share) => {
      const trafo = [{ ...TRAFO, vkr_percent: 0, i0_percent: 2, leakage_reactance_ratio_hv: share }];
      const { buses } = await flowOf({ trafo, line: [], load: [] });
      expect(buses[1].voltagePu).toBeCloseTo(1.02 / (1 + share * 0.1 * 0.02), 11);
    },
  );

  test("whose rated voltage is not its bus's is full at its rated current", async () => {
    const step = await flowOf({
      trafo: [{ ...TRAFO, vn_lv_kv: 21 }],
      line: [],
      load: [{ bus: 5, p_mw: 10, q_mvar: 0 }],
    });
    const kiloamperes = 10 / (20 * step.buses[1].voltagePu);
    expect(step.branches[0].loading).toBeCloseTo(kiloamperes / (25 / 21), 9);
  });

  test("with three windings becomes a star with the measured impedance between each pair", async () => {
    const windings = { hv: [0, 110, 40, 10], mv: [5, 20, 20, 6], lv: [9, 20, 10, 8] };
    const row = Object.entries(windings).map(([side, [bus, kv, mva, vk]]) => ({
      [`${side}_bus`]: bus,
      [`vn_${side}_kv`]: kv,
      [`sn_${side}_mva`]: mva,
      [`vk_${side}_percent`]: vk,
      [`vkr_${side}_percent`]: 0,
    }));
    const tables = { trafo: [], line: [], trafo3w: [Object.assign({}, ...row)] };
    const { branches, buses } = (await read(tables, { minVoltagePu: 0.92 })).twin.grid;
    expect(buses.filter(({ minVoltagePu }) => minVoltagePu !== 0.92)).toMatchObject([{ id: "trafo3w-0-star" }]);
    const [high, medium, low] = branches.map(({ reactanceOhm }, at) => reactanceOhm / (at === 0 ? 110 : 20) ** 2);
    expect([high + medium, medium + low, low + high]).toEqual([0.1 / 20, 0.06 / 10, 0.08 / 10].map(near));
    expect(branches.map(({ ratingMva }) => ratingMva)).toEqual([40, 20, 10]);
  });
});

describe("a switch", () => {
  test("that opens one end of a line leaves it charging, as if that end were a bus of its own", async () => {
    const open = await flowOf({ line: [LINE, LINE], switch: [{ bus: 9, element: 1, et: "l", closed: false }] });
    const dangling = await flowOf({
      bus: [...NET.bus, { index: 10, vn_kv: 20 }],
      line: [LINE, { ...LINE, to_bus: 10 }],
    });
    expect(byId(open.branches, "line-1")).toBeUndefined();
    expect(open.substations[0].reactiveMvar).toBeCloseTo(dangling.substations[0].reactiveMvar, 9);
  });

  test("between buses is a branch without impedance, with its rating", async () => {
    const { branches } = await gridOf({ switch: [{ bus: 5, element: 9, et: "b", closed: false, in_ka: 0.5 }] });
    expect(byId(branches, "switch-0")).toMatchObject({
      resistanceOhm: 0,
      reactanceOhm: 0,
      closed: false,
      ratingMva: near(10 * Math.sqrt(3)),
    });
  });
});

const EQUIPMENT = {
  asymmetric_load: [
    { bus: 9, p_a_mw: 0.1, p_b_mw: 0.2, p_c_mw: 0, q_a_mvar: 0, q_b_mvar: 0, q_c_mvar: 0.1, scaling: 2 },
  ],
  storage: [{ bus: 9, p_mw: -0.2, q_mvar: 0 }],
  motor: [{ bus: 9, pn_mech_mw: 0.9, efficiency_percent: 90, loading_percent: 80, cos_phi: 0.8 }],
  sgen: [
    { bus: 9, p_mw: 1, q_mvar: 0.2, in_service: true },
    { bus: 9, p_mw: 5, in_service: false },
  ],
  gen: [{ bus: 9, p_mw: 2, vm_pu: 1.01, slack: false }],
  shunt: [{ bus: 5, p_mw: 0, q_mvar: -1, step: 2, vn_kv: 40 }],
  dcline: [{ from_bus: 0, to_bus: 5, p_mw: 2, loss_percent: 5, loss_mw: 0.1, vm_from_pu: 1.02, vm_to_pu: 1 }],
  measurement: [{ element: 1, value: 2 }],
  svc: [{ bus: 5, in_service: false }],
};

test("other equipment becomes loads, generators and shunts, and the report says what was lost", async () => {
  const { twin, report } = await read(EQUIPMENT);
  const powers = (rows) => rows.map(({ id, activeMw, reactiveMvar }) => [id, activeMw, reactiveMvar]);
  expect(powers(twin.grid.loads).slice(1)).toEqual([
    ["asymmetric_load-0", near(0.6), 0.2],
    ["storage-0", -0.2, 0],
    ["motor-0", near(0.8), near(0.6)],
  ]);
  expect(powers(twin.grid.generators)).toEqual([
    ["sgen-0", 1, 0.2],
    ["gen-0", 2, 0],
    ["dcline-0-from", -2, 0],
    ["dcline-0-to", near(1.8), 0],
  ]);
  expect(powers(twin.grid.shunts)).toEqual([["shunt-0", 0, -0.5]]);
  expect(report.notes).toEqual(
    expect.arrayContaining([
      noteOf("APPROXIMATED", "summed over their phases"),
      noteOf("SKIPPED", '"sgen-1", "svc-0"'),
      noteOf("SKIPPED", '"measurement"'),
    ]),
  );
});

test.each([
  ["a static var compensator", { svc: [{ bus: 5, in_service: true }] }, "UNSUPPORTED", "svc[0]"],
  ["an element of a later version", { novelty: [{ from_bus: 5, in_service: true }] }, "UNSUPPORTED", "novelty[0]"],
  [
    "a one-way impedance",
    { impedance: [{ from_bus: 5, to_bus: 9, rft_pu: 1, xft_pu: 1, rtf_pu: 2, xtf_pu: 1, sn_mva: 1 }] },
    "UNSUPPORTED",
    "impedance[0]",
  ],
  ["a missing value", { line: [{ ...LINE, length_km: null }] }, "MISSING_VALUE", "line[0].length_km"],
  ["text for a number", { load: [{ bus: 9, p_mw: "1,5" }] }, "INVALID_VALUE", "load[0].p_mw"],
  ["an unknown bus", { load: [{ bus: 8, p_mw: 1 }] }, "UNKNOWN_REFERENCE", "load[0].bus"],
  [
    "an open switch on no line",
    { switch: [{ bus: 0, element: 0, et: "l", closed: false }] },
    "UNKNOWN_REFERENCE",
    "switch[0].element",
  ],
  ["version 1", { version: "1.6.1" }, "UNSUPPORTED", ""],
])("%s is refused", async (_, changes, code, path) => {
  const error = await read(changes).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.problems).toMatchObject([{ file: "net.json", code, path }]);
});

describe("a damaged network gives a twin or an input error", () => {
  const whole = text({
    ...EQUIPMENT,
    trafo: [{ ...TRAFO, ...TAP }],
    switch: [{ bus: 9, element: 0, et: "l", closed: false }],
  });

  test("as pandapower writes it", () => expectTwinOrInputError([sourceFile("net.json", whole)]));

  test("with its tables out of their strings, so that more damage reaches the values", () => {
    const unpacked = JSON.parse(whole, (key, value) =>
      key === "_object" && typeof value === "string" ? JSON.parse(value) : value,
    );
    return expectTwinOrInputError([sourceFile("net.json", JSON.stringify(unpacked))]);
  });
});
