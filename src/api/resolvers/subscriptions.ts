// The streams of stored, numbered events. Each is read only as fast as its client takes it.
import type { GraphQLResolveInfo } from "graphql";
import {
  Args,
  Authorized,
  ID,
  Info,
  Int,
  Resolver,
  Root,
  type SubscribeResolverData,
  Subscription,
} from "type-graphql";
import type { CapacityEvent, ProgressEvent, TwinEvent } from "../../store/index.js";
import { InputError } from "../../twin/index.js";
import type { Context } from "../context.js";
import { found } from "../errors.js";
import { argumentsType, optional, required } from "../types/declare.js";
import {
  CapacityChangeType,
  type FlatProgressEvent,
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

/** A generator would not do: it cannot be ended while it waits, so a client that leaves would be kept until then. */
function mapEvents<From, To>(
  events: AsyncIterableIterator<From>,
  change: (event: From) => To,
): AsyncIterableIterator<To> {
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () => events.next().then((next) => (next.done ? next : { value: change(next.value) })),
    return: async () => (await events.return?.(), { done: true, value: undefined }),
  };
}

async function progressOfRun({
  args: { runId, after },
  context: { store },
}: Subscriber<RunStream>): Promise<AsyncIterable<ProgressEvent>> {
  found(await store.runs.get(runId), "run", runId);
  return store.events.progress(runId, after ?? undefined);
}

async function stepsOfRun({
  args: { runId, after },
  context: { store },
  info,
}: Subscriber<RunStream>): Promise<AsyncIterable<RevisionKey>> {
  const { kind, twinId, revision } = found(await store.runs.get(runId), "run", runId);
  if (kind !== "CAPACITY" && kind !== "FLEET_CHECK") {
    const cure = "Give a CAPACITY or FLEET_CHECK run, such as one of a sweep's parts.";
    throw new InputError([{ code: "INVALID_VALUE", path: "runId", fault: `A ${kind} run has no plan.`, cure }]);
  }
  const events = store.events.steps(runId, listsAskedFor(info), after ?? undefined);
  return mapEvents(events, ({ step, ...event }) => ({ ...event, ...step, twinId, revision }));
}

const ofTwin =
  (stream: "twinChanges" | "capacities") =>
  async ({ args: { twinId, after }, context: { store } }: Subscriber<TwinStream>): Promise<AsyncIterable<unknown>> => {
    found(await store.twins.get(twinId), "twin", twinId);
    return store.events[stream](twinId, after ?? undefined);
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
  solveProgress(@Root() event: ProgressEvent, @Args(() => RunStreamArguments) _: RunStream): FlatProgressEvent {
    return { ...event, ...event.progress };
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
