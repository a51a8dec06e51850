// Bytes to text. Unicode announces itself; a legacy code page does not, so it is assumed only where the result reads
// as Western European text, and the assumption is reported.
import { isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { quote } from "../../twin/index.js";
import { type ImportNote, type OpenFile, refuse, type SourceFile } from "../reader.js";

const HEAD_BYTES = 65_536;

const BYTE_ORDER_MARKS: [string, number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** What Windows, DOS and old Macs write in Western Europe and the Americas, the likeliest first. */
const CODE_PAGES = ["windows-1252", "cp850", "macintosh"];
/** A character outside ASCII where Western text has one: a letter of the word's own case, or a sign between words. */
const AT_HOME =
  /(?<=[a-zß-ÿ])[ß-ïñ-öø-ýœ]|(?<![a-zß-ÿ])[À-ÏÑ-ÖØ-Üß-ïñ-öø-ýŒœ]|[°²³µ®©™€£§·×±\u00a0–—’]|(?<!\p{L})[„“‘«]|[“”»…](?!\p{L})/gu;

export function startsWith(bytes: Uint8Array, start: readonly number[]): boolean {
  return start.every((byte, at) => bytes[at] === byte);
}

function unicodeEncoding(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => startsWith(bytes, mark));
  if (marked) return marked[0];
  // Without a mark, UTF-16 shows in the zero byte that comes with each ASCII character.
  const sample = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  sample.forEach((byte, at) => (zeros[at % 2] += Number(byte === 0)));
  if (zeros[1] > sample.length / 4 && zeros[0] < zeros[1] / 10) return "utf-16le";
  if (zeros[0] > sample.length / 4 && zeros[1] < zeros[0] / 10) return "utf-16be";
  return undefined;
}

function decode(bytes: Uint8Array, encoding: string): string {
  const text = iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding as iconv.Encoding);
  // DOS ends a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return body.replace(/^\ufeff+/, "").replace(/\r\r\n|\r\n?/g, "\n");
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

function excerpt(text: string, at: number): string {
  return quote(text.slice(Math.max(0, at - 12), at + 12).replaceAll("\n", " "));
}

function decodeAs({ name, bytes }: SourceFile, encoding: string): string {
  if (!iconv.encodingExists(encoding) || /^(base64|hex|binary)$/i.test(encoding))
    refuse(
      { file: name },
      "INVALID_VALUE",
      `The encoding ${quote(encoding)} is unknown.`,
      "Name one like windows-1250.",
    );
  const text = decode(bytes, encoding);
  const broken = encoding === "utf-8" && isUtf8(bytes) ? -1 : text.indexOf("\ufffd");
  if (broken >= 0)
    refuse(
      { file: name, line: lineAt(text, broken) },
      "UNREADABLE_FILE",
      `The text at ${excerpt(text, broken)} is not valid ${encoding}.`,
      "Save the file as UTF-8, or set the option encoding to the one it has.",
    );
  return text;
}

function decodeCodePage({ name, bytes }: SourceFile, notes: ImportNote[]): string {
  const first = bytes.findIndex((byte) => byte > 127);
  const sample = bytes.subarray(Math.max(0, first - 1), first + 4 * HEAD_BYTES);
  const foreign = sample.reduce((count, byte) => count + Number(byte > 127), 0);
  const fits = CODE_PAGES.map((page) => (decode(sample, page).match(AT_HOME)?.length ?? 0) / foreign);
  const best = fits.indexOf(Math.max(...fits));
  const text = decode(bytes, CODE_PAGES[best]);
  const at = text.search(/[^\0-\x7f]/);
  // Whole words outside ASCII are another script. Pairs like "Ã¼" are UTF-8 mixed into the file.
  const isOtherText = /[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]/.test(Buffer.from(sample).toString("latin1"));
  if (fits[best] < 0.9 || isOtherText)
    refuse(
      { file: name, line: lineAt(text, at) },
      "AMBIGUOUS",
      `The file is not UTF-8, and its encoding cannot be told from text like ${excerpt(text, at)}.`,
      "Save it as UTF-8, or set the option encoding, such as windows-1250, windows-1251 or shift_jis.",
    );
  const message = `The file is not UTF-8 and was read as ${CODE_PAGES[best]}, which gives ${excerpt(text, at)} in line ${lineAt(text, at)}. If that is wrong, set the option encoding.`;
  notes.push({ kind: "ASSUMED", file: name, message });
  return text;
}

/** Prepares a file for the readers. `encoding` applies only where the bytes are not Unicode. */
export function openFile(file: SourceFile, encoding?: string): OpenFile {
  const { bytes } = file;
  const unicode = unicodeEncoding(bytes);
  const isUtf = unicode !== undefined || isUtf8(bytes);
  const head = decode(bytes.subarray(0, HEAD_BYTES), unicode ?? (isUtf ? "utf-8" : CODE_PAGES[0]));
  const declared = /^<\?xml[^>]{0,100}encoding=["']([\w-]+)/.exec(head)?.[1];
  const known = isUtf ? (unicode ?? "utf-8") : (encoding ?? declared);
  const notes: ImportNote[] = [];
  let text: string | undefined;
  return { ...file, head, notes, text: () => (text ??= known ? decodeAs(file, known) : decodeCodePage(file, notes)) };
}
