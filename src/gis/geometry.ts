// Where a twin's elements are, as GeoJSON (RFC 7946) geometries in WGS 84.
import type { Location, Twin } from "../twin/index.js";

export interface Point {
  type: "Point";
  coordinates: Location;
}

export interface LineString {
  type: "LineString";
  coordinates: Location[];
}

export type Geometry = Point | LineString;

interface Span {
  from: string;
  to: string;
  geometry?: Location[];
}

/** Each function gives null for an element that the twin's coordinates do not place. */
export interface Locator {
  /** Also the place of a substation, load, generator or shunt: pass its `bus`. */
  bus(id: string): Point | null;
  /** A branch along its own course, or straight between its buses; a SOP likewise. */
  branch(branch: Span): LineString | null;
  roadNode(id: string): Point | null;
  link(link: Span): LineString | null;
  /** Its own location, or else its road node's, or else its bus's. */
  station(station: { bus: string; roadNode?: string; location?: Location }): Point | null;
}

const locators = new WeakMap<Twin, Locator>();

/** Cheap to call again for the same twin object, which must not be changed afterwards. */
export function locate(twin: Twin): Locator {
  let locator = locators.get(twin);
  if (!locator) locators.set(twin, (locator = createLocator(twin)));
  return locator;
}

function createLocator(twin: Twin): Locator {
  const buses = new Map(twin.grid.buses.map((bus) => [bus.id, bus.location]));
  const nodes = new Map(twin.roads.nodes.map((node) => [node.id, node.location]));
  return {
    bus: (id) => point(buses.get(id)),
    branch: (branch) => line(branch, buses),
    roadNode: (id) => point(nodes.get(id)),
    link: (link) => line(link, nodes),
    station: ({ location, roadNode, bus }) =>
      point(location ?? (roadNode === undefined ? undefined : nodes.get(roadNode)) ?? buses.get(bus)),
  };
}

function point(coordinates: Location | undefined): Point | null {
  return coordinates ? { type: "Point", coordinates } : null;
}

function line({ from, to, geometry }: Span, places: Map<string, Location | undefined>): LineString | null {
  const [start, end] = [places.get(from), places.get(to)];
  const coordinates = geometry ?? (start && end && [start, end]);
  return coordinates ? { type: "LineString", coordinates } : null;
}
