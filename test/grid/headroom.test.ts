import { computeBusHeadroom, runPowerFlow } from "../../src/grid/index.js";
import { InputError } from "../../src/twin/index.js";
import { randomGrid, twinOf } from "../support/random-grid.js";

/** A 10 kV feeder from a substation at "a" to bus "b". One per unit of impedance is 100 ohms. */
function feeder({ bus = {}, branch = {}, substation = {}, ...more }: any = {}) {
  return {
    buses: [
      { id: "a", baseKv: 10 },
      { id: "b", baseKv: 10, ...bus },
    ],
    substations: [{ id: "sub", bus: "a", ...substation }],
    branches: [{ id: "ab", from: "a", to: "b", resistanceOhm: 1, reactanceOhm: 0, ...branch }],
    ...more,
  };
}

function headroomOf(grid) {
  return Object.fromEntries(
    computeBusHeadroom(twinOf(grid), { steps: [0] }).steps[0].buses.map((bus) => [bus.id, bus]),
  );
}

describe("on one resistive line, where P = V (1 − V) / r", () => {
  test("the voltage range and the rating each give their own value, and the lesser binds", () => {
    const { b } = headroomOf(feeder({ branch: { ratingMva: 3 } }));
    expect(b.voltageHeadroomKw).toBeCloseTo(4750, 2);
    expect(b.thermalHeadroomKw).toBeCloseTo(3000 * 0.97, 2);
    expect(b).toMatchObject({ headroomKw: b.thermalHeadroomKw, limit: { kind: "BRANCH_RATING", element: "ab" } });
  });

  test("a substation's rating counts the losses, and is all that limits its own bus", () => {
    const { a, b } = headroomOf(feeder({ substation: { ratingMva: 2 } }));
    const limit = { kind: "SUBSTATION_RATING", element: "sub" };
    expect(a).toEqual({ id: "a", headroomKw: 2000, limit, thermalHeadroomKw: 2000, voltageHeadroomKw: null });
    expect(b.headroomKw).toBeCloseTo(1960, 2);
  });

  test("headroom that nothing limits is null", () => {
    const { a, b } = headroomOf(feeder({ branch: { resistanceOhm: 0 } }));
    for (const bus of [a, b])
      expect(bus).toEqual({
        id: bus.id,
        headroomKw: null,
        limit: null,
        thermalHeadroomKw: null,
        voltageHeadroomKw: null,
      });
  });

  test("a switch's rating limits only the bus behind it", () => {
    const { a, b } = headroomOf(feeder({ branch: { resistanceOhm: 0, ratingMva: 1.5 } }));
    expect([a.headroomKw, b.headroomKw, b.voltageHeadroomKw]).toEqual([null, 1500, null]);
  });

  test.each([
    [1, 0],
    [0, 1],
    [3, 4],
  ])("with %d + j%d ohms and no voltage floor, the voltage collapses at 1 / (2 (r + |z|))", (r, x) => {
    const { b } = headroomOf(
      feeder({ bus: { minVoltagePu: 0 }, branch: { resistanceOhm: r, reactanceOhm: x, ratingMva: 500 } }),
    );
    const noseKw = 100_000 / (2 * (r + Math.hypot(r, x)));
    expect(b).toMatchObject({ limit: { kind: "VOLTAGE_COLLAPSE", element: "b" }, thermalHeadroomKw: null });
    expect(b.headroomKw).toBeLessThanOrEqual(noseKw);
    expect(b.headroomKw).toBeGreaterThan(noseKw * (1 - 2e-5));
  });

  test.each([
    [0.51, "MIN_VOLTAGE", 24_990],
    [0.49, "VOLTAGE_COLLAPSE", 25_000],
  ])("a floor of %d pu gives %s", (minVoltagePu, kind, kw) => {
    const { b } = headroomOf(feeder({ bus: { minVoltagePu } }));
    expect(b.limit.kind).toBe(kind);
    expect(b.headroomKw).toBeCloseTo(kw, 0);
  });

  test("behind a generator that holds its voltage, the limit is the line's transfer of V₁ V₂ / x", () => {
    const generators = [{ id: "g", bus: "b", activeMw: 0, voltagePu: 1 }];
    const { b } = headroomOf(feeder({ branch: { resistanceOhm: 0, reactanceOhm: 10 }, generators }));
    expect(b.limit.kind).toBe("VOLTAGE_COLLAPSE");
    expect(b.headroomKw).toBeCloseTo(10_000, 0);
  });

  test("the day's minimum names its step and counts whole chargers", () => {
    const loads = [{ id: "l", bus: "b", activeMw: 1, profile: "day" }];
    const calls = [];
    const result = computeBusHeadroom(twinOf(feeder({ loads }), { profiles: { day: [1, 1, 3, 2] } }), {
      stepMinutes: 30,
      chargerKw: 50,
      onStep: (...call) => calls.push(call),
    });
    expect([0, 23, 24, 47].map((step) => result.steps[step].buses[1].headroomKw)).toEqual([3750, 3750, 1750, 2750]);
    expect(result.buses).toMatchObject([
      { id: "a", headroomKw: null, step: null, chargers: null },
      { id: "b", headroomKw: 1750, step: 24, chargers: 35, limit: { kind: "MIN_VOLTAGE", element: "b" } },
    ]);
    expect([calls.length, calls.at(-1)]).toEqual([48, [48, 48]]);
  });

  test("a charger without power is refused", () => {
    expect(() => computeBusHeadroom(twinOf(feeder()), { chargerKw: 0 })).toThrow(InputError);
  });
});

describe("a violation that exists already", () => {
  test("blocks its own feeder and leaves the other alone", () => {
    const grid = feeder({ loads: [{ id: "l", bus: "b", activeMw: 6 }] });
    grid.buses.push({ id: "c", baseKv: 10 });
    grid.branches.push({ id: "ac", from: "a", to: "c", resistanceOhm: 1, reactanceOhm: 0 });
    const { b, c } = headroomOf(grid);
    expect(b).toMatchObject({ headroomKw: 0, limit: { kind: "MIN_VOLTAGE", element: "b" } });
    expect(c.headroomKw).toBeCloseTo(4750, 2);
  });

  test("is named in a warning", () => {
    const { warnings } = computeBusHeadroom(twinOf(feeder({ generators: [{ id: "sun", bus: "b", activeMw: 8 }] })));
    expect(warnings.at(-1)).toMatch(/above their voltage range already.*"b"/);
  });

  test("does not block a load that eases it", () => {
    const { b } = headroomOf(feeder({ generators: [{ id: "sun", bus: "b", activeMw: 8 }] }));
    expect(b.headroomKw).toBeCloseTo(8000 + 4750, 2);
  });

  test("does not block a load that only turns the angle of a held voltage", () => {
    const generators = [{ id: "g", bus: "b", activeMw: 0, voltagePu: 1.1 }];
    const { b } = headroomOf(feeder({ branch: { resistanceOhm: 0, reactanceOhm: 200 }, generators }));
    expect(b.headroomKw).toBeCloseTo(550, 1);
  });

  test("does not excuse an overload in the other direction", () => {
    const { b } = headroomOf(feeder({ branch: { ratingMva: 2 }, generators: [{ id: "sun", bus: "b", activeMw: 3 }] }));
    expect(b.headroomKw).toBeCloseTo(3000 + 1960, 2);
  });

  test("and that no load can cure allows the load that eases it most", () => {
    const generators = [{ id: "sun", bus: "b", activeMw: 1, reactiveMvar: 3 }];
    const { b } = headroomOf(feeder({ branch: { resistanceOhm: 0, ratingMva: 2 }, generators }));
    expect(b.headroomKw).toBeCloseTo(1000, 1);
  });
});

describe("on random grids", () => {
  /** Every limit's excess and the direction of its flow, from the reported power flow; undefined without a solution. */
  function replay(base, bus?: string, kw = 0) {
    const extra = { id: "extra", bus: bus ?? "0", activeMw: kw / 1000, reactiveMvar: 0 };
    const twin = { ...base, grid: { ...base.grid, loads: [...base.grid.loads, extra] } };
    let step;
    try {
      [step] = runPowerFlow(twin, { steps: [0] }).steps;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return [
      ...step.buses.flatMap(({ id, voltagePu }, at) => [
        { kind: "MIN_VOLTAGE", element: id, excess: twin.grid.buses[at].minVoltagePu - voltagePu },
        { kind: "MAX_VOLTAGE", element: id, excess: voltagePu - twin.grid.buses[at].maxVoltagePu },
      ]),
      ...step.branches.map(({ id, loading, fromMw }) => ({
        kind: "BRANCH_RATING",
        element: id,
        excess: loading - 1,
        mw: fromMw,
      })),
      ...step.substations.map(({ id, loading, activeMw }) => ({
        kind: "SUBSTATION_RATING",
        element: id,
        excess: loading - 1,
        mw: activeMw,
      })),
    ];
  }

  test.each(Array.from({ length: 18 }, (_, seed) => seed))(
    "the stated headroom holds and half a percent more does not (seed %i)",
    (seed) => {
      const grid = randomGrid(seed, { meshed: seed % 2 === 1, equipment: seed % 4 > 1 });
      if (seed % 3 === 1) for (const load of grid.loads) load.activeMw *= 3;
      if (seed % 5 === 2) for (const bus of grid.buses) bus.minVoltagePu = 0.3;
      if (seed % 7 === 2)
        for (const rated of [...grid.branches, ...grid.substations]) rated.ratingMva &&= 6 * rated.ratingMva;
      const twin = twinOf(grid);
      const base = replay(twin);
      const broken = (bus, kw, kinds, tolerance) =>
        replay(twin, bus, kw)?.filter(({ kind, excess, mw }, at) => {
          const excused = mw * base[at].mw < -1e-6 ? 0 : Math.max(0, base[at].excess);
          return kinds.test(kind) && excess > excused + tolerance;
        }) ?? [{ kind: "VOLTAGE_COLLAPSE" }];

      for (const bus of Object.values<any>(headroomOf(grid))) {
        const values = [
          [bus.headroomKw, /./],
          [bus.thermalHeadroomKw, /RATING/],
          [bus.voltageHeadroomKw, /VOLTAGE/],
        ].filter(([kw]) => kw !== null);
        for (const [kw, kinds] of values) {
          for (const share of [0.5, 1]) expect(broken(bus.id, share * kw, kinds, 1e-7)).toEqual([]);
          expect(broken(bus.id, Math.max(1.005 * kw, kw + 0.2), kinds, 0)).not.toEqual([]);
        }
        if (bus.limit && bus.limit.kind !== "VOLTAGE_COLLAPSE")
          expect(broken(bus.id, bus.headroomKw, /./, -1e-6)).toContainEqual(expect.objectContaining(bus.limit));
      }
    },
  );
});
