// Starting, cancelling and reading runs. A mutation only queues its run; a worker calculates it.
import { Authorized, Ctx, ID, Mutation, Query, Resolver } from "type-graphql";
import { cancelRun, type RunSubmission, submitRun } from "../../jobs/index.js";
import type { RunRecord } from "../../store/index.js";
import type { Context } from "../context.js";
import type { Connection } from "../types/connection.js";
import { argumentsType, optional, required } from "../types/declare.js";
import { attempt, type Payload, payloadType } from "../types/payload.js";
import { pageOfRuns, RunConnection, RUNS_ARGUMENTS, type RunsArguments, RunType } from "../types/run.js";
import { scenarioOfInput } from "../types/scenario.js";
import { findScenario } from "../types/twin.js";
import { Arguments, Input } from "./decorators.js";
import {
  CancelRunInput,
  CheckFleetInput,
  ComputeHeadroomInput,
  RankUpgradesInput,
  type RunInput,
  SolveHostingCapacityInput,
  StartSweepInput,
  StartUncertaintyStudyInput,
} from "./run-inputs.js";

const RunArguments = argumentsType<{ id: string }>(() => ({ id: required(ID, "The run's id.") }));

type AllRunsArguments = RunsArguments & { twinId?: string };
const AllRunsArgumentsType = argumentsType<AllRunsArguments>(() => ({
  twinId: optional(ID, "Keeps only the runs of this twin."),
  ...RUNS_ARGUMENTS,
}));

const RunPayload = payloadType("RunPayload", "The outcome of starting or cancelling a run.", () => ({
  run: optional(RunType, "The run. Follow it with solveProgress."),
}));

function start(kind: RunSubmission["kind"], input: RunInput, { store, limits }: Context): Promise<Payload> {
  const { twinId, revision, scenarioId: named, scenario: given, idempotencyKey, ...request } = input;
  return attempt(async () => {
    const scenario = scenarioOfInput(given);
    const scenarioId = named ?? (scenario ? undefined : (await findScenario(store, twinId))?.id);
    const submission = { kind, twinId, revision, scenarioId, scenario, idempotencyKey, request } as RunSubmission;
    return { run: await submitRun(store, submission, limits) };
  });
}

@Resolver()
export class RunResolver {
  @Authorized("READ")
  @Query(() => RunType, { nullable: true, description: "A run; null if it does not exist." })
  run(@Arguments(RunArguments) { id }: { id: string }, @Ctx() { store }: Context): Promise<RunRecord | undefined> {
    return store.runs.get(id);
  }

  @Authorized("READ")
  @Query(() => RunConnection, { description: "Runs, newest first, without the parts of studies." })
  runs(
    @Arguments(AllRunsArgumentsType) args: AllRunsArguments,
    @Ctx() context: Context,
  ): Promise<Connection<RunRecord>> {
    return pageOfRuns(args, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, { description: "Finds how many vehicles a day can charge, with a plan for them." })
  solveHostingCapacity(@Input(SolveHostingCapacityInput) input: RunInput, @Ctx() context: Context): Promise<Payload> {
    return start("CAPACITY", input, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, {
    description: "Finds the cheapest plan for a given fleet, or the limits that it breaks.",
  })
  checkFleet(@Input(CheckFleetInput) input: RunInput, @Ctx() context: Context): Promise<Payload> {
    return start("FLEET_CHECK", input, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, { description: "Finds the most extra load that each bus can take in each step." })
  computeHeadroom(@Input(ComputeHeadroomInput) input: RunInput, @Ctx() context: Context): Promise<Payload> {
    return start("HEADROOM", input, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, { description: "Ranks upgrades by the vehicles that they gain." })
  rankUpgrades(@Input(RankUpgradesInput) input: RunInput, @Ctx() context: Context): Promise<Payload> {
    return start("UPGRADES", input, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, { description: "Solves the capacity at each value of one setting." })
  startSweep(@Input(StartSweepInput) input: RunInput, @Ctx() context: Context): Promise<Payload> {
    return start("SWEEP", input, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, { description: "Solves the capacity on sampled days, for its P10, P50 and P90." })
  startUncertaintyStudy(@Input(StartUncertaintyStudyInput) input: RunInput, @Ctx() context: Context): Promise<Payload> {
    return start("UNCERTAINTY", input, context);
  }

  @Authorized("PLAN")
  @Mutation(() => RunPayload, { description: "Stops a run and its parts. One that has ended stays as it is." })
  cancelRun(@Input(CancelRunInput) input: { runId: string }, @Ctx() { store }: Context): Promise<Payload> {
    const { runId } = input;
    return attempt(async () => ({ run: await cancelRun(store, runId) }));
  }
}
