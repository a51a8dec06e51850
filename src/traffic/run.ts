// The twin's own traffic over a day, with no EVs.
import { chooseSteps, hasRoads, type Problem, throwIfAny, type Twin } from "../twin/index.js";
import { linkStates, TrafficDay } from "./day.js";
import { compileRoads } from "./network.js";
import type { TrafficResult } from "./results.js";

/** Sums of costs in double precision cannot show a smaller gap. */
const LEAST_GAP = 1e-14;

export interface TrafficOptions {
  /** 60 (the default), 30 or 15. */
  stepMinutes?: number;
  /** The steps to report; all by default. The whole day is solved in any case, since each step loads the next. */
  steps?: readonly number[];
  /** The relative gap that each step is to reach; 1e-6 by default. */
  gap?: number;
  /** Called as steps are solved, and with `done` equal to `total` at the end. */
  onProgress?(done: number, total: number): void;
}

function problemsOf(twin: Twin, stepMinutes: number, gap: number): Problem[] {
  const problems: Problem[] = [];
  if (!hasRoads(twin))
    problems.push({
      code: "MISSING_VALUE",
      path: "roads",
      fault: "The twin has no roads.",
      cure: "Add road nodes and links, or import a road network with it.",
    });
  if (![60, 30, 15].includes(stepMinutes))
    problems.push({
      code: "INVALID_VALUE",
      path: "stepMinutes",
      fault: `A step cannot last ${stepMinutes} minutes.`,
      cure: "Choose 60, 30 or 15.",
    });
  if (!(gap >= LEAST_GAP && gap < 1))
    problems.push({
      code: "INVALID_VALUE",
      path: "gap",
      fault: `The relative gap cannot be ${gap}.`,
      cure: `Choose a number from ${LEAST_GAP} to below 1, such as 1e-6.`,
    });
  return problems;
}

/** The user equilibrium of each step of the semi-dynamic day. */
export function runTraffic(twin: Twin, options: TrafficOptions = {}): TrafficResult {
  const { stepMinutes = 60, gap = 1e-6, onProgress } = options;
  throwIfAny(problemsOf(twin, stepMinutes, gap));
  const wanted = chooseSteps(options.steps, stepMinutes);
  const network = compileRoads(twin.roads);
  const day = new TrafficDay(network, twin.profiles, stepMinutes);
  const state = day.solve(undefined, gap, (done) => done < day.stepCount && onProgress?.(done, day.stepCount));
  onProgress?.(day.stepCount, day.stepCount);
  return {
    stepMinutes,
    converged: state.converged,
    networkTravelTimeIndex: state.networkTravelTimeIndex,
    steps: wanted.map((step) => {
      const { relativeGap, beckmannObjective, residualVehicles } = state.steps[step];
      return { step, relativeGap, beckmannObjective, residualVehicles, links: linkStates(network, state.steps[step]) };
    }),
    unreachablePairs: day.unreachablePairs,
    warnings: [...day.warnings, ...state.warnings],
  };
}
