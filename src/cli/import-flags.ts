// Every option of an import as a flag. Those that hold one value are made from the options' schema.
import { type Command, InvalidArgumentError, Option } from "commander";
import { z } from "zod";
import {
  type FileOptions,
  type ImportOptions,
  importOptionsSchema,
  parseImportOptions,
  TABLE_KINDS,
} from "../formats/options.js";
import { readJsonFile } from "./files.js";
import { assignment, choiceFlag, choiceOption, numberFlag, repeated } from "./flags.js";

export interface ImportFlags extends Omit<ImportOptions, "files"> {
  importOptions?: string;
  table?: FileOptions[];
  column?: FileOptions[];
  value?: FileOptions[];
  unit?: FileOptions[];
}

const { files: _, ...SINGLE_VALUES } = importOptionsSchema.shape;

function singleValueOptions(): Option[] {
  return Object.entries(SINGLE_VALUES).flatMap(([key, schema]) => {
    const name = key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const [inner, description = ""] = [schema.unwrap(), schema.description];
    if (inner instanceof z.ZodBoolean)
      return [new Option(`--${name}`, description), new Option(`--no-${name}`, "The opposite.")];
    if (inner instanceof z.ZodEnum) return [choiceOption(`--${name} <WORD>`, description, inner.options.map(String))];
    if (inner instanceof z.ZodNumber) return [new Option(`--${name} <N>`, description).argParser(numberFlag)];
    return [new Option(`--${name} <TEXT>`, description)];
  });
}

function fieldOption(key: "column" | "value" | "unit", what: string, description: string): Option {
  const form = `FILE:FIELD=${what}`;
  const parse = (text: string): FileOptions[] => {
    const [place, given] = assignment(text, form);
    const at = place.lastIndexOf(":");
    if (at < 1) throw new InvalidArgumentError(`Write it as ${form}.`);
    return [{ file: place.slice(0, at), columns: [{ field: place.slice(at + 1), [key]: given }] }];
  };
  return new Option(`--${key} <${form}>`, description).argParser(repeated(parse));
}

function perFileOptions(): Option[] {
  const parseTable = (text: string): FileOptions[] => {
    const [file, kind] = assignment(text, "FILE=TABLE");
    return [{ file, table: choiceFlag(TABLE_KINDS)(kind) }];
  };
  return [
    new Option("--table <FILE=TABLE>", "Which table of the twin a file holds.").argParser(repeated(parseTable)),
    fieldOption("column", "HEADING", "The column that holds a field."),
    fieldOption("value", "VALUE", "A field's value for every row, or for its empty cells."),
    fieldOption("unit", "UNIT", "The unit of a field's numbers."),
    new Option("--import-options <FILE>", "These options as JSON, which can also set single files and sheets."),
  ];
}

/** Every command that reads files takes these flags; only those about files list them in their help. */
export function addImportFlags(command: Command, listed: boolean): void {
  for (const option of [...singleValueOptions(), ...perFileOptions()])
    command.addOption(option.helpGroup("Import options:").hideHelp(!listed));
  if (!listed) command.addHelpText("after", "\nThe import options of `voltlane import --help` apply here too.");
}

/** Joins what --column, --value and --unit say of one field into one mapping. */
function joinFields(entries: FileOptions[]): FileOptions[] {
  const joined = new Map<string, FileOptions>();
  for (const { file, columns = [] } of entries)
    for (const column of columns) {
      const key = JSON.stringify([file, column.field]);
      joined.set(key, { file, columns: [{ ...joined.get(key)?.columns?.[0], ...column }] });
    }
  return [...joined.values()];
}

/** The options of --import-options, with those of the other flags over them. */
export async function importOptionsOf(flags: ImportFlags): Promise<ImportOptions> {
  const { importOptions, table = [], column = [], value = [], unit = [] } = flags;
  const stored = importOptions === undefined ? {} : parseImportOptions(await readJsonFile(importOptions));
  const given = Object.entries(flags).filter(([key]) => Object.hasOwn(SINGLE_VALUES, key));
  const files = [...(stored.files ?? []), ...table, ...joinFields([...column, ...value, ...unit])];
  return { ...stored, ...Object.fromEntries(given), files };
}
