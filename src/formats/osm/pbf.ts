// The elements inside a PBF block. Text is an index into the block's strings, and most numbers are differences from
// the one before. The field numbers are those of OpenStreetMap's osmformat.proto.
import { InputError } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";
import { DOWNLOAD_AGAIN, NO_TAGS, type Tags, type Visitor, WAY_NODE_LIMIT } from "./elements.js";
import { dataBlocks, forEachField } from "./pbf-blocks.js";

const BLOCK = { strings: 1, group: 2, granularity: 17, latitudeOffset: 19, longitudeOffset: 20 };
const GROUP = { node: 1, denseNodes: 2, way: 3, relation: 4 };
const ELEMENT = { id: 1, keys: 2, values: 3, latitude: 8, longitude: 9, wayNodes: 8, denseTags: 10 };
const NANODEGREES = 1e9;

function accumulate(differences: number[]): number[] {
  for (let at = 1; at < differences.length; at++) differences[at] += differences[at - 1];
  return differences;
}

class Block {
  private readonly strings: string[] = [];
  private readonly groups: Uint8Array[] = [];
  private granularity = 100;
  private latitudeOffset = 0;
  private longitudeOffset = 0;

  constructor(
    private readonly file: string,
    message: Uint8Array,
    private readonly visitor: Visitor,
  ) {
    const count = (length: number): void => checkLimit(file, length, IMPORT_LIMITS.rows, "entries in one block");
    forEachField(message, (field, pbf) => {
      if (field === BLOCK.strings)
        forEachField(pbf.readBytes(), (_, text) => count(this.strings.push(text.readString())));
      else if (field === BLOCK.group) count(this.groups.push(pbf.readBytes()));
      else if (field === BLOCK.granularity) this.granularity = pbf.readVarint();
      else if (field === BLOCK.latitudeOffset) this.latitudeOffset = pbf.readVarint(true);
      else if (field === BLOCK.longitudeOffset) this.longitudeOffset = pbf.readVarint(true);
    });
  }

  visit(): void {
    const { visitor } = this;
    for (const group of this.groups)
      forEachField(group, (field, pbf) => {
        if (field === GROUP.node && visitor.node) this.node(pbf.readBytes());
        else if (field === GROUP.denseNodes && visitor.node) this.denseNodes(pbf.readBytes());
        else if (field === GROUP.way && visitor.way) this.way(pbf.readBytes());
        else if (field === GROUP.relation && visitor.relation) visitor.relation(this.tags(pbf.readBytes()));
      });
  }

  private text(index: number | undefined): string {
    const text = this.strings[index ?? -1];
    if (text === undefined) throw new RangeError("a tag names text that its block does not hold");
    return text;
  }

  private tags(element: Uint8Array): Tags {
    const [keys, values]: number[][] = [[], []];
    forEachField(element, (field, pbf) => {
      if (field === ELEMENT.keys) pbf.readPackedVarint(keys);
      else if (field === ELEMENT.values) pbf.readPackedVarint(values);
    });
    checkLimit(this.file, keys.length, IMPORT_LIMITS.columns, "tags on one element");
    return new Map(keys.map((key, at) => [this.text(key), this.text(values[at])]));
  }

  private visitNode(id: number, longitude: number, latitude: number, tags: Tags): void {
    this.visitor.node?.(
      id,
      (this.longitudeOffset + this.granularity * longitude) / NANODEGREES,
      (this.latitudeOffset + this.granularity * latitude) / NANODEGREES,
      tags,
    );
  }

  private node(message: Uint8Array): void {
    let [id, longitude, latitude] = [NaN, NaN, NaN];
    forEachField(message, (field, pbf) => {
      if (field === ELEMENT.id) id = pbf.readSVarint();
      else if (field === ELEMENT.longitude) longitude = pbf.readSVarint();
      else if (field === ELEMENT.latitude) latitude = pbf.readSVarint();
    });
    this.visitNode(id, longitude, latitude, this.tags(message));
  }

  /** Many nodes as parallel lists. Their tags are one list of key, value, key, value, with a 0 after each node. */
  private denseNodes(message: Uint8Array): void {
    const [ids, longitudes, latitudes, words]: number[][] = [[], [], [], []];
    forEachField(message, (field, pbf) => {
      if (field === ELEMENT.id) pbf.readPackedSVarint(ids);
      else if (field === ELEMENT.longitude) pbf.readPackedSVarint(longitudes);
      else if (field === ELEMENT.latitude) pbf.readPackedSVarint(latitudes);
      else if (field === ELEMENT.denseTags) pbf.readPackedVarint(words);
    });
    if (longitudes.length !== ids.length || latitudes.length !== ids.length)
      throw new RangeError("nodes and coordinates differ in number");
    [ids, longitudes, latitudes].forEach(accumulate);
    for (let at = 0, word = 0; at < ids.length; at++, word++) {
      let tags: Map<string, string> | undefined;
      for (; words[word]; word += 2) (tags ??= new Map()).set(this.text(words[word]), this.text(words[word + 1]));
      this.visitNode(ids[at], longitudes[at], latitudes[at], tags ?? NO_TAGS);
    }
  }

  private way(message: Uint8Array): void {
    let id = NaN;
    const nodes: number[] = [];
    forEachField(message, (field, pbf) => {
      if (field === ELEMENT.id) id = pbf.readVarint(true);
      else if (field === ELEMENT.wayNodes) pbf.readPackedSVarint(nodes);
    });
    checkLimit(this.file, nodes.length, WAY_NODE_LIMIT, "nodes in one way");
    this.visitor.way?.(id, accumulate(nodes), this.tags(message));
  }
}

export function scanPbf(file: OpenFile, visitor: Visitor): void {
  try {
    for (const message of dataBlocks(file)) new Block(file.name, message, visitor).visit();
  } catch (error) {
    if (error instanceof InputError) throw error;
    // The decoder and zlib report damage as plain errors.
    const fault = `The PBF file is damaged or cut short: ${(error as Error).message}.`;
    refuse({ file: file.name }, "UNREADABLE_FILE", fault, DOWNLOAD_AGAIN);
  }
}
