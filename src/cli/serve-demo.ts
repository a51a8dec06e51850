// The demo of `serve --demo`. It is stored and solved once, by the same queue as any other twin.
import { readFile } from "node:fs/promises";
import { describeCapacity } from "../capacity/index.js";
import { submitRun } from "../jobs/index.js";
import { hasEnded, type RunRecord, type Store, type TwinRecord } from "../store/index.js";
import { InputError, parseCase } from "../twin/index.js";
import { DEMO_FILE } from "./files.js";
import { printLines } from "./output.js";
import { withProgress } from "./progress.js";

const SCENARIO_NAME = "default";
const RECENT_RUNS = 100;

async function findOrStoreDemo(store: Store): Promise<TwinRecord> {
  const { twin, scenario } = parseCase(JSON.parse(await readFile(DEMO_FILE, "utf8")), DEMO_FILE);
  const first = await store.database.prisma.revision.findFirst({
    where: { revision: 1, name: twin.name },
    orderBy: { createdAt: "asc" },
  });
  const stored = first && (await store.twins.get(first.twinId));
  return stored ?? store.twins.createParsed(twin, [{ name: SCENARIO_NAME, scenario }]);
}

/** A run of the twin as it is now, which has its result or is on the way to it. */
async function findOrSubmit(store: Store, twin: TwinRecord, kind: "CAPACITY" | "HEADROOM"): Promise<RunRecord> {
  const [saved] = await store.scenarios.ofTwin(twin.id);
  const recent = await store.runs.list({ twinId: twin.id, kind, limit: RECENT_RUNS });
  const found = recent.find(
    ({ revision, scenarioId, state }) =>
      revision === twin.revision && scenarioId === saved?.id && (state === "SUCCEEDED" || !hasEnded(state)),
  );
  return found ?? submitRun(store, { kind, twinId: twin.id, scenarioId: saved?.id });
}

async function follow(store: Store, run: RunRecord, stopped: Promise<void>): Promise<void> {
  const events = store.events.progress(run.id, run.attempts > 0 ? run.eventCount : 0);
  void stopped.then(() => events.return?.());
  await withProgress({}, async ({ onProgress }) => {
    for await (const { progress } of events) if (progress) onProgress?.(progress);
  });
}

async function describeDemo(store: Store, twin: TwinRecord, stopped: Promise<void>): Promise<string> {
  const run = await findOrSubmit(store, twin, "CAPACITY");
  await follow(store, run, stopped);
  const result = await store.results.summary<"CAPACITY">(run.id);
  if (!result) return (await store.runs.get(run.id))?.failure?.message ?? "The solve was stopped.";
  // For the dashboard's headroom map. Nothing here waits for it.
  await findOrSubmit(store, twin, "HEADROOM");
  return describeCapacity(result);
}

/** Prints the demo's capacity. A demo that its user has edited into something unsolvable does not stop the server. */
export async function showDemo(store: Store, stopped: Promise<void>): Promise<void> {
  const twin = await findOrStoreDemo(store);
  const answer = await describeDemo(store, twin, stopped).catch((error: unknown) => {
    if (error instanceof InputError) return error.message;
    throw error;
  });
  await printLines(["", `Demo twin: ${twin.name}`, ...answer.split("\n"), ""]);
}
