// Files to a twin: unpack, recognise, read, place on the map, merge, attach the stations, validate.
import type { Scenario, Twin } from "../twin/index.js";
import { attachStations } from "./assemble/attach.js";
import { Draft, isCase, type Part } from "./assemble/draft.js";
import { applySettings } from "./assemble/settings.js";
import { validate } from "./assemble/validate.js";
import { countElements } from "./elements.js";
import { unpack } from "./files/archives.js";
import { type ImportOptions, parseImportOptions, stemOf } from "./options.js";
import { readParts } from "./read-parts.js";
import type { SourceFile } from "./reader.js";
import type { ImportReport } from "./report.js";

export interface ImportResult {
  twin: Twin;
  /** Absent when no file has one. */
  scenario?: Scenario;
  report: ImportReport;
}

function nameFor(parts: Part[]): string {
  const main =
    parts.find((part) => part.name && isCase(part)) ??
    parts.find((part) => part.grid) ??
    parts.find((part) => part.roads) ??
    parts[0];
  return main.name || stemOf(main.file?.replace(/, sheet ".*$/s, "") ?? "") || "imported";
}

function noteGaps({ grid, roads }: Twin, draft: Draft): void {
  if (grid.buses.length > 0 && grid.substations.length === 0)
    draft.note(
      "READ",
      "The grid has no substation, so nothing supplies it yet. Add a table of substations, with their bus.",
    );
  if (roads.links.length > 0 && roads.trips.length === 0)
    draft.note(
      "ASSUMED",
      "There is no trip table, so the other traffic is zero. Add a table of origin, destination and vehiclesPerHour.",
    );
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
  const known: Part[] = base ? [{ ...structuredClone(base), isBase: true, notes: [] }] : [];
  const reading = await readParts(await unpack(files), options, known);
  const { parts } = reading;
  const draft = new Draft(options.name ?? nameFor(parts), parts);
  applySettings(draft, options);
  const attachments = attachStations(draft, options);
  const { twin, scenario } = validate(draft);
  noteGaps(twin, draft);
  const notes = [...reading.notes, ...parts.flatMap((part) => part.notes), ...draft.notes];
  return {
    twin,
    ...(draft.scenario && { scenario }),
    report: { files: reading.files, counts: countElements(twin), notes, attachments },
  };
}
