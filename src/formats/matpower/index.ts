// MATPOWER case files (.m). They are MATLAB programs, and are followed by an evaluator of our own, never executed.
import { listSome } from "../../twin/index.js";
import { type ImportNote, type ImportOptions, type OpenFile, type Reader, refuse, type TwinPart } from "../reader.js";
import { gridPart } from "./grid.js";
import { runScript } from "./script.js";
import { caseTables } from "./tables.js";
import { Matrix, type Struct } from "./values.js";

const CASE_STATEMENT =
  /^[^\S\n]*(function[^\S\n]+mpc\b|function[^\S\n]*\[[^\S\n]*baseMVA\b|\w+\.(baseMVA|bus|gen|branch)[^\S\n]*=)/m;
const PER_PHASE = /%[^\n%]{0,200}\b(single|per|one|1)[- ]phase/i;
const READ_FIELDS = ["version", "baseMVA", "bus", "gen", "branch", "bus_name"];
const UNBALANCED_FIELDS = ["bus3p", "gen3p", "line3p", "load3p", "xfmr3p", "shunt3p", "buslink"];

export const matpowerReader: Reader = {
  format: "MATPOWER",
  // A long opening comment can fill the whole head.
  recognizes: ({ head, name }) => CASE_STATEMENT.test(head) || (/\.m$/i.test(name) && /^\s*(%|function\b)/.test(head)),
  read: (files, options) => files.map((file) => readCase(file, options)),
};

function readCase(open: OpenFile, options: ImportOptions): TwinPart {
  const file = open.name;
  const source = open.text();
  const { name, fields } = runScript(source, file);
  const unbalanced = UNBALANCED_FIELDS.filter((field) => hasRows(fields, field));
  if (unbalanced.length > 0)
    refuse(
      { file },
      "UNSUPPORTED",
      `The case has three-phase tables (${listSome(unbalanced)}), and the grid model is balanced.`,
      "Give the balanced equivalent in the bus, gen and branch tables.",
    );
  const tables = caseTables(fields, file);
  const part = gridPart(tables, busNames(fields, tables.buses.length), file, options);
  const notes = [...phaseNotes(source, options), ...unreadNotes(fields)].map((note) => ({ ...note, file }));
  return { ...part, name, notes: [...notes, ...part.notes] };
}

function hasRows(fields: Struct, field: string): boolean {
  const table = fields.get(field);
  return table instanceof Matrix && table.rows > 0;
}

function busNames(fields: Struct, count: number): string[] {
  const names = fields.get("bus_name");
  if (!Array.isArray(names) || names.length !== count) return [];
  return names.map((name) => (typeof name === "string" ? name.trim() : ""));
}

function phaseNotes(source: string, { powerPerPhase }: ImportOptions): ImportNote[] {
  if (powerPerPhase)
    return [
      { kind: "READ", message: "Powers and ratings were per phase and are multiplied by 3, base voltages by √3." },
    ];
  if (!PER_PHASE.test(source)) return [];
  const message =
    "A comment says that values are for a single phase. They are read as they stand, as MATPOWER does, so every power and capacity may be a third of the real one. Set powerPerPhase to convert them.";
  return [{ kind: "ASSUMED", message }];
}

function unreadNotes(fields: Struct): ImportNote[] {
  const notes: ImportNote[] = [];
  if (hasRows(fields, "dcline"))
    notes.push({
      kind: "SKIPPED",
      message:
        "The DC lines in dcline carry nothing, as in MATPOWER's runpf by default. Add each as an SOP, or as a load and a generator.",
    });
  const unread = [...fields.keys()].filter((field) => field !== "dcline" && !READ_FIELDS.includes(field));
  if (unread.length > 0)
    notes.push({ kind: "SKIPPED", message: `MATPOWER's power flow does not use these fields: ${listSome(unread)}.` });
  return notes;
}
