// GMNS, the General Modeling Network Specification: a node and a link table, and optionally config, geometry and trips.
import { listSome, type RoadNodeInput } from "../../twin/index.js";
import { type ImportNote, type ImportOptions, type OpenFile, type Reader, refuse, type TwinPart } from "../reader.js";
import { readCsv } from "../tables/csv.js";
import type { Table } from "../tables/table.js";
import { readConfig } from "./config.js";
import { readDemand } from "./demand.js";
import { readGeometries } from "./geometry.js";
import { readLinkRows } from "./link-rows.js";
import { buildLinks, readLinkTypes } from "./links.js";
import { readNodes } from "./nodes.js";
import { type GmnsKind, signOf } from "./tables.js";

const NOT_INPUT: Partial<Record<GmnsKind, string>> = {
  results: "The table holds the result of an assignment, and is not an input.",
  detail: "Lanes, turns, signals, zone outlines and changes by time of day are not modelled.",
};

/** The files of one import, opened as tables when they are asked for. */
class Dataset {
  private readonly opened: Table[] = [];

  constructor(
    private readonly files: OpenFile[],
    private readonly options: ImportOptions,
  ) {}

  all(kind: GmnsKind): Table[] {
    const tables = this.files.flatMap((file) => {
      const sign = signOf(file);
      return sign?.kind === kind ? [readCsv(file, this.options, sign.headings)] : [];
    });
    this.opened.push(...tables);
    return tables;
  }

  optional<Content>(kind: GmnsKind, read: (table: Table) => Content): Content | undefined {
    const [table, ...others] = this.all(kind);
    if (others.length > 0) {
      const names = listSome([table, ...others].map(({ file }) => file));
      refuse(others[0], "AMBIGUOUS", `${names} are the same table of GMNS.`, "Import one network at a time.");
    }
    return table && read(table);
  }

  required(kind: GmnsKind, usualName: string): Table {
    const fault = `This file belongs to a GMNS network, whose table of ${kind} is not among the files.`;
    const cure = `Import ${usualName} together with it. If it is a table of your own, set the file's table option.`;
    return this.optional(kind, (table) => table) ?? refuse({ file: this.files[0].name }, "MISSING_VALUE", fault, cure);
  }

  notes(): ImportNote[] {
    const skipped = this.files.flatMap((file): ImportNote[] => {
      const message = NOT_INPUT[signOf(file)!.kind];
      return message ? [{ kind: "SKIPPED", file: file.name, message }] : [];
    });
    return [...this.opened.flatMap((table) => table.notes), ...skipped];
  }
}

function read(files: OpenFile[], options: ImportOptions): TwinPart[] {
  const dataset = new Dataset(files, options);
  const linkTable = dataset.required("links", "link.csv");
  const nodeTable = dataset.required("nodes", "node.csv");
  const config = dataset.optional("config", readConfig) ?? {};
  const geometries = dataset.optional("geometry", readGeometries) ?? new Map<string, string>();
  const types = dataset.optional("linkTypes", readLinkTypes) ?? new Map();

  const allNodes = readNodes(nodeTable);
  const rows = readLinkRows(linkTable, allNodes, geometries);
  const links = buildLinks(linkTable, rows, { config, options, types, nodeFile: nodeTable.file });

  const reached = new Set(rows.flatMap(({ from, to }) => [from, to]));
  const used = new Map([...allNodes].filter(([, node]) => reached.has(node)));
  const nodes = [...used.values()].map(({ id, name, location, isCentroid }): RoadNodeInput => ({
    id,
    ...(name && { name }),
    ...(location && { location }),
    throughTraffic: !isCentroid,
  }));
  const located = nodes.filter((node) => node.location).length;
  nodeTable.note("READ", `${nodes.length} road nodes, ${located} of them with coordinates.`);
  if (used.size < allNodes.size) nodeTable.note("SKIPPED", `Nodes that no road reaches: ${allNodes.size - used.size}.`);

  const trips = dataset.all("demand").flatMap((table) => readDemand(table, used));
  const roads = { nodes, links: [...links.keys()], trips };
  return [{ file: nodeTable.file, sources: links, name: config.name, crs: config.crs, roads, notes: dataset.notes() }];
}

export const gmnsReader = {
  format: "GMNS",
  recognizes: (file: OpenFile): boolean => signOf(file) !== undefined,
  arePlainTables: (files: OpenFile[]): boolean => files.every((file) => signOf(file)?.kind === "demand"),
  read,
} satisfies Reader;
