// A twin seen as twelve ordered tables, and each element as a row of its SQL table.
import {
  branchSchema,
  busSchema,
  generatorSchema,
  linkSchema,
  loadSchema,
  type Location,
  roadNodeSchema,
  shuntSchema,
  sopSchema,
  stationSchema,
  substationSchema,
  tripSchema,
  type Twin,
} from "../twin/index.js";

export type Row = Record<string, unknown>;

interface Table {
  sqlName: string;
  /** An element's keys, in the order in which a parsed twin has them. */
  keys: string[];
  /** The keys that tell one element from another. */
  identity: string[];
}

const table = (sqlName: string, shape: object, identity = ["id"]): Table => ({
  sqlName,
  keys: Object.keys(shape),
  identity,
});

export const TABLES = {
  profiles: { sqlName: "profiles", keys: ["name", "values"], identity: ["name"] },
  buses: table("buses", busSchema.shape),
  substations: table("substations", substationSchema.shape),
  branches: table("branches", branchSchema.shape),
  loads: table("loads", loadSchema.shape),
  generators: table("generators", generatorSchema.shape),
  shunts: table("shunts", shuntSchema.shape),
  sops: table("sops", sopSchema.shape),
  roadNodes: table("road_nodes", roadNodeSchema.shape),
  links: table("links", linkSchema.shape),
  trips: table("trips", tripSchema.shape, ["origin", "destination", "profile"]),
  stations: table("stations", stationSchema.shape),
} satisfies Record<string, Table>;

export type TableName = keyof typeof TABLES;
export const TABLE_NAMES = Object.keys(TABLES) as TableName[];

export function perTable<Value>(valueOf: (name: TableName) => Value): Record<TableName, Value> {
  return Object.fromEntries(TABLE_NAMES.map((name) => [name, valueOf(name)])) as Record<TableName, Value>;
}

export function identityOf(name: TableName, element: Row): string {
  return JSON.stringify(TABLES[name].identity.map((key) => element[key] ?? null));
}

export function tablesOf({ profiles, grid, roads, stations }: Twin): Record<TableName, Row[]> {
  return {
    profiles: Object.entries(profiles).map(([name, values]) => ({ name, values })),
    ...grid,
    roadNodes: roads.nodes,
    links: roads.links,
    trips: roads.trips,
    stations,
  };
}

/** The inverse of `tablesOf`. It checks nothing. */
export function assembleTwin(
  { name, description }: { name: string; description?: string | null },
  { profiles, roadNodes, links, trips, stations, ...grid }: Record<TableName, Row[]>,
): unknown {
  return {
    version: 1,
    name,
    ...(description != null && { description }),
    profiles: Object.fromEntries(profiles.map((profile) => [profile.name, profile.values])),
    grid,
    roads: { nodes: roadNodes, links, trips },
    stations,
  };
}

/** JSON would drop the sign of zero; PostgreSQL reads it from a string. */
const signed = (value: unknown): unknown => (Object.is(value, -0) ? "-0" : value);

export function toColumns({ location, ...element }: Row): Row {
  const columns: Row = {};
  for (const [key, value] of Object.entries(element))
    columns[key] = Array.isArray(value) ? value.flat().map(signed) : signed(value);
  if (location) [columns.longitude, columns.latitude] = (location as Location).map(signed);
  return columns;
}

function pairs(numbers: number[]): Location[] {
  return Array.from({ length: numbers.length / 2 }, (_, at) => [numbers[2 * at], numbers[2 * at + 1]]);
}

export function fromColumns(name: TableName, columns: Row): Row {
  const element: Row = {};
  for (const key of TABLES[name].keys) {
    if (key === "location" && columns.longitude !== null) element.location = [columns.longitude, columns.latitude];
    else if (columns[key] != null) element[key] = key === "geometry" ? pairs(columns[key] as number[]) : columns[key];
  }
  return element;
}
