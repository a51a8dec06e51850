export { readScenarioFile } from "./case-file.js";
export { type CsvValue, exportCase, formatCsv } from "./export.js";
export { importFiles, type ImportResult } from "./import.js";
export { IMPORT_LIMITS } from "./limits.js";
export {
  type ColumnMapping,
  columnMappingSchema,
  DATE_ORDERS,
  DECIMAL_SEPARATORS,
  type FileOptions,
  fileOptionsSchema,
  type ImportOptions,
  importOptionsSchema,
  LENGTH_UNITS,
  parseImportOptions,
  PROFILE_SCALES,
  TABLE_KINDS,
  type TableKind,
  TIME_UNITS,
} from "./options.js";
export { type ImportNote, NOTE_KINDS, type NoteKind, type SourceFile } from "./reader.js";
export type { ElementCounts, ImportedFile, ImportReport, StationAttachment } from "./report.js";
