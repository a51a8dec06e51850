import { readFileSync } from "node:fs";
import { zipSync } from "fflate";
import { importFiles } from "../../src/formats/index.js";
import { InputError } from "../../src/twin/index.js";
import { sourceFile } from "./mutation.js";

export const fixture = (name) => readFileSync(new URL(`../formats/fixtures/${name}`, import.meta.url), "utf8");
export const fixtures = (...names) => Object.fromEntries(names.map((name) => [name, fixture(name)]));

/** Three located buses at 20 kV, as four tables. */
export const GRID = fixtures("buses.csv", "lines.csv", "loads.csv", "substations.csv");

/** From file names to text, bytes, or a value to write as JSON. */
export const filesOf = (contents) =>
  Object.entries<any>(contents).map(([name, content]) =>
    sourceFile(
      name,
      typeof content === "string" || ArrayBuffer.isView(content) ? content : JSON.stringify(content, null, 1),
    ),
  );

export const importOf = (contents, options?, base?) => importFiles(filesOf(contents), options, base);
export const twinOf = async (contents, options?, base?) => (await importOf(contents, options, base)).twin;

/** The InputError of an import that must fail. */
export async function refusalOf(contents, options?): Promise<InputError> {
  const outcome = await importOf(contents, options).catch((error) => error);
  if (outcome instanceof InputError) return outcome;
  throw outcome.report ? new Error("The import succeeded.") : outcome;
}

export const notesOf = ({ report }, kind) =>
  report.notes.flatMap((note) => (note.kind === kind ? [note.message] : [])).join("\n");

export const zipOf = (contents) =>
  zipSync(Object.fromEntries(filesOf(contents).map(({ name, bytes }) => [name, bytes])));

/**
 * The files inside a workbook, by sheet name and rows. Text is shared as Excel does it. A cell may also be
 * `{ xml }`, which stands for its attributes and content. Style 1 shows a date, and style 2 a time.
 */
export function workbookParts(sheets: Record<string, any[][]>, { hidden = "" } = {}) {
  const strings: string[] = [];
  const cell = (value, column, row) => {
    const start = `<c r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === null) return "";
    if (value.xml) return `${start}${value.xml}</c>`;
    if (typeof value === "string") return `${start} t="s"><v>${strings.push(value) - 1}</v></c>`;
    return `${start}${typeof value === "boolean" ? ' t="b"' : ""}><v>${Number(value)}</v></c>`;
  };
  const names = Object.keys(sheets);
  const worksheets = Object.values(sheets).map((rows, at) => [
    `xl/worksheets/sheet${at}.xml`,
    `<worksheet><sheetData>\n${rows.map((cells, row) => `<row r="${row + 1}">${cells.map((value, column) => cell(value, column, row)).join("")}</row>\n`).join("")}</sheetData></worksheet>`,
  ]);
  return {
    "[Content_Types].xml": "<Types/>",
    "xl/workbook.xml": `<workbook><sheets>${names.map((name, at) => `<sheet name="${name}" r:id="r${at}" state="${name === hidden ? "hidden" : "visible"}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Target="worksheets/sheet${at}.xml"/>`).join("")}</Relationships>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd\\.mm\\.yyyy\\ hh:mm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="20"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(worksheets),
    "xl/sharedStrings.xml": `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join("")}</sst>`,
  };
}

export const featuresOf = (rows, extra = {}) => ({
  type: "FeatureCollection",
  ...extra,
  features: rows.map(([properties, coordinates, type = "Point"]) => ({
    type: "Feature",
    properties,
    geometry: { type, coordinates },
  })),
});
