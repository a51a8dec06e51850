// Gives each file to the reader that recognises it, and collects their parts and the problems of all files.
import { InputError, listSome, type Problem, quote, throwIfAny } from "../twin/index.js";
import { placeOnMap, requestedSystem } from "./assemble/coordinates.js";
import type { Part } from "./assemble/draft.js";
import { openFile } from "./files/text.js";
import { baseName, type ImportOptions, isEntryFor, optionsFor } from "./options.js";
import { type ImportNote, type OpenFile, type Reader, refuse, type SourceFile } from "./reader.js";
import { READERS } from "./readers.js";
import type { ImportedFile } from "./report.js";
import { isText } from "./tables/csv.js";
import { readTables, tableFormat } from "./tables/index.js";
import { describeUnrecognised, isDocumentation } from "./unrecognised.js";

export interface Reading {
  parts: Part[];
  files: ImportedFile[];
  notes: ImportNote[];
}

interface Sorted {
  networks: Map<Reader, OpenFile[]>;
  tables: OpenFile[];
  unknown: OpenFile[];
}

function checkOptions(options: ImportOptions, files: readonly SourceFile[]): void {
  if (options.crs !== undefined) requestedSystem(options.crs);
  const names = files.map((file) => file.name);
  const stray = options.files?.find((entry) => !names.some((name) => isEntryFor(entry, name)));
  if (stray)
    refuse(
      {},
      "UNKNOWN_REFERENCE",
      `There are options for ${quote(stray.file)}, which is not among the files.`,
      `Name one of ${listSome(names, 20)}.`,
    );
}

const isCopy = (one: SourceFile, other: SourceFile): boolean =>
  baseName(one.name) === baseName(other.name) && Buffer.compare(one.bytes, other.bytes) === 0;

function sortFiles(sources: readonly SourceFile[], options: ImportOptions, { files, notes }: Reading): Sorted {
  const sorted: Sorted = { networks: new Map(), tables: [], unknown: [] };
  for (const [at, source] of sources.entries()) {
    const original = sources.slice(0, at).find((earlier) => isCopy(earlier, source));
    if (original) {
      notes.push({ kind: "SKIPPED", file: source.name, message: `It is a copy of ${original.name}.` });
      continue;
    }
    const { encoding, table } = optionsFor(options, source.name);
    const file = openFile(source, encoding);
    const isData = !isDocumentation(file);
    const reader = isData && !table ? READERS.find((candidate) => candidate.recognizes(file)) : undefined;
    const format =
      reader?.format ?? (isData ? tableFormat(file) : undefined) ?? (table && isText(file) ? "CSV" : undefined);
    if (format) files.push({ name: file.name, format });
    if (reader) sorted.networks.set(reader, [...(sorted.networks.get(reader) ?? []), file]);
    else (format ? sorted.tables : sorted.unknown).push(file);
  }
  for (const [reader, own] of sorted.networks) {
    if (!reader.arePlainTables?.(own)) continue;
    sorted.networks.delete(reader);
    sorted.tables.push(...own);
    for (const entry of files) if (entry.format === reader.format) entry.format = "CSV";
  }
  return sorted;
}

const hasContent = (part: Part): boolean =>
  Boolean(part.json ?? part.grid ?? part.roads ?? part.stations ?? part.profiles);

/** The parts of all files, after those that are `known` already. Their coordinates are longitude and latitude. */
export async function readParts(
  sources: readonly SourceFile[],
  options: ImportOptions,
  known: Part[],
): Promise<Reading> {
  if (sources.length === 0) refuse({}, "MISSING_VALUE", "There is no file to import.", "Give at least one.");
  checkOptions(options, sources);
  const reading: Reading = { parts: [...known], files: [], notes: [] };
  const { parts, notes } = reading;
  const { networks, tables, unknown } = sortFiles(sources, options, reading);
  let problems: Problem[] = [];
  for (const file of unknown) {
    const problem = describeUnrecognised(file);
    if (reading.files.length === 0 || !(file.bundled || isDocumentation(file))) problems.push(problem);
    else
      notes.push({
        kind: "SKIPPED",
        file: file.name,
        message: isDocumentation(file) ? "It holds no data." : `${problem.fault} ${problem.cure}`,
      });
  }
  for (const [reader, files] of networks)
    try {
      for (const part of (await reader.read(files, options)) as Part[]) {
        part.file ??= files[0].name;
        const ownCrs = files
          .map(({ name }) => (name === part.file || part.roads ? optionsFor(options, name).crs : undefined))
          .find(Boolean);
        if (!part.json) placeOnMap(part, options, ownCrs);
        parts.push(part);
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems = problems.concat(error.problems);
    }
  // Tables are read in the light of the other files, so a fault there would only be echoed here.
  throwIfAny(problems);
  parts.push(...(await readTables(tables, options, parts)));

  const added = parts.slice(known.length);
  if (!added.some(hasContent)) {
    const skipped = [...added.flatMap((part) => part.notes), ...notes];
    throwIfAny(
      skipped.map(({ file, message }) => ({
        code: "UNSUPPORTED",
        path: "",
        file,
        fault: "Nothing could be imported.",
        cure: message,
      })),
    );
  }
  notes.push(...[...networks.values(), tables].flat().flatMap((file) => file.notes));
  return reading;
}
