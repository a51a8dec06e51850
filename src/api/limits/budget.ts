// The cost of an answer, counted while it is made: how long a per-step list is cannot be told from the operation.
import {
  defaultFieldResolver,
  getNullableType,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  GraphQLString,
  isIntrospectionType,
  isListType,
  isObjectType,
} from "graphql";
import { selectedCount } from "./selection.js";

/** What is counted as one value of an answer. */
const CHARACTERS_PER_VALUE = 256;
const ROWS_PER_VALUE = 50;

export class Budget {
  spent = 0;

  constructor(private readonly maxCost: number) {}

  get exceeded(): boolean {
    return this.spent > this.maxCost;
  }

  /** False once too much is spent. The caller then skips its work, since the answer will not be sent. */
  spend(values: number): boolean {
    this.spent += values;
    return !this.exceeded;
  }

  /** For rows that are read or searched, whether or not they end up in the answer. */
  spendOnRows(rows: number): boolean {
    return this.spend(rows / ROWS_PER_VALUE);
  }

  /** For the next event of a subscription. */
  renew(): void {
    this.spent = 0;
  }
}

function charge(value: unknown, budget: Budget, info: GraphQLResolveInfo): unknown {
  if (typeof value === "string") return budget.spend(value.length / CHARACTERS_PER_VALUE) ? value : "";
  if (Array.isArray(value)) return budget.spend(value.length * (selectedCount(info) || 1)) ? value : [];
  return value;
}

/** Makes every list and text of the schema draw on the budget. They come out empty once it is spent. */
export function meter(schema: GraphQLSchema): void {
  const types = Object.values(schema.getTypeMap()).filter(isObjectType);
  for (const field of types.flatMap((type) => (isIntrospectionType(type) ? [] : Object.values(type.getFields())))) {
    const type = getNullableType(field.type);
    if (!isListType(type) && type !== GraphQLString) continue;
    const resolve = field.resolve ?? defaultFieldResolver;
    const metered: GraphQLFieldResolver<unknown, { budget: Budget }> = (root, args, context, info) => {
      const value = resolve(root, args, context, info);
      return value instanceof Promise
        ? value.then((resolved) => charge(resolved, context.budget, info))
        : charge(value, context.budget, info);
    };
    field.resolve = metered;
  }
}
