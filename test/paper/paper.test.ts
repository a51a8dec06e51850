import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "@jest/globals";
import { runExperiments } from "../../scripts/paper/experiments.js";
import { fillSection } from "../../scripts/paper/page.js";
import { sopPlot } from "../../scripts/paper/plots.js";
import { sopTable, travelTimeTable, withoutTrafficTable } from "../../scripts/paper/tables.js";
import { parseCase } from "../../src/twin/index.js";

const page = readFileSync("docs/paper.md", "utf8");
let experiments;

beforeAll(async () => {
  const demo = parseCase(JSON.parse(readFileSync("examples/demo.json", "utf8")));
  experiments = await runExperiments(demo, { travelTimeIndices: [1.1, 1.4, 1.6], sopRatingsMva: [0, 6, 10] });
}, 600_000);

/** The second gains on the first beyond doubt, and the third adds less than a tenth of that and loses nothing. */
function expectRiseThenLevel(sweep) {
  const [low, middle, high] = sweep.values();
  expect(middle.capacity).toBeGreaterThan(1.05 * low.upperBound);
  expect(high.upperBound).toBeGreaterThanOrEqual(middle.capacity);
  expect(high.capacity - middle.capacity).toBeLessThan((middle.capacity - low.capacity) / 10);
}

test("the demo's capacity rises and then levels off with the size of the SOPs", () => {
  expectRiseThenLevel(experiments.bySopRating);
});

test("the demo's capacity rises and then levels off with the travel time index, as the grid takes over from the roads", () => {
  expectRiseThenLevel(experiments.byTravelTimeIndex);
  expect(experiments.byTravelTimeIndex.get(1.1).limits[0].kind).toBe("TRAVEL_TIME");
  expect(experiments.byTravelTimeIndex.get(1.6).limits[0].kind).toBe("SUBSTATION_RATING");
});

test("a study without traffic overstates the demo's capacity", () => {
  expect(experiments.withoutTraffic.capacity).toBeGreaterThan(experiments.base.upperBound);
});

test("the capacities in the docs are those of today's demo, within twice the solver's gap", () => {
  for (const [setting, { capacity }] of [...experiments.byTravelTimeIndex, ...experiments.bySopRating]) {
    const row = page
      .split("\n")
      .map((line) => line.split("|"))
      .find((cells) => cells[1]?.trim() === String(setting));
    expect(Math.abs(Number(row[2].replace(",", "")) / capacity - 1)).toBeLessThan(0.002);
  }
});

test("the tables derive the percentages that the paper states", () => {
  expect(sopTable(experiments)).toMatch(/^\| 6 \| [\d,]+ \| 7,095 \| \S+ \| \+15\.65% \|/m);
  expect(withoutTrafficTable(experiments)).toMatch(/index of 1\.4 by \| \S+ \| \+2\.61% \|/);
  expect(travelTimeTable(experiments)).toMatch(/^\| 1\.1 \|.* 535\.88 \|.* 30\.47% \| road /m);
});

test("a plot labels our points and the paper's", () => {
  const ours = [...experiments.bySopRating.values()].map(({ capacity }) => capacity.toLocaleString("en"));
  for (const label of [...ours, "6,135", "7,095", "7,185"]) expect(sopPlot(experiments)).toContain(`>${label}</text>`);
});

test("a section of the page is replaced and the rest is kept", () => {
  const filled = fillSection("a\n<!-- x -->\nold\n<!-- /x -->\nb", "x", "$& new");
  expect(filled).toBe("a\n<!-- x -->\n\n$& new\n\n<!-- /x -->\nb");
  expect(() => fillSection("a", "x", "")).toThrow("<!-- x -->");
});
