// What the map and the charts show, from the GIS endpoints. A run's whole day is loaded at once, so that moving
// through time costs no request.
import type { LineString, Point } from "geojson";
import { request } from "./http.js";

export const LAYER_NAMES = ["buses", "branches", "substations", "sops", "stations", "roads"] as const;
export type LayerName = (typeof LAYER_NAMES)[number];

export interface Element {
  id: string;
  geometry: Point | LineString | null;
  properties: {
    name: string | null;
    from?: string;
    to?: string;
    bus?: string;
    roadNode?: string | null;
    baseKv?: number;
    minVoltagePu?: number;
    maxVoltagePu?: number;
    ratingMva?: number | null;
    closed?: boolean;
    blocked?: boolean;
    chargerKw?: number;
    chargers?: number | null;
    capacityVph?: number;
    freeFlowMinutes?: number;
    lengthKm?: number;
    cutOff?: boolean;
    headroomKw?: number | null;
    limitKind?: string | null;
    limitElement?: string | null;
  };
}

export type Network = Record<LayerName, Element[]>;

export interface ElementRef {
  layer: LayerName;
  id: string;
}

/** By step, then in the order of the layer's elements. */
export type Series = (number | null)[][];

export interface Day {
  kind: keyof typeof WANTED;
  stepMinutes: number;
  steps: number[];
  values: Partial<Record<LayerName, Record<string, Series>>>;
}

export interface Dataset {
  /** Its address, below the server's. */
  path: string;
  network: Network;
  day: Day | null;
}

const WANTED = {
  plan: {
    buses: "voltagePu",
    branches: "loading,fromMw",
    substations: "loading,activeMw",
    sops: "fromMw,toMw,fromMvar,toMvar",
    stations: "powerKw,fixedKw,adjustableKw,bidirectionalKw,pluggedIn,price",
    roads: "travelTimeIndex,flowVph",
  },
  headroom: { buses: "headroomKw,thermalHeadroomKw,voltageHeadroomKw,dispatchedHeadroomKw" },
};

export const datasetPath = (kind: "twins" | "runs", id: string): string => `gis/${kind}/${encodeURIComponent(id)}`;

export async function loadDataset(path: string, kind: Day["kind"] | null, signal: AbortSignal): Promise<Dataset> {
  const get = async <Body>(rest: string): Promise<Body> => (await request(`${path}/${rest}`, { signal })).json();
  const features = LAYER_NAMES.map(async (layer) => {
    const collection = await get<{ features: Element[] }>(`downloads/${layer}.geojson`);
    return [layer, collection.features] as const;
  });
  const days = Object.entries(kind ? WANTED[kind] : {}).map(async ([layer, properties]) => {
    type Body = Pick<Day, "stepMinutes" | "steps"> & { values: Record<string, Series> };
    return { layer, ...(await get<Body>(`series/${layer}.json?properties=${properties}`)) };
  });
  const [layers, series] = await Promise.all([Promise.all(features), Promise.all(days)]);
  const values = Object.fromEntries(series.map(({ layer, values }) => [layer, values]));
  return {
    path,
    network: Object.fromEntries(layers) as Network,
    day: kind && { kind, stepMinutes: series[0].stepMinutes, steps: series[0].steps, values },
  };
}

/** Where in the day's series a time falls; −1 when that step was not calculated. */
export function stepIndex(day: Day, minutes: number): number {
  return day.steps.indexOf(Math.floor(minutes / day.stepMinutes));
}

export function seriesOf(day: Day | null, layer: LayerName, property: string): Series {
  return day?.values[layer]?.[property] ?? [];
}

export function nameOf(element: Element): string {
  return element.properties.name || element.id;
}

export function findElement(network: Network | undefined, { layer, id }: ElementRef): Element | undefined {
  return network?.[layer].find((element) => element.id === id);
}
