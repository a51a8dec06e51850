// What an import tells the user.
import type { ImportNote } from "./reader.js";

export interface ImportedFile {
  name: string;
  /** The format that it was read as, such as `MATPOWER`. */
  format: string;
}

/** A station that was attached by its location. Only what the import chose is given, with the straight-line distance. */
export interface StationAttachment {
  station: string;
  bus?: string;
  busDistanceKm?: number;
  roadNode?: string;
  roadDistanceKm?: number;
}

/** How many elements of each kind the twin has. */
export interface ElementCounts {
  buses: number;
  substations: number;
  branches: number;
  loads: number;
  generators: number;
  shunts: number;
  sops: number;
  roadNodes: number;
  links: number;
  trips: number;
  stations: number;
  profiles: number;
}

export interface ImportReport {
  files: ImportedFile[];
  counts: ElementCounts;
  /** What was read, assumed, approximated and skipped. */
  notes: ImportNote[];
  attachments: StationAttachment[];
}

/** `1 bus`, `2 buses`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** A measured number in a message, without false precision. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(4)));
}
