// What a user can tell an import. The descriptions are shown as they are by the command line and the API.
import { z } from "zod";
import { checkShape, InputError } from "../twin/index.js";

export const TABLE_KINDS = [
  "BUSES",
  "SUBSTATIONS",
  "BRANCHES",
  "LOADS",
  "GENERATORS",
  "SHUNTS",
  "SOPS",
  "ROAD_NODES",
  "LINKS",
  "TRIPS",
  "STATIONS",
  "PROFILES",
] as const;
export const DECIMAL_SEPARATORS = ["POINT", "COMMA"] as const;
export const DATE_ORDERS = ["DAY_FIRST", "MONTH_FIRST"] as const;
export const PROFILE_SCALES = ["PEAK", "NONE"] as const;
export const LENGTH_UNITS = ["KILOMETRES", "METRES", "MILES", "FEET"] as const;
export const TIME_UNITS = ["MINUTES", "HOURS", "SECONDS"] as const;

export type TableKind = (typeof TABLE_KINDS)[number];
export type LengthUnit = (typeof LENGTH_UNITS)[number];
export type TimeUnit = (typeof TIME_UNITS)[number];

export const KM_PER_UNIT: Record<LengthUnit, number> = { KILOMETRES: 1, METRES: 1e-3, MILES: 1.609344, FEET: 3.048e-4 };
export const MINUTES_PER_UNIT: Record<TimeUnit, number> = { MINUTES: 1, HOURS: 60, SECONDS: 1 / 60 };

const name = z.string().min(1).max(1000);
const positive = z.number().positive().max(1e9);
const weight = z.number().min(0).max(1e9);

const textOptions = {
  encoding: name.optional().describe("The encoding of text that is not Unicode, such as windows-1250."),
  decimalSeparator: z.enum(DECIMAL_SEPARATORS).optional().describe("Settles numbers such as 1.234 in tables."),
};

export const columnMappingSchema = z.strictObject({
  field: name.describe("A key of the case file, such as activeMw, or a helper field, such as longitude."),
  column: name.optional().describe("The heading of the column that holds it."),
  value: name.optional().describe("A value for every row, or with `column` for its empty cells."),
  unit: name.optional().describe("The unit of the numbers, such as kW; by default the heading's, or the field's own."),
});

export const fileOptionsSchema = z.strictObject({
  file: name.describe("The file's name, with or without its folder."),
  sheet: name.optional().describe("In a workbook, the sheet that this entry is for; by default all."),
  table: z.enum(TABLE_KINDS).optional().describe("Which table of the twin it holds; by default told from its columns."),
  columns: z.array(columnMappingSchema).max(1000).optional().describe("Columns that do not have a usual name."),
  crs: name.optional().describe("This file's coordinate system, whatever it declares."),
  ...textOptions,
});

export const importOptionsSchema = z.strictObject({
  name: name.optional().describe("The twin's name; by default that of the case file, or of the first file."),
  crs: name.optional().describe("The coordinate system of files that do not declare theirs, such as EPSG:31467."),
  ...textOptions,
  files: z.array(fileOptionsSchema).max(1000).optional().describe("Settings for single files."),

  baseKv: positive.optional().describe("The nominal voltage in kV of buses whose file gives none."),
  minVoltagePu: positive.optional().describe("Sets the lower voltage limit of every bus, per unit."),
  maxVoltagePu: positive.optional().describe("Sets the upper voltage limit of every bus, per unit."),
  powerFactor: z.number().positive().max(1).optional().describe("For loads in tables that give no reactive power."),
  powerPerPhase: z.boolean().optional().describe("MATPOWER: the file gives power per phase; convert it to all three."),

  lengthUnit: z
    .enum(LENGTH_UNITS)
    .optional()
    .describe("The unit of lengths in TNTP and GMNS, whatever they say, and in tables that name none."),
  timeUnit: z
    .enum(TIME_UNITS)
    .optional()
    .describe("The unit of travel times in TNTP, whatever it says, and in tables that name none."),
  distanceWeight: weight.optional().describe("TNTP: minutes of route cost for each of the file's units of length."),
  tollWeight: weight.optional().describe("TNTP and GMNS: minutes of route cost for each of the file's units of toll."),
  tripScale: positive.optional().describe("Multiplies imported trips, such as 0.1 to turn a day's into a peak hour's."),

  chargerKw: positive.optional().describe("The power in kW of chargers whose file gives none."),
  maxBusDistanceKm: positive.optional().describe("How far in km a station may be from its bus. Default 1."),
  maxRoadDistanceKm: positive.optional().describe("How far in km a station may be from its road node. Default 1."),
  skipDistantStations: z
    .boolean()
    .optional()
    .describe(
      "Leaves out stations beyond these distances, instead of refusing them. Default: only for public registers.",
    ),
  maxStationBusKv: positive.optional().describe("The highest voltage in kV at which a station is attached."),

  profileDate: z.iso
    .date()
    .optional()
    .describe("The day to take from time series, as YYYY-MM-DD. Default: the peak day."),
  dateOrder: z.enum(DATE_ORDERS).optional().describe("Settles dates such as 01/02/2024."),
  profileScale: z
    .enum(PROFILE_SCALES)
    .optional()
    .describe("PEAK divides a profile by its peak; NONE keeps its values."),
  loadProfile: name.optional().describe("The profile for every load that has none."),
  generatorProfile: name.optional().describe("The profile for every generator that has none."),
  tripProfile: name.optional().describe("The profile for every trip that has none."),
});

export type ColumnMapping = z.output<typeof columnMappingSchema>;
export type FileOptions = z.output<typeof fileOptionsSchema>;
export type ImportOptions = z.output<typeof importOptionsSchema>;

const optionsAlone = z.object({ options: importOptionsSchema.prefault({}) });

export function parseImportOptions(input: unknown): ImportOptions {
  const { value, problems } = checkShape(optionsAlone, { options: input });
  if (!value) throw new InputError(problems);
  return value.options;
}

/** A file's name without its folder. */
export function baseName(file: string): string {
  return file.slice(Math.max(file.lastIndexOf("/"), file.lastIndexOf("\\")) + 1);
}

/** A file's name without its folder and its endings. */
export function stemOf(file: string): string {
  return baseName(file).replace(/(\.[a-z]\w{0,6}){1,2}$/i, "");
}

export function isEntryFor(entry: FileOptions, file: string): boolean {
  const [wanted, actual] = [entry.file, file].map((path) => `/${path.replaceAll("\\", "/").replace(/^\.?\//, "")}`);
  return actual.endsWith(wanted);
}

/** The settings for one file or sheet. Later entries win, and their column mappings add up. */
export function optionsFor(options: ImportOptions, file: string, sheet?: string): FileOptions {
  const { encoding, decimalSeparator } = options;
  return (options.files ?? [])
    .filter((entry) => isEntryFor(entry, file) && (entry.sheet === undefined || entry.sheet === sheet))
    .reduce(
      (all, entry) => ({
        ...all,
        ...Object.fromEntries(Object.entries(entry).filter(([, value]) => value !== undefined)),
        columns: [...(all.columns ?? []), ...(entry.columns ?? [])],
      }),
      { file, encoding, decimalSeparator },
    );
}
