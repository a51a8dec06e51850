// The day: equal steps that wrap around at midnight, and profiles laid onto them.
import { InputError, quote } from "./problems.js";
import type { Profiles } from "./schema.js";
import { entry } from "./values.js";

export const MINUTES_PER_DAY = 1440;

export const STEP_MINUTES = [60, 30, 15] as const;

export function stepsPerDay(stepMinutes: number): number {
  if (!STEP_MINUTES.some((allowed) => allowed === stepMinutes))
    throw new InputError([
      {
        code: "INVALID_VALUE",
        path: "stepMinutes",
        fault: `A step cannot last ${stepMinutes} minutes.`,
        cure: `Give one of ${STEP_MINUTES.join(", ")}.`,
      },
    ]);
  return MINUTES_PER_DAY / stepMinutes;
}

/** The mean of `values` over each of `stepCount` steps: held where they are coarser, averaged where finer. */
export function resample(values: ArrayLike<number>, stepCount: number): Float64Array {
  const count = values.length;
  // In units of 1 / (count × stepCount) of a day, a value is `stepCount` long and a step `count` long.
  return Float64Array.from({ length: stepCount }, (_, step) => {
    const [start, end] = [step * count, (step + 1) * count];
    let mean = 0;
    for (let at = Math.floor(start / stepCount); at * stepCount < end; at++)
      mean += values[at] * ((Math.min(end, (at + 1) * stepCount) - Math.max(start, at * stepCount)) / count);
    return mean;
  });
}

/** Looks up a profile's level in each step. An element with no profile is at 1 all day. */
export function profileLevels(profiles: Profiles, stepCount: number): (profile: string | undefined) => Float64Array {
  const known = new Map<string | undefined, Float64Array>([[undefined, new Float64Array(stepCount).fill(1)]]);
  return (profile) => {
    let levels = known.get(profile);
    if (!levels) {
      const values = entry(profiles, profile ?? "");
      if (!values) throw new Error(`The twin was not validated: it has no profile ${quote(profile ?? "")}.`);
      known.set(profile, (levels = resample(values, stepCount)));
    }
    return levels;
  };
}

/** The steps a user asked for, checked; the whole day when they asked for none. */
export function chooseSteps(wanted: readonly number[] | undefined, stepMinutes: number): number[] {
  const count = stepsPerDay(stepMinutes);
  const outside = wanted?.find((step) => !Number.isInteger(step) || step < 0 || step >= count);
  if (outside !== undefined)
    throw new InputError([
      {
        code: "INVALID_VALUE",
        path: "step",
        fault: `A day of ${stepMinutes}-minute steps has no step ${outside}.`,
        cure: `Choose a whole number from 0 to ${count - 1}.`,
      },
    ]);
  return wanted ? [...wanted] : Array.from({ length: count }, (_, step) => step);
}

/** The time at which a step starts, such as `18:30`. */
export function clockTime(step: number, stepMinutes: number): string {
  const minutes = step * stepMinutes;
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}
