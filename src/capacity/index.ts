export { checkFleet } from "./check-fleet.js";
export { describeCapacity } from "./describe.js";
export { type DispatchedHeadroom, dispatchedHeadroom } from "./dispatched-headroom.js";
export { capacityProblems } from "./problem/problem.js";
export * from "./results.js";
export { solveHostingCapacity } from "./solve.js";
