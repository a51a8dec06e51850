// What easing each limit is worth, which is all that choosing and shortlisting candidates needs of the base solve.
import type { CapacityResult, LimitKind } from "../../capacity/results.js";

export interface LimitPrice {
  kind: LimitKind;
  element: string;
  /** One step in which the limit binds, standing for all of them. */
  step: number;
  /** The worth of one unit of relief. */
  perUnit: number;
  /** The value over the limit where the limit is broken already; otherwise 1. */
  excess: number;
}

/** Nearing collapse shows as a falling voltage, so that limit is priced as its bus's lower voltage limit. */
const pricedAs = (kind: LimitKind): LimitKind => (kind === "VOLTAGE_COLLAPSE" ? "MIN_VOLTAGE" : kind);

/**
 * The duals of the binding limits, most valuable first. A violated base has no duals: there each broken limit is priced
 * by how far it is broken in its worst step, which orders candidates but is no number of vehicles.
 */
export function limitPrices(base: CapacityResult): LimitPrice[] {
  if (base.status !== "BASE_CASE_VIOLATED")
    return base.limits.map(({ kind, element, steps, vehiclesPerUnit, vehiclesPerPercent }) => ({
      kind: pricedAs(kind),
      element,
      step: steps[steps.length >> 1] ?? 0,
      perUnit: kind === "VOLTAGE_COLLAPSE" ? 100 * vehiclesPerPercent : vehiclesPerUnit,
      excess: 1,
    }));
  const worstFirst = base.existingViolations
    .map(({ kind, element, step, value, limit }) => {
      const excess = limit > 0 ? value / limit : 2;
      return { kind: pricedAs(kind), element, step, perUnit: Math.abs(excess - 1) / (limit || 1), excess };
    })
    .sort((a, b) => Math.abs(b.excess - 1) - Math.abs(a.excess - 1));
  const prices = new Map<string, LimitPrice>();
  for (const price of worstFirst) {
    const key = `${price.kind} ${price.element}`;
    if (!prices.has(key)) prices.set(key, price);
  }
  return [...prices.values()];
}
