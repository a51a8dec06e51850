// One possible day. Every factor is log-normal with mean 1 and the requested relative standard deviation s:
// exp(σ z − σ² / 2) with σ² = ln(1 + s²). Each z is a hash of the seed, the sample's index and the name of what it
// varies, so a sample depends neither on the other samples nor on the order of the twin's elements.
import { createHash } from "node:crypto";
import { z } from "zod";
import { type Case, resample, type Scenario, stepsPerDay, type Twin } from "../../twin/index.js";
import { parseRequest } from "../request.js";
import type { UncertaintyRequest } from "../results.js";

const MAX_SAMPLES = 10_000;

const spread = z.number().min(0).max(1);

export const uncertaintyRequestSchema = z.strictObject({
  samples: z.int().min(1).max(MAX_SAMPLES).default(100),
  seed: z
    .int()
    .min(0)
    .max(2 ** 31 - 1)
    .default(1),
  loadSpread: spread.default(0.05),
  solarSpread: spread.default(0.2),
  trafficSpread: spread.default(0.1),
  departureSpread: spread.default(0.1),
});

export function parseUncertaintyRequest(request: UncertaintyRequest = {}): Required<UncertaintyRequest> {
  return parseRequest(uncertaintyRequestSchema, request);
}

/** The standard normal number that belongs to a key, by Box and Muller's transform. */
function normalOf(key: readonly (string | number)[]): number {
  const digest = createHash("sha256").update(JSON.stringify(key)).digest();
  const uniform = (offset: number): number => (digest.readUIntBE(offset, 6) + 0.5) / 2 ** 48;
  return Math.sqrt(-2 * Math.log(uniform(0))) * Math.cos(2 * Math.PI * uniform(6));
}

/** The factor of each named element. `shared` is the part of the variance that all of them have in common. */
function factors(key: readonly (string | number)[], spread: number, shared: number): (name: string) => number {
  const variance = Math.log1p(spread ** 2);
  const common = Math.sqrt(shared) * normalOf(key);
  const known = new Map<string, number>();
  return (name) => {
    let factor = known.get(name);
    if (factor === undefined) {
      const deviate = common + Math.sqrt(1 - shared) * normalOf([...key, name]);
      known.set(name, (factor = Math.exp(Math.sqrt(variance) * deviate - variance / 2)));
    }
    return factor;
  };
}

function scaled<Element extends { activeMw: number; reactiveMvar: number }>(element: Element, factor: number): Element {
  return { ...element, activeMw: element.activeMw * factor, reactiveMvar: element.reactiveMvar * factor };
}

/** The twin and scenario of one sample of a study. */
export function sampleCase(twin: Twin, scenario: Scenario, request: UncertaintyRequest, index: number): Case {
  const { seed, loadSpread, solarSpread, trafficSpread, departureSpread } = parseUncertaintyRequest(request);
  // Loads and trips rise together in part; independent ones would average out, and a large town would look certain.
  const load = factors([seed, index, "load"], loadSpread, 0.5);
  const traffic = factors([seed, index, "traffic"], trafficSpread, 0.5);
  const sun = factors([seed, index, "solar"], solarSpread, 1)("sky");
  const fleet = scenario.fleet.map((group) => {
    if (departureSpread === 0) return group;
    const hourly = factors([seed, index, "departures", group.name], departureSpread, 0);
    const weights = resample(group.departures, stepsPerDay(scenario.stepMinutes));
    const hourOf = (step: number): string => String(Math.floor((step * scenario.stepMinutes) / 60));
    return { ...group, departures: Array.from(weights, (weight, step) => weight * hourly(hourOf(step))) };
  });
  const grid = {
    ...twin.grid,
    loads: twin.grid.loads.map((each) => scaled(each, load(each.id))),
    generators: twin.grid.generators.map((each) => (each.profile === undefined ? each : scaled(each, sun))),
  };
  const trips = twin.roads.trips.map((trip) => ({
    ...trip,
    vehiclesPerHour: trip.vehiclesPerHour * traffic(trip.origin),
  }));
  return { twin: { ...twin, grid, roads: { ...twin.roads, trips } }, scenario: { ...scenario, fleet } };
}
