// The statements that change a run. Each checks its guard, changes the row, stores the next numbered event and wakes
// the subscribers, all at once. The row's lock keeps a run's events in order and without gaps.
import { randomUUID } from "node:crypto";
import type { Progress } from "../capacity/results.js";
import type { Transaction } from "../store/database.js";
import { Prisma } from "../store/generated/client.js";
import type { RunFailure, RunKind } from "../store/index.js";
import { CHANNEL } from "../store/notifications.js";
import type { ResultPart } from "../store/result-parts.js";
import type { RunRow } from "../store/runs.js";
import type { Scenario } from "../twin/index.js";
import { issueTickets } from "./queue.js";

/** Which runs a change may touch. */
export type Guard = Prisma.Sql;

export const heldBy = (runId: string, token: string): Guard =>
  Prisma.sql`id = ${runId}::uuid AND state = 'RUNNING' AND "attemptToken" = ${token}::uuid`;
export const queued = (runId: string): Guard => Prisma.sql`id = ${runId}::uuid AND state = 'QUEUED'`;
export const unfinished = (runId: string): Guard => Prisma.sql`id = ${runId}::uuid AND "endedAt" IS NULL`;
export const unfinishedParts = (studyId: string): Guard =>
  Prisma.sql`"parentId" = ${studyId}::uuid AND "endedAt" IS NULL`;

export type Outcome =
  { state: "SUCCEEDED"; parts: ResultPart[] } | { state: "FAILED"; failure: RunFailure } | { state: "CANCELLED" };

export interface NewRun {
  twinId: string;
  revision: number;
  kind: RunKind;
  scenario: Scenario;
  request: object;
  scenarioId?: string;
  scenarioVersion?: number;
  idempotencyKey?: string;
  parentId?: string;
  index?: number;
  standing?: boolean;
}

/** Stores runs as queued, each with its first event and its ticket, and gives their ids. */
export async function insertRuns(tx: Transaction, runs: NewRun[]): Promise<string[]> {
  const rows = runs.map(({ scenario, request, index = null, standing = false, ...run }) => ({
    ...{ ...run, id: randomUUID(), index, standing },
    scenario: JSON.stringify(scenario),
    request: JSON.stringify(request),
  }));
  // One parameter for all rows: `createMany` would hold the event loop for seconds on a study of thousands.
  const columns = Prisma.sql`id, "twinId", revision, kind, scenario, request, "scenarioId", "scenarioVersion",
    "idempotencyKey", "parentId", index, standing`;
  await tx.$executeRaw`
    WITH inserted AS (
      INSERT INTO runs (${columns}, "eventCount")
      SELECT ${columns}, 1 FROM json_populate_recordset(NULL::runs, ${JSON.stringify(rows)}::text::json) RETURNING id
    )
    INSERT INTO run_events ("runId", number, state) SELECT id, 1, 'QUEUED' FROM inserted`;
  await issueTickets(tx, rows);
  return rows.map(({ id }) => id);
}

function change(tx: Transaction, guard: Guard, assignments: Prisma.Sql): Promise<RunRow[]> {
  return tx.$queryRaw`
    WITH changed AS (UPDATE runs SET ${assignments}, "eventCount" = "eventCount" + 1 WHERE ${guard} RETURNING *),
    event AS (
      INSERT INTO run_events ("runId", number, state, progress, failure)
      SELECT id, "eventCount", state, progress, failure FROM changed
    )
    SELECT *, pg_notify(${CHANNEL}, id::text)::text FROM changed`;
}

export interface Attempt {
  token: string;
  workerName: string;
}

/** A study has no attempt of its own. */
export function markRunning(tx: Transaction, guard: Guard, attempt?: Attempt): Promise<RunRow[]> {
  const { token = null, workerName = null } = attempt ?? {};
  return change(
    tx,
    guard,
    Prisma.sql`state = 'RUNNING', attempts = attempts + 1, "attemptToken" = ${token}::uuid, "heartbeatAt" = now(),
      worker = ${workerName}, "startedAt" = coalesce("startedAt", now()), progress = NULL`,
  );
}

export function markQueued(tx: Transaction, guard: Guard, crashed: boolean, message: string): Promise<RunRow[]> {
  const progress: Progress = { phase: "PREPARING", iteration: 0, message };
  return change(
    tx,
    guard,
    Prisma.sql`state = 'QUEUED', "attemptToken" = NULL, crashes = crashes + ${Number(crashed)},
      progress = ${JSON.stringify(progress)}`,
  );
}

const CHARACTERS_PER_INSERT = 8_000_000;

async function insertParts(tx: Transaction, runId: string, parts: ResultPart[]): Promise<void> {
  let [data, characters] = [[] as (ResultPart & { runId: string })[], 0];
  for (const [at, part] of parts.entries()) {
    data.push({ ...part, runId });
    characters += part.body.length;
    if (characters < CHARACTERS_PER_INSERT && at < parts.length - 1) continue;
    await tx.resultPart.createMany({ data });
    [data, characters] = [[], 0];
  }
}

export async function markEnded(tx: Transaction, guard: Guard, outcome: Outcome): Promise<RunRow[]> {
  const failure = outcome.state === "FAILED" ? JSON.stringify(outcome.failure) : null;
  const ended = await change(
    tx,
    guard,
    Prisma.sql`state = ${outcome.state}::run_state, failure = ${failure}, "attemptToken" = NULL, "endedAt" = now()`,
  );
  if (outcome.state === "SUCCEEDED") for (const { id } of ended) await insertParts(tx, id, outcome.parts);
  return ended;
}

export async function recordProgress(tx: Transaction, guard: Guard, reports: Progress[]): Promise<void> {
  const bodies = reports.map((report) => JSON.stringify(report));
  await tx.$executeRaw`
    WITH changed AS (
      UPDATE runs SET progress = ${bodies.at(-1)}, "eventCount" = "eventCount" + ${bodies.length}
      WHERE ${guard} RETURNING id, state, "eventCount" - ${bodies.length} AS before
    ), event AS (
      INSERT INTO run_events ("runId", number, state, progress)
      SELECT id, before + at, state, body FROM changed, unnest(${bodies}::text[]) WITH ORDINALITY report(body, at)
    )
    SELECT pg_notify(${CHANNEL}, id::text) FROM changed`;
}

/** False when the run is no longer this attempt's: it was cancelled, deleted or taken over. */
export async function beat(tx: Transaction, guard: Guard): Promise<boolean> {
  return (await tx.$executeRaw`UPDATE runs SET "heartbeatAt" = now() WHERE ${guard}`) > 0;
}
