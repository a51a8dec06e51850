// The paper's experiments on a case of ours: the base case, two sweeps around it, and the day without traffic.
import { solveHostingCapacity } from "../../src/capacity/index.js";
import type { CapacityResult } from "../../src/capacity/results.js";
import type { Case, Scenario } from "../../src/twin/index.js";
import { BASE_SOP_RATING_MVA, BASE_TRAVEL_TIME_INDEX } from "./published.js";

export type Solved = CapacityResult & { capacity: number };

/** Results by the value of the setting that was varied. */
export type Sweep = ReadonlyMap<number, Solved>;

export interface Experiments {
  base: Solved;
  byTravelTimeIndex: Sweep;
  bySopRating: Sweep;
  withoutTraffic: Solved;
}

export interface Design {
  travelTimeIndices: number[];
  sopRatingsMva: number[];
  onSolved?(change: Partial<Scenario>, result: Solved): void;
}

export async function runExperiments({ twin, scenario }: Case, design: Design): Promise<Experiments> {
  const baseScenario = { ...scenario, maxTravelTimeIndex: BASE_TRAVEL_TIME_INDEX, sopRatingMva: BASE_SOP_RATING_MVA };
  const solve = async (change: Partial<Scenario>): Promise<Solved> => {
    const result = await solveHostingCapacity(twin, { ...baseScenario, ...change });
    if (result.status !== "SOLVED" || result.capacity === null)
      throw new Error(`With ${JSON.stringify(change)} the solve ended as ${result.status}, which no table can show.`);
    const solved = { ...result, capacity: result.capacity };
    design.onSolved?.(change, solved);
    return solved;
  };
  const base = await solve({});
  const sweep = async (setting: "maxTravelTimeIndex" | "sopRatingMva", values: number[]): Promise<Sweep> => {
    const results = new Map<number, Solved>();
    for (const value of values)
      results.set(value, value === baseScenario[setting] ? base : await solve({ [setting]: value }));
    return results;
  };
  return {
    base,
    byTravelTimeIndex: await sweep("maxTravelTimeIndex", design.travelTimeIndices),
    bySopRating: await sweep("sopRatingMva", design.sopRatingsMva),
    withoutTraffic: await solve({ ignoreTraffic: true }),
  };
}
