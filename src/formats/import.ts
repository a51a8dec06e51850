// Files to a twin: unpack, recognise, read, place on the map, merge, attach the stations, validate.
import type { Scenario, Twin } from "../twin/index.js";
import { attachStations } from "./assemble/attach.js";
import { Draft, isCase, type Part } from "./assemble/draft.js";
import { applySettings } from "./assemble/settings.js";
import { validate } from "./assemble/validate.js";
import { countElements, ELEMENTS } from "./elements.js";
import { unpack } from "./files/archives.js";
import { type ImportOptions, parseImportOptions, stemOf } from "./options.js";
import { readParts } from "./read-parts.js";
import { refuse, type SourceFile } from "./reader.js";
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

/** One sentence about a missing network says more than one for each row that refers to it. */
function refuseWithoutNetwork(draft: Draft): void {
  for (const [kind, key, network] of [
    ["TRIPS", "origin", "ROAD_NODES"],
    ["LOADS", "bus", "BUSES"],
    ["STATIONS", "bus", "BUSES"],
  ] as const) {
    const stray = draft.elements(kind).find((element) => element[key] !== undefined && !isCase(draft.partOf(element)));
    if (stray && draft.elements(network).length === 0)
      refuse(
        { file: draft.partOf(stray)?.file },
        "MISSING_VALUE",
        `There are ${ELEMENTS[kind].many}, but no ${ELEMENTS[network].many}.`,
        "Import the network file as well, or import this one into a twin that has the network.",
      );
  }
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
  refuseWithoutNetwork(draft);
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
