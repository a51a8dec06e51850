// A run's result rearranged by layer: a column for each property, in the order of the twin's elements.
import type { BindingLimit, LimitKind, PlanStep, Violation } from "../capacity/results.js";
import type { BusHeadroom, CutOffBus, HeadroomResult } from "../grid/results.js";
import type { Twin } from "../twin/index.js";
import { LAYER_NAMES, type LayerName, LAYERS, type Value } from "./layers.js";

/** One value for each element of a layer; null where the result has none. */
export type Column = Value[];

export interface LayerResults {
  /** For each property, a column for each of `ResultTables.steps`. */
  byStep: Record<string, Column[]>;
  /** Shown when no step is chosen: the day's extremes. */
  wholeDay: Record<string, Column>;
  /** Shown with and without a step. */
  always: Record<string, Column>;
}

export interface ResultTables {
  stepMinutes: number;
  steps: number[];
  layers: Record<LayerName, LayerResults>;
}

export type MappedStep = Omit<PlanStep, "moves">;

/** A capacity result or a fleet check. Its steps may arrive one by one, since a city's day is large. */
export interface PlanSource {
  stepMinutes: number;
  steps: Iterable<MappedStep> | AsyncIterable<MappedStep>;
  cutOffBuses: CutOffBus[];
  limits: BindingLimit[];
  violations: Violation[];
}

const PLAN_PROPERTIES = {
  buses: ["voltagePu", "angleDegrees"],
  branches: ["loading", "fromMw", "fromMvar", "toMw", "toMvar", "lossMw"],
  substations: ["loading", "activeMw", "reactiveMvar"],
  sops: ["fromMw", "fromMvar", "toMw", "toMvar", "lossMw"],
  stations: ["powerKw", "fixedKw", "adjustableKw", "bidirectionalKw", "arrivals", "pluggedIn", "price"],
  roads: ["travelTimeIndex", "flowVph", "travelMinutes"],
} as const satisfies { [Name in LayerName]: (keyof PlanStep[Name extends "roads" ? "links" : Name][number])[] };

type Extreme = [name: string, of: string, pick: (a: number, b: number) => number];

const PLAN_EXTREMES: Record<LayerName, Extreme[]> = {
  buses: [
    ["lowestVoltagePu", "voltagePu", Math.min],
    ["highestVoltagePu", "voltagePu", Math.max],
  ],
  branches: [["highestLoading", "loading", Math.max]],
  substations: [["highestLoading", "loading", Math.max]],
  sops: [
    ["lowestToMw", "toMw", Math.min],
    ["highestToMw", "toMw", Math.max],
  ],
  stations: [
    ["highestPowerKw", "powerKw", Math.max],
    ["highestPluggedIn", "pluggedIn", Math.max],
  ],
  roads: [["highestTravelTimeIndex", "travelTimeIndex", Math.max]],
};

const LAYER_OF_LIMIT: Record<LimitKind, LayerName> = {
  MIN_VOLTAGE: "buses",
  MAX_VOLTAGE: "buses",
  VOLTAGE_COLLAPSE: "buses",
  BRANCH_RATING: "branches",
  SUBSTATION_RATING: "substations",
  SOP_RATING: "sops",
  CHARGERS: "stations",
  TRAVEL_TIME: "roads",
};

const HEADROOM_PROPERTIES = [
  "headroomKw",
  "thermalHeadroomKw",
  "voltageHeadroomKw",
  "dispatchedHeadroomKw",
  "limitKind",
  "limitElement",
];

export async function tabulatePlan(twin: Twin, plan: PlanSource): Promise<ResultTables> {
  const ids = byLayer((name) => LAYERS[name].features(twin).map((feature) => feature.id));
  const layers = byLayer(emptyResults);
  const steps: number[] = [];
  for await (const state of plan.steps) {
    steps.push(state.step);
    for (const name of LAYER_NAMES)
      addStep(layers[name], columns(ids[name], state[name === "roads" ? "links" : name], PLAN_PROPERTIES[name]));
  }
  for (const name of LAYER_NAMES) {
    const { byStep, wholeDay, always } = layers[name];
    for (const [property, of, pick] of PLAN_EXTREMES[name]) wholeDay[property] = extreme(ids[name], byStep[of], pick);
    always.bindingLimit = limitKinds(name, ids[name], plan.limits);
    always.violatedLimit = limitKinds(name, ids[name], plan.violations);
  }
  layers.buses.always.cutOff = cutOffColumn(ids.buses, plan.cutOffBuses);
  return { stepMinutes: plan.stepMinutes, steps, layers };
}

export function tabulateHeadroom(twin: Twin, result: HeadroomResult): ResultTables {
  const ids = twin.grid.buses.map((bus) => bus.id);
  const flatten = (bus: BusHeadroom): BusHeadroom & Record<"limitKind" | "limitElement", Value> => ({
    ...bus,
    limitKind: bus.limit?.kind ?? null,
    limitElement: bus.limit?.element ?? null,
  });
  const layers = byLayer(emptyResults);
  for (const { buses } of result.steps) addStep(layers.buses, columns(ids, buses.map(flatten), HEADROOM_PROPERTIES));
  const daily = result.buses.map((bus) => ({ ...flatten(bus), lowestStep: bus.step }));
  layers.buses.wholeDay = columns(ids, daily, [...HEADROOM_PROPERTIES, "lowestStep", "chargers"]);
  layers.buses.always.cutOff = cutOffColumn(ids, result.cutOffBuses);
  return { stepMinutes: result.stepMinutes, steps: result.steps.map(({ step }) => step), layers };
}

function byLayer<Item>(make: (name: LayerName) => Item): Record<LayerName, Item> {
  return Object.fromEntries(LAYER_NAMES.map((name) => [name, make(name)])) as Record<LayerName, Item>;
}

function emptyResults(): LayerResults {
  return { byStep: {}, wholeDay: {}, always: {} };
}

function columns(ids: string[], rows: { id: string }[], properties: readonly string[]): Record<string, Column> {
  const rowOf = new Map(rows.map((row) => [row.id, row as Record<string, Value | undefined>]));
  const ordered = ids.map((id) => rowOf.get(id));
  return Object.fromEntries(properties.map((property) => [property, ordered.map((row) => row?.[property] ?? null)]));
}

function addStep({ byStep }: LayerResults, step: Record<string, Column>): void {
  for (const [property, column] of Object.entries(step)) (byStep[property] ??= []).push(column);
}

function extreme(ids: string[], day: Column[], pick: Extreme[2]): Column {
  return ids.map((_, at) => {
    const values = day.map((column) => column[at]).filter((value) => typeof value === "number");
    return values.length > 0 ? values.reduce((a, b) => pick(a, b)) : null;
  });
}

/** The first kind of limit that is listed for each element. */
function limitKinds(layer: LayerName, ids: string[], limits: { kind: LimitKind; element: string }[]): Column {
  const here = limits.filter(({ kind }) => LAYER_OF_LIMIT[kind] === layer).reverse();
  const kindOf = new Map(here.map(({ element, kind }) => [element, kind]));
  return ids.map((id) => kindOf.get(id) ?? null);
}

function cutOffColumn(ids: string[], cutOffBuses: CutOffBus[]): Column {
  const cutOff = new Set(cutOffBuses.map((bus) => bus.id));
  return ids.map((id) => cutOff.has(id));
}
