// headroom, sweep, upgrades and uncertainty.
import { availableParallelism } from "node:os";
import { type Command, InvalidArgumentError } from "commander";
import type { HeadroomResult } from "../../grid/results.js";
import type { SweepRequest, UncertaintyRequest, UpgradeRequest } from "../../studies/results.js";
import { InputError, type Twin } from "../../twin/index.js";
import { readJsonFile } from "../files.js";
import { assignment, csvOption, numberFlag, repeated, stepOption } from "../flags.js";
import { caseCommand, type CaseFlags, loadCase, methodOption } from "../input.js";
import { printFile, printResult, say } from "../output.js";
import { withProgress } from "../progress.js";
import { headroomRows, headroomView } from "../views/headroom.js";
import { sweepView, uncertaintyView, upgradesView } from "../views/studies.js";

interface HeadroomFlags extends CaseFlags {
  step?: number[];
  dispatch?: string[];
  csv?: boolean;
}

const MAX_THREADS = 256;

const studies = (): Promise<typeof import("../../studies/index.js")> => import("../../studies/index.js");

function sweepRequest(text: string, earlier?: SweepRequest): SweepRequest {
  if (earlier) throw new InvalidArgumentError("A sweep varies one setting. Fix the others with --set.");
  const [setting, list] = assignment(text, "NAME=A,B,C");
  const value = (word: string): number | boolean =>
    /^(true|false)$/i.test(word) ? /^t/i.test(word) : numberFlag(word);
  return { setting, values: list.split(",").map((word) => value(word.trim())) };
}

function threadCount(text: string): number {
  const count = numberFlag(text);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_THREADS) return count;
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_THREADS}.`);
}

/** The request in a file that holds a list of candidates, or a whole request. */
async function readUpgradeRequest(file: string, twin: Twin): Promise<UpgradeRequest> {
  const json = await readJsonFile(file);
  const { parseUpgradeRequest } = await studies();
  try {
    return parseUpgradeRequest((Array.isArray(json) ? { candidates: json } : json) as UpgradeRequest, twin);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problems.map((problem) => ({ ...problem, file }))) : error;
  }
}

/** A CSV has no place for warnings, so they go to standard error. */
async function printCsv(csv: string, warnings: string[]): Promise<void> {
  for (const warning of new Set(warnings)) say(`warning: ${warning}`);
  await printFile(csv);
}

async function printHeadroomCsv(result: HeadroomResult): Promise<void> {
  const { formatCsv } = await import("../../formats/index.js");
  const { header, rows } = headroomRows(result);
  await printCsv(formatCsv(header, rows), result.warnings);
}

export function registerStudyCommands(program: Command): void {
  caseCommand(program, "headroom", "the most extra load that each bus can take alone")
    .addOption(stepOption())
    .addHelpText("after", "\nThe day's minimum is also counted in chargers of --charger-kw (default: 11).")
    .option(
      "--dispatch <BUS>",
      "also with the SOPs dispatched for this bus; repeatable",
      repeated((bus) => [bus]),
    )
    .addOption(csvOption())
    .action(async (paths: string[], flags: HeadroomFlags) => {
      const { twin, scenario } = await loadCase(paths, flags, false);
      const { computeHeadroom } = await studies();
      const request = { steps: flags.step, chargerKw: flags.chargerKw, dispatchBuses: flags.dispatch };
      const result = await withProgress(flags, (options) => computeHeadroom(twin, scenario, request, options));
      await (flags.csv ? printHeadroomCsv(result) : printResult(result, flags, headroomView));
    });

  caseCommand(program, "sweep", "the capacity at each value of one scenario setting")
    .requiredOption("--vary <NAME=A,B,C>", "the setting and its values, such as sopRatingMva=0,6,10", sweepRequest)
    .addOption(methodOption())
    .addOption(csvOption())
    .action(async (paths: string[], flags: CaseFlags & { vary: SweepRequest; csv?: boolean }) => {
      const { twin, scenario } = await loadCase(paths, flags);
      const { runSweep, sweepCsv } = await studies();
      const result = await withProgress(flags, (options) => runSweep(twin, scenario, flags.vary, options));
      const warnings = result.rows.flatMap((row) => row.warnings);
      await (flags.csv ? printCsv(sweepCsv(result), warnings) : printResult(result, flags, sweepView));
    });

  caseCommand(program, "upgrades", "what to build, ranked by the vehicles gained")
    .option("--candidates <FILE>", "a JSON list of upgrades; by default derived from the limits and the open ties")
    .option("--shortlist <N>", "how many candidates are confirmed by solving (default: 8)", numberFlag)
    .addOption(methodOption())
    .action(async (paths: string[], flags: CaseFlags & { candidates?: string; shortlist?: number }) => {
      const { twin, scenario } = await loadCase(paths, flags);
      const { describeUpgrade, rankUpgrades } = await studies();
      const given = flags.candidates === undefined ? {} : await readUpgradeRequest(flags.candidates, twin);
      const request = { ...given, shortlist: flags.shortlist ?? given.shortlist };
      const result = await withProgress(flags, (options) => rankUpgrades(twin, scenario, request, options));
      await printResult(result, flags, () => upgradesView(result, describeUpgrade));
    });

  caseCommand(program, "uncertainty", "P10, P50 and P90 of the capacity over sampled days")
    .option("--samples <N>", "how many days are sampled and solved (default: 100)", numberFlag)
    .option("--seed <N>", "the same seed gives the same result (default: 1)", numberFlag)
    .option("--load-spread <N>", "relative standard deviation of each load (default: 0.05)", numberFlag)
    .option("--solar-spread <N>", "that of the generators that have a profile (default: 0.2)", numberFlag)
    .option("--traffic-spread <N>", "that of the trips from each origin (default: 0.1)", numberFlag)
    .option("--departure-spread <N>", "that of each hour's departures (default: 0.1)", numberFlag)
    .option("--threads <N>", "how many samples are solved at once", threadCount, Math.min(availableParallelism(), 4))
    .addOption(methodOption())
    .action(async (paths: string[], flags: CaseFlags & UncertaintyRequest & { threads: number }) => {
      const { twin, scenario } = await loadCase(paths, flags);
      const { studyInThreads } = await import("../parallel-samples.js");
      const { samples, seed, loadSpread, solarSpread, trafficSpread, departureSpread } = flags;
      const request = { samples, seed, loadSpread, solarSpread, trafficSpread, departureSpread };
      const result = await withProgress(flags, (options) =>
        studyInThreads({ twin, scenario, request }, flags.threads, options),
      );
      await printResult(result, flags, uncertaintyView);
    });
}
