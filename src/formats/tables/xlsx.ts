// Excel workbooks. Cells are read as a stream and counted, so that a small file cannot claim a sheet of billions.
import { SaxesParser } from "saxes";
import { quote } from "../../twin/index.js";
import { isZip, listZip, type ZipMember } from "../files/archives.js";
import { openFile } from "../files/text.js";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { baseName } from "../options.js";
import { type OpenFile, refuse } from "../reader.js";
import { type Cell, filled, type Row, type Sheet } from "./table.js";

type Attributes = Record<string, string | undefined>;

interface Listener {
  open?(tag: string, attributes: Attributes, parent?: string): void;
  /** `text` is what stood directly before the closing tag. */
  close?(tag: string, text: string): void;
}

/** What the cells of every sheet refer to. */
interface Lookups {
  strings: string[];
  /** By style: how it shows a number. */
  styles: ("date" | "time" | "number")[];
  /** The serial number of 1 January 1970. */
  epoch: number;
}

const MS_PER_DAY = 86_400_000;

export function isWorkbook({ bytes }: OpenFile): boolean {
  return isZip(bytes) && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes("xl/workbook.xml");
}

async function walk(file: string, member: ZipMember | undefined, listener: Listener): Promise<void> {
  if (!member) return;
  const parser = new SaxesParser();
  const path: string[] = [];
  let text = "";
  parser.on("opentag", ({ name, attributes }) => {
    const tag = name.slice(name.indexOf(":") + 1);
    listener.open?.(tag, attributes, path.at(-1));
    checkLimit(file, path.push(tag), IMPORT_LIMITS.nesting, "levels of XML");
    text = "";
  });
  parser.on("text", (more) => (text += more));
  parser.on("cdata", (more) => (text += more));
  parser.on("closetag", () => {
    const tag = path.pop() ?? "";
    // Phonetic guides are not part of a cell's text.
    listener.close?.(tag, path.includes("rPh") ? "" : text);
  });
  parser.on("error", ({ message }) =>
    refuse({ file }, "UNREADABLE_FILE", `The workbook is damaged (${member.name}, ${message})`, "Save it again."),
  );
  parser.write(openFile({ name: file, bytes: await member.read() }).text()).close();
}

function kindOfFormat(id: number, code: string | undefined): Lookups["styles"][number] {
  if (code === undefined) {
    if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return "time";
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
  }
  const symbols = code.slice(0, 255).replace(/"[^"]*"|\\.|\[(?!h+\])[^\]]*\]|general/gi, "");
  return /[dy]/i.test(symbols) ? "date" : /h|m:s/i.test(symbols) ? "time" : "number";
}

/** Dates and times become the text that a CSV file would have. */
function showNumber(value: number, style: number, { styles, epoch }: Lookups): Cell {
  const kind = styles[style] ?? "number";
  if (kind === "number" || !(value >= 0 && value < 2e6)) return value;
  const seconds = Math.round(value * 86_400);
  const stamp = new Date(seconds * 1000 - epoch * MS_PER_DAY).toISOString().slice(0, 19).replace("T", " ");
  return seconds === 86_400 ? "24:00:00" : seconds < 86_400 ? stamp.slice(11) : stamp;
}

function toCell({ t: type, s: style }: Attributes, value: string | undefined, lookups: Lookups): Cell {
  if (value === undefined || value === "") return "";
  if (type === "s") return lookups.strings[Number(value)] ?? "#REF!";
  if (type === "b") return String(value === "1");
  const number = Number(value);
  return (type ?? "n") === "n" && Number.isFinite(number)
    ? showNumber(number, Number(style ?? 0), lookups)
    : tidy(value);
}

const tidy = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(parseInt(code, 16))).trim();

const columnOf = (reference: string): number =>
  [...(/^[A-Z]{1,3}/.exec(reference)?.[0] ?? "A")].reduce(
    (column, letter) => column * 26 + letter.charCodeAt(0) - 64,
    0,
  ) - 1;

async function readRows(
  file: string,
  member: ZipMember,
  lookups: Lookups,
  budget: { cells: number; gaps: number },
): Promise<Row[]> {
  const rows: Row[] = [];
  let row: Row = { line: 0, cells: [] };
  let [column, isFormula] = [-1, false];
  let attributes: Attributes = {};
  let value: string | undefined;
  await walk(file, member, {
    open(tag, given) {
      if (tag === "row")
        [row, column] = [{ line: /^\d{1,7}$/.test(given.r ?? "") ? Number(given.r) : row.line + 1, cells: [] }, -1];
      if (tag === "c")
        [attributes, value, isFormula, column] = [given, undefined, false, given.r ? columnOf(given.r) : column + 1];
      if (tag === "f") isFormula = true;
    },
    close(tag, text) {
      if (tag === "v" || tag === "t") value = (value ?? "") + text;
      if (tag === "row" && filled(row.cells) > 0) checkLimit(file, rows.push(row), IMPORT_LIMITS.rows, "rows");
      if (tag !== "c") return;
      // A formula that no spreadsheet has calculated must not pass for an empty cell.
      const cell =
        isFormula && !value && attributes.t !== "str"
          ? "=(formula without a saved result)"
          : toCell(attributes, value, lookups);
      if (cell === "") return;
      checkLimit(file, column + 1, IMPORT_LIMITS.columns, "columns");
      const from = row.cells.length;
      checkLimit(file, ++budget.cells, IMPORT_LIMITS.cells, "cells");
      checkLimit(file, (budget.gaps += Math.max(0, column - from)), IMPORT_LIMITS.gaps, "empty cells between others");
      row.cells.length = Math.max(from, column);
      row.cells.fill("", from);
      row.cells[column] = cell;
    },
  });
  return rows;
}

async function readLookups(file: string, members: Map<string, ZipMember>): Promise<Lookups> {
  const lookups: Lookups = { strings: [], styles: [], epoch: 25_569 };
  let string = "";
  await walk(file, members.get("sharedStrings.xml"), {
    close(tag, text) {
      if (tag === "t") string += text;
      if (tag !== "si") return;
      checkLimit(file, lookups.strings.push(tidy(string)), IMPORT_LIMITS.cells, "cells");
      string = "";
    },
  });
  const codes = new Map<string | undefined, string | undefined>();
  await walk(file, members.get("styles.xml"), {
    open(tag, { numFmtId, formatCode }, parent) {
      if (tag === "numFmt" && parent === "numFmts") codes.set(numFmtId, formatCode);
      if (tag === "xf" && parent === "cellXfs")
        lookups.styles.push(kindOfFormat(Number(numFmtId), codes.get(numFmtId)));
    },
  });
  return lookups;
}

/** The sheets that have cells. A hidden sheet is marked, since its owner may not know that it is there. */
export async function readWorkbook(source: OpenFile): Promise<Sheet[]> {
  const file = source.name;
  const parts = (await listZip(source)).filter(({ name }) => /^xl\/((worksheets|_rels)\/)?[^/]+$/.test(name));
  const members = new Map(parts.map((member) => [baseName(member.name), member]));
  const lookups = await readLookups(file, members);
  const targets = new Map<string | undefined, string>();
  await walk(file, members.get("workbook.xml.rels"), {
    open: (_tag, { Id, Target }) => void targets.set(Id, Target ?? ""),
  });
  const listed: Attributes[] = [];
  await walk(file, members.get("workbook.xml"), {
    open(tag, attributes) {
      if (tag === "sheet") checkLimit(file, listed.push(attributes), IMPORT_LIMITS.files, "sheets");
      if (tag === "workbookPr" && /^(1|true)$/.test(attributes.date1904 ?? "")) lookups.epoch = 24_107;
    },
  });

  const sheets: Sheet[] = [];
  const budget = { cells: 0, gaps: 0 };
  for (const attributes of listed) {
    const { name = "", state = "visible" } = attributes;
    const target = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1]) ?? "";
    if (target.includes("chartsheets/")) continue;
    const member = members.get(baseName(target));
    members.delete(baseName(target));
    if (!member)
      refuse(
        { file },
        "UNREADABLE_FILE",
        `The workbook is damaged: the sheet ${quote(name)} is missing.`,
        "Save it again.",
      );
    const label = `${file}, sheet ${quote(name)}`;
    const rows = await readRows(label, member, lookups, budget);
    if (rows.length > 0)
      sheets.push({ file: label, title: name, rows, pointByDefault: false, isHidden: state !== "visible" });
  }
  return sheets;
}
