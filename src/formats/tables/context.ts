// What the other files of an import have said so far. A table needs it to be understood: ids, voltages and places.
import type { Location } from "../../twin/index.js";
import type { Part } from "../assemble/draft.js";
import { type Element, type ElementKind, elementsOf } from "../elements.js";

/** A network may be given by its connections alone, so their ends count as known. */
export const CONNECTIONS = { BUSES: "BRANCHES", ROAD_NODES: "LINKS" } as const;

export class Context {
  constructor(readonly parts: Part[]) {}

  elements(kind: ElementKind): Element[] {
    return this.parts.flatMap((part) => elementsOf(part, kind));
  }

  ids(kind: ElementKind): Set<unknown> {
    const connections = kind === "BUSES" || kind === "ROAD_NODES" ? this.elements(CONNECTIONS[kind]) : [];
    return new Set([...this.elements(kind).map(({ id }) => id), ...connections.flatMap(({ from, to }) => [from, to])]);
  }

  busVoltages(): Map<unknown, number> {
    return new Map(
      this.elements("BUSES").flatMap(({ id, baseKv }) => (typeof baseKv === "number" ? [[id, baseKv]] : [])),
    );
  }

  nodeLocations(): Map<unknown, Location> {
    const located = this.elements("ROAD_NODES").filter(
      ({ location }) => Array.isArray(location) && location.length === 2,
    );
    return new Map(located.map(({ id, location }) => [id, location as Location]));
  }
}
