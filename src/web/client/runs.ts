import type { RunKind } from "../vocabulary.js";
import { allPages, mutate, type Page, query } from "./graphql.js";
import { ApiError } from "./http.js";
import type { Run, Scenario, UncertaintyResult } from "./types.js";

/** The kind of run, and the fields that its mutation takes beside the twin and the scenario. */
export type RunRequest = { kind: Exclude<RunKind, "SAMPLE"> } & Record<string, unknown>;

/** Gives the new run's id. */
export async function startRun(twinId: string, scenario: Scenario, { kind, ...request }: RunRequest): Promise<string> {
  return (await mutate<{ run: { id: string } }>(kind, { twinId, scenario, ...request })).run.id;
}

export async function cancelRun(runId: string): Promise<void> {
  await mutate("cancelRun", { runId });
}

export async function loadRun(twinId: string, id: string, signal: AbortSignal): Promise<Run> {
  const { run } = await query<{ run: Run | null }>("run", { id }, signal);
  if (run?.twinId !== twinId) throw new ApiError(["This twin has no such run. It may have been pruned."]);
  if (run.sweep) {
    type Parts = { run: { parts: Page<{ id: string }> } };
    const parts = await allPages(async (after) => (await query<Parts>("parts", { id, after }, signal)).run.parts);
    for (const [at, row] of run.sweep.rows.entries()) row.runId = parts[at]?.id;
  }
  if (run.uncertainty) {
    type Samples = { run: { uncertainty: { samples: Page<UncertaintyResult["samples"][number]> } } };
    run.uncertainty.samples = await allPages(
      async (after) => (await query<Samples>("samples", { id, after }, signal)).run.uncertainty.samples,
    );
  }
  return run;
}
