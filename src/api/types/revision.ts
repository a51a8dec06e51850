// A twin's history.
import { ID, Int } from "type-graphql";
import type { TableKind } from "../../formats/index.js";
import { type RevisionRecord, TABLE_NAMES, type TableName, type TwinRecord } from "../../store/index.js";
import type { Context } from "../context.js";
import { type Connection, connectionType, type PageArguments, pageOfRecords } from "./connection.js";
import { enumType, objectType, optional, required } from "./declare.js";
import { DateTime } from "./progress.js";

const inWords = (table: string): string =>
  table.replace(/[A-Z]/g, " $&").toLowerCase().replace("sops", "soft open points");

/** `roadNodes` as `ROAD_NODES`. */
export const kindOfTable = (table: TableName): string => table.replace(/[A-Z]/g, "_$&").toUpperCase();

export const TableKindEnum = enumType<TableKind>("TableKind", "One of a twin's tables.", {
  BUSES: "The buses.",
  SUBSTATIONS: "The substations.",
  BRANCHES: "The lines and transformers.",
  LOADS: "The loads.",
  GENERATORS: "The generators.",
  SHUNTS: "The shunts.",
  SOPS: "The soft open points.",
  ROAD_NODES: "The road nodes.",
  LINKS: "The road links.",
  TRIPS: "The trips.",
  STATIONS: "The charging stations.",
  PROFILES: "The daily profiles.",
});

export const ElementCountsType = objectType("ElementCounts", "How many elements of each kind a twin has.", () =>
  Object.fromEntries(TABLE_NAMES.map((table) => [table, required(Int, `The number of ${inWords(table)}.`)])),
);

const RevisionType = objectType<RevisionRecord>("Revision", "One state of a twin. It never changes.", () => ({
  twinId: required(ID, "The id of its twin."),
  revision: required(Int, "Its number, from 1."),
  name: required(String, "The twin's name then."),
  description: optional(String, "The twin's description then."),
  counts: required(ElementCountsType, "How many elements of each kind it has."),
  changedTables: required([TableKindEnum], "Where it differs from the revision before.", ({ changedTables }) =>
    changedTables.map(kindOfTable),
  ),
  pruned: required(Boolean, "True once its elements are no longer kept."),
  createdAt: required(DateTime, "When it was made."),
}));

export const RevisionConnection = connectionType("Revision", RevisionType);

export function pageOfRevisions(
  twin: TwinRecord,
  page: PageArguments,
  context: Context,
): Promise<Connection<RevisionRecord>> {
  return pageOfRecords(
    async (wanted) =>
      (await context.store.twins.revisions(twin.id, wanted))
        .filter(({ revision }) => revision <= twin.revision)
        .map((record) => ({ ...record, sequence: record.revision })),
    async () => twin.revision,
    page,
    context,
  );
}
