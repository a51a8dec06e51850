// Tells which table of the twin a sheet holds: from its columns, and where they fit several, from its name and ids.
import { listSome, quote } from "../../twin/index.js";
import type { Words } from "../assemble/draft.js";
import { ELEMENT_KINDS, type ElementKind, ELEMENTS } from "../elements.js";
import { baseName, type ColumnMapping, TABLE_KINDS } from "../options.js";
import { headingsOf, usualColumns } from "./columns.js";
import type { Context } from "./context.js";
import { SHAPES } from "./fields.js";
import { HEADER_SEARCH_ROWS, likelyHeader, type Sheet, type Table } from "./table.js";
import { unitKey } from "./units.js";

/** Kinds that could be mistaken for a plainer one at great cost, with the fields that prove them. */
const NEEDS_PROOF: Partial<Record<ElementKind, string[]>> = {
  SOPS: ["lossFactor"],
  SHUNTS: [],
  SUBSTATIONS: ["voltagePu", "ratingMva"],
  ROAD_NODES: ["throughTraffic", "isZone"],
};
/** Kinds that a table would pass for when one heading is not recognised, with those whose name then speaks against it. */
const LOOKALIKES: Partial<Record<ElementKind, ElementKind[]>> = {
  LOADS: ["GENERATORS", "STATIONS"],
  GENERATORS: ["LOADS", "STATIONS"],
  STATIONS: ["LOADS", "GENERATORS"],
  TRIPS: ["LINKS", "BRANCHES"],
};
const PERIOD = /^(time|timestamp|datetime|date|hour|step|period|year|scenario|stage|zeit|datum|jahr)$/;
const POSITION = ["longitude", "latitude", "x", "y", "geometry"];

/** A name as lower-case words: "roadNodes_2024.csv" is "road nodes 2024 csv". */
export function wordsOf(name: string): string {
  return name
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z])(?=\d)/g, " ")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}/gu, "")
    .replace(/[^a-z\d]+/g, " ");
}

export function kindsNamedBy(title: string): ElementKind[] {
  return ELEMENT_KINDS.filter((kind) => SHAPES[kind].title.test(wordsOf(baseName(title))));
}

/** The row with the most known headings. */
export function findHeader({ rows }: Sheet, mappings: readonly ColumnMapping[]): number {
  const mapped = new Set(mappings.flatMap(({ column }) => (column === undefined ? [] : [unitKey(column)])));
  const isKnown = (key: string): boolean => mapped.has(key) || ELEMENT_KINDS.some((kind) => headingsOf(kind).has(key));
  const counts = rows
    .slice(0, HEADER_SEARCH_ROWS)
    .map(({ cells }) => new Set(cells.map(String).map(unitKey).filter(isKnown)).size);
  const most = Math.max(0, ...counts);
  return most >= 2 ? counts.indexOf(most) : likelyHeader(rows);
}

/** What keeps these fields from making whole elements, in words; undefined when nothing does. */
export function describeMissing(kind: ElementKind, fields: { has(field: string): boolean }): Words | undefined {
  const missing = SHAPES[kind].required.filter((choices) => !choices.some((field) => fields.has(field)));
  if (missing.length === 0) return undefined;
  const names = missing.map(([first, ...others]) => (others.length > 0 ? `${first} (or ${others.join(", ")})` : first));
  return {
    fault: `As a table of ${ELEMENTS[kind].many} it lacks ${names.join(" and ")}.`,
    cure: "Add such columns, or map each of these fields to a column or a value in the file's options.",
  };
}

interface Candidate {
  kind: ElementKind;
  fields: Set<string>;
  /** Whether it has all that new elements need. */
  isWhole: boolean;
  /** 2 when the file's name suggests it, 1 when its ids or their heading do, else 0. */
  named: number;
  /** Whether most of its ids are those of such elements in other files. */
  isKnown: boolean;
}

function assess(
  table: Table,
  kind: ElementKind,
  title: string,
  mappings: readonly ColumnMapping[],
  context: Context,
): Candidate {
  const { columns } = usualColumns(kind, table.header);
  const fields = new Set([
    ...columns.keys(),
    ...mappings.map(({ field }) => field).filter((field) => Object.hasOwn(SHAPES[kind].fields, field)),
  ]);
  if (table.rows.some((row) => row.positions) && "geometry" in SHAPES[kind].fields) fields.add("geometry");
  const mappedId = mappings.findLast(({ field }) => field === "id")?.column;
  const idColumn = mappedId === undefined ? (columns.get("id")?.index ?? -1) : table.column(mappedId);
  const ids = table.rows.map((row) => table.text(row, idColumn) ?? "");
  const known = context.ids(kind);
  const suggests = (label = ""): boolean => SHAPES[kind].title.test(wordsOf(label));
  const isLabelled = suggests(table.header[idColumn]) || (ids.length > 0 && ids.every(suggests));
  return {
    kind,
    fields,
    isWhole: describeMissing(kind, fields.has("name") ? new Set([...fields, "id"]) : fields) === undefined,
    named: kindsNamedBy(title).includes(kind) ? 2 : Number(isLabelled),
    isKnown: ids.filter((id) => known.has(id)).length > ids.length / 2,
  };
}

const saysMore = ({ fields }: Candidate): boolean => [...fields].some((field) => field !== "id");
const isProven = ({ kind, fields, named }: Candidate): boolean =>
  named > 0 || (NEEDS_PROOF[kind]?.some((field) => fields.has(field)) ?? true);

/** Those that are best by each measure in turn. */
function best(candidates: Candidate[], ...measures: ((candidate: Candidate) => number | boolean)[]): Candidate[] {
  return measures.reduce((left, measure) => {
    const top = Math.max(...left.map((candidate) => Number(measure(candidate))));
    return left.filter((candidate) => Number(measure(candidate)) === top);
  }, candidates);
}

/** Rows for several times or variants would be added up as if they all applied at once. */
function describePeriods(table: Table, { kind, fields }: Candidate): Verdict | undefined {
  if (!["LOADS", "GENERATORS", "TRIPS"].includes(kind) || fields.has("id")) return undefined;
  const varies = (at: number): boolean => table.rows.some(({ cells }) => cells[at] !== table.rows[0].cells[at]);
  const heading = table.header.find((text, at) => PERIOD.test(unitKey(text)) && varies(at));
  if (heading === undefined) return undefined;
  return {
    fault: `The column ${quote(heading)} suggests that these ${ELEMENTS[kind].many} do not all apply at once.`,
    cure: `Keep the rows of one, or set the file's table option: to PROFILES for a time series, or to ${kind} to add them up.`,
    isFinal: true,
  };
}

/** A kind, or why there is none. `isFinal` says that the sheet must not be tried as profiles either. */
export type Verdict = { kind: ElementKind; assumption?: string } | (Words & { kind?: undefined; isFinal?: boolean });

/** With `onlyWhole`, only a table that needs no other file to be understood is recognised. */
export function recogniseKind(
  table: Table,
  title: string,
  mappings: readonly ColumnMapping[],
  context: Context,
  onlyWhole: boolean,
): Verdict {
  const all = ELEMENT_KINDS.map((kind) => assess(table, kind, title, mappings, context));
  const size = (candidate: Candidate): number => candidate.fields.size;
  const named = (candidate: Candidate): number => candidate.named;
  // A kind that leaves most of the known columns unexplained is a chance match.
  const fitting = all.filter((candidate) => size(candidate) > 0.6 * Math.max(...all.map(size)));
  const isRivalled = ({ kind, named }: Candidate): boolean =>
    all.some((other) => other.named > named && LOOKALIKES[kind]?.includes(other.kind));
  const whole = fitting.filter((candidate) => candidate.isWhole && isProven(candidate) && !isRivalled(candidate));
  const setTable = `set the file's table option to one of ${TABLE_KINDS.join(", ")}`;
  const choose = (candidates: Candidate[]): Verdict => {
    const kinds = candidates.map(({ kind }) => kind);
    if (kinds.length === 1) return { kind: kinds[0] };
    if (kinds[0] === "LOADS" && kinds.length === 2 && kinds[1] === "GENERATORS")
      return {
        kind: "LOADS",
        assumption: "The rows were taken as loads. If they are generators, set the file's table option to GENERATORS.",
      };
    return {
      fault: `The columns fit ${kinds.join(" and ")} alike.`,
      cure: "Set the file's table option to the right one.",
    };
  };
  if (whole.length > 0) {
    const winners = best(whole, named, size);
    return describePeriods(table, winners[0]) ?? choose(winners);
  }

  const stations = all[ELEMENT_KINDS.indexOf("STATIONS")];
  const isPlaced = describeMissing("STATIONS", new Set([...stations.fields, "chargerKw"])) === undefined;
  if (isPlaced && (stations.named > 0 || stations.fields.has("chargers")) && fitting.includes(stations))
    return { kind: "STATIONS" };
  // A file named "loads" whose power is not recognised must not pass for a change to the buses that it lists.
  const isTitled = (candidate: Candidate): boolean => candidate.named === 2 && size(candidate) > 0;
  const meant = all.some(isTitled) ? fitting.filter(isTitled) : fitting;
  const changing = meant.filter((candidate) => candidate.isKnown && saysMore(candidate));
  if (!onlyWhole && changing.length > 0) return choose(best(changing, named, size));
  const hasPosition = POSITION.some((field) => stations.fields.has(field));
  if (!onlyWhole && hasPosition && fitting.includes(stations) && !all.some(named)) {
    if (/\bnodes?\b/.test(wordsOf(baseName(title))) && context.ids("BUSES").size === 0) return { kind: "ROAD_NODES" };
    if (context.ids("BUSES").size > 0)
      return {
        kind: "STATIONS",
        assumption: "The points were taken as charging stations. If they are not, set the file's table option.",
      };
    return {
      fault: "The file holds only points, and nothing says what they are.",
      cure: `Import it together with its network, or ${setTable}.`,
    };
  }

  const [nearest] = best(all, (candidate) => (size(candidate) > 0 ? candidate.named : 0), size);
  const columns = `The columns ${listSome(table.header, 12)}`;
  const missing = size(nearest) >= (nearest.named ? 1 : 2) ? describeMissing(nearest.kind, nearest.fields) : undefined;
  if (missing && nearest.named) return { fault: `${columns} are not enough. ${missing.fault}`, cure: missing.cure };
  return {
    fault: `${columns} do not make a table of the twin.${missing ? ` ${missing.fault}` : ""}`,
    cure: `Leave the file out if it is not an input. Otherwise ${setTable}, and map its columns.`,
  };
}
