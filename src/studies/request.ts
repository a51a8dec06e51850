// Checks a study's request the way a case file is checked.
import type { z } from "zod";
import { checkShape, InputError, nearestName, type Problem, quote } from "../twin/index.js";

/** The request with its defaults filled in. Throws an InputError that lists all that is wrong with its shape. */
export function parseRequest<Schema extends z.ZodType>(schema: Schema, request: unknown): z.output<Schema> {
  const { value, problems } = checkShape(schema, request);
  if (value === undefined) throw new InputError(problems);
  return value;
}

/** A problem if `id` is not among the `known` ids of elements of that `kind`. */
export function referenceProblems(id: string, kind: string, known: ReadonlySet<string>, path: string): Problem[] {
  if (known.has(id)) return [];
  const near = nearestName(id, known);
  const cure = `Name one that exists${near === undefined ? "" : `, such as ${quote(near)}`}.`;
  return [{ code: "UNKNOWN_REFERENCE", path, fault: `There is no ${kind} ${quote(id)}.`, cure }];
}

export function idsOf(elements: readonly { id: string }[]): Set<string> {
  return new Set(elements.map(({ id }) => id));
}
