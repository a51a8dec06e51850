// What every format's reader is given and gives back.
import type { GridInput, RoadsInput, ScenarioInput, StationInput } from "../twin/index.js";

/** A file as the user has it. Its name appears in messages; its format is recognised from its bytes. */
export interface SourceFile {
  name: string;
  bytes: Uint8Array;
}

/** A file after decompression, as readers see it. */
export interface OpenFile extends SourceFile {
  /** The first few kilobytes as text, for recognising the format. Never throws. */
  head: string;
  /** The whole file, decoded, with "\n" line ends. Throws an InputError when its encoding is in doubt. */
  text(): string;
}

export interface ImportOptions {
  /** The twin's name; by default that of the case file, or of the first file. */
  name?: string;
  /** The coordinate system of files that hold projected coordinates, such as `EPSG:31467`. */
  crs?: string;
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
  /** Reads all the files of its format in one import, since some formats spread a network over several. */
  read(files: OpenFile[], options: ImportOptions): TwinPart[] | Promise<TwinPart[]>;
}
