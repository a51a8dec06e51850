import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { workspace } from "../support/command.js";
import { oneRoad, STEADY_FLEET, steadyInput } from "../support/steady-case.js";

const { folder, voltlane, json } = workspace({
  "town.json": steadyInput(),
  "grid.json": steadyInput({ stations: [] }),
  "roads.json": { version: 1, name: "roads", roads: oneRoad().roads },
  "broken.json": steadyInput({ grid: { loads: [{ id: "homes", bus: "twon", activeMW: 2 }] } }),
  "hurried.json": steadyInput({ scenario: { fleet: [{ ...STEADY_FLEET[0], dwellHours: 1 }] } }),
  "scenario.json": { gap: 2 },
  "upgrades.json": [{ kind: "SOP", element: "none", ratingMva: 1 }],
});

test.each([
  ["", /Usage: voltlane/],
  ["slove town.json", /Did you mean solve/],
  ["solve town.json --jsno", /unknown option '--jsno'/],
  ["solve", /No files are given/],
  ["solve lost.json gone.m --json", /lost.json: There is no such file[^]*gone.m: There is no such file/],
  ["solve town.json --method fastest", /CUTTING_PLANE, NESTED_TIGHTENING/],
  ["solve town.json --set gapp=0.1", /Did you mean "gap"/],
  ["solve town.json --set fleet.dwellHours=long", /dwellHours.*Give a number/],
  ["uncertainty hurried.json", /dwellHours/],
  ["check town.json --vehicles -5", /vehicles/],
  ["powerflow town.json --step 24", /no step 24/],
  ["traffic town.json", /roads/],
  ["sweep town.json --vary gap=0.1,,0.2", /Give a number/],
  ["sweep town.json --vary gap=0.1 --csv --json", /cannot be used with/],
  ["upgrades town.json --candidates upgrades.json", /upgrades.json: candidates\[0\].element: There is no SOP "none"/],
  ["import town.json -o nowhere/case.json", /no such file or folder/],
])("`voltlane %s` is refused with status 2 and nothing on standard output", async (line, message) => {
  const { stdout, stderr, status } = await voltlane(line);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n +at /);
  expect([status, stdout]).toEqual([2, ""]);
});

test("validate lists the problems of the twin and of the scenario file at once", async () => {
  const { stdout, status } = await voltlane("validate broken.json --scenario scenario.json --json");
  expect(status).toBe(2);
  expect(
    JSON.parse(stdout)
      .problems.map(({ file, path }) => `${file} ${path}`)
      .sort(),
  ).toEqual([
    "broken.json grid.loads[0].activeMW",
    "broken.json grid.loads[0].activeMw",
    "broken.json grid.loads[0].bus",
    "scenario.json scenario.gap",
  ]);
});

test("validate finds what would stop a solve", async () => {
  const { stdout, status } = await voltlane("validate hurried.json --json");
  expect(status).toBe(2);
  expect(JSON.parse(stdout)).toMatchObject({ valid: false, problems: [{ code: "CANNOT_CHARGE_IN_TIME" }] });
});

test("validate accepts a twin that has only a grid or only roads, and says that it cannot be solved yet", async () => {
  expect(await json("validate grid.json")).toMatchObject({ valid: true, solvable: false });
  expect(await voltlane("validate roads.json")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/needs a grid/),
  });
});

test("import does not overwrite one of its inputs unasked", async () => {
  const before = readFileSync(join(folder, "town.json"), "utf8");
  expect(await voltlane("import town.json -o ./town.json")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--force/),
  });
  expect(readFileSync(join(folder, "town.json"), "utf8")).toBe(before);
});
