// The rows of one table as elements of the twin.
import { listSome, type Location } from "../../twin/index.js";
import { placeOnMap } from "../assemble/coordinates.js";
import type { Part } from "../assemble/draft.js";
import { type Element, type ElementKind, ELEMENTS, elementsOf, setElements } from "../elements.js";
import type { Source } from "../reader.js";
import { counted } from "../report.js";
import type { Context } from "./context.js";
import {
  type Assume,
  type Derive,
  deriveBranch,
  deriveLink,
  derivePower,
  deriveStation,
  deriveTrip,
} from "./derive.js";
import { SHAPES } from "./fields.js";
import { describeMissing } from "./kinds.js";
import type { Row } from "./table.js";
import type { Values } from "./values.js";

const SUPPLY_BUS = /^(slack|swing|ref(erence)?|source|substation)( ?bus)?$/i;

function centre(positions: Location[]): Location {
  const distinct = [...new Map(positions.map((position) => [String(position), position])).values()];
  const mean = (axis: 0 | 1): number => distinct.reduce((sum, position) => sum + position[axis], 0) / distinct.length;
  return [mean(0), mean(1)];
}

class RowReader {
  readonly part: Part & { sources: Map<object, Source> };
  private readonly assumptions = new Map<string, Set<Row | undefined>>();
  private readonly usedIds = new Map<string, number>();
  private current?: Row;
  private readonly assume: Assume = (words) =>
    void this.assumptions.set(words, (this.assumptions.get(words) ?? new Set()).add(this.current));

  constructor(
    private readonly values: Values,
    private readonly context: Context,
    /** The start of ids that have to be made up. */
    private readonly stem: string,
  ) {
    this.part = { file: values.table.file, notes: values.table.notes, sources: new Map(), isPlaced: true };
  }

  read(crs: string | undefined, ownCrs: string | undefined): Part {
    const { values, part } = this;
    const { table, kind } = values;
    const rows = this.rowsInService();
    const elements = rows.map((row) => this.add(kind, this.outline(row), row));
    table.check();
    part.crs = rows.some((row) => row.positions) ? crs : values.crs;
    placeOnMap(part, values.options, ownCrs);

    const isMapOnly = this.isMapOf(elements);
    part.amends = isMapOnly ? { fault: "", cure: "" } : this.describeMissing(elements);
    const derive = this.derivation();
    for (const [at, row] of rows.entries()) {
      this.current = row;
      if (isMapOnly) continue;
      this.fill(elements[at], row);
      for (const extra of derive?.(elements[at], row) ?? []) this.add(kind, extra, row);
    }
    table.check();
    this.report();
    return part;
  }

  private rowsInService(): Row[] {
    const { values } = this;
    const { table, kind } = values;
    const known = this.context.ids(kind);
    const rows = table.rows.filter((row) => {
      if (values.flag(row, "inService") !== false) return true;
      if (known.has(values.text(row, "id") ?? ""))
        table.fault(
          row,
          "UNSUPPORTED",
          `A table cannot switch off a ${ELEMENTS[kind].one} from elsewhere.`,
          "Remove it there, or set its power to 0 here.",
        );
      return false;
    });
    if (rows.length < table.rows.length)
      table.note("SKIPPED", `Left out ${counted(table.rows.length - rows.length, "row")} not in service.`);
    return rows;
  }

  private add(kind: ElementKind, element: Element, row: Row): Element {
    const elements = elementsOf(this.part, kind);
    if (elements.push(element) === 1) setElements(this.part, kind, elements);
    this.part.sources.set(element, this.values.table.source(row));
    return element;
  }

  /** The element's id and place. */
  private outline(row: Row): Element {
    const { values } = this;
    const keys = ELEMENTS[values.kind].schema.shape;
    const element: Element = "id" in keys ? { id: values.has("id") ? values.text(row, "id") : this.makeId(row) } : {};
    const positions = "location" in keys || "geometry" in keys ? values.positions(row) : undefined;
    this.current = row;
    if (positions && "geometry" in keys && positions.length > 1) element.geometry = positions;
    if (positions && "location" in keys) {
      element.location = positions.length > 1 ? centre(positions) : positions[0];
      if (positions.length > 1) this.assume("A line or an area stands for its centre");
    }
    return element;
  }

  private makeId(row: Row): string {
    const { values } = this;
    const isConnection = values.kind === "BRANCHES" || values.kind === "LINKS";
    const id = isConnection
      ? `${values.text(row, "from")}-${values.text(row, "to")}`
      : (values.text(row, "name")?.slice(0, 150) ?? `${this.stem}-${values.text(row, "bus") ?? row.line}`);
    const count = (this.usedIds.get(id) ?? 0) + 1;
    this.usedIds.set(id, count);
    return count === 1 ? id : `${id}#${count}`;
  }

  /** Whether the rows only draw lines that a network file has given in full. */
  private isMapOf(elements: Element[]): boolean {
    const networks = this.context.parts.filter((part) => !part.isPlaced && !part.isBase && !part.json);
    const known = new Set(networks.flatMap((part) => elementsOf(part, this.values.kind).map(({ id }) => id)));
    return (
      !this.values.has("id") && elements.some(({ geometry }) => geometry) && elements.every(({ id }) => known.has(id))
    );
  }

  private describeMissing(elements: Element[]): Part["amends"] {
    const { values } = this;
    const { kind, table } = values;
    const known = this.context.ids(kind);
    const isNew = !elements.some(({ id }) => id !== undefined && known.has(id));
    const isGiven = (field: string): boolean =>
      values.has(field) ||
      (field === "geometry" && table.rows.some((row) => row.positions)) ||
      (field === "id" && values.has("name")) ||
      (field === "chargerKw" && isNew) ||
      (field === "baseKv" && values.options.baseKv !== undefined && this.context.elements(kind).length === 0);
    const missing = describeMissing(kind, { has: isGiven });
    if (missing && isNew)
      table.refuse("MISSING_VALUE", `${missing.fault} Its columns are ${listSome(table.header, 12)}.`, missing.cure);
    return missing;
  }

  /** Copies the fields that are keys of the element as they are. */
  private fill(element: Element, row: Row): void {
    const { values } = this;
    for (const field of values.columns.keys()) {
      if (!(field in ELEMENTS[values.kind].schema.shape) || field === "id" || field === "geometry") continue;
      const value = values[SHAPES[values.kind].fields[field].type](row, field);
      if (value !== undefined) element[field] = value;
    }
  }

  private derivation(): Derive | undefined {
    const { values, assume, context } = this;
    const isWhole = !this.part.amends;
    switch (values.kind) {
      case "BUSES":
        return this.deriveBus();
      case "BRANCHES":
        return deriveBranch(values, assume, context, isWhole);
      case "LOADS":
      case "GENERATORS":
        return derivePower(values, assume);
      case "LINKS":
        return deriveLink(values, assume, context, isWhole);
      case "STATIONS":
        return deriveStation(values, assume, context, isWhole);
      case "TRIPS":
        return deriveTrip(values, assume, context);
      case "ROAD_NODES":
        return (node, row) => void (values.flag(row, "isZone") && (node.throughTraffic = false));
      default:
        return undefined;
    }
  }

  /** A table of buses often carries their loads, and marks the bus that supplies them. */
  private deriveBus(): Derive {
    const { values, part } = this;
    const addPower = derivePower(values, this.assume);
    return (bus, row) => {
      if (part.amends) return;
      bus.baseKv ??= values.options.baseKv;
      const load: Element = { id: `load-${bus.id}`, bus: bus.id };
      addPower(load, row);
      const profile = values.text(row, "profile");
      if (load.activeMw || load.reactiveMvar)
        this.add("LOADS", { activeMw: 0, ...load, ...(profile && { profile }) }, row);
      if (values.flag(row, "isSubstation") ?? SUPPLY_BUS.test(values.text(row, "busType") ?? ""))
        this.add("SUBSTATIONS", { id: `substation-${bus.id}`, bus: bus.id }, row);
    };
  }

  private report(): void {
    const { table } = this.values;
    const counts = Object.entries(ELEMENTS).flatMap(([kind, { one, many }]) => {
      const { length } = elementsOf(this.part, kind as ElementKind);
      return length > 0 || kind === this.values.kind ? [counted(length, one, many)] : [];
    });
    table.note("READ", `${counts.join(", ")}.`);
    for (const [words, rows] of this.assumptions) table.note("ASSUMED", `${words} (${counted(rows.size, "row")}).`);
    const unused = this.values.unused();
    if (unused.length > 0)
      table.note(
        "SKIPPED",
        `Did not use ${unused.length > 1 ? "the columns" : "the column"} ${listSome(unused, 30)}. A column mapping can put one to use.`,
      );
  }
}

/** `crs` is what the file declares for its geometry, and `ownCrs` what the user says of this file. */
export function readElements(values: Values, context: Context, stem: string, crs?: string, ownCrs?: string): Part {
  return new RowReader(values, context, stem).read(crs, ownCrs);
}
