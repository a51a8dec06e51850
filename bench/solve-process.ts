// Times one case for the capacity benchmark. A solve of the demo comes first, so that the code is compiled, as it is
// in a worker that has been running.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type CapacityResult, solveHostingCapacity } from "../src/capacity/index.js";
import { type Case, parseCase } from "../src/twin/index.js";
import { timed } from "./harness.js";

export interface SolveJob extends Case {
  repeats: number;
}

export interface SolveTiming {
  seconds: number;
  capacity: number;
  gap: number;
  peakMegabytes: number;
}

const [{ twin, scenario, repeats }] = (await once(process, "message")) as [SolveJob];
const demo = parseCase(JSON.parse(readFileSync(new URL("../examples/demo.json", import.meta.url), "utf8")));
await solveHostingCapacity(demo.twin, { ...demo.scenario, method: scenario.method });

let result: CapacityResult | undefined;
const seconds = await timed(async () => (result = await solveHostingCapacity(twin, scenario)), repeats);
const timing: SolveTiming = {
  seconds,
  capacity: result?.capacity ?? NaN,
  gap: result?.gap ?? NaN,
  peakMegabytes: process.resourceUsage().maxRSS / 1024,
};
process.send?.(timing, () => process.disconnect());
