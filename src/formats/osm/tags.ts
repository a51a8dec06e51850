// What OpenStreetMap's tags mean for a car: whether it may drive a way, in which directions, how fast, on how many lanes.
import { ROAD_CLASSES, type RoadClass } from "../roads/classes.js";
import type { Tags } from "./elements.js";

/** One direction of a way. */
export interface Carriageway {
  name?: string;
  speedKmh: number;
  capacityVph: number;
  speedIsTagged: boolean;
  lanesAreTagged: boolean;
}

/** `forward` is in the order of the way's nodes. */
export interface Road {
  forward?: Carriageway;
  backward?: Carriageway;
}

type Side = keyof Road;

/** The most specific key that is present decides. */
const ACCESS_KEYS = ["motorcar", "motor_vehicle", "vehicle", "access"];
const ONEWAY_KEYS = ["oneway:motorcar", "oneway:motor_vehicle", "oneway"];
const NOT_FOR_CARS = /^(no|private|permit|agricultural|forestry|delivery|emergency|military|psv|bus|taxi)$/;
const SOLID_BARRIER =
  /^(bollard|block|bus_trap|chain|cycle_barrier|debris|fence|jersey_barrier|kissing_gate|planter|stile|turnstile|wall)$/;

const KMH_PER_MPH = 1.609344;
const WALKING_KMH = 7;
const URBAN_KMH = 50;
const FASTEST_KMH = 200;
const MOST_LANES = 20;

const firstOf = (tags: Tags, keys: string[]): string | undefined => keys.map((key) => tags.get(key)).find(Boolean);

/** Undefined when the tags say nothing of access. */
function admitsCars(tags: Tags, suffix = ""): boolean | undefined {
  const keys = ACCESS_KEYS.map((key) => key + suffix);
  return firstOf(tags, keys)
    ?.split(";")
    .some((value) => !NOT_FOR_CARS.test(value.trim()));
}

/** Gates, toll booths and the like let cars pass unless their access tags say otherwise. */
export function stopsCars(node: Tags): boolean {
  const barrier = node.get("barrier");
  return barrier !== undefined && !(admitsCars(node) ?? !SOLID_BARRIER.test(barrier));
}

function openSides(tags: Tags): Side[] {
  const implied = tags.get("highway") === "motorway" || /^(roundabout|circular)$/.test(tags.get("junction") ?? "");
  const oneway = firstOf(tags, ONEWAY_KEYS) ?? (implied ? "yes" : "no");
  if (/^(yes|true|1)$/.test(oneway)) return ["forward"];
  if (/^(-1|reverse)$/.test(oneway)) return ["backward"];
  // A reversible road changes direction with the hour, so neither can be counted on.
  return oneway === "reversible" ? [] : ["forward", "backward"];
}

/** `50`, `30 mph`, `walk`, `DE:urban` or `DE:zone30`; of several, the first. Undefined for `none` and the rest. */
function parseSpeed(value = ""): number | undefined {
  const [, amount, unit] = /^(?:(?:[a-z]{2}:)?zone:?)?(\d+(?:\.\d+)?) ?(mph)?/i.exec(value) ?? [];
  const kmh = Number(amount) * (unit ? KMH_PER_MPH : 1);
  if (kmh >= 1 && kmh <= FASTEST_KMH) return kmh;
  if (/(^walk|:living_street)$/.test(value)) return WALKING_KMH;
  return value.endsWith(":urban") ? URBAN_KMH : undefined;
}

function taggedLanes(tags: Tags, side: Side, twoWay: boolean): number | undefined {
  const count = (key: string): number | undefined => {
    const lanes = Number.parseFloat(tags.get(key) ?? "");
    return lanes > 0 && lanes <= MOST_LANES ? lanes : undefined;
  };
  const [own, total] = [count(`lanes:${side}`), count("lanes")];
  if (own !== undefined || total === undefined) return own;
  const driven = total - (count("lanes:both_ways") ?? 0);
  const opposite = count(side === "forward" ? "lanes:backward" : "lanes:forward") ?? (twoWay ? driven / 2 : 0);
  // Both directions of a single-lane road get half of it.
  return Math.max(0.5, driven - opposite);
}

function carriageway(tags: Tags, roadClass: RoadClass, side: Side, twoWay: boolean): Carriageway {
  const speed = parseSpeed(firstOf(tags, [`maxspeed:${side}`, "maxspeed"]));
  const lanes = taggedLanes(tags, side, twoWay);
  return {
    name: firstOf(tags, ["name", "ref"]),
    speedKmh: speed ?? roadClass.speedKmh,
    capacityVph: (lanes ?? roadClass.lanes) * roadClass.laneCapacityVph,
    speedIsTagged: speed !== undefined,
    lanesAreTagged: lanes !== undefined,
  };
}

/** Undefined for a way that is not a public road for cars. */
export function roadOf(tags: Tags): Road | undefined {
  const roadClass = ROAD_CLASSES.get(tags.get("highway") ?? "");
  if (!roadClass || tags.get("area") === "yes") return undefined;
  const sides = openSides(tags).filter((side) => admitsCars(tags, `:${side}`) ?? admitsCars(tags) ?? true);
  if (sides.length === 0) return undefined;
  return Object.fromEntries(sides.map((side) => [side, carriageway(tags, roadClass, side, sides.length === 2)]));
}
