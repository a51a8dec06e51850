import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "@jest/globals";
import {
  buildSchema,
  findBreakingChanges,
  getNamedType,
  type GraphQLInputObjectType,
  isEnumType,
  isInputObjectType,
  isIntrospectionType,
  isNonNullType,
  isObjectType,
  isSpecifiedScalarType,
  parse,
  printSchema,
  validate,
  validateSchema,
} from "graphql";
import { z } from "zod";
import { DEFAULT_LIMITS } from "../../src/api/index.js";
import { checkCost, parseOperation } from "../../src/api/limits/operation.js";
import { getSchema } from "../../src/api/schema.js";
import { importOptionsSchema } from "../../src/formats/index.js";
import { caseSchema } from "../../src/twin/index.js";

const schema = getSchema();
const read = (path) => readFileSync(path, "utf8");
const types = Object.values(schema.getTypeMap()).filter(
  (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
);
const members = types.flatMap((type) => {
  const own: any[] = isEnumType(type)
    ? [...type.getValues()]
    : "getFields" in type
      ? Object.values(type.getFields())
      : [];
  return own.flatMap((member) => [member, ...(member.args ?? [])]).map((member) => ({ ...member, owner: type.name }));
});
const names = (list) => list.map(({ owner, name }) => `${owner}.${name}`);

describe("the schema", () => {
  test("is valid", () => {
    expect(validateSchema(schema)).toEqual([]);
  });

  test("is the one in schema.graphql, which `npm run schema` writes", () => {
    expect(read("schema.graphql")).toBe(`${printSchema(schema)}\n`);
  });

  test("breaks no client of the released one", () => {
    expect(findBreakingChanges(buildSchema(read("test/released/schema.graphql")), schema)).toEqual([]);
  });

  test("describes every type, field, argument and enum value", () => {
    expect(names([...types, ...members].filter(({ description }) => !description?.trim()))).toEqual([]);
  });

  test.each([
    [/Mw$/, /\bMW\b/],
    [/Mvar$/, /\bMvar\b/],
    [/Mva$/, /\bMVA\b/],
    [/Kw$/, /\bkW\b/],
    [/Kwh$|^kwh/, /\bkWh\b/],
    [/Kv$/, /\bkV\b/],
    [/Km$/, /\bkm\b/],
    [/Pu$/, /per unit/],
    [/Ohm$/, /ohms/],
    [/Microsiemens$/, /microsiemens/],
    [/Degrees$/, /degrees/],
    [/Minutes$/, /minutes/],
    [/Hours$/, /hours/],
    [/Seconds$/, /seconds/],
    [/Vph$|PerHour$/, /vehicles per hour/],
    [/Soc$|Rate$|^loading$|[gG]ap$|Spread$/, /fraction/],
    [/^capacity$|Capacity$|Bound$/, /vehicles/i],
  ])("gives the unit of every number named like %s", (name, unit) => {
    const numbers = members.filter(
      (member) => name.test(member.name) && /^(Float|Int)$/.test(getNamedType(member.type)?.name),
    );
    expect(numbers.length).toBeGreaterThan(0);
    expect(names(numbers.filter(({ description }) => !unit.test(description)))).toEqual([]);
  });

  test("has no JSON scalar, and no default of its own", () => {
    const scalars = types.filter((type) => !isObjectType(type) && !isInputObjectType(type) && !isEnumType(type));
    expect(scalars.map(({ name }) => name).sort()).toEqual(["Base64", "Coordinates", "DateTimeISO", "SettingValue"]);
    expect(names(members.filter(({ defaultValue }) => defaultValue !== undefined))).toEqual([]);
  });
});

describe("inputs and outputs keep in step with the case file", () => {
  /** Compares with zod's own JSON Schema of the file, key by key and all the way down. */
  function differences(json, typeName: string, side: "input" | "output", path = typeName): string[] {
    const fields = (schema.getType(typeName) as GraphQLInputObjectType).getFields();
    const keys = Object.keys(json.properties).filter((key) => !(typeName === "Twin" && key === "version"));
    const extra = side === "input" ? Object.keys(fields).filter((key) => !keys.includes(key)) : [];
    return extra
      .map((key) => `${path}.${key} is not in the file`)
      .concat(
        keys.flatMap((key) => {
          const [field, at] = [fields[key], `${path}.${key}`];
          if (!field) return `${at} is missing`;
          const property = json.properties[key];
          const isRequired = Boolean(json.required?.includes(key)) && key !== "version";
          if (isNonNullType(field.type) !== isRequired) return `${at} is required on one side only`;
          if (
            side === "input" &&
            /^(number|boolean|string)$/.test(typeof property.default) &&
            !field.description?.endsWith(`Default: ${property.default}.`)
          )
            return `${at} does not state its default`;
          const inner = property.items ?? property;
          return inner.properties
            ? differences(inner, getNamedType(field.type).name.replace("Connection", ""), side, at)
            : [];
        }),
      );
  }
  const json = (of: z.ZodType, io: "input" | "output") => z.toJSONSchema(of, { io, unrepresentable: "any" });

  test("createTwin takes every key of a case, and no other", () => {
    expect(differences(json(caseSchema, "input"), "CreateTwinInput", "input")).toEqual([]);
  });

  test("importTwin takes every option of an import", () => {
    expect(differences(json(importOptionsSchema, "input"), "ImportOptionsInput", "input")).toEqual([]);
  });

  test("every key of a twin and a scenario can be read", () => {
    expect(differences(json(caseSchema.omit({ scenario: true }), "output"), "Twin", "output")).toEqual([]);
    expect(differences(json(caseSchema.shape.scenario.unwrap(), "output"), "Scenario", "output")).toEqual([]);
  });
});

describe("the docs", () => {
  const pages = [...readdirSync("."), ...readdirSync("docs").map((name) => `docs/${name}`)];
  const operations = pages
    .filter((page) => page.endsWith(".md"))
    .flatMap((page) => [...read(page).matchAll(/```graphql\n(.*?)```/gs)].map(([, text]) => ({ page, text })));

  test("hold only operations that the schema accepts", () => {
    expect(operations.length).toBeGreaterThan(10);
    const faults = operations.flatMap(({ page, text }) =>
      validate(schema, parse(text)).map(({ message }) => `${page}: ${message}`),
    );
    expect(faults).toEqual([]);
  });

  test("hold only operations within the default limits", () => {
    for (const { text } of operations.filter(({ page }) => /api|tutorial/.test(page))) {
      const document = parseOperation(text, DEFAULT_LIMITS);
      const variables = [...text.matchAll(/\$(\w+): (ID|Int|Base64)!/g)].map(([, name, type]) => [
        name,
        type === "Int" ? 1 : "1",
      ]);
      expect(() =>
        checkCost({ schema, document, variableValues: Object.fromEntries(variables) }, DEFAULT_LIMITS),
      ).not.toThrow();
    }
  });

  test("name every root field", () => {
    const roots = members.filter(({ owner, args }) => ["Query", "Mutation", "Subscription"].includes(owner) && args);
    expect(names(roots.filter(({ name }) => !read("docs/api.md").includes(`\`${name}`)))).toEqual([]);
  });

  test.each(Object.entries(DEFAULT_LIMITS))("state that %s is %d", (name, value) => {
    expect(read("docs/access.md")).toMatch(new RegExp(`\\| \`${name}\` +\\| ${value.toLocaleString("en")} `));
  });
});
