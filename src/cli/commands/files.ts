// import and validate.
import type { Command } from "commander";
import type { ImportNote, ImportResult } from "../../formats/index.js";
import { InputError, parseScenario, type Problem, type Scenario, type Twin } from "../../twin/index.js";
import { isSameFile, saveFile } from "../files.js";
import { caseCommand, type CaseFlags, chosenScenario, importTwin } from "../input.js";
import { BAD_INPUT, printFile, printJson, printLines, printResult, say, sayProblems } from "../output.js";
import { countsLine, importView, noteLine } from "../views/import.js";

interface ImportCommandFlags extends CaseFlags {
  output: string;
  force?: boolean;
}

interface Validation {
  valid: boolean;
  /** Whether `solve` would accept it too. A twin that is still being built is valid without that. */
  solvable: boolean;
  problems: Problem[];
  notes: ImportNote[];
}

async function refuseOverwritingInput({ output, force }: ImportCommandFlags, inputs: string[]): Promise<void> {
  if (force || !(await Promise.all(inputs.map((input) => isSameFile(input, output)))).includes(true)) return;
  const [fault, cure] = ["The output is also one of the inputs.", "Write to another file, or replace it with --force."];
  throw new InputError([{ code: "INVALID_VALUE", path: "", file: output, fault, cure }]);
}

async function runImport(paths: string[], flags: ImportCommandFlags): Promise<void> {
  const { twin, scenario, report } = await importTwin(paths, flags);
  const { exportCase } = await import("../../formats/index.js");
  const content = exportCase(twin, await chosenScenario(flags, twin, scenario));
  if (flags.output === "-") {
    say(...importView(report));
    return printFile(content);
  }
  const inputs = [...paths, ...report.files.map(({ name }) => name), flags.scenario ?? "", flags.importOptions ?? ""];
  await refuseOverwritingInput(flags, inputs);
  await saveFile(flags.output, content);
  await printResult(report, flags, () => [`Wrote ${flags.output}.`, ...importView(report)]);
}

/** A twin with stations is meant to be solved. One without is checked as far as it goes. */
async function modelProblems(twin: Twin, scenario: Scenario): Promise<Problem[]> {
  if (twin.stations.length > 0) return (await import("../../capacity/index.js")).capacityProblems(twin, scenario);
  if (twin.grid.buses.length > 0) (await import("../../grid/index.js")).compileNetwork(twin.grid);
  return [];
}

async function validate(paths: string[], flags: CaseFlags): Promise<[Validation, ImportResult | undefined]> {
  const problems: Problem[] = [];
  const collect = (error: unknown): undefined => {
    if (!(error instanceof InputError)) throw error;
    for (const problem of error.problems) problems.push(problem);
  };
  const imported = await importTwin(paths, flags).catch(collect);
  // Names in --set may be those of a scenario that could not be read.
  const scenarioFlags = imported || flags.scenario !== undefined ? flags : {};
  const scenario = await chosenScenario(scenarioFlags, imported?.twin, imported?.scenario).catch(collect);
  if (imported && problems.length === 0)
    problems.push(...((await modelProblems(imported.twin, scenario ?? parseScenario(undefined)).catch(collect)) ?? []));
  const valid = problems.length === 0;
  const solvable = valid && (imported?.twin.stations.length ?? 0) > 0;
  return [{ valid, solvable, problems, notes: imported?.report.notes ?? [] }, imported];
}

async function runValidate(paths: string[], flags: CaseFlags): Promise<void> {
  const [validation, imported] = await validate(paths, flags);
  const { valid, solvable, problems, notes } = validation;
  if (!valid) process.exitCode = BAD_INPUT;
  sayProblems(problems, Infinity);
  if (flags.json) return printJson(validation);
  if (!valid || !imported) return say(`${problems.length} ${problems.length === 1 ? "problem" : "problems"}.`);
  await printLines([
    `Valid: ${countsLine(imported.report.counts)}.`,
    solvable ? "It is ready to solve." : "To solve its hosting capacity, it needs a grid with at least one station.",
    ...notes.filter(({ kind }) => kind !== "READ").map(noteLine),
  ]);
}

export function registerFileCommands(program: Command): void {
  caseCommand(program, "import", "merge files into one case file, and report what was read and assumed", true)
    .requiredOption("-o, --output <FILE>", "the case file to write; - is standard output")
    .option("--force", "write it even if it is one of the inputs")
    .action(runImport);
  caseCommand(program, "validate", "list every problem of the files and the scenario", true).action(runValidate);
}
