// Files to a twin: unpack, recognise, read, place on the map, merge, attach the stations, validate.
import { InputError, listSome, type Problem, quote, type Scenario, throwIfAny, type Twin } from "../twin/index.js";
import { attachStations } from "./assemble/attach.js";
import { placeOnMap, requestedSystem } from "./assemble/coordinates.js";
import { Draft, type Part } from "./assemble/draft.js";
import { applySettings } from "./assemble/settings.js";
import { validate } from "./assemble/validate.js";
import { countElements } from "./elements.js";
import { unpack, type UnpackedFile } from "./files/archives.js";
import { openFile } from "./files/text.js";
import { baseName, type ImportOptions, isEntryFor, optionsFor, parseImportOptions } from "./options.js";
import { type ImportNote, type OpenFile, type Reader, refuse, type SourceFile } from "./reader.js";
import { READERS } from "./readers.js";
import type { ImportedFile, ImportReport } from "./report.js";
import { describeUnrecognised, isDocumentation } from "./unrecognised.js";

export interface ImportResult {
  twin: Twin;
  /** Absent when no file has one. */
  scenario?: Scenario;
  report: ImportReport;
}

interface Reading {
  parts: Part[];
  files: ImportedFile[];
  notes: ImportNote[];
}

function checkFileOptions(options: ImportOptions, files: readonly SourceFile[]): void {
  if (options.crs !== undefined) requestedSystem(options.crs);
  const names = files.map((file) => file.name);
  for (const entry of options.files ?? [])
    if (!names.some((name) => isEntryFor(entry, name)))
      refuse(
        {},
        "UNKNOWN_REFERENCE",
        `There are options for ${quote(entry.file)}, which is not among the files.`,
        `Name one of ${listSome(names, 20)}.`,
      );
}

async function readAll(sources: UnpackedFile[], options: ImportOptions): Promise<Reading> {
  const reading: Reading = { parts: [], files: [], notes: [] };
  const problems: Problem[] = [];
  const unread: Problem[] = [];
  const byReader = new Map<Reader, OpenFile[]>();
  const skip = (file: string, message: string): void => void reading.notes.push({ kind: "SKIPPED", file, message });
  for (const [at, source] of sources.entries()) {
    const file = openFile(source, optionsFor(options, source.name).encoding);
    const original = sources
      .slice(0, at)
      .find(({ name, bytes }) => baseName(name) === baseName(file.name) && Buffer.compare(bytes, file.bytes) === 0);
    const reader = isDocumentation(file) ? undefined : READERS.find((candidate) => candidate.recognizes(file));
    if (original) skip(file.name, `It is a copy of ${original.name}.`);
    else if (reader) {
      byReader.set(reader, [...(byReader.get(reader) ?? []), file]);
      reading.files.push({ name: file.name, format: reader.format });
    } else {
      const problem = describeUnrecognised(file);
      if (source.bundled || isDocumentation(file))
        skip(file.name, isDocumentation(file) ? "It holds no data." : `${problem.fault} ${problem.cure}`);
      else problems.push(problem);
      unread.push(problem);
    }
  }
  for (const [reader, files] of byReader)
    try {
      for (const part of await reader.read(files, options))
        reading.parts.push({ ...part, file: part.file ?? files[0].name });
      reading.notes.push(...files.flatMap((file) => file.notes));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      for (const problem of error.problems) problems.push(problem);
    }
  throwIfAny(byReader.size > 0 ? problems : unread);
  return reading;
}

function nameFor(parts: Part[]): string {
  const named = parts.find((part) => part.name && (part.isBase ?? part.json));
  const main = parts.find((part) => part.grid) ?? parts.find((part) => part.roads) ?? parts[0];
  return named?.name ?? (main.name || baseName(main.file ?? "").replace(/(\.\w{1,7}){1,2}$/, "") || "imported");
}

/**
 * Reads files of any supported formats into one twin, or throws an InputError.
 * With `base`, the files add to that twin and change its elements of the same id; `base` itself is left as it is.
 */
export async function importFiles(
  files: readonly SourceFile[],
  given?: ImportOptions,
  base?: Twin,
): Promise<ImportResult> {
  const options = parseImportOptions(given);
  const sources = await unpack(files);
  if (sources.length === 0)
    refuse({ file: files[0]?.name }, "MISSING_VALUE", "There is no file to import.", "Give at least one.");
  checkFileOptions(options, sources);
  const reading = await readAll(sources, options);
  for (const part of reading.parts) if (!part.json) placeOnMap(part, options);
  const parts = base ? [{ ...structuredClone(base), isBase: true, notes: [] }, ...reading.parts] : reading.parts;

  const draft = new Draft(options.name ?? nameFor(parts), parts);
  applySettings(draft, options);
  const attachments = attachStations(draft, options);
  const { twin, scenario } = validate(draft);
  if (twin.roads.links.length > 0 && twin.roads.trips.length === 0)
    draft.note(
      "ASSUMED",
      "There is no trip table, so the roads carry no traffic but the electric vehicles. Add a table of origin, destination and vehiclesPerHour.",
    );
  const notes = [...reading.notes, ...parts.flatMap((part) => part.notes), ...draft.notes];
  return {
    twin,
    ...(draft.scenario && { scenario }),
    report: { files: reading.files, counts: countElements(twin), notes, attachments },
  };
}
