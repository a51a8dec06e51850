// Voltlane's own JSON: a case, a part of one that goes with other files, or a scenario alone.
import { z } from "zod";
import {
  type CaseInput,
  caseSchema,
  checkShape,
  gridSchema,
  InputError,
  parseCase,
  parseScenario,
  type Problem,
  roadsSchema,
  type Scenario,
  type ScenarioInput,
  scenarioSchema,
  throwIfAny,
  type Twin,
} from "../twin/index.js";
import type { Part } from "./assemble/draft.js";
import { isRecord, linesOfPaths, readJson } from "./files/json.js";
import { openFile } from "./files/text.js";
import { checkLimit, IMPORT_LIMITS } from "./limits.js";
import { type OpenFile, type Reader, refuse, type SourceFile } from "./reader.js";
import { isGeoJson } from "./tables/geojson.js";

const hasKeyOf = (value: object, keys: string[]): boolean => keys.some((key) => Object.hasOwn(value, key));
const CONTENT_KEYS = ["grid", "roads", "stations", "profiles", "scenario"];

function isCase(json: unknown): json is Record<string, unknown> {
  return isRecord(json) && (hasKeyOf(json, CONTENT_KEYS) || (json.version === 1 && hasKeyOf(json, ["name"])));
}

function isScenario(json: unknown): json is Record<string, unknown> {
  return isRecord(json) && !isCase(json) && hasKeyOf(json, Object.keys(scenarioSchema.shape));
}

/** Gives the problems of a case file, or of a scenario alone, their file and lines. */
export function withLines(problems: readonly Problem[], file: OpenFile): Problem[] {
  const isWhole = isCase(readJson(file));
  const paths = problems.map(({ path }) => (isWhole ? path : path.replace(/^scenario\.?/, "")));
  const lines = linesOfPaths(file.text(), paths);
  return problems.map((problem, at) => ({ ...problem, file: file.name, line: lines[at] }));
}

function withinFile<Value>(file: OpenFile, parse: () => Value): Value {
  try {
    return parse();
  } catch (error) {
    throw error instanceof InputError ? new InputError(withLines(error.problems, file)) : error;
  }
}

/** Reads a scenario from a file that holds one alone, or from a case file. With a twin, its ids must exist there. */
export function readScenarioFile(source: SourceFile, twin?: Twin): Scenario {
  checkLimit(source.name, source.bytes.length, IMPORT_LIMITS.bytes, "bytes");
  const file = openFile(source);
  const json = readJson(file);
  if (isCase(json) && json.scenario === undefined)
    refuse({ file: file.name }, "MISSING_VALUE", "This case file has no scenario.", "Give a file that has one.");
  return withinFile(file, () => parseScenario(isCase(json) ? json.scenario : json, twin));
}

const rows = z.custom((table) => Array.isArray(table) && table.every(isRecord), "a list of objects").optional();
/** Up to this size, a file with a faulty outline is checked in full, to list all its problems. */
const SMALL_FILE_BYTES = 2 ** 20;
const section = (tables: object): z.ZodType =>
  z.strictObject(Object.fromEntries(Object.keys(tables).map((key) => [key, rows]))).optional();

/** Enough of a case's shape to merge it. Its elements are checked with those of the other files, which they may name. */
const outline = caseSchema.extend({
  grid: section(gridSchema.shape),
  roads: section(roadsSchema.shape),
  stations: rows,
  scenario: z.unknown().optional(),
});

function readPart(file: OpenFile): Part {
  const json = readJson(file);
  const source = { file: file.name, json: file, notes: [] };
  if (isScenario(json)) return { ...source, scenario: json };
  const fault = "This JSON is not a case file, a scenario, a pandapower network or GeoJSON.";
  if (!isCase(json) && file.bundled)
    return { file: file.name, notes: [{ kind: "SKIPPED", file: file.name, message: fault }] };
  if (!isCase(json))
    refuse(
      source,
      "UNSUPPORTED",
      fault,
      'Give one of those. A case file has the keys "version", "name" and "grid" or "roads".',
    );
  if (Object.keys(json).join() === "scenario") return { ...source, scenario: json.scenario as ScenarioInput };
  const { problems } = checkShape(outline, json);
  if (problems.length > 0 && file.bytes.length <= SMALL_FILE_BYTES) withinFile(file, () => parseCase(json));
  withinFile(file, () => throwIfAny(problems));
  return { ...(json as CaseInput), ...source };
}

export const caseFileReader: Reader = {
  format: "Voltlane JSON",
  recognizes: (file) => /^\s*(\{|\[\s*[{[]|\/[/*])/.test(file.head) && !isGeoJson(file),
  read: (files) => files.map(readPart),
};
