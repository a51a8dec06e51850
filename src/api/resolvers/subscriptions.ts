// The streams of stored, numbered events. Each is read only as fast as its client takes it.
import type { GraphQLResolveInfo } from "graphql";
import {
  Args,
  Authorized,
  Ctx,
  ID,
  Info,
  Int,
  Resolver,
  Root,
  type SubscribeResolverData,
  Subscription,
} from "type-graphql";
import { type CapacityEvent, hasEnded, type ProgressEvent, type TwinEvent } from "../../store/index.js";
import { InputError } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { paced, until } from "../streams/pacing.js";
import { argumentsType, optional, required } from "../types/declare.js";
import {
  CapacityChangeType,
  type FlatProgressEvent,
  flattenProgress,
  GridStateType,
  SolveProgressType,
  SopDispatchType,
  TrafficStateType,
  TwinChangeType,
} from "../types/events.js";
import { listsAskedFor } from "../types/steps.js";
import { enterRevision, type RevisionKey } from "../types/twin-scope.js";

interface RunStream {
  runId: string;
  after?: number | null;
}
const RunStreamArguments = argumentsType<RunStream>(() => ({
  runId: required(ID, "The id of the run."),
  after: optional(
    Int,
    "The number of the last event that the client has. Without it, the stream starts with the first.",
  ),
}));

interface TwinStream {
  twinId: string;
  after?: number | null;
}
const TwinStreamArguments = argumentsType<TwinStream>(() => ({
  twinId: required(ID, "The id of the twin."),
  after: optional(Int, "The number of the last event that the client has, or 0. Without it, the stream starts now."),
}));

type Subscriber<Stream> = SubscribeResolverData<unknown, Stream & Record<string, unknown>, Context>;

async function progressOfRun({ args, context }: Subscriber<RunStream>): Promise<AsyncIterable<ProgressEvent>> {
  const run = await context.followedRuns.find(args.runId);
  return paced((left) => context.followedRuns.progress(run, Math.max(args.after ?? 0, 0), left));
}

async function stepsOfRun({ args, context, info }: Subscriber<RunStream>): Promise<AsyncIterable<RevisionKey>> {
  const run = await context.followedRuns.find(args.runId);
  const { kind, twinId, revision } = run;
  if (kind !== "CAPACITY" && kind !== "FLEET_CHECK") {
    const cure = "Give a CAPACITY or FLEET_CHECK run, such as one of a sweep's parts.";
    throw new InputError([{ code: "INVALID_VALUE", path: "runId", fault: `A ${kind} run has no plan.`, cure }]);
  }
  return paced(async function* (left) {
    if (!hasEnded(run.state)) await context.followedRuns.ended(run, left);
    const events = context.store.events.steps(run.id, listsAskedFor(info), args.after ?? undefined);
    for await (const { step, ...event } of until(left, events)) yield { ...event, ...step, twinId, revision };
  });
}

const ofTwin =
  (stream: "twinChanges" | "capacities") =>
  async ({ args: { twinId, after }, context: { store } }: Subscriber<TwinStream>): Promise<AsyncIterable<unknown>> => {
    found(await store.twins.get(twinId), "twin", twinId);
    const events = await store.events[stream](twinId, after ?? undefined);
    return paced((left) => until<unknown>(left, events));
  };

function inRevision(step: RevisionKey, info: GraphQLResolveInfo): RevisionKey {
  enterRevision(step, info);
  return step;
}

const STEP_BY_STEP = "one event a step, once the run has succeeded. A run that does not succeed has none.";

@Resolver()
export class SubscriptionResolver {
  @Authorized("READ")
  @Subscription(() => SolveProgressType, {
    description:
      "The progress of a run of any kind. The last event has its final state, and then the stream completes.",
    subscribe: progressOfRun,
  })
  solveProgress(
    @Root() event: ProgressEvent,
    @Ctx() { store }: Context,
    @Args(() => RunStreamArguments) _: RunStream,
  ): FlatProgressEvent {
    return flattenProgress(event, store);
  }

  @Authorized("READ")
  @Subscription(() => TrafficStateType, { description: `The roads: ${STEP_BY_STEP}`, subscribe: stepsOfRun })
  trafficStates(
    @Root() step: RevisionKey,
    @Info() info: GraphQLResolveInfo,
    @Args(() => RunStreamArguments) _: RunStream,
  ): RevisionKey {
    return inRevision(step, info);
  }

  @Authorized("READ")
  @Subscription(() => SopDispatchType, { description: `The soft open points: ${STEP_BY_STEP}`, subscribe: stepsOfRun })
  sopDispatch(
    @Root() step: RevisionKey,
    @Info() info: GraphQLResolveInfo,
    @Args(() => RunStreamArguments) _: RunStream,
  ): RevisionKey {
    return inRevision(step, info);
  }

  @Authorized("READ")
  @Subscription(() => GridStateType, {
    description: `The grid and the stations: ${STEP_BY_STEP}`,
    subscribe: stepsOfRun,
  })
  gridStates(
    @Root() step: RevisionKey,
    @Info() info: GraphQLResolveInfo,
    @Args(() => RunStreamArguments) _: RunStream,
  ): RevisionKey {
    return inRevision(step, info);
  }

  @Authorized("READ")
  @Subscription(() => TwinChangeType, {
    description: "Each new revision of a twin, until it is deleted. An event's number is its revision.",
    subscribe: ofTwin("twinChanges"),
  })
  twinChanged(@Root() event: TwinEvent, @Args(() => TwinStreamArguments) _: TwinStream): TwinEvent {
    return event;
  }

  @Authorized("READ")
  @Subscription(() => CapacityChangeType, {
    description:
      "Each new capacity of a twin's standing scenarios, or the failure to find it, until the twin is deleted.",
    subscribe: ofTwin("capacities"),
  })
  capacityChanged(@Root() event: CapacityEvent, @Args(() => TwinStreamArguments) _: TwinStream): CapacityEvent {
    return event;
  }
}
