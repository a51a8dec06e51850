// The outer layer of OpenStreetMap's PBF: a sequence of length, header and a block that is usually compressed.
import { inflateSync } from "node:zlib";
import { PbfReader } from "pbf";
import { quote } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type OpenFile, refuse } from "../reader.js";

/** The format's own limit on a block. */
const BLOCK_BYTES = 32 * 2 ** 20;
const KNOWN_FEATURES = ["OsmSchema-V0.6", "DenseNodes"];

const BLOB_HEADER = { type: 1, size: 3 };
const BLOB = { raw: 1, rawSize: 2, zlib: 3 };
const REQUIRED_FEATURE = 4;

export function isOsmPbf({ bytes }: OpenFile): boolean {
  return Buffer.from(bytes.subarray(4, 15)).toString("latin1") === "\n\tOSMHeader";
}

/** Calls `read` for each field of a message. Fields that it leaves alone are passed over. */
export function forEachField(message: Uint8Array, read: (field: number, pbf: PbfReader) => void): void {
  const pbf = new PbfReader(message);
  pbf.readFields((field) => read(field, pbf), undefined);
  if (pbf.pos !== message.length) throw new RangeError("a field runs past the end of its message");
}

function unpack(file: string, blob: Uint8Array): Uint8Array {
  let block: Uint8Array = new Uint8Array();
  forEachField(blob, (field, pbf) => {
    if (block.length > 0 && field !== BLOB.rawSize) throw new RangeError("a block has two contents");
    if (field === BLOB.raw) block = pbf.readBytes();
    else if (field === BLOB.zlib) block = inflateSync(pbf.readBytes(), { maxOutputLength: BLOCK_BYTES });
    else if (field !== BLOB.rawSize) {
      const cure = "Write it again with zlib, which is the default of `osmium cat`.";
      refuse({ file }, "UNSUPPORTED", "The file uses a compression other than zlib.", cure);
    }
  });
  return block;
}

function checkFeatures(file: string, header: Uint8Array): void {
  forEachField(header, (field, pbf) => {
    if (field !== REQUIRED_FEATURE) return;
    const feature = pbf.readString();
    const cure = "Use an ordinary extract, without history.";
    if (!KNOWN_FEATURES.includes(feature))
      refuse({ file }, "UNSUPPORTED", `The file needs the feature ${quote(feature)}.`, cure);
  });
}

/** The blocks that hold elements, one at a time. */
export function* dataBlocks({ name, bytes }: OpenFile): Generator<Uint8Array> {
  let at = 0;
  const take = (count: number): Buffer => {
    if (count > bytes.length - at) throw new RangeError("it ends in the middle of a block");
    at += count;
    return Buffer.from(bytes.buffer, bytes.byteOffset + at - count, count);
  };
  let unpacked = 0;
  while (at < bytes.length) {
    let [type, size] = ["", 0];
    forEachField(take(take(4).readUInt32BE()), (field, pbf) => {
      if (field === BLOB_HEADER.type) type = pbf.readString();
      else if (field === BLOB_HEADER.size) size = pbf.readVarint();
    });
    const block = unpack(name, take(size));
    checkLimit(name, (unpacked += block.length), IMPORT_LIMITS.bytes, "bytes after decompression");
    if (type === "OSMData") yield block;
    else if (type === "OSMHeader") checkFeatures(name, block);
    else throw new RangeError(`a block is of the unknown type ${quote(type)}`);
  }
}
