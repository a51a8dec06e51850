import {
  baseInjections,
  compileNetwork,
  findLoop,
  runPowerFlow,
  solveIsland,
  voltagePu,
} from "../../src/grid/index.js";
import { InputError } from "../../src/twin/index.js";
import { randomTwin, twinOf } from "../support/random-grid.js";

/** At 10 kV, one per unit of impedance is 100 ohms. */
const buses = (ids: string, baseKv = 10) => [...ids].map((id) => ({ id, baseKv }));
const line = (id: string, resistanceOhm = 1, reactanceOhm = 0, more = {}) => ({
  id,
  from: id[0],
  to: id[1],
  resistanceOhm,
  reactanceOhm,
  ...more,
});
const load = (bus: string, activeMw: number, reactiveMvar = 0) => ({ id: `at-${bus}`, bus, activeMw, reactiveMvar });
const source = (bus: string, more = {}) => ({ id: bus.toUpperCase(), bus, ...more });
const byId = (rows) => Object.fromEntries(rows.map((row) => [row.id, row]));

function flow(grid) {
  const { steps, ...rest } = runPowerFlow(twinOf({ substations: [source("a")], ...grid }), { steps: [0] });
  const [{ buses, branches, substations, lossMw }] = steps;
  return { ...byId(buses), ...byId(branches), ...byId(substations), lossMw, ...rest };
}

function problemOf(work: () => unknown) {
  try {
    work();
  } catch (error) {
    if (error instanceof InputError) return error.problems[0];
    throw error;
  }
  throw new Error("It was not refused.");
}

/** The larger root of |V|⁴ + (2 (rP + xQ) − E²) |V|² + |z|² |S|² = 0. */
function receivingVoltage(sending: number, r: number, x: number, p: number, q: number) {
  const half = sending ** 2 / 2 - (r * p + x * q);
  return Math.sqrt(half + Math.sqrt(half ** 2 - (r * r + x * x) * (p * p + q * q)));
}

describe("closed forms", () => {
  test.each([1, 6, 9.3, -20])("one line with %d MW gives the higher of its two voltages", (mw) => {
    const { b, ab, A, lossMw } = flow({
      buses: buses("ab"),
      branches: [line("ab", 1, 3, { ratingMva: 5 })],
      loads: [load("b", mw, 2)],
    });
    const voltage = receivingVoltage(1, 0.01, 0.03, mw, 2);
    const current = Math.hypot(mw, 2) / voltage;
    expect(b.voltagePu).toBeCloseTo(voltage, 11);
    expect(ab.loading).toBeCloseTo(current / 5, 10);
    expect(lossMw).toBeCloseTo(0.01 * current ** 2, 10);
    expect(A.reactiveMvar).toBeCloseTo(2 + 0.03 * current ** 2, 10);
  });

  test("a transformer divides by its tap, lags by its shift, and has its ohms on the `to` side", () => {
    const { b, c } = flow({
      buses: [...buses("a", 110), ...buses("b"), ...buses("c", 20)],
      branches: [
        line("ab", 1, 3, { tapRatio: 0.95, shiftDegrees: 150 }),
        line("ca", 1, 3, { tapRatio: 1.04, shiftDegrees: 30 }),
      ],
      loads: [load("b", 3, 1)],
    });
    const voltage = receivingVoltage(1 / 0.95, 0.01, 0.03, 3, 1);
    expect(b.voltagePu).toBeCloseTo(voltage, 11);
    expect(b.angleDegrees).toBeCloseTo(-150 - (Math.asin(((0.03 * 3 - 0.01) * 0.95) / voltage) * 180) / Math.PI, 9);
    expect([c.voltagePu, c.angleDegrees]).toEqual([expect.closeTo(1.04, 11), expect.closeTo(30, 9)]);
  });

  test("line charging and a capacitor raise the voltage of an open end", () => {
    const { b } = flow({
      buses: buses("ab"),
      branches: [line("ab", 0, 5, { susceptanceMicrosiemens: 4000 })],
      shunts: [{ id: "cap", bus: "b", reactiveMvar: -0.3 }],
    });
    expect(b.voltagePu).toBeCloseTo(1 / (1 - 0.05 * (0.2 + 0.3)), 11);
  });

  test("parallel lines share a load by their admittances", () => {
    const result = flow({ buses: buses("ab"), branches: [line("ab", 1, 2), line("ba", 3, 6)], loads: [load("b", 4)] });
    expect(result.b.voltagePu).toBeCloseTo(receivingVoltage(1, 0.0075, 0.015, 4, 0), 11);
    expect([result.ab.toMw, result.ba.fromMw]).toEqual([expect.closeTo(-3, 9), expect.closeTo(-1, 9)]);
  });

  test("power flows between connected substations by their angles", () => {
    const { A, B } = flow({
      buses: buses("ab"),
      substations: [source("a", { angleDegrees: 30 }), source("b")],
      branches: [line("ab", 0, 10)],
    });
    expect([A.activeMw, B.activeMw]).toEqual([expect.closeTo(5, 10), expect.closeTo(-5, 10)]);
  });

  test("a generator holds its voltage at a wide angle", () => {
    const generators = [{ id: "g", bus: "b", activeMw: 10, voltagePu: 1.02 }];
    const { b } = flow({
      buses: buses("ab"),
      branches: [line("ab", 0, 10, { susceptanceMicrosiemens: 50_000 })],
      generators,
    });
    expect(b.voltagePu).toBeCloseTo(1.02, 11);
    expect(b.angleDegrees).toBeCloseTo((Math.asin(1 / 1.02) * 180) / Math.PI, 8);
  });

  test("loads follow their profile, at any step length", () => {
    const twin = twinOf(
      { buses: buses("a"), substations: [source("a")], loads: [{ ...load("a", 2), profile: "constructor" }] },
      { profiles: { constructor: [1, 3] } },
    );
    const { steps } = runPowerFlow(twin, { stepMinutes: 15, steps: [47, 48] });
    expect(steps.map(({ step, substations }) => [step, substations[0].activeMw])).toEqual([
      [47, 2],
      [48, 6],
    ]);
  });
});

describe("branches without impedance", () => {
  test.each([0, 1e-12, 1e-6, 2.5e-5, 1e-3])("a switch of %d ohms carries what lies behind it", (ohms) => {
    const { bc, c, d } = flow({
      buses: buses("abcd"),
      branches: [line("ab", 1, 2), line("bc", ohms, 0, { ratingMva: 2 }), line("dc", 0)],
      loads: [load("c", 1), load("d", 2)],
    });
    const voltage = receivingVoltage(1, 0.01 + ohms / 100, 0.02, 3, 0);
    expect([c.voltagePu, d.voltagePu]).toEqual([expect.closeTo(voltage, 11), expect.closeTo(voltage, 11)]);
    expect([bc.toMw, bc.loading]).toEqual([expect.closeTo(-3, 8), expect.closeTo(1.5 / voltage, 8)]);
  });

  test("a ring of switches shares the current as equal resistances would, and says so", () => {
    const { bc, bd, warnings } = flow({
      buses: buses("abcd"),
      branches: [line("ab"), line("bc", 0), line("bd", 0), line("cd", 0)],
      loads: [load("c", 3)],
    });
    expect([bc.fromMw, bd.fromMw]).toEqual([expect.closeTo(2, 8), expect.closeTo(1, 8)]);
    expect(warnings).toContainEqual(expect.stringContaining("form loops"));
  });

  test("an ideal transformer keeps its ratio", () => {
    const { b, A } = flow({
      buses: buses("ab"),
      branches: [line("ab", 0, 0, { tapRatio: 1.25, shiftDegrees: 150 })],
      loads: [load("b", 1)],
    });
    expect([b.voltagePu, b.angleDegrees, A.activeMw]).toEqual([0.8, -150, 1].map((value) => expect.closeTo(value, 10)));
  });

  test("substations on one busbar share the load by their ratings, and say so", () => {
    const substations = [source("a", { ratingMva: 10 }), source("b", { ratingMva: 30 })];
    const { A, B, ab, warnings } = flow({
      buses: buses("abc"),
      substations,
      branches: [line("ab", 0), line("ac", 0, 1)],
      loads: [load("c", 4)],
    });
    expect([A.activeMw, B.activeMw, ab.toMw]).toEqual([1, 3, 3].map((value) => expect.closeTo(value, 8)));
    expect(warnings).toContainEqual(expect.stringContaining("share the load"));
  });

  test("a generator at a substation cannot hold another voltage, and the result says so", () => {
    const { a, A, warnings } = flow({
      buses: buses("a"),
      generators: [{ id: "g", bus: "a", activeMw: 1, voltagePu: 1.03 }],
    });
    expect([a.voltagePu, A.activeMw]).toEqual([1, -1]);
    expect(warnings).toContainEqual(expect.stringContaining('Generator "g" cannot hold'));
  });

  const holder = (bus, voltagePu) => ({ id: bus, bus, activeMw: 0, voltagePu });
  test.each([
    ['substation "B"', { substations: [source("a"), source("b", { voltagePu: 1.01 })], branches: [line("ab", 0)] }],
    ['branch "ba"', { branches: [line("ab", 0), line("ba", 0, 0, { tapRatio: 1.1 })] }],
    ['generator "c"', { branches: [line("ab", 1, 1), line("bc", 0)], generators: [holder("b", 1), holder("c", 1.01)] }],
  ])("a short circuit between two voltages is refused, naming %s", (element, grid) => {
    expect(problemOf(() => flow({ buses: buses("abc"), ...grid }))).toMatchObject({ code: "INVALID_VALUE", element });
  });
});

describe("topology", () => {
  test("buses behind an open branch are left out and listed with their load", () => {
    const result = flow({
      buses: buses("abcd"),
      branches: [line("ab"), line("bc", 1, 0, { closed: false }), line("cd")],
      loads: [load("d", 2)],
    });
    expect([result.c, result.bc, result.cd]).toEqual([undefined, undefined, undefined]);
    expect(result.cutOffBuses).toEqual([
      { id: "c", loadMw: 0 },
      { id: "d", loadMw: 2 },
    ]);
    expect(result.warnings).toEqual([
      '2 buses are cut off from every substation and left out, with 2 MW of load: "c", "d".',
      '1 branch has no rating, so its loading went unchecked: "ab".',
      '1 substation has no rating, so its loading went unchecked: "A".',
    ]);
  });

  test("results keep the twin's order across islands", () => {
    const twin = twinOf({
      buses: buses("dcba"),
      substations: [source("a"), source("c")],
      branches: [line("cd"), line("ab")],
    });
    const [step] = runPowerFlow(twin, { steps: [0] }).steps;
    expect([step.buses, step.branches].map((rows) => rows.map(({ id }) => id).join(" "))).toEqual(["d c b a", "cd ab"]);
  });

  test.each([
    [["ab", "bc", "bd"], "a", undefined],
    [["ab", "bc", "cd", "db"], "a", ["bc", "cd", "db"]],
    [["ab", "bc", "cd"], "ad", ["ab", "bc", "cd"]],
  ])("branches %j fed at %s have the loop %j", (ids, fed, loop) => {
    const network = compileNetwork(
      twinOf({
        buses: buses("abcd"),
        substations: [...fed].map((bus) => source(bus)),
        branches: ids.map((id) => line(id)),
      }).grid,
    );
    expect([network.radial, findLoop(network)]).toEqual([!loop, loop]);
  });

  test("a thousand switches in parallel are refused before they fill the memory", () => {
    const branches = Array.from({ length: 1000 }, (_, at) => line(`ab${at}`, 0));
    expect(problemOf(() => flow({ buses: buses("ab"), branches })).code).toBe("TOO_LARGE");
  });

  test("a grid without a substation is refused", () => {
    expect(problemOf(() => flow({ buses: buses("a"), substations: [] })).path).toBe("grid.substations");
  });
});

describe("beyond the point of collapse", () => {
  const grid = { buses: buses("abc"), substations: [source("a")], branches: [line("ab"), line("ac")] };

  test("the error names the step, the bus and how much can be carried", () => {
    const loads = [load("b", 1), { ...load("c", 20), profile: "day" }];
    const problem = problemOf(() => runPowerFlow(twinOf({ ...grid, loads }, { profiles: { day: [1, 1, 1, 2.05] } })));
    expect(problem).toMatchObject({
      code: "NOT_CONVERGED",
      element: 'bus "c"',
      fault: expect.stringMatching(/step 18 \(18:00\).* 60%/),
    });
  });

  test("a load a thousand times too large is still placed", () => {
    expect(problemOf(() => flow({ ...grid, loads: [load("b", 1), load("c", 20_000)] })).element).toBe('bus "c"');
  });

  test("a warm start on the low-voltage side still ends on the high one", () => {
    const network = compileNetwork(twinOf({ ...grid, loads: [load("b", 16), load("c", 16)] }).grid);
    const [island] = network.islands;
    const [injections] = baseInjections(network, {}, 24)(0);
    const start: any = solveIsland(island, injections);
    for (const node of [1, 2]) start.x[island.equations.voltageAt[node]] = 0.2;
    expect(voltagePu(solveIsland(island, injections, start) as any, 1)).toBeCloseTo(0.8, 10);
  });
});

test.each(Array.from({ length: 40 }, (_, seed) => seed))(
  "power balances at every bus of random grid %i, and Ohm's law holds",
  (seed) => {
    const twin = randomTwin(seed, { meshed: seed % 2 === 1, equipment: true, buses: seed < 4 ? 300 : undefined });
    const { grid } = twin;
    const [step] = runPowerFlow(twin, { steps: [0] }).steps;
    const [voltages, flows, supplies] = [step.buses, step.branches, step.substations].map(byId);
    const surplus = Object.fromEntries(grid.buses.map(({ id }) => [id, { mw: 0, mvar: 0 }]));
    const add = (bus, scale, mw, mvar) =>
      Object.assign(surplus[bus], { mw: surplus[bus].mw + scale * mw, mvar: surplus[bus].mvar + scale * mvar });
    for (const { id, bus } of grid.substations) add(bus, 1, supplies[id].activeMw, supplies[id].reactiveMvar);
    for (const { bus, activeMw, reactiveMvar } of grid.generators) add(bus, 1, activeMw, reactiveMvar);
    for (const { bus, activeMw, reactiveMvar } of grid.loads) add(bus, -1, activeMw, reactiveMvar);
    for (const { bus, activeMw, reactiveMvar } of grid.shunts)
      add(bus, -(voltages[bus].voltagePu ** 2), activeMw, reactiveMvar);
    const errors = [];
    for (const { id, from, to, tapRatio, ...branch } of grid.branches) {
      add(from, -1, flows[id].fromMw, flows[id].fromMvar);
      add(to, -1, flows[id].toMw, flows[id].toMvar);
      // The branch-flow equation, in kV, MW and ohms.
      const [sending, receiving] = [voltages[from].voltagePu / tapRatio, voltages[to].voltagePu].map(
        (pu) => (20 * pu) ** 2,
      );
      const p = flows[id].fromMw - branch.conductanceMicrosiemens * 0.5e-6 * sending;
      const q = flows[id].fromMvar + branch.susceptanceMicrosiemens * 0.5e-6 * sending;
      const [r, x] = [branch.resistanceOhm, branch.reactanceOhm];
      errors.push(sending - 2 * (r * p + x * q) + ((r * r + x * x) * (p * p + q * q)) / sending - receiving);
    }
    for (const { bus, voltagePu } of grid.generators)
      if (voltagePu) surplus[bus].mvar = voltages[bus].voltagePu - voltagePu;
    errors.push(...Object.values(surplus).flatMap(({ mw, mvar }) => [mw, mvar]));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-8);
  },
);
