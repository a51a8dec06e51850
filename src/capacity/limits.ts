// From the prices of the program's rows to the limits that users are told about.
import type { Binding } from "./blocks/binding.js";
import { endPower } from "./problem/converter.js";
import { KW_PER_MW, TOLERANCE } from "./problem/grid-side.js";
import type { Replay } from "./replay/replay.js";
import { type BindingLimit, LIMIT_UNITS } from "./results.js";
import type { Model } from "./search/model.js";

/** Limits worth less than this share of the most valuable one are the noise of rows that are not quite exact. */
const NOISE = 1e-3;

/**
 * A limit's steps are those with a price. The simplex method may put all of it on one of several steps that bind alike,
 * so with `nearly` they also include those in which the plan leaves no more than that share of the limit's room.
 */
export function bindingLimits(
  model: Model,
  bindings: Binding[],
  base: Replay,
  plan: Replay,
  nearly: number | undefined,
): BindingLimit[] {
  const limits = new Map<string, BindingLimit>();
  for (const { kind, element, step, bound, gainPerUnit } of bindings) {
    const key = `${kind} ${element}`;
    const limit = limits.get(key) ?? {
      kind,
      element,
      steps: [],
      vehiclesPerUnit: 0,
      unit: LIMIT_UNITS[kind],
      vehiclesPerPercent: 0,
    };
    limit.steps.push(step);
    limit.vehiclesPerUnit += gainPerUnit;
    limit.vehiclesPerPercent += gainPerUnit * bound * 0.01;
    limits.set(key, limit);
  }
  const ranked = [...limits.values()].sort(
    (a, b) => b.vehiclesPerPercent - a.vehiclesPerPercent || b.vehiclesPerUnit - a.vehiclesPerUnit,
  );
  // A limit of zero, such as an SOP without a rating, has no percentage: a whole unit stands in for it.
  const worth = ({ vehiclesPerPercent, vehiclesPerUnit }: BindingLimit): number =>
    vehiclesPerPercent || vehiclesPerUnit;
  const least = Math.max(NOISE * (ranked[0]?.vehiclesPerPercent ?? 0), 1e-6);
  return ranked
    .filter((limit) => worth(limit) > least)
    .map((limit) => {
      const isTight = (step: number): boolean =>
        nearly !== undefined &&
        roomLeft(model, limit, plan, step) <= nearly * roomLeft(model, limit, base, step) + TOLERANCE;
      return {
        ...limit,
        steps: model.problem.grid.steps.filter((step) => limit.steps.includes(step) || isTight(step)),
      };
    });
}

function roomLeft({ problem, roads }: Model, { kind, element }: BindingLimit, replay: Replay, step: number): number {
  switch (kind) {
    case "VOLTAGE_COLLAPSE":
      return NaN;
    case "CHARGERS": {
      const station = problem.twin.stations.findIndex(({ id }) => id === element);
      return problem.twin.stations[station].chargers! - replay.stations[step][station].pluggedIn;
    }
    case "TRAVEL_TIME": {
      const link = roads!.network.linkIds.indexOf(element);
      return roads!.flowLimits[step][link] - replay.traffic!.steps[step].flowVph[link];
    }
    case "SOP_RATING": {
      const at = problem.grid.sops.findIndex(({ id }) => id === element);
      const sop = problem.grid.sops[at];
      const used = Math.max(...[0, 1].map((end) => endPower(sop, replay.decisions.sops[step][at], end).apparentKva));
      return sop.ratingKva > 0 ? (sop.ratingKva - used) / KW_PER_MW : NaN;
    }
    default: {
      let room = Infinity;
      for (const { state, excess } of replay.grid[step])
        state.island.limits.forEach((limit, at) => {
          if (limit.element === element && limit.kind === kind) room = Math.min(room, -excess[at]);
        });
      return room;
    }
  }
}
