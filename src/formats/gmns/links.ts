// From GMNS's link rows to the twin's one-way links: units, usual values for what is missing, and both directions.
import { type LinkInput, quote } from "../../twin/index.js";
import { type ImportOptions, KM_PER_UNIT, type LengthUnit } from "../options.js";
import type { Source } from "../reader.js";
import { ROAD_CLASSES, type RoadClass, UNCLASSIFIED_ROAD } from "../roads/classes.js";
import type { Table } from "../tables/table.js";
import { amount, positiveAmount } from "./cells.js";
import type { Config } from "./config.js";
import { measureKm } from "./geometry.js";
import { findLengthUnit, unitName } from "./lengths.js";
import type { LinkRow } from "./link-rows.js";

/** What a table of link types, as AequilibraE writes it, gives the links of one facility type. */
export type LinkType = Pick<LinkRow, "lanes" | "laneCapacity" | "alpha" | "beta">;

export interface LinkContext {
  config: Config;
  options: ImportOptions;
  types: ReadonlyMap<string, LinkType>;
  /** Where the coordinates come from, which decides their system. */
  nodeFile: string;
}

/** American facility types as the classes that have usual values. */
const CLASS_OF_FACILITY = new Map([
  ["freeway", "motorway"],
  ["expressway", "trunk"],
  ["highway", "trunk"],
  ["ramp", "motorway_link"],
  ["on-ramp", "motorway_link"],
  ["off-ramp", "motorway_link"],
  ["arterial", "primary"],
  ["collector", "tertiary"],
  ["local", "residential"],
]);

const classOf = (facility: string): RoadClass =>
  ROAD_CLASSES.get(CLASS_OF_FACILITY.get(facility) ?? facility) ?? UNCLASSIFIED_ROAD;

export function readLinkTypes(table: Table): Map<string, LinkType> {
  const types = new Map<string, LinkType>();
  for (const row of table.rows)
    types.set(table.text(row, table.column("link_type"))?.toLowerCase() ?? "", {
      lanes: positiveAmount(table, row, table.column("lanes")),
      laneCapacity: positiveAmount(table, row, table.column("lane_capacity")),
      alpha: amount(table, row, table.column("alpha")),
      beta: amount(table, row, table.column("beta")),
    });
  table.check();
  table.note("READ", `${types.size} link types, for the BPR parameters, lanes and capacities that links leave out.`);
  return types;
}

function withType(link: LinkRow, type: LinkType | undefined): LinkRow {
  if (!type) return link;
  const { lanes = type.lanes, laneCapacity = type.laneCapacity, alpha = type.alpha, beta = type.beta } = link;
  return { ...link, lanes, laneCapacity, alpha, beta };
}

function speedUnitFor(table: Table, lengthUnit: LengthUnit): number {
  const imperial = lengthUnit === "MILES" || lengthUnit === "FEET";
  const unit = imperial ? "miles" : "kilometres";
  table.note("ASSUMED", `Speeds are ${unit} an hour, like the lengths. A config table can name another unit.`);
  return imperial ? KM_PER_UNIT.MILES : 1;
}

function noteGaps(table: Table, rows: LinkRow[], options: ImportOptions): void {
  const gaps: [keyof LinkRow, string][] = [
    ["directed", "Links with no value for directed, taken as one-way"],
    ["length", "Links with no length, measured on the map"],
    ["speed", "Links with no free_speed, given the usual one of their facility type"],
    ["laneCapacity", "Links with no capacity, given the usual one of their facility type"],
    ["lanes", "Links with no lanes, given the usual number of their facility type"],
  ];
  for (const [field, what] of gaps) {
    const count = rows.filter((row) => row[field] === undefined).length;
    if (count > 0) table.note("ASSUMED", `${what}: ${count}.`);
  }
  if (options.tollWeight === undefined && rows.some(({ toll }) => toll))
    table.note("ASSUMED", "Tolls do not affect route choice. The option tollWeight gives their worth in minutes.");
}

function opposite(link: LinkInput): LinkInput {
  const geometry = link.geometry && { geometry: link.geometry.toReversed() };
  return { ...link, id: `${link.id}-reverse`, from: link.to, to: link.from, ...geometry };
}

/** The links, each with its place in the file. */
export function buildLinks(table: Table, given: LinkRow[], context: LinkContext): Map<LinkInput, Source> {
  const { config, options, types, nodeFile } = context;
  const lines = given.map(
    ({ line, from, to }) => line ?? (from.location && to.location && [from.location, to.location]),
  );
  const mapKm = measureKm(lines, { file: nodeFile, crs: config.crs }, options);
  const rows = given.map((link, at) => ({ ...withType(link, types.get(link.facility)), mapKm: mapKm[at] }));
  const lengthUnit = options.lengthUnit ?? findLengthUnit(table, rows, config.lengthUnit);
  const kmhPerUnit = config.kmhPerSpeedUnit ?? speedUnitFor(table, lengthUnit);

  const links = new Map<LinkInput, Source>();
  for (const row of rows) {
    const lengthKm = row.length === undefined ? row.mapKm : row.length * KM_PER_UNIT[lengthUnit];
    if (lengthKm === undefined) {
      const cure = "Give it one, or give its nodes coordinates in a known system.";
      table.fault(row.row, "MISSING_VALUE", `Link ${quote(row.id)} has no length.`, cure);
      continue;
    }
    const usual = classOf(row.facility);
    const link: LinkInput = {
      id: row.id,
      ...(row.name && { name: row.name }),
      from: row.from.id,
      to: row.to.id,
      capacityVph: (row.lanes ?? usual.lanes) * (row.laneCapacity ?? usual.laneCapacityVph),
      freeFlowMinutes: (60 * lengthKm) / (row.speed === undefined ? usual.speedKmh : row.speed * kmhPerUnit),
      lengthKm,
      bprAlpha: row.alpha,
      bprBeta: row.beta,
      extraCostMinutes: (row.toll ?? 0) * (options.tollWeight ?? 0),
      ...(row.line && { geometry: row.line }),
    };
    for (const oneWay of row.directed === false ? [link, opposite(link)] : [link])
      links.set(oneWay, table.source(row.row));
  }
  table.check();
  table.note(
    "READ",
    `${links.size} one-way links, with lengths in ${unitName(lengthUnit)} and capacities for each lane.`,
  );
  noteGaps(table, rows, options);
  return links;
}
