// OpenStreetMap's elements, as both of its encodings hand them over.

export type Tags = ReadonlyMap<string, string>;

export const NO_TAGS: Tags = new Map();

/** The most nodes in one way. OpenStreetMap itself allows 2,000. */
export const WAY_NODE_LIMIT = 100_000;

/** A scan decodes only the kinds of element that its visitor asks for. */
export interface Visitor {
  node?(id: number, longitude: number, latitude: number, tags: Tags): void;
  way?(id: number, nodes: number[], tags: Tags): void;
  relation?(tags: Tags): void;
}

export const DOWNLOAD_AGAIN = "Download or export the area again.";
