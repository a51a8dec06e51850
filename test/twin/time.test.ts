import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { chooseSteps, resample } from "../../src/twin/index.js";

test("a coarse profile is held and a fine one is averaged", () => {
  expect([...resample([1, 3], 4)]).toEqual([1, 1, 3, 3]);
  expect([...resample([1, 3, 5, 7], 2)]).toEqual([2, 6]);
  expect([...resample([3, 6, 9], 2)]).toEqual([4, 8]);
});

test("resampling keeps the day's mean", () => {
  const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
  const profile = fc.array(fc.double({ min: 0, max: 10, noNaN: true }), { minLength: 1, maxLength: 200 });
  fc.assert(
    fc.property(profile, fc.constantFrom(24, 48, 96), (values, steps) => {
      expect(mean(resample(values, steps))).toBeCloseTo(mean(values), 10);
    }),
    { seed: 1 },
  );
});

test("a step outside the day is refused with the range", () => {
  expect(() => chooseSteps([24], 60)).toThrow("from 0 to 23");
  expect(chooseSteps([24], 30)).toEqual([24]);
});
