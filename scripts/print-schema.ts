// Writes schema.graphql from the code.
import { writeFileSync } from "node:fs";
import { printSchema } from "graphql";
import { getSchema } from "../src/api/schema.js";

writeFileSync(new URL("../schema.graphql", import.meta.url), `${printSchema(getSchema())}\n`);
