// MapLibre's layers. A feature's `class` state is the position of its colour in the layer's scale.
import type { DataDrivenPropertyValueSpecification, ExpressionSpecification, LayerSpecification } from "maplibre-gl";
import type { LayerName } from "../client/gis.js";
import type { Key } from "./frame.js";
import { COLOURS, type Scale } from "./scales.js";

export const LABEL_FONT = "Inter Variable";
const STATION_RADIUS = { idle: 8, peak: 22 };

export type MapLayer = LayerSpecification & { source: LayerName | "selection" | "pins" };

/** How the network sits on the screen: the zoom at which it fits, and how many elements share that room. */
export interface Fit {
  zoom: number;
  buses: number;
  roads: number;
  stations: number;
}

const colourClass: ExpressionSpecification = ["coalesce", ["feature-state", "class"], -1];

function colour(scale: Scale | undefined, plain: string): DataDrivenPropertyValueSpecification<string> {
  if (!scale) return plain;
  const stops = scale.colours.flatMap((value, at) => [at, value]);
  return ["step", colourClass, COLOURS.noValue, ...stops];
}

/** A size that is small while many elements share the screen, and grows to `full` as the map closes in. */
function sized(zoom: number, elements: number, full: number | ExpressionSpecification): ExpressionSpecification {
  const crowding = Math.max(Math.log2(Math.sqrt(elements / 35)), 0);
  const at = (share: number): ExpressionSpecification => ["*", share, full];
  const roomy = zoom + crowding;
  return [
    "interpolate",
    ["linear"],
    ["zoom"],
    roomy - 4,
    at(0.22),
    roomy - 2,
    at(0.45),
    roomy,
    at(1),
    roomy + 3,
    at(1.4),
  ];
}

const text = (size: number): object => ({
  "text-field": ["get", "label"],
  "text-font": [LABEL_FONT],
  "text-size": size,
});
const halo = (textColour: string): object => ({
  "text-color": textColour,
  "text-halo-color": COLOURS.paper,
  "text-halo-width": 1.6,
});

export function mapLayers({ kind, scales }: Key, { zoom, buses, roads, stations }: Fit): MapLayer[] {
  const grid = (full: number | ExpressionSpecification): ExpressionSpecification => sized(zoom, buses, full);
  /** The zoom at which about `few` of all those elements are in view. */
  const zoomShowing = (few: number, all: number): number => Math.min(Math.max(zoom + Math.log2(all / few) / 2, 0), 22);
  const roomy = zoomShowing(300, buses + 1);
  const round = { "line-cap": "round", "line-join": "round" } as const;
  const lineWidth: ExpressionSpecification = ["+", 2, ["*", 0.7, ["max", colourClass, 0]]];
  const named = {
    "text-variable-anchor": ["top", "bottom", "left", "right", "top-left", "top-right", "bottom-left", "bottom-right"],
  } as object;
  const room = { "icon-image": "substation", "icon-allow-overlap": true, "icon-padding": 0 };
  const unseen = { "icon-opacity": 0 };
  return [
    {
      id: "roads",
      source: "roads",
      type: "line",
      filter: ["!", ["get", "open"]],
      layout: round,
      paint: {
        "line-color": colour(scales.roads, COLOURS.quietRoad),
        "line-width": sized(zoom, roads / 2, 4.5),
        // Each direction keeps to its own side.
        "line-offset": sized(zoom, roads / 2, 2.5),
      },
    },
    {
      id: "roads-blocked",
      source: "roads",
      type: "line",
      filter: ["get", "open"],
      paint: { "line-color": COLOURS.noValue, "line-width": 3, "line-offset": 2.5, "line-dasharray": [0.5, 1] },
    },
    {
      id: "selected-line",
      source: "selection",
      type: "line",
      layout: round,
      paint: { "line-color": COLOURS.selection, "line-width": 14, "line-opacity": 0.6 },
    },
    {
      id: "branches-open",
      source: "branches",
      type: "line",
      filter: ["get", "open"],
      paint: { "line-color": COLOURS.noValue, "line-width": grid(1.3), "line-dasharray": [3, 3] },
    },
    {
      id: "branches",
      source: "branches",
      type: "line",
      filter: ["!", ["get", "open"]],
      layout: round,
      paint: { "line-color": colour(scales.branches, COLOURS.plainLine), "line-width": grid(lineWidth) },
    },
    {
      id: "sops",
      source: "sops",
      type: "line",
      layout: round,
      paint: { "line-color": COLOURS.sop, "line-width": grid(["+", 1.6, ["*", 3, ["get", "share"]]]) },
    },
    {
      id: "selected-point",
      source: "selection",
      type: "circle",
      filter: ["==", ["geometry-type"], "Point"],
      paint: { "circle-color": COLOURS.selection, "circle-radius": 17, "circle-opacity": 0.6 },
    },
    {
      id: "stations",
      source: "stations",
      type: "circle",
      paint: {
        "circle-radius": grid(["max", STATION_RADIUS.idle, ["*", STATION_RADIUS.peak, ["sqrt", ["get", "share"]]]]),
        "circle-color": ["case", ["get", "reverse"], COLOURS.feedingBack, COLOURS.charging],
        "circle-opacity": 0.22,
        "circle-stroke-color": ["case", ["get", "reverse"], COLOURS.feedingBack, COLOURS.charging],
        "circle-stroke-width": 1.5,
      },
    },
    {
      id: "buses",
      source: "buses",
      type: "circle",
      paint: {
        "circle-radius": grid(kind === "headroom" ? 7.5 : 5),
        "circle-color": colour(scales.buses, "#ffffff"),
        "circle-stroke-color": "#44546a",
        "circle-stroke-width": grid(1),
        // In a crowd, the outlines would hide the colours.
        "circle-stroke-opacity": ["interpolate", ["linear"], ["zoom"], roomy - 2, scales.buses ? 0.15 : 1, roomy, 1],
      },
    },
    {
      id: "bus-labels",
      source: "buses",
      type: "symbol",
      minzoom: zoomShowing(80, buses),
      layout: { ...text(10), "text-variable-anchor": ["bottom-left", "top-right"], "text-radial-offset": 1 },
      paint: halo("#5b6b7c"),
    },
    {
      id: "sop-arrows",
      source: "sops",
      type: "symbol",
      filter: [">", ["get", "share"], 0],
      layout: {
        "symbol-placement": "line-center",
        "icon-image": "arrow",
        "icon-size": grid(1),
        "icon-rotation-alignment": "map",
        "icon-allow-overlap": true,
      },
    },
    {
      id: "sop-labels",
      source: "sops",
      type: "symbol",
      layout: { ...text(11), "symbol-placement": "line-center", "text-offset": [0, 1.4], "text-max-angle": 90 },
      paint: halo(COLOURS.sop),
    },
    {
      id: "station-labels",
      source: "stations",
      type: "symbol",
      minzoom: zoomShowing(20, stations),
      layout: { ...text(11), ...named, "text-radial-offset": 1.7 },
      paint: halo("#086b5d"),
    },
    {
      id: "substation-labels",
      source: "substations",
      type: "symbol",
      layout: { ...text(12), ...named, "text-radial-offset": 1.1 },
      paint: halo(COLOURS.ink),
    },
    {
      id: "substations",
      source: "substations",
      type: "symbol",
      layout: { ...room, "icon-size": sized(zoom, Math.min(buses / 10, 300), 1) },
    },
    // Unseen symbols, which labels make way for. Buses crowded together would leave labels no place at all.
    { id: "pin-room", source: "pins", type: "symbol", layout: { ...room, "icon-offset": [0, -22] }, paint: unseen },
    ...(buses > 100
      ? []
      : [
          {
            id: "bus-room",
            source: "buses",
            type: "symbol",
            layout: { ...room, "icon-size": 0.4 },
            paint: unseen,
          } as const,
        ]),
  ];
}

/** The map's two icons, drawn at twice their size for sharp screens. */
export function icons(): Record<string, ImageData> {
  const paint = (...layers: [path: string, fill: string][]): ImageData => {
    const context = new OffscreenCanvas(40, 40).getContext("2d")!;
    for (const [path, fill] of layers) {
      context.fillStyle = fill;
      context.fill(new Path2D(path));
    }
    return context.getImageData(0, 0, 40, 40);
  };
  return {
    substation: paint(
      ["M0 0h40v40H0z", "#fff"],
      ["M3 3h34v34H3z", COLOURS.ink],
      ["M23 9 12 22h7l-2 9 11-13h-7z", "#fff"],
    ),
    arrow: paint(["M2 1 40 20 2 39 10 20z", "#fff"], ["M7 6 35 20 7 34 13 20z", COLOURS.sop]),
  };
}
