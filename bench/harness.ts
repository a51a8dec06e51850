// What every benchmark shares: a comparison is two timings taken in the same run, and its verdict is their ratio.
import { resolve } from "node:path";

/** One line of the report. */
export interface Comparison {
  work: string;
  seconds: number;
  /** What it is measured beside; absent where the work has no reference, or the peer is not set. */
  beside?: { name: string; seconds: number };
  /** The target in words, such as "at most 5×". */
  target: string;
  /** Absent when the target could not be judged in this run. */
  met?: boolean;
  note?: string;
}

/** The default export of a `bench/*.bench.ts` file. */
export type Benchmark = () => AsyncIterable<Comparison>;

/** Each hour's trips as a share of the published table. */
export const TRAFFIC_PEAKS = [
  0.1, 0.06, 0.05, 0.05, 0.1, 0.25, 0.6, 0.95, 1, 0.7, 0.55, 0.55, 0.6, 0.6, 0.62, 0.72, 0.9, 1, 0.85, 0.6, 0.42, 0.32,
  0.24, 0.15,
];

/** A path inside the folder of public data and acceptance cases. */
export function dataPath(...parts: string[]): string {
  return resolve(process.env.VOLTLANE_TEST_DATA ?? "../shared", ...parts);
}

/** The median wall time of `work`, in seconds. */
export async function timed(work: () => unknown, repeats = 1): Promise<number> {
  const seconds: number[] = [];
  for (let i = 0; i < repeats; i++) {
    const start = performance.now();
    await work();
    seconds.push((performance.now() - start) / 1000);
  }
  return seconds.sort((a, b) => a - b)[repeats >> 1];
}
