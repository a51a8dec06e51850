// Problems with a user's input, as data. Every layer reports bad input this way, and the message is derived.

export type ProblemCode =
  | "UNKNOWN_KEY"
  | "MISSING_VALUE"
  | "INVALID_VALUE"
  | "DUPLICATE_ID"
  | "UNKNOWN_REFERENCE"
  | "DISCONNECTED"
  | "CANNOT_CHARGE_IN_TIME"
  | "NOT_CONVERGED"
  | "UNREADABLE_FILE"
  | "AMBIGUOUS"
  | "UNSUPPORTED"
  | "TOO_LARGE";

export interface Problem {
  code: ProblemCode;
  /** Where in the input, such as `grid.branches[3].from`; empty for the input as a whole. */
  path: string;
  /** The element concerned, such as `branch "b4"`. */
  element?: string;
  /** What is wrong, as a sentence. */
  fault: string;
  /** What to do about it, as a sentence. */
  cure: string;
  file?: string;
  line?: number;
}

/** One line that names the file, the place, the element, the fault and the cure. */
export function describeProblem({ file, line, path, element, fault, cure }: Problem): string {
  const source = [file, line === undefined ? undefined : `line ${line}`].filter(Boolean).join(", ");
  const place = path && element ? `${path} (${element})` : path || element;
  return [source, place, `${fault} ${cure}`].filter(Boolean).join(": ");
}

const PROBLEMS_IN_MESSAGE = 50;

/** Input that the user can mend. Any other exception is a fault of Voltlane or of the machine. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(readonly problems: readonly Problem[]) {
    const lines = problems.slice(0, PROBLEMS_IN_MESSAGE).map(describeProblem);
    if (problems.length > lines.length) lines.push(`… and ${problems.length - lines.length} more problems.`);
    super(lines.join("\n"));
  }
}

export function throwIfAny(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new InputError(problems);
}

/** `["grid", "buses", 3, "id"]` as `grid.buses[3].id`. */
export function formatPath(parts: readonly PropertyKey[]): string {
  return parts.map((part, at) => (typeof part === "number" ? `[${part}]` : `${at ? "." : ""}${String(part)}`)).join("");
}

/** A user's text inside a message: quoted, escaped and of bounded length. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}…` : text);
}

/** Up to `most` names and a count of the rest, for a message. */
export function listSome(names: readonly string[], most = 5): string {
  const shown = names.slice(0, most).map(quote).join(", ");
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}
