// Delimited text: the delimiter is found from the content.
import { CsvError, type Options, parse } from "csv-parse/sync";
import { checkLimit, IMPORT_LIMITS } from "../limits.js";
import { type ImportOptions, optionsFor } from "../options.js";
import { type OpenFile, refuse } from "../reader.js";
import { filled, HEADER_SEARCH_ROWS, headingKey, isWord, likelyHeader, type Row, type Sheet, Table } from "./table.js";

const DELIMITERS = ["\t", ";", ",", "|"];
/** Excel's way of naming the delimiter, on a line of its own. */
const DECLARED = /^"?sep=(.)"?[,;\t]*(?=\n)/i;
const LENIENT = { relax_column_count: true, relax_quotes: true, record_delimiter: "\n", ltrim: true };

function count(text: string, char: string): number {
  let found = 0;
  for (let at = text.indexOf(char); at >= 0; at = text.indexOf(char, at + 1)) found++;
  return found;
}

/** Trims a cell, and undoes the two ways of making a spreadsheet keep it as text: `="007"` and `'=1`. */
function tidyCell(cell: string): string {
  if (cell === "") return cell;
  const trimmed = cell.replace(/[\u200b\ufeff]/g, "").trim();
  if (trimmed.startsWith("'")) return trimmed.replace(/^'(?=[=+\-@])/, "");
  return trimmed.startsWith('="') && trimmed.endsWith('"') ? trimmed.slice(2, -1) : trimmed;
}

/** Parses into rows that know their line. A fault's line is where its row starts. */
function parseRows(text: string, options: Options): { rows: Row[]; faultLine?: number } {
  const rows: Row[] = [];
  let line = 1;
  const onRecord = (record: string[]): void => {
    const cells = record.map(tidyCell);
    if (filled(cells) > 0) rows.push({ line, cells });
    line = record.reduce((next, cell) => next + count(cell, "\n"), line + 1);
  };
  try {
    parse(text, { ...LENIENT, ...options, on_record: (record: string[]) => void onRecord(record) });
    return { rows };
  } catch (error) {
    if (error instanceof CsvError) return { rows, faultLine: line };
    throw error;
  }
}

function topRows(head: string, delimiter: string): Row[] {
  return parseRows(head, { delimiter, to: 2 * HEADER_SEARCH_ROWS }).rows.slice(0, HEADER_SEARCH_ROWS);
}

/** How well a delimiter fits: the most headings in a row, weighed by the share of later rows that are as wide. */
function fit(rows: Row[]): number {
  const scores = rows.map(({ cells }, at) => {
    const headings = cells.filter((cell) => isWord(cell) && !/[\t;]/.test(String(cell))).length;
    const alike = rows.slice(at).filter((row) => row.cells.length === cells.length).length;
    return cells.length > 1 ? headings * (alike / rows.length + 0.05) : 0;
  });
  return Math.max(0, ...scores);
}

function findDelimiter(head: string): string {
  const declared = DECLARED.exec(head)?.[1];
  if (declared && DELIMITERS.includes(declared)) return declared;
  const present = DELIMITERS.filter((delimiter) => head.includes(delimiter));
  const fits = present.map((delimiter) => fit(topRows(head, delimiter)));
  if (fits.some(Boolean)) return present[fits.indexOf(Math.max(...fits))];
  // With no words to go by, a comma may as well be a decimal one, unless a line has several.
  return present[0] === "\t" ? "\t" : present[0] === "," && /,.*,/.test(head) ? "," : ";";
}

export function isText(file: OpenFile): boolean {
  // eslint-disable-next-line no-control-regex -- control characters are what tells binary data from text
  return (file.head.slice(0, 2000).match(/[\0-\x08\x0e-\x19]/g)?.length ?? 0) < 3;
}

const tops = new WeakMap<OpenFile, Row[]>();

/** The first rows of a file that may be a table, for recognising it. Never throws. */
export function peekRows(file: OpenFile): Row[] {
  let rows = tops.get(file);
  if (!rows) {
    rows = isText(file) && !/^\s*[<{]/.test(file.head) ? topRows(file.head, findDelimiter(file.head)) : [];
    tops.set(file, rows);
  }
  return rows;
}

/** The first row near the top that has all these headings, or -1. */
export function findRowWith(rows: readonly Row[], headings: readonly string[]): number {
  return rows.slice(0, HEADER_SEARCH_ROWS).findIndex(({ cells }) => {
    const keys = new Set(cells.map(headingKey));
    return headings.every((heading) => keys.has(headingKey(heading)));
  });
}

/** Whether the file is a table with all these headings, whatever their case and punctuation. Never throws. */
export function hasColumns(file: OpenFile, names: readonly string[]): boolean {
  return findRowWith(peekRows(file), names) >= 0;
}

export function readCsvSheet(file: OpenFile): Sheet {
  const delimiter = findDelimiter(file.head);
  const text = file.text().replace(DECLARED, "");
  checkLimit(file.name, count(text, "\n"), IMPORT_LIMITS.rows, "rows");
  checkLimit(file.name, count(text, delimiter), IMPORT_LIMITS.cells, "cells");
  const { rows, faultLine } = parseRows(text, { delimiter });
  if (faultLine !== undefined)
    refuse(
      { file: file.name, line: faultLine },
      "UNREADABLE_FILE",
      "A quote in this row is not closed where its value ends.",
      "Close the quote, and double any quote inside a value.",
    );
  for (const { cells } of rows) checkLimit(file.name, cells.length, IMPORT_LIMITS.columns, "columns");
  return { file: file.name, rows, pointByDefault: delimiter !== ";" };
}

/** Reads a delimited file. Its header is the first row with all of `headings`, or else the first wide row. */
export function readCsv(file: OpenFile, options: ImportOptions = {}, headings: readonly string[] = []): Table {
  const sheet = readCsvSheet(file);
  const named = findRowWith(sheet.rows, headings);
  const headerAt = headings.length > 0 && named >= 0 ? named : likelyHeader(sheet.rows);
  const table = new Table(sheet, headerAt, optionsFor(options, file.name));
  table.check();
  return table;
}
