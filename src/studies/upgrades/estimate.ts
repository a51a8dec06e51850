// A first-order estimate of an upgrade's gain, used only to choose which candidates are solved: the sum, over the
// binding limits, of each one's dual times the relief that the upgrade gives it while the base plan stays as it is.
//
// A larger rating is relief in itself. A lower impedance and a new SOP have no dual of their own, so their relief is
// read from power flows of the plan. Small injections give each bus a price λ for a MW and μ for a Mvar; an SOP of
// rating S between a and b, moving P and giving Q at both ends with P² + Q² ≤ S², is then worth at most
// S √((λa − λb)² + (|μa| + |μb|)²).
import type { CapacityResult, LimitKind } from "../../capacity/results.js";
import { runPowerFlow } from "../../grid/index.js";
import type { GridStep } from "../../grid/results.js";
import { InputError, type Load, type Twin } from "../../twin/index.js";
import type { UpgradeCandidate } from "../results.js";
import { applyUpgrade } from "./candidates.js";
import type { LimitPrice } from "./prices.js";

const PROBE_MVA = 0.001;
const LIMITS_PROBED = 20;

function withLoads(twin: Twin, loads: Load[]): Twin {
  return { ...twin, grid: { ...twin.grid, loads: [...twin.grid.loads, ...loads] } };
}

/** The twin with the plan's charging and SOP set-points as ordinary loads. No id of a user holds a NUL. */
function underPlan(twin: Twin, { steps }: CapacityResult): Twin {
  const profiles = { ...twin.profiles };
  const loads: Load[] = [];
  const draw = (bus: string, activeMw: number, reactiveMvar: number, levels: number[]): void => {
    const id = `\0${loads.length}`;
    profiles[id] = levels;
    loads.push({ id, bus, activeMw, reactiveMvar, profile: id });
  };
  const stations = steps.map((step) => new Map(step.stations.map((state) => [state.id, state])));
  for (const { id, bus } of twin.stations)
    draw(
      bus,
      0.001,
      0,
      stations.map((states) => states.get(id)?.powerKw ?? 0),
    );
  for (const sop of twin.grid.sops) {
    const states = steps.map((step) => step.sops.find(({ id }) => id === sop.id));
    for (const end of ["from", "to"] as const) {
      draw(
        sop[end],
        -1,
        0,
        states.map((state) => state?.[`${end}Mw`] ?? 0),
      );
      draw(
        sop[end],
        0,
        -1,
        states.map((state) => state?.[`${end}Mvar`] ?? 0),
      );
    }
  }
  return withLoads({ ...twin, profiles }, loads);
}

/** How far a limit of the grid is from binding, in its own unit and up to a constant. 0 for other limits. */
function marginOf(twin: Twin, state: GridStep, { kind, element }: LimitPrice): number {
  const named = <Row extends { id: string }>(rows: Row[]): Row | undefined => rows.find(({ id }) => id === element);
  const spare = (rating = 0, loading?: number | null): number => rating * (1 - (loading ?? 0));
  switch (kind) {
    case "MIN_VOLTAGE":
      return named(state.buses)?.voltagePu ?? 0;
    case "MAX_VOLTAGE":
      return -(named(state.buses)?.voltagePu ?? 0);
    case "BRANCH_RATING":
      return spare(named(twin.grid.branches)?.ratingMva, named(state.branches)?.loading);
    case "SUBSTATION_RATING":
      return spare(named(twin.grid.substations)?.ratingMva, named(state.substations)?.loading);
    default:
      return 0;
  }
}

/** The function that estimates candidates' gains, in vehicles where the prices are duals. */
export function gainEstimator(
  twin: Twin,
  base: CapacityResult,
  prices: readonly LimitPrice[],
): (candidate: UpgradeCandidate) => number {
  const planned = underPlan(twin, base);
  const probed = prices.slice(0, LIMITS_PROBED);
  const steps = [...new Set(probed.map(({ step }) => step))];

  /** The priced margins of a variant of the planned twin; NaN when its power flow has no solution. */
  const worth = (variant: Twin): number => {
    if (steps.length === 0) return 0;
    try {
      const states = runPowerFlow(variant, { stepMinutes: base.stepMinutes, steps }).steps;
      const stateOf = new Map(states.map((state) => [state.step, state]));
      return probed.reduce((sum, price) => sum + price.perUnit * marginOf(variant, stateOf.get(price.step)!, price), 0);
    } catch (error) {
      if (error instanceof InputError) return NaN;
      throw error;
    }
  };
  const asPlanned = worth(planned);
  const injectionPrice = (bus: string, mw: number, mvar: number): number => {
    const probe = { id: "\0probe", bus, activeMw: -mw * PROBE_MVA, reactiveMvar: -mvar * PROBE_MVA };
    return (worth(withLoads(planned, [probe])) - asPlanned) / PROBE_MVA;
  };
  const priceOf = (kind: LimitKind, element: string): LimitPrice | undefined =>
    prices.find((price) => price.kind === kind && price.element === element);

  const estimate = (candidate: UpgradeCandidate): number => {
    const { element, from = "", to = "", ratingMva = 0, chargers = 0, capacityVph = 0 } = candidate;
    const named = <Row extends { id: string }>(rows: Row[]): Row | undefined => rows.find(({ id }) => id === element);
    switch (candidate.kind) {
      case "BRANCH":
      case "SUBSTATION":
        return worth(applyUpgrade(planned, candidate)) - asPlanned;
      case "NEW_SOP": {
        const transfer = injectionPrice(from, 1, 0) - injectionPrice(to, 1, 0);
        return (
          ratingMva * Math.hypot(transfer, Math.abs(injectionPrice(from, 0, 1)) + Math.abs(injectionPrice(to, 0, 1)))
        );
      }
      case "SOP":
        return (priceOf("SOP_RATING", element)?.perUnit ?? 0) * (ratingMva - (named(twin.grid.sops)?.ratingMva ?? 0));
      case "CHARGERS":
        return (priceOf("CHARGERS", element)?.perUnit ?? 0) * (chargers - (named(twin.stations)?.chargers ?? 0));
      case "ROAD": {
        const [price, link] = [priceOf("TRAVEL_TIME", element), named(twin.roads.links)];
        const state = price && named(base.steps[price.step].links);
        if (!price || !link || !state) return 0;
        // The flow that the link may carry grows with its capacity; the slope of BPR turns that flow into an index.
        return price.perUnit * link.bprBeta * (state.travelTimeIndex - 1) * (capacityVph / link.capacityVph - 1);
      }
    }
  };
  return (candidate) => estimate(candidate) || 0;
}
