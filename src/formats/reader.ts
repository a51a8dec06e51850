// What every format's reader is given and gives back.
import {
  type GridInput,
  InputError,
  type ProblemCode,
  type RoadsInput,
  type ScenarioInput,
  type StationInput,
} from "../twin/index.js";
import type { ImportOptions } from "./options.js";

export type { ImportOptions };

/** A file as the user has it. Its name appears in messages; its format is recognised from its bytes. */
export interface SourceFile {
  name: string;
  bytes: Uint8Array;
  /** True for a file that came with a folder or an archive. If it is not an input, it is skipped, not refused. */
  bundled?: boolean;
}

/** A file after decompression, as readers see it. */
export interface OpenFile extends SourceFile {
  /** The first few kilobytes as text, for recognising the format. Never throws. */
  head: string;
  /** The whole file, decoded, with "\n" line ends. Throws an InputError when its encoding is in doubt. */
  text(): string;
  /** What had to be assumed to decode it. The import adds these to its report. */
  notes: ImportNote[];
}

/** A place in the user's files. */
export interface Source {
  file?: string;
  line?: number;
}

/** Stops the import with one problem. */
export function refuse({ file, line }: Source, code: ProblemCode, fault: string, cure: string): never {
  throw new InputError([{ code, path: "", fault, cure, file, line }]);
}

export const NOTE_KINDS = ["READ", "ASSUMED", "APPROXIMATED", "SKIPPED"] as const;
export type NoteKind = (typeof NOTE_KINDS)[number];

/** One line of an import's report. */
export interface ImportNote {
  kind: NoteKind;
  file?: string;
  message: string;
}

/** Part of a twin. Locations and geometries are still in the file's own coordinates. */
export interface TwinPart {
  /** The file that it came from; by default the first of its format. */
  file?: string;
  /** Where single elements came from, by the element itself, so that a problem found later can name the line. */
  sources?: Map<object, Source>;
  name?: string;
  description?: string;
  profiles?: Record<string, number[]>;
  grid?: GridInput;
  roads?: RoadsInput;
  /** A station without a bus is attached to one by its location. */
  stations?: (Omit<StationInput, "bus"> & { bus?: string })[];
  scenario?: ScenarioInput;
  /** The coordinate system that the file declares or its format prescribes; absent when it says nothing. */
  crs?: string;
  notes: ImportNote[];
}

export interface Reader {
  /** The format's name in reports, such as `MATPOWER`. */
  format: string;
  recognizes(file: OpenFile): boolean;
  /** Whether the files that it recognised are, without the rest of a network, ordinary tables. */
  arePlainTables?(files: OpenFile[]): boolean;
  /** Reads all the files of its format in one import, since some formats spread a network over several. */
  read(files: OpenFile[], options: ImportOptions): TwinPart[] | Promise<TwinPart[]>;
}
