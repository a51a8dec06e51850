// What the map shows at one time of day: a colour class for each line, road and bus, and the stations' and SOPs' power.
import { type Dataset, type Day, type LayerName, seriesOf, stepIndex } from "../client/gis.js";
import { classify, CONGESTION, headroomScale, LOADING, type Scale, VOLTAGE } from "./scales.js";

export const COLOURED_LAYERS = ["roads", "branches", "buses"] as const;
export type ColouredLayer = (typeof COLOURED_LAYERS)[number];

/** What stays the same through the day, and so is in the legend. */
export interface Key {
  kind?: Day["kind"];
  scales: Partial<Record<ColouredLayer, Scale>>;
  /** The power of the largest station circle. */
  peakStationKw: number;
  /** Whether any station ever feeds power back. */
  feedsBack: boolean;
}

export interface Frame {
  classes: Record<ColouredLayer, number[]>;
  stationKw: (number | null)[];
  /** Delivered at each SOP's `to` end, or, when negative, at its `from` end. */
  sopMw: (number | null)[];
}

export function keyOf({ network, day }: Dataset): Key {
  const stations = seriesOf(day, "stations", "powerKw").flat();
  const peakStationKw = stations.reduce<number>((peak, value) => Math.max(peak, Math.abs(value ?? 0)), 0);
  const scales: Key["scales"] = {};
  if (day?.kind === "headroom") scales.buses = headroomScale(network.buses.map((bus) => bus.properties.headroomKw));
  if (day?.kind === "plan") {
    const has = (layer: LayerName, property: string): boolean =>
      seriesOf(day, layer, property)[0]?.some((value) => value !== null);
    if (has("buses", "voltagePu")) scales.buses = VOLTAGE;
    if (has("branches", "loading")) scales.branches = LOADING;
    if (has("roads", "travelTimeIndex")) scales.roads = CONGESTION;
  }
  return { kind: day?.kind, scales, peakStationKw, feedsBack: stations.some((value) => value !== null && value < 0) };
}

/** With `minutes` null, buses show their least headroom of the day. */
export function frameAt({ network, day }: Dataset, { scales }: Key, minutes: number | null): Frame {
  const at = day && minutes !== null ? stepIndex(day, minutes) : -1;
  const now = (layer: LayerName, property: string): (number | null)[] => seriesOf(day, layer, property)[at] ?? [];
  const classes = (layer: ColouredLayer, values: (number | null)[]): number[] =>
    network[layer].map((_, element) => (scales[layer] ? classify(scales[layer], values[element]) : -1));

  function headroom(): (number | null)[] {
    const values =
      minutes === null ? network.buses.map((bus) => bus.properties.headroomKw) : now("buses", "headroomKw");
    // Null is unlimited, except at a bus that nothing supplies.
    return values.map((value, bus) => value ?? (network.buses[bus].properties.cutOff ? null : Infinity));
  }

  const fromMw = now("sops", "fromMw");
  return {
    classes: {
      roads: classes("roads", now("roads", "travelTimeIndex")),
      branches: classes("branches", now("branches", "loading")),
      buses: classes("buses", day?.kind === "headroom" ? headroom() : now("buses", "voltagePu")),
    },
    stationKw: now("stations", "powerKw"),
    sopMw: now("sops", "toMw").map((toMw, sop) => deliveredMw(fromMw[sop], toMw)),
  };
}

/** A SOP that only covers its own losses delivers nothing at either end. */
export function deliveredMw(fromMw: number | null, toMw: number | null): number | null {
  if (fromMw === null || toMw === null) return null;
  return Math.max(toMw, 0) - Math.max(fromMw, 0);
}
