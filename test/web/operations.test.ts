import { readFileSync } from "node:fs";
import { expect, it } from "@jest/globals";
import { buildSchema, parse, validate } from "graphql";
import { OPERATIONS } from "../../src/web/client/operations.js";

const schema = buildSchema(readFileSync(new URL("../../schema.graphql", import.meta.url), "utf8"));

it.each(Object.entries(OPERATIONS))("the dashboard's operation %s is valid for schema.graphql", (_name, text) => {
  expect(validate(schema, parse(text))).toEqual([]);
});

it("the dashboard reads every setting of a scenario, so that none is lost when it sends one back", () => {
  const asked = new Set(OPERATIONS.server.split(/\W+/));
  const inputs = ["ScenarioInput", "FleetGroupInput", "RelocationInput", "RelocationWeightsInput"];
  const settings = inputs.flatMap((name) => Object.keys((schema.getType(name) as any).getFields()));
  expect(settings.filter((setting) => !asked.has(setting))).toEqual([]);
});
