// Tables in any container: CSV, xlsx or GeoJSON. Each sheet is a register, a set of profiles or a table of the twin.
import { InputError, listSome, type Problem, quote, throwIfAny } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import { ELEMENT_KINDS, type ElementKind } from "../elements.js";
import { baseName, type FileOptions, type ImportOptions, isEntryFor, optionsFor, stemOf } from "../options.js";
import { findBdewHeader, readBdew } from "../profiles/bdew.js";
import { findProfileHeader, readProfiles } from "../profiles/table.js";
import { type OpenFile, refuse } from "../reader.js";
import { germanRegister } from "../stations/germany.js";
import { readRegister } from "../stations/register.js";
import { unitedStatesRegister } from "../stations/united-states.js";
import { matchColumns } from "./columns.js";
import { Context } from "./context.js";
import { findRowWith, isText, peekRows, readCsvSheet } from "./csv.js";
import { isGeoJson, readGeoJsonSheet } from "./geojson.js";
import { impliedNodes } from "./implied.js";
import { findHeader, kindsNamedBy, recogniseKind, type Verdict, wordsOf } from "./kinds.js";
import { findMatrixHeader, readMatrix } from "./matrix.js";
import { readElements } from "./rows.js";
import { likelyHeader, type Sheet, Table } from "./table.js";
import { Values } from "./values.js";
import { isWorkbook, readWorkbook } from "./xlsx.js";

/** A sheet with what the user said about it. */
interface Job {
  sheet: Sheet;
  settings: FileOptions;
  /** What its name may say about its content. */
  title: string;
  /** True when it came along in a workbook or an archive, and may well be something else. */
  isOptional: boolean;
}

function looksLikeTable(file: OpenFile): boolean {
  const widths = peekRows(file).map((row) => row.cells.length);
  const isRegular =
    widths.filter((width, at) => width > 1 && width === widths[at + 1]).length >= Math.max(1, widths.length / 3);
  return isRegular || (widths.length > 0 && isText(file) && /\.[ct]sv(\.gz)?$/i.test(file.name));
}

export function tableFormat(file: OpenFile): string | undefined {
  return isWorkbook(file) ? "xlsx" : isGeoJson(file) ? "GeoJSON" : looksLikeTable(file) ? "CSV" : undefined;
}

async function openSheets(file: OpenFile, options: ImportOptions): Promise<Job[]> {
  const isBook = isWorkbook(file);
  const sheets = isBook ? await readWorkbook(file) : [isGeoJson(file) ? readGeoJsonSheet(file) : readCsvSheet(file)];
  const names = sheets.flatMap((sheet) => (isBook ? (sheet.title ?? []) : []));
  if (sheets.length === 0)
    refuse({ file: file.name }, "UNREADABLE_FILE", "The workbook is empty.", "Give a header and rows.");
  for (const { sheet } of options.files?.filter((entry) => isEntryFor(entry, file.name)) ?? [])
    if (sheet !== undefined && !names.includes(sheet))
      refuse(
        { file: file.name },
        "UNKNOWN_REFERENCE",
        `There are options for the sheet ${quote(sheet)}, which is not there.`,
        isBook ? `Name one of ${listSome(names, 30)}.` : "Leave the sheet out.",
      );
  return sheets.map((sheet) => {
    const isTelling = sheet.title !== undefined && (sheets.length > 1 || kindsNamedBy(sheet.title).length > 0);
    const title = isTelling ? baseName(sheet.title ?? "") : stemOf(file.name);
    return {
      sheet,
      title,
      settings: optionsFor(options, file.name, sheet.title),
      isOptional: sheets.length > 1 || Boolean(file.bundled),
    };
  });
}

/** Reads a sheet that has a published layout of its own. */
function readSpecial({ sheet, settings, title }: Job, options: ImportOptions): Part | undefined {
  const may = (kind: string): boolean => (settings.table ?? kind) === kind && !settings.columns?.length && !sheet.crs;
  for (const register of may("STATIONS") ? [unitedStatesRegister, germanRegister] : []) {
    const at = findRowWith(sheet.rows, register.headings);
    if (at >= 0) return readRegister(register, new Table(sheet, at, settings), options);
  }
  const bdew = may("PROFILES") ? findBdewHeader(sheet) : -1;
  if (bdew >= 0)
    return readBdew(
      new Table({ ...sheet, rows: sheet.rows.slice(bdew) }, 0, settings),
      sheet.rows[bdew - 1].cells,
      title,
      options,
    );
  const matrix = may("TRIPS") ? findMatrixHeader(sheet) : -1;
  return matrix >= 0 ? readMatrix(new Table(sheet, matrix, settings)) : undefined;
}

class TableImport {
  readonly problems: Problem[] = [];
  readonly context: Context;

  constructor(
    private readonly options: ImportOptions,
    others: readonly Part[],
  ) {
    this.context = new Context([...others]);
  }

  /** Runs one step, and keeps its problems, so that those of all files are listed together. */
  attempt(step: () => Part | void): void {
    try {
      const part = step();
      if (part) this.context.parts.push(part);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.push(...error.problems);
    }
  }

  /** Buses come before branches, which need their voltages, and tables that only other files explain come last. */
  read(jobs: Job[]): void {
    const tables: { job: Job; table: Table; kind?: ElementKind; assumption?: string }[] = [];
    for (const job of jobs)
      this.attempt(() => {
        const { sheet, settings, title } = job;
        if (sheet.isHidden && settings.sheet === undefined)
          return this.skip(job, "The sheet is hidden. Unhide it to import it.");
        const special = readSpecial(job, this.options);
        if (special) return special;
        const profileHeader = sheet.crs ? -1 : findProfileHeader(sheet);
        const asProfiles = (): Part =>
          readProfiles(
            new Table(sheet, profileHeader >= 0 ? profileHeader : likelyHeader(sheet.rows), settings),
            title,
            settings.columns ?? [],
            this.options,
          );
        if (settings.table === "PROFILES") return asProfiles();
        const table = new Table(sheet, sheet.crs ? 0 : findHeader(sheet, settings.columns ?? []), settings);
        const verdict: Verdict = settings.table ? { kind: settings.table } : this.recognise(job, table, true);
        if (!verdict.kind && !verdict.isFinal && (profileHeader >= 0 || /\bprofiles?\b/.test(wordsOf(title))))
          return asProfiles();
        tables.push({ job, table, ...verdict });
      });
    const vague = tables.filter(({ kind }) => kind === undefined);
    for (const kind of ELEMENT_KINDS)
      for (const entry of tables.filter((one) => one.kind === kind))
        this.attempt(() => this.readTable(entry.job, entry.table, { ...entry, kind }));
    for (const { job, table } of vague)
      this.attempt(() => this.readTable(job, table, this.recognise(job, table, false)));
    throwIfAny(this.problems);
    for (const kind of ["BUSES", "ROAD_NODES"] as const)
      this.context.parts.push(...impliedNodes(kind, this.context, this.options));
  }

  private recognise({ title, settings }: Job, table: Table, onlyWhole: boolean): Verdict {
    return recogniseKind(table, title, settings.columns ?? [], this.context, onlyWhole);
  }

  private skip({ sheet: { file } }: Job, message: string): Part {
    return { file, notes: [{ kind: "SKIPPED", file, message }] };
  }

  private readTable(job: Job, table: Table, verdict: Verdict): Part {
    const { sheet, settings, title } = job;
    if (verdict.kind === undefined) {
      if (job.isOptional && kindsNamedBy(title).length === 0) return this.skip(job, `${verdict.fault} ${verdict.cure}`);
      table.refuse("UNSUPPORTED", verdict.fault, verdict.cure);
    }
    table.check();
    if (verdict.assumption) table.note("ASSUMED", verdict.assumption);
    const values = new Values(
      table,
      verdict.kind,
      matchColumns(table, verdict.kind, settings.columns ?? []),
      this.options,
    );
    return readElements(values, this.context, title.slice(0, 100), sheet.crs, settings.crs);
  }
}

/** `others` are the parts from files of other formats, which tables may refer to and add to. */
export async function readTables(files: OpenFile[], options: ImportOptions, others: readonly Part[]): Promise<Part[]> {
  const jobs: Job[] = [];
  for (const file of files) jobs.push(...(await openSheets(file, options)));
  const tables = new TableImport(options, others);
  tables.read(jobs);
  return tables.context.parts.slice(others.length);
}
