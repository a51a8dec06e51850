import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { expectCapacity } from "../studies/support.js";
import { workspace } from "../support/command.js";
import { oneRoad, STEADY_FLEET, steadyInput, twoFeeders, vehiclesFor } from "../support/steady-case.js";

const { scenario: _, stations: __, ...gridAlone } = steadyInput();
const { folder, voltlane, json } = workspace({
  "town.json": steadyInput(),
  "two.json": twoFeeders(),
  "road.json": oneRoad(),
  "big-cars.json": { fleet: [{ ...STEADY_FLEET[0], batteryKwh: 100.2 }] },
  "upgrades.json": [{ kind: "SUBSTATION", element: "sub", ratingMva: 6, cost: 91_020 }],
  "survey/grid.json": gridAlone,
  "survey/more/sites.csv": "Kennung;Anschluss\npark;town\n",
  "survey/minutes.txt": "We met on Tuesday.",
  "survey/.hidden.json": "{",
});

test("solve prints the result alone on standard output, and its progress on standard error", async () => {
  const { stdout, stderr, status } = await voltlane("solve town.json --json");
  expect(status).toBe(0);
  const result = JSON.parse(stdout);
  expectCapacity(result.capacity, vehiclesFor(3));
  expect(result.steps).toHaveLength(24);
  expect(stderr).toMatch(/\w/);
  expect(stderr).not.toContain("\r");
});

test("solve's text gives the capacity, its limit and the indicators", async () => {
  const { stdout, stderr } = await voltlane("solve town.json --quiet");
  expect(stdout).toMatch(/Capacity +2,7(29|30) +vehicles a day/);
  expect(stdout).toMatch(/rating of substation sub/);
  expect(stdout).toMatch(/Mean substation loading +100.0%/);
  expect(stderr).toBe("");
});

test("--scenario replaces the case's scenario, and --set and --method change it", async () => {
  const result = await json(
    "solve town.json --scenario big-cars.json --set fleet.all.targetSoc=0.65 --set stepMinutes=30 --method nested-tightening",
  );
  expect(result).toMatchObject({ method: "NESTED_TIGHTENING", stepMinutes: 30 });
  expectCapacity(result.capacity, vehiclesFor(3));
});

test("check answers for a fleet that holds and for one that does not, both with status 0", async () => {
  expect(await json("check town.json --vehicles 2700")).toMatchObject({ holds: true, violations: [] });
  const { stdout, status } = await voltlane("check town.json --vehicles 3640");
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /3,640 vehicles a day does not hold[^]*rating of substation sub +00:00–24:00 +\S+ +5.999\d +5.0000 +MVA/,
  );
});

test("powerflow and traffic report the chosen steps", async () => {
  const flow = await json("powerflow road.json --step 18 --step 2,3");
  expect(flow.steps.map(({ step }) => step)).toEqual([18, 2, 3]);
  expect(flow.steps[0].substations[0].activeMw).toBeCloseTo(2, 4);
  const { steps } = await json("traffic road.json --step 7 --gap 1e-9");
  expect(steps).toMatchObject([{ step: 7, links: [{ id: "road", flowVph: 900 }] }]);
  expect(steps[0].beckmannObjective).toBeCloseTo(10 * 900 * (1 + (0.15 * 0.9 ** 4) / 5), 6);
  expect((await voltlane("traffic road.json --step 7")).stdout).toMatch(/road +900.0 +10.98 +1.098/);
});

test("headroom is given as text that never rounds up, and as CSV", async () => {
  const { stdout } = await voltlane("headroom town.json --charger-kw 140");
  expect(stdout).toMatch(/town +2,999.9 +21 +00:00 .*rating of substation sub/);
  const csv = await voltlane("headroom town.json --step 18 --csv");
  expect(csv.stdout).toMatch(/^bus,step,time,headroomKw[^]*\ntown,18,18:00,2999.9\d*,.*SUBSTATION_RATING,sub\r?\n$/);
});

test("a sweep is given as text, JSON and CSV", async () => {
  const sweep = "sweep town.json --vary fleet.batteryKwh=50.1,100.2";
  expect((await voltlane(sweep)).stdout).toMatch(/100.2 +1,36[45] +-50.0%/);
  const { rows } = await json(sweep);
  expectCapacity(rows[1].capacity, vehiclesFor(3) / 2);
  expect((await voltlane(`${sweep} --csv`)).stdout).toContain(`\n100.2,SOLVED,${rows[1].capacity},`);
});

test("upgrades ranks derived candidates, or those of a file with their cost", async () => {
  expect((await json("upgrades two.json --shortlist 1")).notSolved).toHaveLength(1);
  const { stdout } = await voltlane("upgrades town.json --candidates upgrades.json");
  expect(stdout).toMatch(/substation "sub" to 6 MVA +\+9(09|10|11) +3,6\d\d +91,020 +(99|100)\.\d\d/);
});

test("uncertainty with no spread gives the plain capacity at every percentile", async () => {
  const { stdout } = await voltlane("uncertainty town.json --samples 6 --seed 3 --load-spread 0 --departure-spread 0");
  expect(stdout).toMatch(/6 sampled days \(seed 3\)[^]*P10 +(2,7(29|30)) +open to \1[^]*P50 +\1 +\1 to \1/);
});

test("uncertainty gives the same result on one thread and on three", async () => {
  const study = "uncertainty town.json --samples 5";
  expect(await json(`${study} --threads 3`)).toEqual(await json(`${study} --threads 1`));
});

test("import merges a folder with the help of flags, says what it skipped, and its case file solves", async () => {
  const columns = "--table sites.csv=stations --column sites.csv:id=Kennung --column sites.csv:bus=Anschluss";
  const power = "--value sites.csv:chargerKw=0.022 --unit sites.csv:chargerKw=MW";
  const { stdout, status } = await voltlane(
    `import survey ${columns} ${power} --min-voltage-pu 0.9 --scenario town.json -o merged.json`,
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/2 buses.*1 station[^]*skipped: survey.minutes.txt/);
  const merged = JSON.parse(readFileSync(join(folder, "merged.json"), "utf8"));
  expect(merged.stations).toMatchObject([{ id: "park", bus: "town", chargerKw: 22 }]);
  expect(merged.grid.buses[0].minVoltagePu).toBe(0.9);
  expectCapacity((await json("solve merged.json")).capacity, vehiclesFor(3));
});
