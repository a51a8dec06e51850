// Checks raw input against a zod schema, and words what zod finds as problems with a cure.
import { z } from "zod";
import { formatPath, type Problem, quote } from "./problems.js";
import { nearestName } from "./suggest.js";

const ELEMENT_OF_TABLE = new Map(
  Object.entries({
    buses: "bus",
    substations: "substation",
    branches: "branch",
    loads: "load",
    generators: "generator",
    shunts: "shunt",
    sops: "SOP",
    nodes: "road node",
    links: "link",
    trips: "trip",
    stations: "station",
    fleet: "group",
  }),
);

const TYPE_NAMES: Record<string, string> = {
  string: "text in quotes",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list of two numbers",
  object: "an object",
  record: "an object",
};

/** The value at a path of unchecked input. */
export function valueAt(input: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce(
    (value, key) => (typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined),
    input,
  );
}

/** The element that a path runs through, such as `branch "b4"`. */
export function elementAt(input: unknown, path: readonly PropertyKey[]): string | undefined {
  const at = path.findIndex((key, i) => ELEMENT_OF_TABLE.has(String(key)) && typeof path[i + 1] === "number");
  if (at < 0) return undefined;
  const field = (key: string): string | undefined => {
    const value = valueAt(input, [...path.slice(0, at + 2), key]);
    return typeof value === "string" || typeof value === "number" ? quote(String(value)) : undefined;
  };
  const label =
    path[at] === "trips"
      ? `${field("origin") ?? "?"} → ${field("destination") ?? "?"}`
      : (field("id") ?? field("name"));
  return label && `${ELEMENT_OF_TABLE.get(String(path[at]))} ${label}`;
}

function knownKeys(schema: z.core.$ZodType, path: readonly PropertyKey[]): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return knownKeys(schema.unwrap(), path);
  if (schema instanceof z.ZodArray) return knownKeys(schema.element, path.slice(1));
  if (!(schema instanceof z.ZodObject)) return [];
  return path.length === 0 ? Object.keys(schema.shape) : knownKeys(schema.shape[String(path[0])], path.slice(1));
}

function show(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `A list of ${value.length}`;
  return typeof value === "object" && value !== null ? "An object" : String(value);
}

function expectation(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return TYPE_NAMES[issue.expected] ?? issue.expected;
    case "invalid_value":
      return `${issue.values.length > 1 ? "one of " : ""}${issue.values.map(String).join(", ")}`;
    case "too_small":
    case "too_big": {
      const [words, bound] =
        issue.code === "too_small"
          ? [issue.inclusive === false ? "more than" : "at least", issue.minimum]
          : [issue.inclusive === false ? "less than" : "at most", issue.maximum];
      const unit = issue.origin === "string" ? " character" : issue.origin === "array" ? " value" : "";
      return `${words} ${bound}${unit}${unit && bound !== 1 ? "s" : ""}`;
    }
    case "invalid_key":
      return "a key of 1 to 200 characters";
    default:
      return issue.message;
  }
}

function problemsOf(issue: z.core.$ZodIssue, schema: z.ZodType, input: unknown): Omit<Problem, "element">[] {
  if (issue.code === "unrecognized_keys") {
    const known = knownKeys(schema, issue.path);
    return issue.keys.map((key) => {
      const nearest = nearestName(key, known);
      const cure = nearest ? `Did you mean ${quote(nearest)}?` : `Remove it; the keys here are ${known.join(", ")}.`;
      return {
        code: "UNKNOWN_KEY",
        path: formatPath([...issue.path, key]),
        fault: `The key ${quote(key)} is unknown.`,
        cure,
      };
    });
  }
  const value = valueAt(input, issue.path);
  const path = formatPath(issue.path);
  const hint = issue.path.some((key) => key === "location" || key === "geometry")
    ? " A position is [longitude, latitude] in degrees of WGS 84."
    : "";
  const cure = `Give ${expectation(issue)}.${hint}`;
  if (value === undefined) return [{ code: "MISSING_VALUE", path, fault: "This value is missing.", cure }];
  return [{ code: "INVALID_VALUE", path, fault: `${show(value)} is not allowed here.`, cure }];
}

/** The input with its defaults filled in, or every way in which its shape is wrong. */
export function checkShape<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
): { value?: z.output<Schema>; problems: Problem[] } {
  const parsed = schema.safeParse(input);
  if (parsed.success) return { value: parsed.data, problems: [] };
  const problems = parsed.error.issues.flatMap((issue) =>
    problemsOf(issue, schema, input).map((problem) => ({ ...problem, element: elementAt(input, issue.path) })),
  );
  return { problems };
}
