import { expect, test } from "@jest/globals";
import fc from "fast-check";
import { summarizeSamples } from "../../src/studies/uncertainty/statistics.js";

const samplesOf = (capacities) =>
  capacities.map((capacity, index) => ({
    index,
    status: capacity === null ? "UNBOUNDED" : "SOLVED",
    capacity,
    limits: [],
  }));
const ranks = (count) => summarizeSamples({}, samplesOf(Array.from({ length: count }, (_, at) => count - at)));

/** The smallest k with P(B ≤ k) > fortieths / 40 for a binomial B, in exact whole-number arithmetic. */
function binomialQuantile(count, tenths, fortieths) {
  const [n, p] = [BigInt(count), BigInt(tenths)];
  let [ways, mass] = [1n, 0n];
  for (let k = 0n; ; ways = (ways * (n - k)) / ++k) {
    mass += ways * p ** k * (10n - p) ** (n - k);
    if (40n * mass > BigInt(fortieths) * 10n ** n) return Number(k);
  }
}

test("the median of 100 samples lies between the 40th and the 61st, as in the sign test's tables", () => {
  expect(ranks(100).p50).toEqual({ capacity: 50, lowCapacity: 40, highCapacity: 61 });
});

test.each([1, 5, 6, 35, 36, 37, 100, 333, 2000])("with %i samples the intervals match exact binomial sums", (count) => {
  const result = ranks(count);
  for (const [name, tenths] of Object.entries({ p10: 1, p50: 5, p90: 9 })) {
    const high = binomialQuantile(count, tenths, 39) + 1;
    expect(result[name]).toEqual({
      capacity: Math.ceil((count * tenths) / 10),
      lowCapacity: binomialQuantile(count, tenths, 1) || null,
      highCapacity: high > count ? null : high,
    });
  }
  expect(result.warnings.length).toBe(result.p10.lowCapacity === null ? 1 : 0);
});

test("the most samples that a study may have do not underflow", () => {
  expect(ranks(10_000).p50).toEqual({ capacity: 5000, lowCapacity: 4902, highCapacity: 5099 });
});

test("nine samples in ten host at least P10, in whatever order the samples arrive", () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.nat(50)), { minLength: 1, maxLength: 120, size: "max" }), (capacities) => {
      const result = summarizeSamples({}, samplesOf(capacities));
      const hosting = capacities.filter((capacity) => (capacity ?? Infinity) >= (result.p10.capacity ?? Infinity));
      expect(10 * hosting.length).toBeGreaterThanOrEqual(9 * capacities.length);
      expect(summarizeSamples({}, samplesOf(capacities).reverse())).toEqual(result);
    }),
    { seed: 1 },
  );
});

test("a violated sample counts as zero, an unlimited one as the largest, and limits by their share of samples", () => {
  const [a, b] = ["a", "b"].map((element) => ({ kind: "MIN_VOLTAGE", element }));
  const result = summarizeSamples({ seed: 7 }, [
    { index: 0, status: "SOLVED", capacity: 900, limits: [a, b] },
    { index: 1, status: "UNBOUNDED", capacity: null, limits: [] },
    { index: 2, status: "BASE_CASE_VIOLATED", capacity: 0, limits: [b] },
    { index: 3, status: "SOLVED", capacity: 1000, limits: [b] },
  ]);
  expect([result.seed, result.p10.capacity, result.p50.capacity, result.p90.capacity]).toEqual([7, 0, 900, null]);
  expect(result.limits).toEqual([
    { ...b, frequency: 0.75 },
    { ...a, frequency: 0.25 },
  ]);
  expect(result.warnings[0]).toMatch(/1 of 4 samples the grid breaks a limit/);
});

test("samples whose search stopped short are counted in a warning", () => {
  const [first, ...others] = samplesOf([0, 900, 1000]);
  const { warnings } = summarizeSamples({}, [{ ...first, stoppedShort: true }, ...others]);
  expect(warnings[0]).toMatch(/1 of 3 samples the search could not close the gap/);
});

test("a missing or repeated sample is a fault, not a smaller study", () => {
  const [first, , third] = samplesOf([1, 2, 3]);
  expect(() => summarizeSamples({}, [first, third])).toThrow(RangeError);
  expect(() => summarizeSamples({}, [first, first])).toThrow(RangeError);
});
