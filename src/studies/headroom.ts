// The headroom run: every bus with the SOPs idle, and chosen buses with them dispatched as well.
import { z } from "zod";
import { dispatchedHeadroom } from "../capacity/index.js";
import type { SolveOptions } from "../capacity/results.js";
import { computeBusHeadroom, DEFAULT_CHARGER_KW } from "../grid/index.js";
import type { BusHeadroom, HeadroomResult } from "../grid/results.js";
import { busSchema, chooseSteps, quote, type Scenario, stationSchema, throwIfAny, type Twin } from "../twin/index.js";
import { idsOf, parseRequest, referenceProblems } from "./request.js";
import type { HeadroomRequest } from "./results.js";
import { reportProgress } from "./summary.js";

const MAX_DISPATCH_BUSES = 200;

export const headroomRequestSchema = z.strictObject({
  steps: z.array(z.number()).min(1).max(1000).optional(),
  chargerKw: stationSchema.shape.chargerKw.default(DEFAULT_CHARGER_KW),
  dispatchBuses: z.array(busSchema.shape.id).max(MAX_DISPATCH_BUSES).default([]),
});

/** The request with its defaults, its steps in order, and no step or bus twice. */
export function parseHeadroomRequest(
  request: HeadroomRequest,
  twin: Twin,
  scenario: Scenario,
): Required<HeadroomRequest> {
  const { steps, chargerKw, dispatchBuses } = parseRequest(headroomRequestSchema, request);
  const buses = idsOf(twin.grid.buses);
  throwIfAny(dispatchBuses.flatMap((bus, at) => referenceProblems(bus, "bus", buses, `dispatchBuses[${at}]`)));
  return {
    steps: [...new Set(chooseSteps(steps, scenario.stepMinutes))].sort((a, b) => a - b),
    chargerKw,
    dispatchBuses: [...new Set(dispatchBuses)],
  };
}

const unlimitedAsInfinity = (kw: number | null | undefined): number => kw ?? Infinity;
const infinityAsNull = (kw: number): number | null => (kw === Infinity ? null : kw);

async function addDispatched(twin: Twin, scenario: Scenario, result: HeadroomResult, bus: string): Promise<void> {
  const isBus = ({ id }: BusHeadroom): boolean => id === bus;
  const daily = result.buses.find(isBus);
  if (!daily) {
    result.warnings.push(`Bus ${quote(bus)} is cut off from every substation, so it has no headroom to dispatch for.`);
    return;
  }
  const steps = result.steps.map(({ step }) => step);
  const found = await dispatchedHeadroom(twin, scenario, [bus], steps);
  let least = Infinity;
  for (const { step, headroomKw } of found) {
    const row = result.steps[steps.indexOf(step)].buses.find(isBus)!;
    // Idle is one of the dispatches, so its exact value stands wherever the search stopped just short of it.
    const best = Math.max(unlimitedAsInfinity(headroomKw), unlimitedAsInfinity(row.headroomKw));
    row.dispatchedHeadroomKw = infinityAsNull(best);
    least = Math.min(least, best);
  }
  daily.dispatchedHeadroomKw = infinityAsNull(least);
}

/** How much more load each bus could take in each step, if no other bus took any. */
export async function computeHeadroom(
  twin: Twin,
  scenario: Scenario,
  request: HeadroomRequest = {},
  options: SolveOptions = {},
): Promise<HeadroomResult> {
  const { steps, chargerKw, dispatchBuses } = parseHeadroomRequest(request, twin, scenario);
  const total = steps.length + dispatchBuses.length;
  const result = computeBusHeadroom(twin, {
    stepMinutes: scenario.stepMinutes,
    steps,
    chargerKw,
    onStep: (done) => reportProgress(options, done, total, `Headroom in ${done} of ${steps.length} steps`),
  });
  for (const [at, bus] of dispatchBuses.entries()) {
    await addDispatched(twin, scenario, result, bus);
    reportProgress(options, steps.length + at + 1, total, `Dispatched the SOPs for bus ${quote(bus)}`);
  }
  if (dispatchBuses.length > 0 && twin.grid.sops.length === 0)
    result.warnings.push("The grid has no SOPs, so dispatching them adds nothing.");
  return result;
}
