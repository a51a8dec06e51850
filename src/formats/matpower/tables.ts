// A case's three tables as rows of named, checked numbers.
import { type Problem, throwIfAny } from "../../twin/index.js";
import { IMPORT_LIMITS } from "../limits.js";
import { refuse } from "../reader.js";
import { COLUMN_NUMBERS, Matrix, type Struct } from "./values.js";

const COLUMNS = {
  bus: ["BUS_I", "BUS_TYPE", "PD", "QD", "GS", "BS", "VM", "VA", "BASE_KV", "VMAX", "VMIN"],
  gen: ["GEN_BUS", "PG", "QG", "VG", "GEN_STATUS"],
  branch: ["F_BUS", "T_BUS", "BR_R", "BR_X", "BR_B", "RATE_A", "TAP", "SHIFT", "BR_STATUS"],
} as const;
const MAY_BE_INFINITE = ["VMAX", "VMIN", "RATE_A"];

type TableName = keyof typeof COLUMNS;
export type Row<Name extends TableName> = Record<(typeof COLUMNS)[Name][number], number> & { line?: number };

export const BUS_TYPES = { PQ: 1, PV: 2, REF: 3, NONE: 4 } as const;

export interface CaseTables {
  baseMva: number;
  buses: Row<"bus">[];
  generators: Row<"gen">[];
  branches: Row<"branch">[];
}

export function caseTables(fields: Struct, file: string): CaseTables {
  const problems: Problem[] = [];
  const complain = (code: Problem["code"], line: number | undefined, fault: string, cure: string): void =>
    void (problems.length < IMPORT_LIMITS.problems && problems.push({ code, path: "", file, line, fault, cure }));

  function rows<Name extends TableName>(name: Name): Row<Name>[] {
    const table = fields.get(name);
    if (!(table instanceof Matrix) || (name === "bus" && table.rows === 0))
      refuse(
        { file },
        "MISSING_VALUE",
        `The case has no ${name} table.`,
        `Check that the file is complete and sets mpc.${name}.`,
      );
    const columns = COLUMNS[name].map((column) => [column, COLUMN_NUMBERS.get(column)!] as const);
    const [last, needed] = columns.at(-1)!;
    if (table.rows > 0 && table.columns < needed)
      refuse(
        { file, line: table.lines?.[0] },
        "MISSING_VALUE",
        `The ${name} table has ${table.columns} columns.`,
        `Give it at least ${needed}, up to ${last}.`,
      );
    return Array.from({ length: table.rows }, (_, at) => {
      const row: Record<string, number | undefined> = { line: table.lines?.[at] };
      for (const [column, number] of columns) {
        const value = (row[column] = table.at(at, number - 1));
        if (Number.isNaN(value) || (!Number.isFinite(value) && !MAY_BE_INFINITE.includes(column)))
          complain(
            "INVALID_VALUE",
            row.line,
            `${column} in the ${name} table comes to ${value}.`,
            "Give a finite number.",
          );
      }
      return row as Row<Name>;
    });
  }

  const [buses, generators, branches] = [rows("bus"), rows("gen"), rows("branch")];
  const baseMva = fields.get("baseMVA");
  if (typeof baseMva !== "number" || !(baseMva > 0 && baseMva < Infinity))
    refuse({ file }, "INVALID_VALUE", "The case has no positive baseMVA.", "Set mpc.baseMVA, such as to 100.");

  const numbers = new Set<number>();
  for (const { BUS_I, BUS_TYPE, BASE_KV, line } of buses) {
    if (!Number.isInteger(BUS_I))
      complain("INVALID_VALUE", line, `${BUS_I} is not a bus number.`, "Give a whole number.");
    if (numbers.has(BUS_I))
      complain("DUPLICATE_ID", line, `Bus ${BUS_I} is listed twice.`, "Give each bus its own number.");
    if (![1, 2, 3, 4].includes(BUS_TYPE))
      complain(
        "INVALID_VALUE",
        line,
        `Bus ${BUS_I} has the type ${BUS_TYPE}.`,
        "Give 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated).",
      );
    if (BASE_KV < 0)
      complain("INVALID_VALUE", line, `Bus ${BUS_I} has a negative BASE_KV.`, "Give its nominal voltage in kV.");
    numbers.add(BUS_I);
  }
  const refers = (bus: number, line: number | undefined): void =>
    void (
      numbers.has(bus) ||
      complain("UNKNOWN_REFERENCE", line, `There is no bus ${bus}.`, "Add it to the bus table, or correct the number.")
    );
  for (const { GEN_BUS, line } of generators) refers(GEN_BUS, line);
  for (const { F_BUS, T_BUS, line } of branches) for (const bus of [F_BUS, T_BUS]) refers(bus, line);
  throwIfAny(problems);
  return { baseMva, buses, generators, branches };
}
