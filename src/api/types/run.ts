// A run: one calculation on one revision of a twin.
import { type ClassType, ID, Int } from "type-graphql";
import type { RunFilter, RunKind, RunRecord, RunState } from "../../store/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { CapacityResultType, FleetCheckResultType } from "./capacity.js";
import { type Connection, connectionType, PAGE_ARGUMENTS, type PageArguments, pageOfRecords } from "./connection.js";
import { argumentsType, enumType, objectType, optional, required } from "./declare.js";
import { HeadroomResultType } from "./headroom.js";
import { DateTime, ProgressType, RunFailureType, RunStateEnum } from "./progress.js";
import { ScenarioTypes } from "./scenario.js";
import { resultField } from "./stored-result.js";
import { SweepResultType, UncertaintyResultType, UncertaintySampleType } from "./studies.js";
import { findTwin, TwinType } from "./twin.js";
import { UpgradeResultType } from "./upgrades.js";

const RunKindEnum = enumType<RunKind>("RunKind", "What a run calculates.", {
  CAPACITY: "The hosting capacity, in `result`.",
  FLEET_CHECK: "Whether a given fleet holds, in `fleetCheck`.",
  HEADROOM: "The headroom at each bus, in `headroom`.",
  UPGRADES: "What to upgrade, in `upgrades`.",
  SWEEP: "The capacity at each value of a setting, in `sweep`.",
  UNCERTAINTY: "The spread of the capacity, in `uncertainty`.",
  SAMPLE: "One sample of an uncertainty study, in `sample`.",
});

export type RunsArguments = PageArguments & { kind?: RunKind; state?: RunState };

export const RUNS_ARGUMENTS = {
  kind: optional(RunKindEnum, "Keeps only the runs of this kind."),
  state: optional(RunStateEnum, "Keeps only the runs in this state."),
  ...PAGE_ARGUMENTS,
};
export const RunsArgumentsType = argumentsType<RunsArguments>(() => RUNS_ARGUMENTS);

export function pageOfRuns(
  { first, after, ...filter }: RunFilter & PageArguments,
  context: Context,
): Promise<Connection<RunRecord>> {
  const { runs } = context.store;
  return pageOfRecords(
    (page) => runs.list({ ...filter, ...page }),
    () => runs.count(filter),
    { first, after },
    context,
  );
}

type Shown = Omit<RunRecord, "sequence" | "request" | "eventCount">;

export const RunType: ClassType<RunRecord> = objectType<RunRecord, Shown>(
  "Run",
  "One calculation. It keeps the revision and the scenario that it was started with, so edits never change its result.",
  () => ({
    id: required(ID, "The run's id."),
    kind: required(RunKindEnum, "What it calculates."),
    state: required(RunStateEnum, "Where it stands."),
    twinId: required(ID, "The id of its twin."),
    revision: required(Int, "The revision of the twin that it calculates."),
    twin: required(TwinType, "The twin at that revision.", async ({ twinId, revision }, { store }) =>
      found(await findTwin(store, twinId, revision), "twin", twinId),
    ),
    upToDate: required(
      Boolean,
      "Whether the twin is still at that revision.",
      async ({ twinId, revision }, { store }) => (await store.twins.get(twinId))?.revision === revision,
    ),
    scenario: required(ScenarioTypes.output, "Its own copy of the scenario, with the defaults filled in."),
    scenarioId: optional(ID, "The id of the saved scenario that was copied, for as long as that exists."),
    standing: required(Boolean, "Whether a standing scenario started it."),
    progress: optional(ProgressType, "Its latest report."),
    failure: optional(RunFailureType, "Why it failed; null unless it did."),
    attempts: required(Int, "How often a worker has started it. More than once when a worker was lost."),
    createdAt: required(DateTime, "When it was accepted."),
    startedAt: optional(DateTime, "When a worker started it."),
    endedAt: optional(DateTime, "When it reached its final state."),
    parentId: optional(ID, "The id of the sweep or uncertainty study that it is part of."),
    index: optional(Int, "Its place in that study, from 0."),
    parts: required(
      RunConnection,
      "The runs that make up a sweep or an uncertainty study, in order.",
      ({ id }, context, _info, args) => pageOfRuns({ ...args, parentId: id }, context),
      RunsArgumentsType,
    ),
    result: resultField(CapacityResultType, "CAPACITY", "The hosting capacity and its plan."),
    fleetCheck: resultField(FleetCheckResultType, "FLEET_CHECK", "Whether the fleet holds, and its plan."),
    headroom: resultField(HeadroomResultType, "HEADROOM", "The headroom at each bus."),
    upgrades: resultField(UpgradeResultType, "UPGRADES", "The ranked upgrades."),
    sweep: resultField(SweepResultType, "SWEEP", "The capacity at each value."),
    uncertainty: resultField(UncertaintyResultType, "UNCERTAINTY", "The spread of the capacity."),
    sample: resultField(UncertaintySampleType, "SAMPLE", "The capacity of one sampled day."),
  }),
);

export const RunConnection = connectionType("Run", RunType);
