// What mutations return: the outcome, or the typed errors that stood in its way.
import { type ClassType, Int } from "type-graphql";
import { Refusal, type RefusalCode } from "../../store/index.js";
import { describeProblem, InputError, type Problem, type ProblemCode } from "../../twin/index.js";
import { enumType, type Fields, objectType, optional, required } from "./declare.js";

export interface UserError extends Partial<Omit<Problem, "code">> {
  code: ProblemCode | RefusalCode;
  path: string;
  message: string;
}

const ErrorCodeEnum = enumType<UserError["code"]>("ErrorCode", "The kind of a UserError.", {
  UNKNOWN_KEY: "A key or setting that Voltlane does not have.",
  MISSING_VALUE: "A value that is needed is absent.",
  INVALID_VALUE: "A value is of the wrong kind, or out of range.",
  DUPLICATE_ID: "Two elements have the same id.",
  UNKNOWN_REFERENCE: "An id names nothing in the twin.",
  DISCONNECTED: "An element is cut off from what it needs, such as a station from every substation.",
  CANNOT_CHARGE_IN_TIME: "A vehicle cannot reach its target within its dwell time.",
  NOT_CONVERGED: "The power flow has no solution.",
  UNREADABLE_FILE: "A file is damaged, or of no known format.",
  AMBIGUOUS: "The input can be read in more than one way.",
  UNSUPPORTED: "The input needs something that Voltlane does not model.",
  TOO_LARGE: "The input exceeds a limit.",
  NOT_FOUND: "No twin, scenario or run has this id.",
  STALE_REVISION: "The twin is no longer at the expected revision.",
  CONFLICT: "A name or an idempotency key is in use for something else.",
  QUEUE_FULL: "Too much work is waiting. Try again later.",
});

export const UserErrorType = objectType<UserError>("UserError", "A fault that the client can mend.", () => ({
  code: required(ErrorCodeEnum, "The kind of fault."),
  path: required(String, "Where in the input or the twin, such as `grid.branches[3].from`; empty for the whole."),
  message: required(String, "One line for people, with the place, the fault and the cure."),
  element: optional(String, 'The element concerned, such as `branch "b4"`.'),
  fault: optional(String, "The part of the message that says what is wrong."),
  cure: optional(String, "The part of the message that says what to do."),
  file: optional(String, "The imported file concerned."),
  line: optional(Int, "The line in that file, from 1."),
}));

const MOST_ERRORS = 1000;

export function toUserErrors(problems: readonly Problem[]): UserError[] {
  const listed = problems.slice(0, MOST_ERRORS);
  const more = problems.length - listed.length;
  if (more > 0)
    listed.push({ code: "TOO_LARGE", path: "", fault: `There are ${more} more problems.`, cure: "Mend these first." });
  return listed.map((problem) => ({ ...problem, message: describeProblem(problem) }));
}

export interface Payload {
  errors: UserError[];
}

export function payloadType(name: string, description: string, outcome: () => Fields): ClassType {
  return objectType(name, description, () => ({
    ...outcome(),
    errors: required(
      [UserErrorType],
      "Empty on success. Otherwise nothing was changed, and the other fields are null.",
    ),
  }));
}

/** The outcome of `work` as a payload, or its errors if the client can mend them. */
export async function attempt(work: () => Promise<object>): Promise<Payload> {
  try {
    return { ...(await work()), errors: [] };
  } catch (error) {
    if (error instanceof InputError) return { errors: toUserErrors(error.problems) };
    if (error instanceof Refusal) return { errors: [{ code: error.code, path: error.path, message: error.message }] };
    throw error;
  }
}
