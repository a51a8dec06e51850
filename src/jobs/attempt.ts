// One attempt at a run: claim it, calculate in a thread while reporting progress and a heartbeat, store the outcome.
// Every write is guarded by the attempt's token, so an attempt that has been given up for dead can change nothing.
import { randomUUID } from "node:crypto";
import { persist, type Transaction } from "../store/database.js";
import type { RunFailure, Store } from "../store/index.js";
import { type RunRow, toRun } from "../store/runs.js";
import { InputError } from "../twin/index.js";
import { type Heartbeat, type HeartbeatContext, startHeartbeat } from "./heartbeat.js";
import { claim, end, endCrashedAttempt } from "./lifecycle.js";
import type { Ending, SolverThreads, ThreadOptions } from "./threads.js";
import { heldBy, markQueued } from "./transitions.js";

export interface AttemptContext extends HeartbeatContext {
  store: Store;
  workerName: string;
  threads: SolverThreads;
  limits: ThreadOptions;
}

type Failing = Exclude<Ending, { type: "result" | "aborted" | "crash" }>;

function failureOf(ending: Failing, { timeLimitSeconds, memoryLimitMb }: ThreadOptions): RunFailure {
  const failure = (code: RunFailure["code"], message: string): RunFailure => ({ code, message, problems: [] });
  switch (ending.type) {
    case "bad input":
      return { code: "BAD_INPUT", message: new InputError(ending.problems).message, problems: [...ending.problems] };
    case "out of time":
      return failure(
        "TIME_LIMIT",
        `The run was stopped after ${timeLimitSeconds} s. Set the scenario's timeLimitSeconds below that to get ` +
          "the best plan found by then, or raise VOLTLANE_TIME_LIMIT_SECONDS on the workers.",
      );
    case "out of memory":
      return failure(
        "MEMORY_LIMIT",
        `The run needed more memory than it could get; the limit is ${memoryLimitMb} MB. ` +
          "Use longer steps or a smaller twin, or raise VOLTLANE_MEMORY_LIMIT_MB on the workers.",
      );
    case "fault":
      return failure(
        "INTERNAL",
        "The run met a fault in Voltlane. The worker's log has the details under the run's id.",
      );
  }
}

const faultOf = (error: unknown): Ending => ({ type: "fault", stack: (error as Error).stack ?? String(error) });

async function calculate({ store, threads }: AttemptContext, run: RunRow, heartbeat: Heartbeat): Promise<Ending> {
  const { signal, report } = heartbeat;
  try {
    const twin = await persist(() => store.twins.load(run.twinId, run.revision), signal);
    if (!twin) throw new Error(`Revision ${run.revision} of twin ${run.twinId} is missing.`);
    return await threads.run({ run: toRun(run), twin }, report, signal);
  } catch (error) {
    return signal.aborted ? { type: "aborted" } : faultOf(error);
  } finally {
    await heartbeat.flush();
  }
}

const DROPPED = "Run dropped: it was cancelled, deleted or taken over";

/** Stores how the attempt ended, and says so in words for the log. */
async function conclude(
  tx: Transaction,
  run: RunRow,
  token: string,
  ending: Ending,
  limits: ThreadOptions,
): Promise<string> {
  const guard = heldBy(run.id, token);
  if (ending.type === "aborted") {
    const handedBack = await markQueued(tx, guard, false, "The worker was shut down, so the run starts again.");
    return handedBack.length > 0 ? "Run handed back" : DROPPED;
  }
  if (ending.type === "crash") {
    await endCrashedAttempt(tx, run, token, "The solver's thread crashed");
    return "Run crashed";
  }
  const ended = await (ending.type === "result"
    ? end(tx, run, guard, { state: "SUCCEEDED", parts: ending.parts })
    : end(tx, run, guard, { state: "FAILED", failure: failureOf(ending, limits) }));
  if (!ended) return DROPPED;
  return ending.type === "result" ? "Run succeeded" : `Run failed: ${ending.type}`;
}

/** Never rejects. Whatever it leaves undone, recovery takes up. */
export async function attemptRun(context: AttemptContext, runId: string): Promise<void> {
  const { store, database, workerName, limits, evicting } = context;
  const write = <Value>(work: (tx: Transaction) => Promise<Value>): Promise<Value> =>
    persist(() => database.transaction(work), evicting);
  const [token, start] = [randomUUID(), performance.now()];
  let log = store.logger.child({ runId });
  let heartbeat: Heartbeat | undefined;
  try {
    const run = await write((tx) => claim(tx, runId, { token, workerName }));
    if (!run) return;
    log = log.child({ kind: run.kind, twinId: run.twinId, studyId: run.parentId ?? undefined, attempt: run.attempts });
    log.info("Run started");
    heartbeat = startHeartbeat(context, heldBy(runId, token), log);
    const ending = await calculate(context, run, heartbeat);
    if ("stack" in ending) log.error({ stack: ending.stack }, "The calculation broke down");
    const verdict = await write((tx) => conclude(tx, run, token, ending, limits)).catch((error: unknown) => {
      if (evicting.aborted) throw error;
      log.error({ err: error }, "Could not store the run's outcome");
      return write((tx) => conclude(tx, run, token, faultOf(error), limits));
    });
    log.info({ seconds: Math.round(performance.now() - start) / 1000 }, verdict);
  } catch (error) {
    log.error({ err: error }, "Left the run for another attempt");
  } finally {
    heartbeat?.stop();
  }
}
