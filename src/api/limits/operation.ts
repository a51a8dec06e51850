// The checks that an operation passes before it runs, the same over HTTP and WebSocket.
import {
  type DocumentNode,
  type ExecutionArgs,
  type GraphQLError,
  isExecutableDefinitionNode,
  Kind,
  parse,
  type SelectionSetNode,
} from "graphql";
import { type ComplexityEstimator, getComplexity } from "graphql-query-complexity";
import { refusal } from "../errors.js";
import { type Limits, pageSize } from "./settings.js";

/** Comes before validation, whose time grows with the square of the fields and faster with nested fragments. */
function checkSize({ definitions }: DocumentNode, { maxFields, maxDepth }: Limits): void {
  const roots = definitions.filter(isExecutableDefinitionNode);
  const fragments = new Map(
    roots.flatMap((root) => (root.kind === Kind.FRAGMENT_DEFINITION ? [[root.name.value, root.selectionSet]] : [])),
  );
  const inUse = new Set<SelectionSetNode>();
  const reached = new Set<SelectionSetNode>();
  let fields = 0;
  const visit = (set: SelectionSetNode | undefined, depth: number): void => {
    if (!set || inUse.has(set)) return;
    if (depth > maxDepth)
      throw refusal("TOO_DEEP", `Fields are nested more than ${maxDepth} deep (maxDepth). Split the operation.`);
    inUse.add(set);
    reached.add(set);
    for (const node of set.selections) {
      if (++fields > maxFields)
        throw refusal("TOO_LARGE", `The operation has more than ${maxFields} fields (maxFields). Split it.`);
      if (node.kind === Kind.FRAGMENT_SPREAD) visit(fragments.get(node.name.value), depth);
      else if (node.kind === Kind.INLINE_FRAGMENT) visit(node.selectionSet, depth);
      // Introspection is deep by nature, and validation has a rule of its own for it.
      else visit(node.selectionSet, node.name.value.startsWith("__") ? -Infinity : depth + 1);
    }
    inUse.delete(set);
  };
  for (const root of roots) if (root.kind === Kind.OPERATION_DEFINITION) visit(root.selectionSet, 1);
  for (const { selectionSet } of roots) if (!reached.has(selectionSet)) visit(selectionSet, 1);
}

export function parseOperation(text: string, limits: Limits): DocumentNode {
  let document: DocumentNode;
  try {
    document = parse(text, { maxTokens: limits.maxTokens });
  } catch (error) {
    // The parser recurses, so brackets nested by the thousand overflow its stack.
    if ((error as Error).name === "RangeError") throw refusal("TOO_DEEP", "The operation is nested too deeply.");
    const { message, source, positions } = error as GraphQLError;
    if (!message.endsWith("Parsing aborted.")) throw refusal("GRAPHQL_PARSE_FAILED", message, { source, positions });
    const cure = "Pass large inputs as variables.";
    throw refusal("TOO_LARGE", `The operation has more than ${limits.maxTokens} tokens (maxTokens). ${cure}`);
  }
  checkSize(document, limits);
  return document;
}

export function tooCostly({ maxCost }: Limits): GraphQLError {
  const cure = "Ask for fewer fields, smaller pages with `first`, or fewer `steps` or `ids`.";
  return refusal("TOO_COSTLY", `The answer could hold more than ${maxCost} values (maxCost). ${cure}`);
}

/**
 * Variables with each list cut to one item, and other parts cut to beyond what any input type has. The cost does not
 * depend on the rest, and the estimator would check all of it, with no cap on the errors that it collects.
 */
function outline(value: unknown, depth = 0): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (depth > 10) return null;
  if (Array.isArray(value)) return value.slice(0, 1).map((item) => outline(item, depth + 1));
  const entries = Object.entries(value).slice(0, depth === 0 ? undefined : 100);
  return Object.fromEntries(entries.map(([key, child]) => [key, outline(child, depth + 1)]));
}

/** For a valid operation: refuses it if its pages, all full, would hold too much. */
export function checkCost({ schema, document, variableValues, operationName }: ExecutionArgs, limits: Limits): void {
  const estimate: ComplexityEstimator = ({ type, field, args, childComplexity }) => {
    if (field.args.some(({ name }) => name === "first")) return 1 + pageSize(args.first, limits) * childComplexity;
    const allTypes = type.name === "__Schema" && field.name === "types";
    return 1 + (allTypes ? Object.keys(schema.getTypeMap()).length : 1) * childComplexity;
  };
  const cost = getComplexity({
    schema,
    query: document,
    variables: outline(variableValues ?? {}) as Record<string, unknown>,
    operationName: operationName ?? undefined,
    estimators: [estimate],
    maxQueryNodes: Infinity,
  });
  if (cost > limits.maxCost) throw tooCostly(limits);
}
