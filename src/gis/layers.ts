// The layers of a twin: which elements each holds, where they are, and the properties that no run changes.
import type { Twin } from "../twin/index.js";
import { type Geometry, locate, type Locator } from "./geometry.js";

export const LAYER_NAMES = ["buses", "branches", "substations", "sops", "stations", "roads"] as const;
export type LayerName = (typeof LAYER_NAMES)[number];

export type Value = string | number | boolean | null;
export type Properties = Record<string, Value>;

export interface Feature {
  type: "Feature";
  id: string;
  geometry: Geometry | null;
  properties: Properties;
}

export interface Layer {
  title: string;
  description: string;
  shape: Geometry["type"];
  propertyNames: readonly string[];
  features(twin: Twin): Feature[];
}

type PlainKey<Element> = {
  [Key in keyof Element]-?: Element[Key] extends Value | undefined ? Key : never;
}[keyof Element] &
  string;

function layer<Element extends { id: string; name?: string }>(
  about: Pick<Layer, "title" | "description" | "shape">,
  elements: (twin: Twin) => Element[],
  place: (locator: Locator, element: Element) => Geometry | null,
  keys: PlainKey<Element>[],
): Layer {
  const propertyNames = ["id", "name", ...keys] as PlainKey<Element>[];
  return {
    ...about,
    propertyNames,
    features: (twin) =>
      elements(twin).map((element) => ({
        type: "Feature",
        id: element.id,
        geometry: place(locate(twin), element),
        properties: Object.fromEntries(propertyNames.map((key) => [key, (element[key] ?? null) as Value])),
      })),
  };
}

export const LAYERS: Record<LayerName, Layer> = {
  buses: layer(
    { title: "Buses", description: "The nodes of the grid.", shape: "Point" },
    (twin: Twin) => twin.grid.buses,
    (locator, bus) => locator.bus(bus.id),
    ["baseKv", "minVoltagePu", "maxVoltagePu"],
  ),
  branches: layer(
    { title: "Branches", description: "Lines, transformers and switches.", shape: "LineString" },
    (twin: Twin) => twin.grid.branches,
    (locator, branch) => locator.branch(branch),
    ["from", "to", "resistanceOhm", "reactanceOhm", "ratingMva", "closed"],
  ),
  substations: layer(
    { title: "Substations", description: "Where the grid is supplied.", shape: "Point" },
    (twin: Twin) => twin.grid.substations,
    (locator, substation) => locator.bus(substation.bus),
    ["bus", "voltagePu", "ratingMva"],
  ),
  sops: layer(
    { title: "Soft open points", description: "Converters that move power between two buses.", shape: "LineString" },
    (twin: Twin) => twin.grid.sops,
    (locator, sop) => locator.branch(sop),
    ["from", "to", "ratingMva", "lossFactor"],
  ),
  stations: layer(
    { title: "Charging stations", description: "Where vehicles charge.", shape: "Point" },
    (twin: Twin) => twin.stations,
    (locator, station) => locator.station(station),
    ["bus", "roadNode", "chargerKw", "chargers"],
  ),
  roads: layer(
    { title: "Roads", description: "Road links, one for each direction.", shape: "LineString" },
    (twin: Twin) => twin.roads.links,
    (locator, link) => locator.link(link),
    ["from", "to", "capacityVph", "freeFlowMinutes", "lengthKm", "blocked"],
  ),
};
