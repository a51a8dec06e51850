// The entry of a solver thread.
import { solveHostingCapacity } from "../capacity/index.js";
import { parseCase } from "../twin/index.js";
import { calculate } from "./calculate.js";
import { serveCalculations } from "./thread-loop.js";

// Solving the smallest possible case loads and compiles HiGHS before a user is waiting for it.
const { twin, scenario } = parseCase({
  version: 1,
  name: "warm-up",
  grid: { buses: [{ id: "a", baseKv: 10 }], substations: [{ id: "a", bus: "a", ratingMva: 1 }] },
  stations: [{ id: "a", bus: "a", chargerKw: 11 }],
});
await solveHostingCapacity(twin, scenario);

serveCalculations(calculate);
