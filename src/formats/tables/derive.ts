// Keys of an element that a table gives in other terms: impedance by the kilometre, current for power, speed for time.
import { type Location, quote } from "../../twin/index.js";
import { distanceKm } from "../assemble/coordinates.js";
import type { Element } from "../elements.js";
import type { Context } from "./context.js";
import type { Row } from "./table.js";
import type { Values } from "./values.js";

/** Completes an element from its row. It may return elements to add beside it. */
export type Derive = (element: Element, row: Row) => Element[] | void;

/** Says what was assumed for a row. The same words are reported once, with their count. */
export type Assume = (words: string) => void;

/** The commonest public AC charger in Europe, and near that in North America. */
const USUAL_CHARGER_KW = 11;

function lengthOf(positions: Location[]): number {
  return positions.slice(1).reduce((km, position, at) => km + distanceKm(positions[at], position), 0);
}

function need(values: Values, row: Row, what: string, cure: string): undefined {
  return values.table.fault(row, "MISSING_VALUE", `The row needs ${what}.`, cure);
}

function measuredLength(values: Values, row: Row, element: Element, assume: Assume): number | undefined {
  const given = values.number(row, "lengthKm");
  if (given !== undefined || !element.geometry) return given;
  assume("Lengths were measured along the geometry");
  return lengthOf(element.geometry as Location[]);
}

export function derivePower(values: Values, assume: Assume): Derive {
  const isLoad = values.kind !== "GENERATORS";
  return (element, row) => {
    const [active, reactive] = [values.number(row, "activeMw"), values.number(row, "reactiveMvar")];
    const apparent = active === undefined || reactive === undefined ? values.number(row, "apparentMva") : undefined;
    const factor =
      (reactive === undefined ? values.number(row, "powerFactor") : undefined) ??
      (isLoad ? values.options.powerFactor : undefined);
    if (factor !== undefined && !(factor > 0 && factor <= 1))
      return values.table.fault(
        row,
        "INVALID_VALUE",
        `The power factor is ${factor}.`,
        "Give one above 0 and up to 1, or give the reactive power.",
      );
    const rest = (part: number): number => Math.sqrt((apparent ?? 0) ** 2 - part ** 2);
    let [p, q] = [active, reactive];
    if (apparent !== undefined && p === undefined) {
      if (q === undefined && factor === undefined)
        values.table.refuse(
          "MISSING_VALUE",
          "Apparent power needs a power factor.",
          "Add a powerFactor column, or for loads set the option powerFactor.",
        );
      p = q === undefined ? apparent * (factor ?? 1) : rest(q);
    }
    if (p !== undefined && q === undefined) {
      if (apparent !== undefined) q = rest(p);
      else if (factor !== undefined) q = p * Math.tan(Math.acos(factor));
      else if (isLoad) assume("Without a reactive power or the option powerFactor, loads draw active power only");
    }
    const scaling = (p === undefined ? undefined : values.number(row, "scaling")) ?? 1;
    if (p !== undefined) element.activeMw = p * scaling;
    if (q !== undefined) element.reactiveMvar = q * scaling;
  };
}

/** A rating that went unread would leave the branches without a limit, and the capacity too high. */
function refuseOverlookedRating({ table }: Values): void {
  const overlooked = table.header.find((heading) => /rating|capacity|ampacity|limit/i.test(heading));
  if (overlooked !== undefined)
    table.refuse(
      "AMBIGUOUS",
      `The column ${quote(overlooked)} may hold a rating, but its heading is not a usual one.`,
      "Head it like rating (MVA) or rating (A), map ratingMva or ratingKa to it, or remove it.",
    );
}

export function deriveBranch(values: Values, assume: Assume, context: Context, isWhole: boolean): Derive {
  const isUnrated = isWhole && !values.has("ratingMva") && !values.has("ratingKa");
  if (isUnrated) refuseOverlookedRating(values);
  const voltages = context.busVoltages();
  return (element, row) => {
    const kv = (): number | undefined =>
      voltages.get(element.to) ??
      values.options.baseKv ??
      need(
        values,
        row,
        `the voltage of bus ${quote(String(element.to ?? ""))}`,
        "Give that bus with its baseKv in a table of buses, or set the option baseKv.",
      );
    const km = (): number | undefined =>
      measuredLength(values, row, element, assume) ??
      need(values, row, "a length for its values by the kilometre", "Add a lengthKm column.");
    const baseOhm = (): number | undefined => {
      const baseMva =
        values.number(row, "baseMva") ??
        values.table.refuse(
          "MISSING_VALUE",
          "Per-unit impedances need their base power.",
          "Add a baseMva column, or map baseMva to a value.",
        );
      return (kv() ?? 0) ** 2 / baseMva;
    };
    const convert = (key: string, field: string, factor: () => number | undefined): void => {
      const value = element[key] === undefined ? values.number(row, field) : undefined;
      if (value !== undefined) element[key] = value * (factor() ?? 0);
    };
    for (const key of ["resistanceOhm", "reactanceOhm", "susceptanceMicrosiemens"]) convert(key, `${key}PerKm`, km);
    for (const part of ["resistance", "reactance"]) convert(`${part}Ohm`, `${part}Pu`, baseOhm);
    convert("ratingMva", "ratingKa", () => Math.sqrt(3) * (kv() ?? 0));
    if (isUnrated) assume("Without a rating, a branch has no thermal limit");
    if (element.ratingMva === 0) {
      delete element.ratingMva;
      assume("A rating of 0 was taken as no limit");
    }
    const parallel = values.number(row, "parallel") ?? 1;
    if (!Number.isInteger(parallel) || parallel < 1)
      return values.table.fault(
        row,
        "INVALID_VALUE",
        `There are ${parallel} parallel circuits.`,
        "Give a whole number from 1.",
      );
    for (const [key, value] of Object.entries(element))
      if (typeof value === "number" && /(Ohm|siemens|Mva)$/.test(key))
        element[key] = key.endsWith("Ohm") ? value / parallel : value * parallel;
    const isOpen = values.flag(row, "open");
    if (isOpen !== undefined) element.closed = !isOpen && element.closed !== false;
  };
}

export function deriveLink(values: Values, assume: Assume, context: Context, isWhole: boolean): Derive {
  const locations = context.nodeLocations();
  const straightKm = ({ from, to }: Element): number | undefined => {
    const [start, end] = [locations.get(from), locations.get(to)];
    if (start && end)
      assume("Lengths are the straight distance between the two nodes, which is too short on a winding road");
    return start && end && distanceKm(start, end);
  };
  return (element, row) => {
    const perLane = element.capacityVph === undefined ? values.number(row, "laneCapacityVph") : undefined;
    if (perLane !== undefined)
      element.capacityVph =
        perLane * (values.number(row, "lanes") ?? need(values, row, "its number of lanes", "Add a lanes column.") ?? 0);
    if (!isWhole) return;
    const km =
      measuredLength(values, row, element, assume) ??
      straightKm(element) ??
      need(values, row, "a length", "Add a lengthKm column, a geometry, or coordinates for the nodes.");
    element.lengthKm = km;
    const speed = element.freeFlowMinutes === undefined ? values.number(row, "speedKmh") : undefined;
    if (speed !== undefined && !(speed > 0))
      return values.table.fault(row, "INVALID_VALUE", `The speed is ${speed}.`, "Give one above 0.");
    if (speed !== undefined) element.freeFlowMinutes = (60 * (km ?? 0)) / speed;
    const [oneWay, twoWay] = [values.flag(row, "oneWay"), values.flag(row, "twoWay")];
    if (oneWay === undefined && twoWay === undefined)
      assume("Without a twoWay or oneWay value, a row is one direction of a road");
    if (!(twoWay ?? oneWay === false)) return;
    const geometry = (element.geometry as Location[] | undefined)?.toReversed();
    return [
      { ...element, id: `${element.id}-reverse`, from: element.to, to: element.from, ...(geometry && { geometry }) },
    ];
  };
}

/** A table of zones knows nothing of nodes, so their ids have to be the same. Where nodes are marked as zones, that shows. */
export function deriveTrip({ table, columns }: Values, assume: Assume, context: Context): Derive | undefined {
  if (!/zone|taz/i.test(table.header[columns.get("origin")?.index ?? -1] ?? "")) return undefined;
  const zones = new Set(
    context.elements("ROAD_NODES").flatMap((node) => (node.throughTraffic === false ? node.id : [])),
  );
  return ({ origin, destination }, row) => {
    assume("A zone's trips start and end at the road node that has the zone's id");
    const stray = [origin, destination].find((end) => end !== undefined && !zones.has(end));
    if (zones.size > 0 && stray !== undefined)
      table.fault(
        row,
        "UNKNOWN_REFERENCE",
        `The roads have zones, but none with the id ${quote(String(stray))}.`,
        "Import the trips together with the GMNS network, or name road nodes under the headings origin and destination.",
      );
  };
}

/** What a station's column "node" holds: the bus where there are no roads, and the road node beside a bus. */
function meaningOfNode(values: Values, context: Context): "bus" | "roadNode" | undefined {
  if (!values.has("node")) return undefined;
  const needsRoadNode = !values.has("roadNode") && context.ids("ROAD_NODES").size > 0;
  if (values.has("bus")) return needsRoadNode ? "roadNode" : undefined;
  if (!needsRoadNode) return "bus";
  return values.table.refuse(
    "AMBIGUOUS",
    "The stations' nodes may be those of the grid or of the roads.",
    "Head the column bus or roadNode, or map one of these fields to it.",
  );
}

export function deriveStation(values: Values, assume: Assume, context: Context, isWhole: boolean): Derive {
  const nodeKey = meaningOfNode(values, context);
  const hasPower = values.has("chargerKw") || values.has("totalKw");
  const overlooked = values.table.header.find((heading) => /kw|power|leistung|puissance/i.test(heading));
  if (isWhole && !hasPower && overlooked !== undefined && values.options.chargerKw === undefined)
    values.table.refuse(
      "AMBIGUOUS",
      `The column ${JSON.stringify(overlooked)} may hold a power, but its heading is not a usual one.`,
      "Map chargerKw (one charger) or totalKw (all together) to it, or set the option chargerKw.",
    );
  return (element, row) => {
    if (nodeKey) element[nodeKey] = values.text(row, "node");
    if (element.chargerKw !== undefined || !isWhole) return;
    const total = values.number(row, "totalKw");
    const kw = values.options.chargerKw ?? (hasPower ? undefined : USUAL_CHARGER_KW);
    if (total !== undefined)
      element.chargerKw =
        total /
        ((element.chargers as number) ||
          need(values, row, "its number of chargers, to share out its total power", "Add a chargers column.") ||
          1);
    else if (kw !== undefined) {
      element.chargerKw = kw;
      assume(`Chargers without a power have ${kw} kW, which the option chargerKw sets`);
    }
  };
}
