// What subscriptions deliver.
import { ID, Int } from "type-graphql";
import type { Progress } from "../../capacity/results.js";
import type { CapacityEvent, ProgressEvent, RunRecord, Store, TwinEvent } from "../../store/index.js";
import { enumType, objectType, optional, required } from "./declare.js";
import { STEP_MINUTES } from "./findings.js";
import { DateTime, PROGRESS_FIELDS, RunFailureType, RunStateEnum } from "./progress.js";
import { kindOfTable, TableKindEnum } from "./revision.js";
import { RunType } from "./run.js";
import { GRID_FIELDS, SOP_FIELDS, TIME_FIELDS, type TimedStep, TRAFFIC_FIELDS } from "./steps.js";
import { findTwin, TwinType } from "./twin.js";

const NUMBER = required(Int, "The event's number in its stream, from 1. Pass it as `after` to go on from here.");
const RUN_EVENT = { number: NUMBER, runId: required(ID, "The id of the run.") };

export type FlatProgressEvent = Omit<ProgressEvent, "progress"> &
  Partial<Progress> & { run(): Promise<RunRecord | undefined> };

const flattened = new WeakMap<ProgressEvent, FlatProgressEvent>();

/** Subscribers who get the same event share one read of its run. */
export function flattenProgress(event: ProgressEvent, { runs }: Store): FlatProgressEvent {
  let run: Promise<RunRecord | undefined> | undefined;
  const flat = flattened.get(event) ?? { ...event, ...event.progress, run: () => (run ??= runs.get(event.runId)) };
  flattened.set(event, flat);
  return flat;
}

export const SolveProgressType = objectType<FlatProgressEvent>(
  "SolveProgress",
  "A report from a running calculation, or a change of the run's state. The last event repeats the last report.",
  () => ({
    ...RUN_EVENT,
    state: required(RunStateEnum, "The run's state at this event."),
    at: required(DateTime, "When it happened."),
    ...PROGRESS_FIELDS,
    phase: { ...PROGRESS_FIELDS.phase, nullable: true },
    iteration: { ...PROGRESS_FIELDS.iteration, nullable: true },
    failure: optional(RunFailureType, "Why the run failed; only on the last event of one that did."),
    run: optional(RunType, "The run as it is at this event or later; null once it is deleted."),
  }),
);

const STEP_EVENT = { ...RUN_EVENT, ...TIME_FIELDS, stepMinutes: STEP_MINUTES };

export const TrafficStateType = objectType<TimedStep, object>(
  "TrafficState",
  "The roads in one step of the final plan.",
  () => ({
    ...STEP_EVENT,
    ...TRAFFIC_FIELDS,
  }),
);

export const SopDispatchType = objectType<TimedStep, object>(
  "SopDispatch",
  "The SOPs in one step of the final plan.",
  () => ({
    ...STEP_EVENT,
    ...SOP_FIELDS,
  }),
);

export const GridStateType = objectType<TimedStep, object>(
  "GridState",
  "The grid in one step of the final plan.",
  () => ({
    ...STEP_EVENT,
    ...GRID_FIELDS,
  }),
);

const ChangeKindEnum = enumType<TwinEvent["change"]>("ChangeKind", "What happened to a twin.", {
  CREATED: "Revision 1 was made.",
  EDITED: "An edit or an import made a new revision.",
  DELETED: "The twin is gone. This is the last event.",
});

export const TwinChangeType = objectType<TwinEvent>("TwinChange", "A new revision of a twin, or its deletion.", () => ({
  number: NUMBER,
  twinId: required(ID, "The id of the twin."),
  change: required(ChangeKindEnum, "What happened."),
  revision: required(Int, "The revision that was made; for a deletion, the last one that was delivered."),
  tables: required([TableKindEnum], "The tables that changed.", ({ tables }) => tables.map(kindOfTable)),
  at: required(DateTime, "When it happened."),
  twin: optional(TwinType, "The twin at that revision; null once it is deleted.", ({ twinId, revision }, { store }) =>
    findTwin(store, twinId, revision),
  ),
}));

export const CapacityChangeType = objectType<CapacityEvent>(
  "CapacityChange",
  "A standing scenario was solved.",
  () => ({
    number: NUMBER,
    run: required(RunType, "The run, which has either a `result` or a `failure`."),
  }),
);
