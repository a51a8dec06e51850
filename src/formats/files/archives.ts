// gzip and zip. Sizes are checked before and while unpacking, whatever an archive claims.
import { buffer } from "node:stream/consumers";
import { crc32, gunzipSync } from "node:zlib";
import yauzl from "yauzl";
import { InputError } from "../../twin/index.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { refuse, type SourceFile } from "../reader.js";
import { startsWith } from "./text.js";

export interface ZipMember {
  name: string;
  size: number;
  read(): Promise<Uint8Array>;
}

const GZIP = [0x1f, 0x8b];
const ZIP = [0x50, 0x4b, 3, 4];
const SYSTEM_FILE = /(^|\/)(__MACOSX\/|\.DS_Store$|Thumbs\.db$)|\/$/;

export const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, ZIP);

function refuseDamaged(file: string, error: unknown): never {
  if (error instanceof InputError) throw error;
  const reason = error instanceof Error ? error.message : String(error);
  return refuse({ file }, "UNREADABLE_FILE", `The archive is damaged (${reason}).`, "Download or save it again.");
}

export async function listZip({ name, bytes }: SourceFile): Promise<ZipMember[]> {
  const damaged = (error: unknown): never => refuseDamaged(name, error);
  const zip = await yauzl.fromBufferPromise(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).catch(damaged);
  checkLimit(name, zip.entryCount, IMPORT_LIMITS.files, "files in the archive");
  const read = async (entry: yauzl.Entry): Promise<Uint8Array> => {
    if (!entry.canDecodeFileData())
      refuse(
        { file: name },
        "UNSUPPORTED",
        "The archive has a password or an unusual compression.",
        "Unpack it first.",
      );
    const content = await buffer(await zip.openReadStreamPromise(entry));
    if (crc32(content) !== entry.crc32) throw new Error(`wrong checksum of ${entry.fileName}`);
    return content;
  };
  const members: ZipMember[] = [];
  try {
    for await (const entry of zip.eachEntry())
      members.push({ name: entry.fileName, size: entry.uncompressedSize, read: () => read(entry).catch(damaged) });
  } catch (error) {
    damaged(error);
  }
  return members;
}

/** Unpacks every archive, within the limits of one import. Office documents are zips too, and stay as they are. */
export async function unpack(files: readonly SourceFile[]): Promise<SourceFile[]> {
  const unpacked: SourceFile[] = [];
  let [givenBytes, inflatedBytes, fileCount] = [0, 0, 0];
  const inflate = (file: string, bytes: number): void =>
    checkLimit(file, (inflatedBytes += bytes), IMPORT_LIMITS.bytes, "bytes after decompression");

  function gunzip({ name, bytes }: SourceFile): Uint8Array {
    try {
      const content = gunzipSync(bytes, { maxOutputLength: IMPORT_LIMITS.bytes - inflatedBytes + 1 });
      inflate(name, content.length);
      return content;
    } catch (error) {
      if ((error as { code?: string }).code === "ERR_BUFFER_TOO_LARGE") inflate(name, Infinity);
      return refuseDamaged(name, error);
    }
  }

  async function add(file: SourceFile, depth: number): Promise<void> {
    checkLimit(file.name, depth, IMPORT_LIMITS.archiveDepth, "archives inside each other");
    if (startsWith(file.bytes, GZIP)) return add({ ...file, bytes: gunzip(file) }, depth + 1);
    checkLimit(file.name, ++fileCount, IMPORT_LIMITS.files, "files");
    if (!isZip(file.bytes)) return void unpacked.push(file);
    const members = (await listZip(file)).filter(({ name }) => !SYSTEM_FILE.test(name));
    for (const { size } of members) inflate(file.name, size);
    if (members.some(({ name }) => name === "[Content_Types].xml" || name === "mimetype")) unpacked.push(file);
    else
      for (const member of members)
        await add({ name: `${file.name}/${member.name}`, bytes: await member.read(), bundled: true }, depth + 1);
  }

  for (const { name, bytes } of files) checkLimit(name, (givenBytes += bytes.length), IMPORT_LIMITS.bytes, "bytes");
  for (const file of files) await add(file, 0);
  return unpacked;
}
