import { importFiles } from "../../src/formats/index.js";
import { runScript } from "../../src/formats/matpower/script.js";
import { InputError } from "../../src/twin/index.js";
import { expectTwinOrInputError, sourceFile } from "../support/mutation.js";

const CASE = `function mpc = village
% A small feeder in ohms and kW.
mpc.version = '2';
mpc.baseMVA = 20/2;
mpc.bus = [
  1   3  0    0   0    0    1  1  5  110  1  1.1   0.9
  20  1  400  100 0.1  0.5  1  1  0  20   1  1.05  0.92;
  3   2  1e3  -50 0    0    1  1  0  20   1  1.05  0.92; % the mill
  4   4  70   0   0    0    1  1  0  20   1  1.05  0.92;
];
mpc.gen = [
  1  0    0    9 -9 1.02 10 1 9 0;
  3  0.5  0.3  9 -9 1.01 10 1 9 0;
  20 0.2  0.1  9 -9 1    10 1 9 0;
  20 0.7  0    9 -9 1    10 0 9 0;
];
mpc.branch = [
  1  20 0.2 4   0     16 0 0 0.98 150 1 -360 360;
  20 3  1.2 0.8 0.004 0  0 0 0    0   1 -360 360;
  20 3  1.2 0.8 0     0  0 0 0    0   0 -360 360;
  3  4  1   1   0     0  0 0 0    0   1 -360 360;
];
mpc.gencost = [2 0 0 3 0 20 0];
mpc.bus_name = { 'Grid'; 'Miller''s 50% '; 'Mill'; 'Barn' };
[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
    VA, BASE_KV] = idx_bus;
[~, ~, BR_R, BR_X] = idx_brch;
Vbase = mpc.bus(2, BASE_KV) * 1e3;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (Vbase^2 / (mpc.baseMVA * 1e6));
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
`;

const read = (text: string, options = {}) => importFiles([sourceFile("village.m", text)], options);
const near = (value: number) => expect.closeTo(value, 10);

async function problemsOf(text: string) {
  const error = await read(text).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.problems;
}

describe("a case", () => {
  test("becomes a grid in MW and ohms, after its closing statements", async () => {
    const { twin, report } = await read(CASE);
    expect(twin.name).toBe("village");
    expect(twin.grid).toMatchObject({
      buses: [
        { id: "1", baseKv: 110 },
        { id: "20", name: "Miller's 50%", minVoltagePu: 0.92, maxVoltagePu: 1.05 },
        { id: "3" },
        { id: "4" },
      ],
      substations: [{ bus: "1", voltagePu: 1.02, angleDegrees: 5 }],
      branches: [
        {
          id: "1-20",
          resistanceOhm: near(0.2),
          reactanceOhm: near(4),
          tapRatio: 0.98,
          shiftDegrees: 150,
          ratingMva: 16,
        },
        { id: "20-3", susceptanceMicrosiemens: near(100), tapRatio: 1, closed: true },
        { id: "20-3-2", closed: false },
        { id: "3-4", closed: false },
      ],
      loads: [
        { bus: "20", activeMw: 0.4, reactiveMvar: 0.1 },
        { bus: "3", activeMw: 1, reactiveMvar: -0.05 },
        { bus: "4" },
      ],
      generators: [
        { bus: "3", activeMw: 0.5, voltagePu: 1.01 },
        { bus: "20", activeMw: 0.2, reactiveMvar: 0.1 },
      ],
      shunts: [{ bus: "20", activeMw: 0.1, reactiveMvar: -0.5 }],
    });
    expect(twin.grid.branches[1].ratingMva).toBeUndefined();
    const skipped = report.notes.filter(({ kind }) => kind === "SKIPPED").map(({ message }) => message);
    expect(skipped).toEqual([expect.stringContaining('"gencost"'), expect.stringContaining('"generator-4"')]);
  });

  test("is recognised by its content, with Windows line ends too", async () => {
    const { twin } = await importFiles([sourceFile("upload", CASE.replaceAll("\n", "\r\n"))]);
    expect(twin.grid).toEqual((await read(CASE)).twin.grid);
  });

  test("of version 1 returns its tables one by one", async () => {
    const old = CASE.replace("function mpc", "function [baseMVA, bus, gen, branch]").replaceAll("mpc.", "");
    expect((await read(old)).twin.grid.branches).toEqual((await read(CASE)).twin.grid.branches);
  });

  test("by phase is read as it stands with a warning, or converted on request", async () => {
    const text = CASE.replace("ohms and kW", "single-phase kW");
    const [asItStands, converted] = [await read(text), await read(text, { powerPerPhase: true })];
    expect(asItStands.twin.grid.loads[1].activeMw).toBe(1);
    expect(asItStands.report.notes).toContainEqual(
      expect.objectContaining({ message: expect.stringContaining("powerPerPhase") }),
    );
    const { buses, loads, branches } = converted.twin.grid;
    expect([buses[1].baseKv, loads[1].activeMw, branches[0].ratingMva, branches[0].reactanceOhm]).toEqual(
      [20 * Math.sqrt(3), 3, 48, 4].map(near),
    );
  });

  test("without a base voltage gets one, and says so", async () => {
    const { twin, report } = await read(CASE.replace("5  110", "5  0"), { baseKv: 66 });
    expect(twin.grid.buses[0].baseKv).toBe(66);
    expect(report.notes).toContainEqual(
      expect.objectContaining({ kind: "ASSUMED", message: expect.stringContaining("66 kV") }),
    );
  });

  test("whose reference bus has no generator is fed at its first voltage-controlled bus", async () => {
    const { twin } = await read(CASE.replace("1.02 10 1", "1.02 10 0"));
    expect(twin.grid.substations).toMatchObject([{ bus: "3", voltagePu: 1.01 }]);
  });
});

describe("a fault names its line", () => {
  const appended = CASE.split("\n").length;
  test.each([
    ["a call", `${CASE}mpc = scale_load(2, mpc);`, appended, /"scale_load" is not known/],
    ["a condition", `${CASE}if 1\n mpc.baseMVA = 2;\nend`, appended, /starts with "if"/],
    ["a deleted row", `${CASE}mpc.bus(2, :) = [];`, appended, /0×0 values into 1×13/],
    ["an index outside the table", `${CASE}mpc.bus(5, 1) = 2;`, appended, /index 5/],
    ["matrix algebra", `${CASE}x = mpc.bus * mpc.bus;`, appended, /matrix algebra/],
    ["a short row", CASE.replace("1e3  -50", "1e3"), 8, /12 values/],
    ["a decimal comma", CASE.replace("0.5  0.3", "0,5  0.3"), 13, /decimal commas/],
    ["a table that is cut short", CASE.slice(0, CASE.indexOf("  3  4  1")), 17, /never ends/],
    ["an unknown bus", CASE.replace("3  4  1 ", "3  9  1 "), 21, /no bus 9/],
    ["a bus listed twice", CASE.replace("  4   4", "  3   4"), 9, /twice/],
    ["a cell that is not a number", CASE.replace("400", "0/0"), 7, /PD .* NaN/],
    ["a negative rating", CASE.replace(" 16 ", " -16 "), 18, /./],
  ])("%s", async (_, text, line, fault) => {
    expect((await problemsOf(text))[0]).toMatchObject({ file: "village.m", line, fault: expect.stringMatching(fault) });
  });

  test.each(["x = 1:1e12;", `x = ${"(".repeat(5000)}1;`])(
    "a calculation without bounds is refused",
    async (statement) => {
      expect((await problemsOf(CASE + statement))[0].code).toBe("TOO_LARGE");
    },
  );
});

test.each([
  ["[1 -2]", [1, -2]],
  ["[1 - 2]", [-1]],
  ["[1-2 , +3]", [-1, 3]],
  ["[12/sqrt(4) (1 -2)]", [6, -1]],
  ["-2^2 + 2^-1 * 2^3^2", [28]],
  ["[1 2; 3 4]'", [1, 3, 2, 4]],
  ["1./[2 4].^2", [0.25, 0.0625]],
  ["[.5 1. 1d2 1E-1]", [0.5, 1, 100, 0.1]],
  ["[1 2 ... more\n 3] # comment", [1, 2, 3]],
  ["[a; 7:-1:5]", [1, 2, 3, 4, 5, 6, 7, 6, 5]],
  ["a(end, 2:end)", [5, 6]],
  ["[a(:, 1) a(:, 3)]", [1, 3, 4, 6]],
  ["a; b = a; b(1, 1) = 9", [1, 2, 3, 4, 5, 6]],
  ["[4 5 6]; mpc.x([1 3]) = 0", [0, 5, 0]],
  ["1\n%{\nmpc.x = 2\n%}", [1]],
  ["1; return\nmpc.x = 2", [1]],
  ["0; define_constants; mpc.x = [PD ANGMIN PF MU_PMAX] * sin(acos(0))", [3, 12, 14, 22]],
])("MATLAB gives %j the value %j", (expression, expected) => {
  const value: any = runScript(`a = [1 2 3; 4 5 6];\nmpc.x = ${expression}`, "x.m").fields.get("x");
  expect([...(value.data ?? [value])]).toEqual(expected);
});

test("a damaged case gives a twin or an input error", () => expectTwinOrInputError([sourceFile("village.m", CASE)]));
