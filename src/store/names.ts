import { z } from "zod";
import { checkShape, throwIfAny } from "../twin/index.js";
import { id } from "../twin/values.js";

/** Refuses a name that is empty, very long or that PostgreSQL cannot store. */
export function checkName(path: string, name: unknown): void {
  throwIfAny(checkShape(z.object({ [path]: id }), { [path]: name }).problems);
}
