// Reads whole objects back out of the API, as a client that knows only schema.graphql would.
import { readFileSync } from "node:fs";
import { buildSchema, getNamedType, type GraphQLObjectType, isObjectType } from "graphql";

export const publishedSchema = buildSchema(readFileSync(new URL("../../schema.graphql", import.meta.url), "utf8"));

/** Fields that GraphQL derives, and that the library's objects do not have. */
const DERIVED = [
  "geometry",
  "summary",
  "csv",
  "PlanStep.time",
  "HeadroomStep.time",
  "PlanStep.minVoltagePu",
  "PlanStep.maxVoltagePu",
];

/** A selection of all that a type stores. Of a connection it takes the first page. */
export function everyField(typeName: string, without: string[] = []) {
  if (typeName.endsWith("Connection")) return `nodes { ${everyField(typeName.replace("Connection", ""))} }`;
  const leftOut = [...DERIVED, ...without];
  return Object.values((publishedSchema.getType(typeName) as GraphQLObjectType).getFields())
    .filter(({ name }) => !leftOut.includes(name) && !leftOut.includes(`${typeName}.${name}`))
    .map(({ name, type }) =>
      isObjectType(getNamedType(type)) ? `${name} { ${everyField(getNamedType(type).name)} }` : name,
    )
    .join(" ");
}

/** Drops nulls, which GraphQL has where the library has nothing, and turns one-page connections into lists. */
export function plain(value: unknown) {
  return JSON.parse(JSON.stringify(value), (_, child) =>
    child === null ? undefined : child.nodes && Object.keys(child).length === 1 ? child.nodes : child,
  );
}

/** A run's capacity result in the form of `voltlane solve --json`. */
export async function rebuildResult(client, runId: string) {
  const read = async (selection, variables = "", values = {}) =>
    (
      await client.query(`query ($runId: ID! ${variables}) { run(id: $runId) { result { ${selection} } } }`, {
        runId,
        ...values,
      })
    ).run.result;
  const result = { ...(await read(everyField("CapacityResult", ["cohorts"]))), cohorts: [] };
  for (let after, more = true; more;) {
    const page = `cohorts(first: 50, after: $after) { nodes { ${everyField("Cohort")} } pageInfo { hasNextPage endCursor } }`;
    const { cohorts } = await read(page, "$after: String", { after });
    result.cohorts.push(...cohorts.nodes);
    ({ hasNextPage: more, endCursor: after } = cohorts.pageInfo);
  }
  return result;
}
