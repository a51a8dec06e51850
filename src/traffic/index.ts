export { type DayState, linkStates, type StepState, TrafficDay } from "./day.js";
export { type SplitDelay, splitDelay } from "./delay.js";
export { flowAtIndex, travelTimeIndex } from "./link-costs.js";
export { compileRoads, type NodePair, type RoadNetwork } from "./network.js";
export type * from "./results.js";
export { runTraffic, type TrafficOptions } from "./run.js";
export { type FreeFlowRoutes, freeFlowRoutesFrom, freeFlowRoutesTo, roadKmFrom } from "./shortest-paths.js";
