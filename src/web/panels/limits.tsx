// The limits that bind or are broken in a run: one numbering for the list, the map's pins and the time bar.
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type ElementRef, findElement, type Network } from "../client/gis.js";
import type { Run, Violation } from "../client/types.js";
import { fixed, rounded, timeSpans } from "../format.js";
import { elementOf, type Limit, LIMITS, titleOf } from "../vocabulary.js";

/** How many limits are listed at first, and how many more at each request. */
export const LIMITS_SHOWN = 6;

export interface MarkedLimit extends Limit {
  steps: number[];
  /** The step to look at: the worst one of a violation. */
  step: number;
  amount: string;
  unit: string;
}

export function markedLimits(run: Run | undefined): MarkedLimit[] {
  const violations = run?.fleetCheck?.violations ?? run?.result?.existingViolations ?? [];
  if (violations.length > 0) return groupViolations(violations);
  return (run?.result?.limits ?? []).map((limit) => ({
    ...limit,
    step: limit.steps[limit.steps.length >> 1] ?? 0,
    // A limit of zero has no percent to be eased by.
    ...(limit.vehiclesPerPercent > 0
      ? { amount: `+${rounded(limit.vehiclesPerPercent)}`, unit: "per 1%" }
      : { amount: `+${rounded(limit.vehiclesPerUnit)}`, unit: `per ${limit.unit}` }),
  }));
}

/** One entry for each limit, the most exceeded first. */
function groupViolations(violations: Violation[]): MarkedLimit[] {
  const excess = ({ value, limit }: Violation): number => Math.abs(value - limit) / (Math.abs(limit) || 1);
  const groups = new Map<string, MarkedLimit>();
  for (const violation of violations.toSorted((a, b) => excess(b) - excess(a))) {
    const { kind, element, step, value, limit, unit } = violation;
    const key = `${kind} ${element}`;
    // Enough digits to tell the value from its limit.
    const digits = [2, 3, 4, 5].find((places) => fixed(value, places) !== fixed(limit, places)) ?? 6;
    const amount = fixed(value, unit === "pu" ? Math.max(digits, 3) : digits);
    if (!groups.has(key))
      groups.set(key, { kind, element, step, steps: [], amount, unit: `limit ${rounded(limit)} ${unit}` });
    groups.get(key)!.steps.push(step);
  }
  return [...groups.values()];
}

/** What a panel needs to name elements and to lead to them on the map. */
export interface Places {
  network?: Network;
  show(element: ElementRef, minutes?: number): void;
}

export function LimitList(props: { limits: MarkedLimit[]; stepMinutes: number; places: Places }): VNode {
  const { limits, stepMinutes, places } = props;
  const [shown, setShown] = useState(LIMITS_SHOWN);
  return (
    <>
      <ol>
        {limits.slice(0, shown).map((limit, at) => (
          <li>
            <button class="entry" onClick={() => places.show(elementOf(limit), limit.step * stepMinutes)}>
              <span class="pin">{at + 1}</span>
              <span>
                <b>
                  {titleOf(places.network, elementOf(limit))}{" "}
                  {findElement(places.network, elementOf(limit))?.properties.name && <small>{limit.element}</small>}
                </b>
                <small>
                  {LIMITS[limit.kind].words} · {timeSpans(limit.steps, stepMinutes)}
                </small>
              </span>
              <span class="amount">
                {limit.amount}
                <small>{limit.unit}</small>
              </span>
            </button>
          </li>
        ))}
      </ol>
      {limits.length > shown && (
        <button class="link" onClick={() => setShown(shown * 4)}>
          Show more of the {fixed(limits.length)}
        </button>
      )}
    </>
  );
}
