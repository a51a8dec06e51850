export {
  type CircuitBranch,
  type CircuitNode,
  type CircuitSubstation,
  copyInjections,
  type Injections,
  otherEnd,
  type VoltageHolder,
  zeroInjections,
} from "./circuit.js";
export {
  importMw,
  type LimitReadings,
  type Power,
  ratingComponents,
  readLimits,
  terminalPower,
  voltagePu,
} from "./flows.js";
export { computeBusHeadroom, DEFAULT_CHARGER_KW, type HeadroomOptions } from "./headroom/index.js";
export { baseInjections } from "./injections.js";
export type { BranchEnd, Island, Limit } from "./island.js";
export { compileNetwork, findLoop, type Network } from "./network.js";
export { gridStep, type PowerFlowOptions, runPowerFlow } from "./power-flow.js";
export * from "./results.js";
export { componentGradient, type Gradient, importGradient, limitGradient } from "./sensitivities.js";
export { type Divergence, divergenceError, type GridState, solveIsland } from "./solve.js";
