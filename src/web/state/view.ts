// The view: everything that the address holds, so that a link shows another person the same thing.
import { type ElementRef, LAYER_NAMES, type LayerName } from "../client/gis.js";
import { clock } from "../format.js";

export const TABS = ["result", "scenario", "studies", "runs"] as const;
export const BUS_COLOURS = ["voltage", "headroom", "least-headroom"] as const;

export type Camera = [zoom: number, latitude: number, longitude: number];

export interface View {
  twin?: string;
  /** The capacity run or fleet check shown; the twin's latest when absent. */
  run?: string;
  study?: string;
  tab: (typeof TABS)[number];
  /** From midnight; when the first limit binds, if absent. */
  minutes?: number;
  buses: (typeof BUS_COLOURS)[number];
  hidden: LayerName[];
  selected?: ElementRef;
  /** The whole network when absent. */
  camera?: Camera;
}

/** Whatever cannot be understood falls back to its default. */
export function parseView(search: string): View {
  const query = new URLSearchParams(search);
  const text = (name: string): string | undefined => query.get(name) || undefined;
  const time = /^([01]\d|2[0-3]):([0-5]\d)$/.exec(text("time") ?? "");
  const [, selectedLayer, id] = /^(\w+):(.+)$/s.exec(text("select") ?? "") ?? [];
  const layer = LAYER_NAMES.find((name) => name === selectedLayer);
  const camera = text("map")?.split("/").map(Number) ?? [];
  const onTheGlobe = camera.length === 3 && [24, 90, 540].every((most, at) => Math.abs(camera[at]) <= most);
  return {
    twin: text("twin"),
    run: text("run"),
    study: text("study"),
    tab: TABS.find((tab) => tab === text("tab")) ?? "result",
    minutes: time ? Number(time[1]) * 60 + Number(time[2]) : undefined,
    buses: BUS_COLOURS.find((colours) => colours === text("buses")) ?? "voltage",
    hidden: LAYER_NAMES.filter((name) => text("hide")?.split(",").includes(name)),
    selected: layer && { layer, id },
    camera: onTheGlobe ? (camera as Camera) : undefined,
  };
}

export function formatView({ twin, run, study, tab, minutes, buses, hidden, selected, camera }: View): string {
  const parts = {
    twin,
    run,
    study,
    tab: tab !== "result" && tab,
    time: minutes !== undefined && clock(minutes),
    buses: buses !== "voltage" && buses,
    hide: hidden.join(","),
    select: selected && `${selected.layer}:${selected.id}`,
    map: camera?.map((value, at) => Number(value.toFixed(at === 0 ? 2 : 6))).join("/"),
  };
  const given = Object.entries(parts).filter((part): part is [string, string] => Boolean(part[1]));
  // These three need no escape in a query, and the address reads better with them.
  return `?${new URLSearchParams(given)}`.replace(/%(3A|2F|2C)/g, decodeURIComponent);
}
