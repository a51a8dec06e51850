// Buses and road nodes that no file lists, from the ends of the branches and links that tables give.
import type { Location } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import { type Element, ELEMENTS, elementsOf, setElements } from "../elements.js";
import { type ImportOptions, refuse } from "../reader.js";
import { counted } from "../report.js";
import { CONNECTIONS, type Context } from "./context.js";

/** Once any file lists them, an end that it lacks is a mistake, and is reported as one. */
export function impliedNodes(kind: keyof typeof CONNECTIONS, context: Context, options: ImportOptions): Part[] {
  const whole = context.parts.filter((part) => !part.amends);
  const tables = whole.filter((part) => part.isPlaced && elementsOf(part, CONNECTIONS[kind]).length > 0);
  if (tables.length === 0 || whole.some((part) => elementsOf(part, kind).length > 0)) return [];
  const nodes = new Map<unknown, Element>();
  for (const table of tables)
    for (const connection of elementsOf(table, CONNECTIONS[kind])) {
      const line = connection.geometry as Location[] | undefined;
      const { baseKv } = options;
      if (kind === "BUSES" && baseKv === undefined)
        refuse(
          table,
          "MISSING_VALUE",
          "There are branches, but no buses with their voltages.",
          "Import a table of buses too, or set the option baseKv.",
        );
      for (const [id, location] of [
        [connection.from, line?.[0]],
        [connection.to, line?.at(-1)],
      ])
        if (id !== undefined && !nodes.has(id))
          nodes.set(id, { id, ...(kind === "BUSES" && { baseKv }), ...(location !== undefined && { location }) });
    }
  const { one, many } = ELEMENTS[kind];
  const { file } = tables[0];
  const message = `No file lists the ${many}, so the ends of the ${ELEMENTS[CONNECTIONS[kind]].many} make ${counted(nodes.size, one, many)}.`;
  const part: Part = { file, isPlaced: true, notes: [{ kind: "ASSUMED", file, message }] };
  setElements(part, kind, [...nodes.values()]);
  return [part];
}
