// The library: everything from the case to the studies. It touches no file, database or socket.
// Every name here is released for good, so none is exported wholesale. docs/library.md describes them.
export { type Case, type CaseInput, parseCase, parseScenario, parseTwin } from "./twin/case.js";
export { describeProblem, InputError, type Problem, type ProblemCode } from "./twin/problems.js";
export type {
  ChargingMode,
  FleetGroup,
  Method,
  Objective,
  Relocation,
  Scenario,
  ScenarioInput,
} from "./twin/scenario.js";
export type {
  Branch,
  Bus,
  Generator,
  Grid,
  Link,
  Load,
  RoadNode,
  Roads,
  Shunt,
  Sop,
  Station,
  Substation,
  Trip,
  Twin,
  TwinInput,
} from "./twin/schema.js";
export { clockTime } from "./twin/time.js";

export {
  type ColumnMapping,
  type ElementCounts,
  exportCase,
  type FileOptions,
  type ImportedFile,
  importFiles,
  type ImportNote,
  type ImportOptions,
  type ImportReport,
  type ImportResult,
  readScenarioFile,
  type SourceFile,
  type StationAttachment,
} from "./formats/index.js";

export {
  type BranchFlow,
  type BusHeadroom,
  type BusVoltage,
  type CutOffBus,
  type DailyHeadroom,
  type GridStep,
  type HeadroomLimit,
  type HeadroomResult,
  type PowerFlowOptions,
  type PowerFlowResult,
  runPowerFlow,
  type SubstationFlow,
} from "./grid/index.js";

export {
  type LinkState,
  runTraffic,
  type TrafficOptions,
  type TrafficResult,
  type TrafficStep,
  type UnreachablePair,
} from "./traffic/index.js";

export { capacityProblems, checkFleet, describeCapacity, solveHostingCapacity } from "./capacity/index.js";
export type {
  BindingLimit,
  CapacityResult,
  CapacityStatus,
  Cohort,
  FleetCheckResult,
  Indicators,
  LimitKind,
  Move,
  Phase,
  Plan,
  PlanStep,
  Progress,
  SolveOptions,
  SopState,
  StationState,
  Violation,
} from "./capacity/results.js";

export {
  applyUpgrade,
  type CapacitySummary,
  computeHeadroom,
  describeUpgrade,
  type HeadroomRequest,
  type Percentile,
  rankUpgrades,
  runSweep,
  runUncertaintyStudy,
  sampleCase,
  solveSample,
  summarizeSamples,
  sweepCsv,
  type SweepRequest,
  type SweepResult,
  type UncertaintyRequest,
  type UncertaintyResult,
  type UncertaintySample,
  type UpgradeCandidate,
  type UpgradeKind,
  type UpgradeProposal,
  type UpgradeRequest,
  type UpgradeResult,
} from "./studies/index.js";
