// Accepts runs. Whatever can be known to be wrong is refused here, before anything is stored.
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { capacityProblems } from "../capacity/index.js";
import type { Transaction } from "../store/database.js";
import { notFound, Refusal, type RunKind, type RunRecord, type RunRequests, type Store } from "../store/index.js";
import { lockTwin } from "../store/locks.js";
import { checkName } from "../store/names.js";
import { type RunRow, toRun } from "../store/runs.js";
import {
  parseHeadroomRequest,
  parseUncertaintyRequest,
  parseUpgradeRequest,
  sweepScenarios,
} from "../studies/index.js";
import { checkShape, InputError, parseScenario, quote, type Scenario, throwIfAny, type Twin } from "../twin/index.js";
import { insertRuns, type NewRun } from "./transitions.js";

type Submittable = Exclude<RunKind, "SAMPLE">;
type Question = { [Kind in Submittable]: { kind: Kind; request?: RunRequests[Kind] } }[Submittable];

export type RunSubmission = Question & {
  twinId: string;
  /** The current revision when absent. */
  revision?: number;
  /** A saved scenario of the twin, or else `scenario`. With neither, the default scenario is used. */
  scenarioId?: string;
  scenario?: unknown;
  /** Repeating a submission with the same key gives the first one's run. Keys are per twin. */
  idempotencyKey?: string;
};

export interface SubmitOptions {
  /** How many runs may be waiting; a study counts as one. No limit when absent. */
  maxQueuedRuns?: number;
}

type Part = Pick<NewRun, "kind" | "scenario" | "request">;

const STUDY_CHARACTERS = 100_000_000;

const fleetCheckSchema = z.strictObject({ vehicles: z.int().min(0).max(1e9) });

/** The runs that a question is split into: none, unless it is a study. */
function partsOf({ kind, request }: Question, twin: Twin, scenario: Scenario): Part[] {
  if (kind === "SWEEP") {
    const scenarios = sweepScenarios(twin, scenario, request ?? { setting: "", values: [] });
    return scenarios.map((varied) => ({ kind: "CAPACITY", scenario: varied, request: {} }));
  }
  if (kind === "HEADROOM") parseHeadroomRequest(request ?? {}, twin, scenario);
  else throwIfAny(capacityProblems(twin, scenario));
  if (kind === "FLEET_CHECK") throwIfAny(checkShape(fleetCheckSchema, request ?? {}).problems);
  if (kind === "UPGRADES") parseUpgradeRequest(request ?? {}, twin);
  if (kind !== "UNCERTAINTY") return [];
  const settled = parseUncertaintyRequest(request ?? {});
  return Array.from({ length: settled.samples }, () => ({ kind: "SAMPLE", scenario, request: settled }));
}

/** Each part keeps a copy of its scenario. */
function assertStorable(parts: Part[]): void {
  const most = Math.floor(STUDY_CHARACTERS / JSON.stringify(parts[0] ?? {}).length);
  if (parts.length <= most) return;
  const fault = `The scenario is too large for a study of ${parts.length} runs.`;
  throw new InputError([{ code: "TOO_LARGE", path: "scenario", fault, cure: `Ask for at most ${most}.` }]);
}

const asStored = (value: unknown): unknown => JSON.parse(JSON.stringify(value));

/** The run that an earlier submission with this key made. The twin and a saved scenario may have changed since. */
async function findRepeat(tx: Transaction, submission: RunSubmission): Promise<RunRow | undefined> {
  const { twinId, idempotencyKey, kind, request = {}, revision, scenarioId, scenario } = submission;
  if (idempotencyKey == null) return undefined;
  const row = await tx.run.findUnique({ where: { twinId_idempotencyKey: { twinId, idempotencyKey } } });
  if (!row) return undefined;
  const first = toRun(row);
  const sameScenario =
    scenarioId == null
      ? isDeepStrictEqual(first.scenario, asStored(parseScenario(scenario ?? undefined)))
      : row.scenarioVersion !== null && (first.scenarioId ?? scenarioId) === scenarioId;
  const sameQuestion = first.kind === kind && isDeepStrictEqual(first.request, asStored(request));
  if (sameScenario && sameQuestion && (revision ?? first.revision) === first.revision) return row;
  throw new Refusal(
    "CONFLICT",
    "idempotencyKey",
    `The key ${quote(idempotencyKey)} was used for a different request. Give each request a key of its own.`,
  );
}

async function chooseScenario(
  store: Store,
  { twinId, scenarioId, scenario }: RunSubmission,
  twin: Twin,
): Promise<Pick<NewRun, "scenario" | "scenarioId" | "scenarioVersion">> {
  if (scenarioId == null) return { scenario: parseScenario(scenario ?? undefined, twin) };
  if (scenario != null)
    throw new InputError([
      { code: "AMBIGUOUS", path: "scenario", fault: "Both a scenario and a scenarioId are given.", cure: "Give one." },
    ]);
  const saved = await store.scenarios.get(scenarioId);
  if (saved?.twinId !== twinId) throw notFound("scenario of this twin with the id", "scenarioId", scenarioId);
  return { scenario: parseScenario(saved.scenario, twin), scenarioId, scenarioVersion: saved.version };
}

async function assertRoom(tx: Transaction, most: number): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtext('voltlane queue'))`;
  const [{ waiting }] = await tx.$queryRaw<{ waiting: number }[]>`
    SELECT count(DISTINCT coalesce("parentId", id))::int AS waiting FROM runs WHERE state = 'QUEUED'`;
  if (waiting >= most)
    throw new Refusal("QUEUE_FULL", "", `${waiting} runs are waiting, which is the limit. Try later, or cancel some.`);
}

const missingRevision = (revision: number): Refusal =>
  new Refusal("NOT_FOUND", "revision", `The twin has no revision ${revision}, or it has been pruned. Choose another.`);

/** Once this has returned, the run is stored and will end, exactly once. */
export async function submitRun(
  store: Store,
  submission: RunSubmission,
  options: SubmitOptions = {},
): Promise<RunRecord> {
  const { twinId, kind, request = {}, idempotencyKey } = submission;
  if (idempotencyKey != null) checkName("idempotencyKey", idempotencyKey);
  const record = await store.twins.get(twinId);
  if (!record) throw notFound("twin", "twinId", twinId);
  const repeat = await findRepeat(store.database.prisma, submission);
  if (repeat) return toRun(repeat);

  const revision = submission.revision ?? record.revision;
  const twin = await store.twins.load(twinId, revision);
  if (!twin) throw missingRevision(revision);
  const chosen = await chooseScenario(store, submission, twin);
  const parts = partsOf(submission, twin, chosen.scenario);
  assertStorable(parts);

  const row = await store.database.transaction(async (tx) => {
    await lockTwin(tx, twinId);
    const simultaneous = await findRepeat(tx, submission);
    if (simultaneous) return simultaneous;
    if (!(await tx.revision.count({ where: { twinId, revision, pruned: false } }))) throw missingRevision(revision);
    if (options.maxQueuedRuns !== undefined) await assertRoom(tx, options.maxQueuedRuns);
    const [id] = await insertRuns(tx, [{ twinId, revision, kind, request, idempotencyKey, ...chosen }]);
    const children = parts.map((part, index) => ({ ...part, twinId, revision, parentId: id, index }));
    if (children.length > 0) await insertRuns(tx, children);
    return tx.run.findUniqueOrThrow({ where: { id } });
  });
  store.logger.info({ runId: row.id, twinId, revision, kind }, "Run accepted");
  return toRun(row);
}
