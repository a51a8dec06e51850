// An edit: removals and upserts, table by table. What comes out is validated as a whole twin.
import {
  type BranchInput,
  type BusInput,
  type GeneratorInput,
  type LinkInput,
  type LoadInput,
  type Problem,
  quote,
  type RoadNodeInput,
  type ShuntInput,
  type SopInput,
  type StationInput,
  type SubstationInput,
  throwIfAny,
  type TripInput,
  type Twin,
} from "../twin/index.js";
import { assembleTwin, identityOf, perTable, type Row, type TableName, TABLES, tablesOf } from "./tables.js";

export interface TableEdit<Element, Key = string> {
  /** Applied first, so an element that is both removed and upserted is replaced. */
  remove?: Key[] | null;
  /** Merged into the element with the same identity, or else appended. Null resets a key to its default. */
  upsert?: { [Name in keyof Element]?: Element[Name] | null }[] | null;
}

export interface TwinEdit {
  name?: string | null;
  /** Null removes the description. */
  description?: string | null;
  profiles?: TableEdit<{ name: string; values: number[] }> | null;
  buses?: TableEdit<BusInput> | null;
  substations?: TableEdit<SubstationInput> | null;
  branches?: TableEdit<BranchInput> | null;
  loads?: TableEdit<LoadInput> | null;
  generators?: TableEdit<GeneratorInput> | null;
  shunts?: TableEdit<ShuntInput> | null;
  sops?: TableEdit<SopInput> | null;
  roadNodes?: TableEdit<RoadNodeInput> | null;
  links?: TableEdit<LinkInput> | null;
  /** Trips with the same origin, destination and profile add up, so an upsert takes the place of them all. */
  trips?: TableEdit<TripInput, { origin: string; destination: string; profile?: string | null }> | null;
  stations?: TableEdit<StationInput> | null;
}

function merge(element: Row | undefined, patch: Row): Row {
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  return Object.fromEntries([...new Map([...Object.entries(element ?? {}), ...given])].filter(([, v]) => v !== null));
}

function editTable(name: TableName, elements: Row[], edit: TableEdit<Row, string | Row>, problems: Problem[]): Row[] {
  const { identity: keys } = TABLES[name];
  const label = (element: Row): string =>
    keys.flatMap((key) => (element[key] == null ? [] : [`${key} ${quote(String(element[key]))}`])).join(", ");
  const identities = elements.map((element) => identityOf(name, element));
  const present = new Set(identities);

  const removed = new Set<string>();
  edit.remove?.forEach((key, at) => {
    const element = typeof key === "string" ? { [keys[0]]: key } : key;
    const identity = identityOf(name, element);
    removed.add(identity);
    if (!present.has(identity))
      problems.push({
        code: "UNKNOWN_REFERENCE",
        path: `${name}.remove[${at}]`,
        fault: `Nothing in ${name} has ${label(element)}.`,
        cure: "Remove only what the twin has.",
      });
  });

  const patches = new Map<string, Row>();
  edit.upsert?.forEach((patch, at) => {
    const [identity, path] = [identityOf(name, patch), `${name}.upsert[${at}]`];
    if (patch[keys[0]] == null)
      problems.push({
        code: "MISSING_VALUE",
        path: `${path}.${keys[0]}`,
        fault: "This value is missing.",
        cure: "Say which element to add or change.",
      });
    else if (patches.has(identity))
      problems.push({
        code: "DUPLICATE_ID",
        path,
        fault: `An earlier upsert also has ${label(patch)}.`,
        cure: "Give each element once.",
      });
    patches.set(identity, patch);
  });

  const unused = new Map(patches);
  const edited = elements.flatMap((element, at) => {
    const patch = patches.get(identities[at]);
    if (!patch) return removed.has(identities[at]) ? [] : [element];
    return unused.delete(identities[at]) ? [merge(removed.has(identities[at]) ? undefined : element, patch)] : [];
  });
  return edited.concat([...unused.values()].map((patch) => merge(undefined, patch)));
}

/** The edited twin, not yet validated. `twin` is left as it is. */
export function applyEdit(twin: Twin, edit: TwinEdit): unknown {
  const problems: Problem[] = [];
  const tables = tablesOf(twin);
  const edited = perTable((name) => (edit[name] ? editTable(name, tables[name], edit[name], problems) : tables[name]));
  throwIfAny(problems);
  const description = edit.description === undefined ? twin.description : edit.description;
  return assembleTwin({ name: edit.name ?? twin.name, description }, edited);
}
