import { expect, test } from "@jest/globals";
import { stoppedShort } from "../../src/studies/summary.js";

test.each([
  ["no plan under a bound of thousands", "SOLVED", 0, 6271, 0.001, true],
  ["a plan with no bound", "SOLVED", 500, null, 0.001, true],
  ["a plan within a wide gap", "SOLVED", 900, 1000, 0.2, false],
  ["a small fleet that is only rounded down", "SOLVED", 8, 8.9, 0.001, false],
  ["a plan within the solver's precision", "SOLVED", 99_999, 100_001, 0, false],
  ["a time limit, which has its own warning", "TIME_LIMIT", 0, 6271, 0.001, false],
  ["an unlimited fleet", "UNBOUNDED", null, null, 0.001, false],
])("whether a search stopped short is told for %s", (_, status, capacity, upperBound, gap, expected) => {
  expect(stoppedShort({ status, capacity, upperBound }, gap)).toBe(expected);
});
