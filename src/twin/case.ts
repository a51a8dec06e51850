// The way in: unchecked input becomes a twin and a scenario with defaults, or an InputError with all its problems.
import { z } from "zod";
import { InputError, type Problem } from "./problems.js";
import { scenarioRelationProblems, twinRelationProblems } from "./relations.js";
import { type Scenario, scenarioSchema } from "./scenario.js";
import { type Twin, twinSchema } from "./schema.js";
import { checkShape } from "./shape.js";

export const caseSchema = twinSchema.extend({ scenario: scenarioSchema.prefault({}) });

/** A case file's content. */
export type CaseInput = z.input<typeof caseSchema>;

export interface Case {
  twin: Twin;
  scenario: Scenario;
}

function parse<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
  relations: Problem[],
  file?: string,
): z.output<Schema> {
  const { value, problems } = checkShape(schema, input);
  const all = [...problems, ...relations];
  if (value === undefined || all.length > 0)
    throw new InputError(file ? all.map((problem) => ({ ...problem, file })) : all);
  return value;
}

/** Reads a case file's content. `file` is the name to show in problems. */
export function parseCase(input: unknown, file?: string): Case {
  const relations = [...twinRelationProblems(input), ...scenarioRelationProblems(input, true)];
  const { scenario, ...twin } = parse(caseSchema, input, relations, file);
  return { twin, scenario };
}

export function parseTwin(input: unknown, file?: string): Twin {
  return parse(twinSchema, input, twinRelationProblems(input), file);
}

const scenarioAlone = z.object({ scenario: scenarioSchema.prefault({}) });

/** Reads a scenario; undefined gives the default one. With a twin, the road nodes and stations it names must exist. */
export function parseScenario(input: unknown, twin?: Twin, file?: string): Scenario {
  const relations = scenarioRelationProblems({ ...twin, scenario: input }, twin !== undefined);
  return parse(scenarioAlone, { scenario: input }, relations, file).scenario;
}

/** The road nodes and stations that a scenario names and a twin lacks, as after an edit of the twin. */
export function scenarioReferenceProblems(twin: Twin, scenario: Scenario): Problem[] {
  return scenarioRelationProblems({ ...twin, scenario }, true);
}
