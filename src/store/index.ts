export type { TableEdit, TwinEdit } from "./edit.js";
export { type EmbeddedDatabase, hasEmbeddedDatabase, startEmbeddedDatabase } from "./embedded/index.js";
export { isTransient, notFound, Refusal, type RefusalCode } from "./errors.js";
export * from "./records.js";
export type { PartialStep, ResultSummary, StepList } from "./results.js";
export type { RunFilter } from "./runs.js";
export type { ScenarioDraft } from "./scenarios.js";
export { openStore, type Store, type StoreOptions } from "./store.js";
export { TABLE_NAMES, type TableName } from "./tables.js";
