// The twin's tables, so that code which treats them alike is written once.
import type { z } from "zod";
import * as twin from "../twin/index.js";
import type { TableKind } from "./options.js";
import type { TwinPart } from "./reader.js";
import type { ElementCounts } from "./report.js";

export type ElementKind = Exclude<TableKind, "PROFILES">;
/** An element before validation. */
export type Element = Record<string, unknown>;
type Tables = Pick<TwinPart, "grid" | "roads" | "stations" | "profiles">;

interface Place {
  section?: "grid" | "roads";
  key: string;
  one: string;
  many: string;
  schema: z.ZodObject;
}

export const ELEMENTS: Record<ElementKind, Place> = {
  BUSES: { section: "grid", key: "buses", one: "bus", many: "buses", schema: twin.busSchema },
  SUBSTATIONS: {
    section: "grid",
    key: "substations",
    one: "substation",
    many: "substations",
    schema: twin.substationSchema,
  },
  BRANCHES: { section: "grid", key: "branches", one: "branch", many: "branches", schema: twin.branchSchema },
  LOADS: { section: "grid", key: "loads", one: "load", many: "loads", schema: twin.loadSchema },
  GENERATORS: {
    section: "grid",
    key: "generators",
    one: "generator",
    many: "generators",
    schema: twin.generatorSchema,
  },
  SHUNTS: { section: "grid", key: "shunts", one: "shunt", many: "shunts", schema: twin.shuntSchema },
  SOPS: { section: "grid", key: "sops", one: "SOP", many: "SOPs", schema: twin.sopSchema },
  ROAD_NODES: { section: "roads", key: "nodes", one: "road node", many: "road nodes", schema: twin.roadNodeSchema },
  LINKS: { section: "roads", key: "links", one: "link", many: "links", schema: twin.linkSchema },
  TRIPS: { section: "roads", key: "trips", one: "trip", many: "trips", schema: twin.tripSchema },
  STATIONS: { key: "stations", one: "station", many: "stations", schema: twin.stationSchema },
};

export const ELEMENT_KINDS = Object.keys(ELEMENTS) as ElementKind[];

export function elementsOf(tables: Tables, kind: ElementKind): Element[] {
  const { section, key } = ELEMENTS[kind];
  return Reflect.get((section ? tables[section] : tables) ?? {}, key) ?? [];
}

export function setElements(tables: Tables, kind: ElementKind, elements: Element[]): void {
  const { section, key } = ELEMENTS[kind];
  Reflect.set(section ? (tables[section] ??= {}) : tables, key, elements);
}

/** The table's path in a case file, such as `grid.buses`. */
export function pathOf(kind: ElementKind): string {
  const { section, key } = ELEMENTS[kind];
  return section ? `${section}.${key}` : key;
}

export function countElements(tables: Tables): ElementCounts {
  const count = (kind: ElementKind): number => elementsOf(tables, kind).length;
  return {
    buses: count("BUSES"),
    substations: count("SUBSTATIONS"),
    branches: count("BRANCHES"),
    loads: count("LOADS"),
    generators: count("GENERATORS"),
    shunts: count("SHUNTS"),
    sops: count("SOPS"),
    roadNodes: count("ROAD_NODES"),
    links: count("LINKS"),
    trips: count("TRIPS"),
    stations: count("STATIONS"),
    profiles: Object.keys(tables.profiles ?? {}).length,
  };
}
