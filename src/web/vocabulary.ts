// The API's names in plain words.
import { type ElementRef, findElement, type LayerName, nameOf, type Network } from "./client/gis.js";

export const LAYER_WORDS: Record<LayerName, { one: string; many: string }> = {
  buses: { one: "Bus", many: "Buses" },
  branches: { one: "Line", many: "Lines" },
  substations: { one: "Substation", many: "Substations" },
  sops: { one: "Soft open point", many: "Soft open points" },
  stations: { one: "Station", many: "Stations" },
  roads: { one: "Road", many: "Roads" },
};

export const LIMITS = {
  MIN_VOLTAGE: { layer: "buses", words: "Low voltage" },
  MAX_VOLTAGE: { layer: "buses", words: "High voltage" },
  VOLTAGE_COLLAPSE: { layer: "buses", words: "Voltage collapse" },
  BRANCH_RATING: { layer: "branches", words: "Line rating" },
  SUBSTATION_RATING: { layer: "substations", words: "Substation rating" },
  SOP_RATING: { layer: "sops", words: "SOP rating" },
  CHARGERS: { layer: "stations", words: "Chargers" },
  TRAVEL_TIME: { layer: "roads", words: "Travel time" },
} as const satisfies Record<string, { layer: LayerName; words: string }>;

export type LimitKind = keyof typeof LIMITS;

export interface Limit {
  kind: LimitKind;
  element: string;
}

export function elementOf({ kind, element }: Limit): ElementRef {
  return { layer: LIMITS[kind].layer, id: element };
}

/** An element's own name, or else its kind and id, such as `Bus 18`. */
export function titleOf(network: Network | undefined, ref: ElementRef): string {
  const element = findElement(network, ref);
  return element?.properties.name ? nameOf(element) : `${LAYER_WORDS[ref.layer].one} ${ref.id}`;
}

export function describeLimit(network: Network | undefined, limit: Limit): string {
  return `${LIMITS[limit.kind].words}, ${titleOf(network, elementOf(limit))}`;
}

export const RUN_WORDS = {
  CAPACITY: "Hosting capacity",
  FLEET_CHECK: "Fleet check",
  HEADROOM: "Headroom",
  UPGRADES: "Upgrades",
  SWEEP: "Sweep",
  UNCERTAINTY: "Uncertainty",
  SAMPLE: "Sample",
} as const;

export type RunKind = keyof typeof RUN_WORDS;

export const MODE_WORDS = { FIXED: "Fixed", ADJUSTABLE: "Adjustable", BIDIRECTIONAL: "Bidirectional" } as const;

/** What must be said beside a capacity of each status. */
export const STATUS_WORDS = {
  SOLVED: "",
  TIME_LIMIT: "time limit",
  BASE_CASE_VIOLATED: "over its limits already",
  UNBOUNDED: "",
};
