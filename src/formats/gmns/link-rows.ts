// GMNS's link table: the rows that cars may use, still in the file's own units.
import { listSome, type Location, quote } from "../../twin/index.js";
import type { Row, Table } from "../tables/table.js";
import { amount, idText, newId, positiveAmount, requiredId } from "./cells.js";
import { directLine, parseLine } from "./geometry.js";
import type { GmnsNode, Nodes } from "./nodes.js";

export interface LinkRow {
  row: Row;
  id: string;
  name?: string;
  from: GmnsNode;
  to: GmnsNode;
  directed?: boolean;
  line?: Location[];
  /** In lower case; empty when there is none. */
  facility: string;
  length?: number;
  speed?: number;
  laneCapacity?: number;
  lanes?: number;
  toll?: number;
  alpha?: number;
  beta?: number;
}

/** Tables that have been through a shapefile have their headings cut to ten characters. */
const HEADINGS = {
  id: ["link_id"],
  name: ["name"],
  from: ["from_node_id", "from_node_"],
  to: ["to_node_id"],
  directed: ["directed"],
  geometryId: ["geometry_id", "geometry_i"],
  geometry: ["geometry"],
  facility: ["facility_type", "facility_t", "link_type_name"],
  length: ["length"],
  speed: ["free_speed"],
  capacity: ["capacity"],
  lanes: ["lanes"],
  uses: ["allowed_uses", "allowed_us"],
  toll: ["toll"],
  alpha: ["vdf_alpha", "bpr_alpha"],
  beta: ["vdf_beta", "bpr_beta"],
};

type Columns = Record<keyof typeof HEADINGS, number>;

const CAR_USE = /^(all|auto|car|c|drive|sov|hov\d?\+?)$/;
const OTHER_USE = /^(none|walk|ped|pedestrian|w|bike|bicycle|b|bus|transit|rail|railway|tram|truck|ferry|aeroway)$/;
const OTHER_FACILITY = /walk|foot|pedestrian|bike|cycle|path|steps|rail(way|road)?$|tram|busway/;

class LinkTable {
  readonly at: Columns;
  readonly unknownUses = new Set<string>();
  unreadLines = 0;

  constructor(
    private readonly table: Table,
    private readonly nodes: Nodes,
    private readonly geometries: ReadonlyMap<string, string>,
  ) {
    const columns = Object.entries(HEADINGS).map(([field, headings]) => [field, table.column(...headings)]);
    this.at = Object.fromEntries(columns) as Columns;
  }

  private facility(row: Row): string {
    return this.table.text(row, this.at.facility)?.toLowerCase() ?? "";
  }

  admitsCars(row: Row): boolean {
    if (this.table.number(row, this.at.lanes) === 0) return false;
    const uses = this.table
      .text(row, this.at.uses)
      ?.normalize("NFKC")
      .toLowerCase()
      .match(/[\p{L}\d_+]+/gu);
    if (!uses) return !OTHER_FACILITY.test(this.facility(row));
    if (uses.some((use) => CAR_USE.test(use))) return true;
    const unknown = uses.filter((use) => !OTHER_USE.test(use));
    for (const use of unknown) this.unknownUses.add(use);
    return unknown.length > 0;
  }

  private node(row: Row, column: number): GmnsNode | undefined {
    const id = requiredId(this.table, row, column);
    if (id === undefined) return undefined;
    const cure = "Add it to the node table, or remove the link.";
    return this.nodes.get(id) ?? this.table.fault(row, "UNKNOWN_REFERENCE", `There is no node ${quote(id)}.`, cure);
  }

  private directed(row: Row): boolean | undefined {
    const text = this.table.text(row, this.at.directed);
    if (text === undefined) return undefined;
    if (/^(true|t|yes|y|1(\.0+)?)$/i.test(text)) return true;
    if (/^(false|f|no|n|0(\.0+)?)$/i.test(text)) return false;
    return this.table.fault(row, "INVALID_VALUE", `directed is ${quote(text)}.`, "Give TRUE or FALSE.");
  }

  private line(row: Row, from: GmnsNode, to: GmnsNode): Location[] | undefined {
    const { table, at } = this;
    const id = idText(table, row, at.geometryId);
    const text = table.text(row, at.geometry) ?? (id && (this.geometries.get(id) ?? ""));
    if (text === undefined) return undefined;
    const line = parseLine(text);
    if (!line) this.unreadLines++;
    return line && directLine(line, from.location, to.location);
  }

  read(row: Row, id: string): LinkRow | undefined {
    const { table, at } = this;
    const [from, to] = [this.node(row, at.from), this.node(row, at.to)];
    if (!from || !to) return undefined;
    return {
      row,
      id,
      name: table.text(row, at.name),
      from,
      to,
      directed: this.directed(row),
      line: this.line(row, from, to),
      facility: this.facility(row),
      length: amount(table, row, at.length),
      speed: positiveAmount(table, row, at.speed),
      laneCapacity: positiveAmount(table, row, at.capacity),
      lanes: amount(table, row, at.lanes),
      toll: amount(table, row, at.toll),
      alpha: amount(table, row, at.alpha),
      beta: amount(table, row, at.beta),
    };
  }
}

export function readLinkRows(table: Table, nodes: Nodes, geometries: ReadonlyMap<string, string>): LinkRow[] {
  const source = new LinkTable(table, nodes, geometries);
  const ids = new Set<string>();
  const links: LinkRow[] = [];
  for (const row of table.rows) {
    const id = newId(table, row, source.at.id, ids);
    if (id === undefined) continue;
    ids.add(id);
    const link = source.admitsCars(row) && source.read(row, id);
    if (link) links.push(link);
  }
  table.check();
  if (links.length === 0)
    table.refuse("MISSING_VALUE", "No link is open to cars.", "Give links that have lanes, and auto in allowed_uses.");
  if (links.length < ids.size) table.note("SKIPPED", `Links that are not for cars: ${ids.size - links.length}.`);
  if (source.unknownUses.size > 0)
    table.note("ASSUMED", `The allowed uses ${listSome([...source.unknownUses])} include cars.`);
  if (source.unreadLines > 0)
    table.note(
      "APPROXIMATED",
      `Links drawn straight, as their LINESTRING is missing or unreadable: ${source.unreadLines}.`,
    );
  return links;
}
