// Trips that outlast their step. A trip's load counts at its midpoint and its arrival at its end. A time between two
// steps is shared between them linearly, and the first step follows the last.
import { largest, total } from "./vectors.js";

/** `1 − laterShare` of the vehicles land `steps` steps on, and `laterShare` one step after that. */
export interface SplitDelay {
  steps: number;
  laterShare: number;
}

export function splitDelay(minutes: number, stepMinutes: number): SplitDelay {
  const steps = Math.floor(minutes / stepMinutes);
  return { steps, laterShare: minutes / stepMinutes - steps };
}

/** The trips that leave in one step. */
export interface Departures {
  /** By pair. */
  readonly vph: Float64Array;
  /** By pair: τ / 2 in steps, the time until they load the roads. */
  readonly lag: Float64Array;
  /** How many later steps they load, at most. */
  readonly reach: number;
}

export function departuresOf(vph: Float64Array, lag: Float64Array): Departures {
  return { vph, lag, reach: Math.ceil(largest(lag)) };
}

/** By pair: the load on a step from trips that left before it. */
export function carriedInto(step: number, day: readonly Departures[]): Float64Array {
  const stepCount = day.length;
  const carried = new Float64Array(day[step].vph.length);
  for (let back = 1; back <= stepCount + 1; back++) {
    const { vph, lag, reach } = day[(step - back + 2 * stepCount) % stepCount];
    if (reach < back) continue;
    for (let pair = 0; pair < carried.length; pair++) {
      const withinDay = lag[pair] > stepCount ? 1 + ((lag[pair] - 1) % stepCount) : lag[pair];
      const share = back === 1 && withinDay < 1 ? withinDay : 1 - Math.abs(withinDay - back);
      if (share > 0) carried[pair] += vph[pair] * share;
    }
  }
  return carried;
}

/** By step: the vehicles that have left and not arrived when it ends. */
export function residualVehicles(day: readonly Departures[], stepMinutes: number): Float64Array {
  const stepCount = day.length;
  const residual = new Float64Array(stepCount);
  let allDay = 0;
  day.forEach(({ vph, lag }, step) => {
    for (let pair = 0; pair < vph.length; pair++) {
      const vehicles = (vph[pair] * stepMinutes) / 60;
      let left = 2 * lag[pair];
      if (left >= stepCount) {
        allDay += vehicles * Math.floor(left / stepCount);
        left %= stepCount;
      }
      for (let at = step; left > 0; left--, at = at + 1 < stepCount ? at + 1 : 0)
        residual[at] += vehicles * Math.min(left, 1);
    }
  });
  return residual.map((vehicles) => vehicles + allDay);
}

/**
 * By step: the share of its load by which pairs exceed their busiest departures of the day. Trips bunch like that when
 * later ones catch up with earlier ones. All 0 if no trip lasts over two steps, since bunching is then slight.
 */
export function bunching(day: readonly Departures[], loadVph: readonly Float64Array[]): number[] {
  if (day.every(({ reach }) => reach <= 1)) return day.map(() => 0);
  const busiest = new Float64Array(day[0].vph.length);
  for (const vph of new Set(day.map((step) => step.vph)))
    for (let pair = 0; pair < vph.length; pair++) if (vph[pair] > busiest[pair]) busiest[pair] = vph[pair];
  return loadVph.map((load) => {
    let excess = 0;
    for (let pair = 0; pair < load.length; pair++) if (load[pair] > busiest[pair]) excess += load[pair] - busiest[pair];
    return excess === 0 ? 0 : excess / total(load);
  });
}
