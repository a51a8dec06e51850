// What every command on a twin shares: FILES and the flags that say how to read them become a twin and a scenario.
import { type Command, Option } from "commander";
import type { ImportResult } from "../formats/index.js";
import { findSetting, withSetting } from "../studies/settings.js";
import { type Case, InputError, METHODS, parseScenario, type Scenario, type Twin } from "../twin/index.js";
import { DEMO_FILE, readSource, readSources } from "./files.js";
import { assignment, choiceOption, repeated } from "./flags.js";
import { addImportFlags, type ImportFlags, importOptionsOf } from "./import-flags.js";
import { say } from "./output.js";
import { noteLine } from "./views/import.js";

export interface CaseFlags extends ImportFlags {
  demo?: boolean;
  scenario?: string;
  set?: [name: string, value: string][];
  method?: string;
  json?: boolean;
  quiet?: boolean;
}

/** Adds a command that reads a twin. With `aboutFiles`, its help lists the import options. */
export function caseCommand(program: Command, name: string, description: string, aboutFiles = false): Command {
  const settings = repeated((text) => [assignment(text)]);
  const command = program
    .command(name)
    .description(description)
    .argument("[FILES...]", "a case file, or any files and folders that can be imported; - is standard input")
    .option("--demo", "read the demo twin, before any FILES")
    .option("--scenario <FILE>", "use this scenario instead of the case file's")
    .option("--set <NAME=VALUE>", "change one value of the scenario, such as fleet.dwellHours=12; repeatable", settings)
    .option("--json", "print the result as JSON")
    .option("-q, --quiet", "show no progress");
  addImportFlags(command, aboutFiles);
  return command;
}

export function methodOption(): Option {
  return choiceOption("--method <NAME>", "how the capacity is found; by default as the scenario says", METHODS);
}

/** `12`, `true` and `[1, 2]` are JSON, `null` restores the default, and anything else is a word. */
function settingValue(text: string): unknown {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return text;
  }
}

/** The scenario of --scenario, or else `given`, with --set and --method applied. Undefined when there is none of them. */
export async function chosenScenario(flags: CaseFlags, twin?: Twin, given?: Scenario): Promise<Scenario | undefined> {
  const { readScenarioFile } = await import("../formats/index.js");
  const scenario = flags.scenario === undefined ? given : readScenarioFile(await readSource(flags.scenario), twin);
  const changes = [...(flags.set ?? []), ...(flags.method ? [["method", flags.method]] : [])];
  if (changes.length === 0) return scenario;
  // Only the end result must be valid: raising initialSoc may need a later flag that raises targetSoc.
  let changed: unknown = scenario ?? parseScenario(undefined);
  for (const [name, text] of changes) {
    const value = settingValue(text);
    changed = withSetting(changed, findSetting(changed as Scenario, name, "--set"), value);
    // Later names are looked up in a new fleet or relocation, so that must be sound at once.
    if (name === "fleet" || name === "relocation") changed = parseScenario(changed, twin, "--set");
  }
  return parseScenario(changed, twin, "--set");
}

export async function importTwin(paths: readonly string[], flags: CaseFlags): Promise<ImportResult> {
  if (paths.length === 0 && !flags.demo)
    throw new InputError([
      { code: "MISSING_VALUE", path: "", fault: "No files are given.", cure: "Name some, or try --demo." },
    ]);
  const sources = await readSources(flags.demo ? [DEMO_FILE, ...paths] : paths);
  const { importFiles } = await import("../formats/index.js");
  return importFiles(sources, await importOptionsOf(flags));
}

/** Reads the case for a calculation, and tells what the import assumed, approximated or skipped. */
export async function loadCase(paths: readonly string[], flags: CaseFlags, usesFleet = true): Promise<Case> {
  const { twin, scenario: own, report } = await importTwin(paths, flags);
  for (const note of report.notes) if (note.kind !== "READ") say(noteLine(note));
  const scenario = await chosenScenario(flags, twin, own);
  if (usesFleet && !own && flags.scenario === undefined && !flags.set?.some(([name]) => name === "fleet"))
    say("assumed: No file has a scenario, so the default fleet is used. Give your own with --scenario or --set.");
  return { twin, scenario: scenario ?? parseScenario(undefined) };
}
