// Dashboards send the same few operations over and over. A signature tells when work done for one holds for another.
import type { ExecutionArgs } from "graphql";

const MOST_VARIABLES = 20;
const LONGEST_TEXT = 200;

const isSmall = (value: unknown): boolean =>
  typeof value === "string" ? value.length <= LONGEST_TEXT : value === null || typeof value !== "object";

/** Equal for two uses of one document that ask the same. Undefined if the variables are more than a few small values. */
export function signatureOf({ operationName, variableValues }: Omit<ExecutionArgs, "schema">): string | undefined {
  const variables = Object.entries(variableValues ?? {});
  const parts = variables.length <= MOST_VARIABLES && [operationName, ...variables.flat()];
  return parts && parts.every(isSmall) ? JSON.stringify(parts) : undefined;
}
