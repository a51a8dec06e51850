// How far a run has come, and why it failed.
import { GraphQLDateTimeISO } from "graphql-scalars";
import { Float, Int } from "type-graphql";
import type { Phase, Progress } from "../../capacity/results.js";
import type { RunFailure, RunState } from "../../store/index.js";
import { enumType, type FieldsOf, objectType, optional, required } from "./declare.js";
import { toUserErrors, UserErrorType } from "./payload.js";

export const DateTime = GraphQLDateTimeISO;

export const RunStateEnum = enumType<RunState>("RunState", "Where a run stands. The last three states are final.", {
  QUEUED: "Waiting for a worker.",
  RUNNING: "Being calculated.",
  SUCCEEDED: "Its result is stored.",
  FAILED: "It has no result, and its `failure` says why.",
  CANCELLED: "It was stopped, and has no result.",
});

const PhaseEnum = enumType<Phase>("Phase", "What a calculation is doing.", {
  PREPARING: "Building the model.",
  BASE_CASE: "Checking the day without vehicles.",
  MAXIMIZING: "Making the fleet as large as can be.",
  BRANCHING: "Searching among binary choices.",
  MINIMIZING_COST: "Finding the cheapest plan for the fleet.",
  REPLAYING: "Checking the plan against the exact power flow and traffic equilibrium.",
  STUDYING: "Working through the steps, values, candidates or samples of a study.",
});

export const PROGRESS_FIELDS: FieldsOf<Progress, unknown> = {
  phase: required(PhaseEnum, "What the calculation is doing."),
  iteration: required(Int, "Counts within the phase; for NESTED_TIGHTENING, the outer loop."),
  innerIteration: optional(Int, "Counts the inner loop of NESTED_TIGHTENING."),
  lowerBound: optional(Float, "Vehicles a day in the best plan that has been replayed so far."),
  upperBound: optional(Float, "The bound on the capacity so far, in vehicles a day."),
  gap: optional(Float, "The distance between the bounds, as a fraction of the upper one."),
  coneGap: optional(Float, "The gap of the cone relaxation, as a fraction."),
  envelopeGap: optional(Float, "The gap of the travel-time envelopes, as a fraction."),
  fractionDone: optional(Float, "The fraction of the work that is done, where that is known."),
  message: optional(String, "A remark for people."),
};

export const ProgressType = objectType<Progress>(
  "Progress",
  "A report from a running calculation.",
  () => PROGRESS_FIELDS,
);

const FailureCodeEnum = enumType<RunFailure["code"]>("FailureCode", "Why a run failed.", {
  BAD_INPUT: "The twin or the scenario cannot be solved as it stands.",
  TIME_LIMIT: "It took longer than the worker allows.",
  MEMORY_LIMIT: "It took more memory than the worker allows.",
  CRASHED: "Its worker died in every attempt.",
  PART_FAILED: "One of the runs that make up this study failed.",
  INTERNAL: "A fault of Voltlane. The worker's log has the cause under the run's id.",
});

export const RunFailureType = objectType<RunFailure>("RunFailure", "Why a run failed.", () => ({
  code: required(FailureCodeEnum, "The kind of cause."),
  message: required(String, "The cause, for people."),
  problems: required([UserErrorType], "Empty unless the input is at fault.", ({ problems }) => toUserErrors(problems)),
}));
