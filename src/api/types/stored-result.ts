// A run's result, whose long lists are read from the store only when an operation asks for them.
import { type ClassType, Int } from "type-graphql";
import type { ResultSummary, RunKind, RunRecord, StepList } from "../../store/index.js";
import { chooseSteps } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { argumentsType, type FieldDeclaration, optional } from "./declare.js";
import { enterRevision } from "./twin-scope.js";

export type Stored<Kind extends RunKind> = ResultSummary<Kind> & { run: RunRecord };

/** The field of a run that holds the result of one kind. */
export function resultField(Result: ClassType, kind: RunKind, what: string): FieldDeclaration<RunRecord> {
  return optional(
    Result,
    `${what} Null unless this is a ${kind} run that has succeeded.`,
    async (run, { store }, info) => {
      if (run.kind !== kind || run.state !== "SUCCEEDED") return null;
      enterRevision(run, info);
      return { ...found(await store.results.summary(run.id), "run", run.id), run };
    },
  );
}

export const StepsArguments = argumentsType<{ steps?: number[] }>(() => ({
  steps: optional([Int], "Keeps only the steps with these numbers, from 0 at midnight."),
}));

/** Charges for the rows before they are read, then reads them. */
export async function readSteps<Step extends object>(
  { run, stepMinutes }: { run: RunRecord; stepMinutes: number },
  wanted: number[] | undefined,
  lists: readonly StepList[],
  { store, budget }: Context,
  read: (steps: number[]) => Promise<Step[]>,
): Promise<Step[]> {
  const steps = [...new Set(chooseSteps(wanted, stepMinutes))];
  if (lists.length > 0) {
    const { counts } = found(await store.twins.revision(run.twinId, run.revision), "twin", run.twinId);
    const rows = lists.reduce((sum, list) => sum + (list === "moves" ? counts.stations : counts[list]), 0);
    if (!budget.spendOnRows(rows * steps.length)) return [];
  }
  return (await read(steps)).map((step) => ({ ...step, stepMinutes }));
}
