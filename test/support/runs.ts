// Starting runs and waiting for them, by their events.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { submitRun } from "../../src/jobs/index.js";
import type { ProgressEvent, Store } from "../../src/store/index.js";
import { collect } from "./stored-runs.js";
import { ONE_HOUR_FLEET, smallTwin } from "./stored-twins.js";

export const UNRULY_THREAD = new URL("../jobs/fixtures/unruly-thread.mjs", import.meta.url);

export async function ended(store: Store, run: { id: string }) {
  await collect(store.events.progress(run.id));
  return (await store.runs.get(run.id))!;
}

export async function firstEvent(
  store: Store,
  run: { id: string },
  matches: (event: ProgressEvent) => boolean,
  after = 0,
) {
  for await (const event of store.events.progress(run.id, after)) if (matches(event)) return event;
  throw new Error("The run ended without such an event.");
}

/** Waits until the unruly thread blocks on this run. */
export const held = (store: Store, run: { id: string }, after = 0) =>
  firstEvent(store, run, (event) => event.progress?.message === "held", after);

/** The states that a run went through, each once however many reports it had. */
export const statesOf = (events: { state: string }[]) =>
  events.map(({ state }) => state).filter((state, at, all) => state !== all[at - 1]);

/** Stores a twin and submits a run on it: a capacity run for `ONE_HOUR_FLEET`, unless `submission` says otherwise. */
export async function submitOn(store: Store, twin: unknown, submission: object = {}) {
  const { id: twinId } = await store.twins.create(twin);
  return submitRun(store, { kind: "CAPACITY", twinId, scenario: ONE_HOUR_FLEET, ...submission });
}

/** A twin whose runs the unruly thread holds until `open` is called. */
export function gate() {
  const folder = mkdtempSync(join(tmpdir(), "voltlane-gate-"));
  const file = join(folder, "open");
  gates.push(folder);
  return { twin: { ...smallTwin(2, "held"), description: file }, open: () => writeFileSync(file, "") };
}

const gates: string[] = [];

export function removeGates() {
  for (const folder of gates.splice(0)) rmSync(folder, { recursive: true });
}
