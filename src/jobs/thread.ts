// The entry of a solver thread.
import { constants, getPriority, setPriority } from "node:os";
import { solveHostingCapacity } from "../capacity/index.js";
import { parseCase } from "../twin/index.js";
import { calculate } from "./calculate.js";
import { serveCalculations } from "./thread-loop.js";

// Queries and heartbeats should win a contended core. Only on Linux does this apply to one thread, not the process.
const NICENESS = 5;
try {
  if (process.platform === "linux") setPriority(Math.min(getPriority() + NICENESS, constants.priority.PRIORITY_LOW));
} catch {
  // Some sandboxes forbid it, which costs only latency.
}

// Solving the smallest possible case loads and compiles HiGHS before a user is waiting for it.
const { twin, scenario } = parseCase({
  version: 1,
  name: "warm-up",
  grid: { buses: [{ id: "a", baseKv: 10 }], substations: [{ id: "a", bus: "a", ratingMva: 1 }] },
  stations: [{ id: "a", bus: "a", chargerKw: 11 }],
});
await solveHostingCapacity(twin, scenario);

serveCalculations(calculate);
