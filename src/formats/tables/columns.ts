// Finds the column and the unit of each field: by the user's mapping first, and then by the usual headings.
import { listSome, nearestName, quote } from "../../twin/index.js";
import type { ElementKind } from "../elements.js";
import type { ColumnMapping } from "../options.js";
import { type Field, SHAPES } from "./fields.js";
import type { Table } from "./table.js";
import { type Quantity, unitKey } from "./units.js";

export interface Column {
  /** Its place in the table, or -1 for a value that the mapping gives to every row. */
  index: number;
  /** Turns its numbers into the field's unit. Undefined when nothing names their unit. */
  factor?: number;
  /** What an empty cell stands for. */
  fallback?: string;
}

/** By field. */
export type Columns = Map<string, Column>;

interface Heading {
  field: string;
  factor?: number;
  /** The lower, the surer. */
  rank: number;
}

const headingsByKind = new Map<ElementKind, Map<string, Heading>>();

/** Every heading that a kind of table knows. Where two fields share one, the first has it. */
export function headingsOf(kind: ElementKind): Map<string, Heading> {
  const known = headingsByKind.get(kind) ?? new Map<string, Heading>();
  if (known.size > 0) return known;
  const add = (key: string, heading: Heading): void => void (known.has(key) || known.set(key, heading));
  const fields = Object.entries(SHAPES[kind].fields);
  for (const [field] of fields) add(unitKey(field), { field, factor: 1, rank: 0 });
  for (const [field, { names, quantity }] of fields) {
    names.forEach((name, at) => add(name, { field, factor: quantity ? undefined : 1, rank: at + 1 }));
    for (const [unit, factor] of quantity?.factors ?? []) {
      for (const [at, name] of [unitKey(field), ...names].entries())
        for (const link of ["", "in", "per"]) add(name + link + unit, { field, factor, rank: at });
      // A unit alone, such as "kW", says what the column holds.
      if (/^(k|m)(w|var|va)$|^(kv|km|amps|kmh|mph)$/.test(unit)) add(unit, { field, factor, rank: names.length + 1 });
    }
  }
  headingsByKind.set(kind, known);
  return known;
}

/** The unit that ends a heading, as in "Stage 3 (MVA)" or "peak_kw". */
function unitAtEnd(heading: string, { factors }: Quantity): number | undefined {
  const starts = [...heading.slice(0, 200).matchAll(/(?<=[\s_([])\S|(?<=[a-z])[A-Z]/g)];
  return starts.map(({ index }) => factors.get(unitKey(heading.slice(index)))).find(Boolean);
}

function mapColumn(
  table: Table,
  field: Field,
  { column, value, unit, field: key }: ColumnMapping,
  usual?: Column,
): Column {
  const exact = table.header.indexOf(column ?? "");
  const index = column === undefined ? (usual?.index ?? -1) : exact >= 0 ? exact : table.column(column);
  if (index < 0 && column !== undefined)
    table.refuse(
      "UNKNOWN_REFERENCE",
      `The mapping names the column ${quote(column)}, which is not there.`,
      `Name one of ${listSome(table.header, 30)}.`,
    );
  if (index < 0 && value === undefined)
    table.refuse("MISSING_VALUE", `The mapping for ${key} has neither a column nor a value.`, "Give one of them.");
  const { quantity } = field;
  if (unit !== undefined && !quantity?.factors.has(unitKey(unit)))
    table.refuse(
      "INVALID_VALUE",
      `${quote(unit)} is not a unit of ${key}.`,
      quantity ? `Use ${quantity.examples}, with the field that takes it.` : "Leave the unit out.",
    );
  const stated =
    unit === undefined
      ? quantity && unitAtEnd(table.header[index] ?? "", quantity)
      : quantity?.factors.get(unitKey(unit));
  return { index, fallback: value, factor: stated ?? (usual?.index === index ? usual.factor : undefined) ?? 1 };
}

/** The columns with usual headings, and apart from them each field's second column that is just as sure. */
export function usualColumns(
  kind: ElementKind,
  header: readonly string[],
): { columns: Columns; rivals: Map<string, number> } {
  const columns = new Map<string, Column & { rank: number }>();
  const rivals = new Map<string, number>();
  const keys = header.map(unitKey);
  // "bus1" is the far end beside "bus0", and the near end beside "bus2".
  const countsFromOne = keys.includes("bus2") && !keys.includes("bus0");
  for (const [index, key] of keys.entries()) {
    const heading = headingsOf(kind).get(countsFromOne && key === "bus1" ? "from" : key);
    if (!heading) continue;
    const rank = columns.get(heading.field)?.rank ?? Infinity;
    if (heading.rank === rank) rivals.set(heading.field, index);
    if (heading.rank >= rank) continue;
    columns.set(heading.field, { index, factor: heading.factor, rank: heading.rank });
    rivals.delete(heading.field);
  }
  return { columns, rivals };
}

export function matchColumns(table: Table, kind: ElementKind, mappings: readonly ColumnMapping[]): Columns {
  const { fields } = SHAPES[kind];
  const { columns, rivals } = usualColumns(kind, table.header);
  const mapped: Columns = new Map();
  for (const mapping of mappings) {
    if (!Object.hasOwn(fields, mapping.field)) {
      const near = nearestName(mapping.field, Object.keys(fields));
      const cure = near ? `Did you mean ${quote(near)}?` : `The fields are ${Object.keys(fields).join(", ")}.`;
      table.refuse("UNKNOWN_KEY", `A table of ${kind} has no field ${quote(mapping.field)}.`, cure);
    }
    mapped.set(mapping.field, mapColumn(table, fields[mapping.field], mapping, columns.get(mapping.field)));
  }
  const taken = new Set([...mapped.values()].map(({ index }) => index));
  for (const [field, column] of columns) {
    if (mapped.has(field) || taken.has(column.index)) continue;
    const rival = rivals.get(field);
    if (rival !== undefined && !taken.has(rival))
      table.refuse(
        "AMBIGUOUS",
        `Both ${quote(table.header[column.index])} and ${quote(table.header[rival])} could hold ${field}.`,
        "Remove one, or map the field to its column.",
      );
    mapped.set(field, column);
  }
  return mapped;
}
