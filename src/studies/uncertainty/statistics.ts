// Percentiles of the samples, with confidence intervals that assume nothing about their distribution. The number B of
// samples below the true percentile p is binomial(n, p), so the l-th and u-th smallest samples enclose it with
// probability P(l ≤ B < u), or more where capacities tie. Each tail is given at most 2.5%.
import type { Percentile, SolvedSample, UncertaintyRequest, UncertaintyResult, UncertaintySample } from "../results.js";
import { parseUncertaintyRequest } from "./sampling.js";

const TAIL = 0.025;

/** The fewest samples that close both ends of the intervals of P10 and P90: 0.9ⁿ ≤ TAIL. */
const ENOUGH_SAMPLES = Math.ceil(Math.log(TAIL) / Math.log(0.9));

/** The largest rank l with P(B < l) ≤ TAIL; 0 when even the smallest sample will not do. */
function lowerRank(count: number, fraction: number): number {
  let logMass = count * Math.log1p(-fraction);
  let rank = 0;
  for (let below = Math.exp(logMass); below <= TAIL; below += Math.exp(logMass)) {
    logMass += Math.log(((count - rank) / (rank + 1)) * (fraction / (1 - fraction)));
    rank++;
  }
  return rank;
}

function percentile(sorted: Float64Array, percent: number): Percentile {
  const count = sorted.length;
  const ranked = (rank: number): number | null => (Number.isFinite(sorted[rank - 1]) ? sorted[rank - 1] : null);
  return {
    capacity: ranked(Math.ceil((count * percent) / 100)),
    lowCapacity: ranked(lowerRank(count, percent / 100)),
    highCapacity: ranked(count + 1 - lowerRank(count, 1 - percent / 100)),
  };
}

function limitFrequencies(samples: readonly UncertaintySample[]): UncertaintyResult["limits"] {
  const counts = new Map<string, UncertaintySample["limits"][number] & { samples: Set<number> }>();
  for (const { index, limits } of samples)
    for (const { kind, element } of limits) {
      const key = `${kind} ${element}`;
      const counted = counts.get(key) ?? { kind, element, samples: new Set() };
      counted.samples.add(index);
      counts.set(key, counted);
    }
  return [...counts.values()]
    .map(({ kind, element, samples: binding }) => ({ kind, element, frequency: binding.size / samples.length }))
    .sort((a, b) => b.frequency - a.frequency);
}

const STATUS_WARNINGS = [
  ["BASE_CASE_VIOLATED", "the grid breaks a limit with no EVs, which counts as a capacity of 0"],
  ["TIME_LIMIT", "the time limit ended the solve, so the percentiles may be too low and may differ between runs"],
  ["UNBOUNDED", "nothing limits the fleet"],
] as const;

function warningsOf(samples: readonly SolvedSample[]): string[] {
  const warnings = STATUS_WARNINGS.flatMap(([status, meaning]) => {
    const count = samples.filter((sample) => sample.status === status).length;
    return count > 0 ? [`In ${count} of ${samples.length} samples ${meaning}.`] : [];
  });
  const short = samples.filter(({ stoppedShort }) => stoppedShort).length;
  if (short > 0)
    warnings.push(
      `In ${short} of ${samples.length} samples the search could not close the gap, so the percentiles may be too low.`,
    );
  if (samples.length < ENOUGH_SAMPLES)
    warnings.push(
      `With fewer than ${ENOUGH_SAMPLES} samples, the intervals of P10 and P90 are open at their outer end.`,
    );
  return warnings;
}

/** The result of a study from all its samples, in any order. */
export function summarizeSamples(request: UncertaintyRequest, unordered: readonly SolvedSample[]): UncertaintyResult {
  const { seed } = parseUncertaintyRequest(request);
  const samples = unordered.toSorted((a, b) => a.index - b.index);
  if (samples.length === 0 || samples.some(({ index }, at) => index !== at))
    throw new RangeError("A study is summarised from each of its samples once, numbered from 0.");
  const sorted = Float64Array.from(samples, ({ status, capacity }) =>
    status === "BASE_CASE_VIOLATED" ? 0 : (capacity ?? Infinity),
  ).sort();
  return {
    seed,
    p10: percentile(sorted, 10),
    p50: percentile(sorted, 50),
    p90: percentile(sorted, 90),
    limits: limitFrequencies(samples),
    samples,
    warnings: warningsOf(samples),
  };
}
