// Checks between values: unique ids, references that resolve, ranges in order. They read the raw input and pass over
// whatever has the wrong shape, so that one pass lists these problems together with those of shape.
import { formatPath, type Problem, type ProblemCode, quote } from "./problems.js";
import { fleetGroupSchema } from "./scenario.js";
import { busSchema } from "./schema.js";
import { elementAt, valueAt } from "./shape.js";
import { nearestName } from "./suggest.js";

type Path = (string | number)[];
type Row = Record<string, unknown>;
type Target = "bus" | "road node" | "profile" | "station";

/** Every table with the keys by which it refers to others. */
const TABLES: [Path, Record<string, Target>][] = [
  [["grid", "buses"], {}],
  [["grid", "substations"], { bus: "bus" }],
  [["grid", "branches"], { from: "bus", to: "bus" }],
  [["grid", "loads"], { bus: "bus", profile: "profile" }],
  [["grid", "generators"], { bus: "bus", profile: "profile" }],
  [["grid", "shunts"], { bus: "bus" }],
  [["grid", "sops"], { from: "bus", to: "bus" }],
  [["roads", "nodes"], {}],
  [["roads", "links"], { from: "road node", to: "road node" }],
  [["roads", "trips"], { origin: "road node", destination: "road node", profile: "profile" }],
  [["stations"], { bus: "bus", roadNode: "road node" }],
];

/** Looking for a near id compares with every id, so only the first few broken references get a suggestion. */
const SUGGESTIONS = 20;

const isRow = (value: unknown): value is Row => typeof value === "object" && value !== null && !Array.isArray(value);
const isZero = (values: unknown): boolean =>
  Array.isArray(values) && values.length > 0 && values.every((value) => value === 0);

class Relations {
  readonly problems: Problem[] = [];
  private readonly known: Record<Target, Set<string>>;

  constructor(private readonly input: unknown) {
    const ids = (path: Path): Set<string> => new Set(this.rows(path).map(([row]) => String(row.id)));
    this.known = {
      bus: ids(["grid", "buses"]),
      "road node": ids(["roads", "nodes"]),
      station: ids(["stations"]),
      profile: new Set(this.keys(["profiles"])),
    };
  }

  at(path: Path): unknown {
    return valueAt(this.input, path);
  }

  rows(path: Path): [Row, Path][] {
    const table = this.at(path);
    return Array.isArray(table)
      ? table.flatMap((row, at): [Row, Path][] => (isRow(row) ? [[row, [...path, at]]] : []))
      : [];
  }

  keys(path: Path): string[] {
    const map = this.at(path);
    return isRow(map) ? Object.keys(map) : [];
  }

  add(code: ProblemCode, path: Path, fault: string, cure: string): void {
    this.problems.push({ code, path: formatPath(path), element: elementAt(this.input, path), fault, cure });
  }

  unique(rows: [Row, Path][], key: string): void {
    const first = new Map<unknown, Path>();
    for (const [row, path] of rows) {
      if (typeof row[key] !== "string") continue;
      const earlier = first.get(row[key]);
      if (earlier)
        this.add(
          "DUPLICATE_ID",
          [...path, key],
          `${formatPath(earlier)} has the same ${key}.`,
          `Give each its own ${key}.`,
        );
      else first.set(row[key], path);
    }
  }

  refers(value: unknown, target: Target, path: Path, key: string): void {
    if (typeof value !== "string" || this.known[target].has(value)) return;
    const near = this.problems.length < SUGGESTIONS ? nearestName(value, this.known[target]) : undefined;
    const cure = `Add it, or name one that exists${near === undefined ? "" : `, such as ${quote(near)}`}.`;
    this.add("UNKNOWN_REFERENCE", [...path, key], `There is no ${target} ${quote(value)}.`, cure);
  }

  /** `low ≤ high` within a row, where an absent key counts as its default. */
  ordered(row: Row, path: Path, defaults: Row, low: string, high: string): void {
    const [least, most] = [row[low] ?? defaults[low], row[high] ?? defaults[high]];
    if (typeof least === "number" && typeof most === "number" && least > most)
      this.add(
        "INVALID_VALUE",
        [...path, low],
        `${low} (${least}) is above ${high} (${most}).`,
        `Lower ${low} or raise ${high}.`,
      );
  }
}

const BUS_DEFAULTS = busSchema.parse({ id: "any", baseKv: 1 });
const GROUP_DEFAULTS = fleetGroupSchema.parse({ name: "any", mode: "FIXED", share: 1, departures: [1], dwellHours: 1 });

export function twinRelationProblems(input: unknown): Problem[] {
  const check = new Relations(input);
  for (const [table, references] of TABLES) {
    const rows = check.rows(table);
    check.unique(rows, "id");
    for (const [key, target] of Object.entries(references))
      for (const [row, path] of rows) check.refers(row[key], target, path, key);
  }
  for (const [bus, path] of check.rows(["grid", "buses"]))
    check.ordered(bus, path, BUS_DEFAULTS, "minVoltagePu", "maxVoltagePu");
  for (const [row, path] of [...check.rows(["grid", "branches"]), ...check.rows(["grid", "sops"])])
    if (typeof row.from === "string" && row.from === row.to)
      check.add(
        "INVALID_VALUE",
        [...path, "to"],
        `Both ends are at bus ${quote(row.from)}.`,
        "Connect two different buses.",
      );
  for (const name of new Set(check.rows(["roads", "trips"]).map(([trip]) => trip.profile))) {
    const levels = typeof name === "string" ? check.at(["profiles", name]) : undefined;
    if (Array.isArray(levels) && levels.some((level) => level < 0))
      check.add(
        "INVALID_VALUE",
        ["profiles", String(name)],
        "Trips use this profile, and it has a negative value.",
        "Give levels of 0 or more.",
      );
  }
  return check.problems;
}

/** For a case: a twin with a `scenario`. With `references` off, ids of the twin are not looked up. */
export function scenarioRelationProblems(input: unknown, references: boolean): Problem[] {
  const check = new Relations(input);
  const groups = check.rows(["scenario", "fleet"]);
  check.unique(groups, "name");
  if (isZero(groups.map(([group]) => group.share)))
    check.add(
      "INVALID_VALUE",
      ["scenario", "fleet"],
      "Every group's share is 0.",
      "Give at least one group a share above 0.",
    );
  for (const [group, path] of groups) {
    check.ordered(group, path, GROUP_DEFAULTS, "minSoc", "initialSoc");
    check.ordered(group, path, GROUP_DEFAULTS, "initialSoc", "maxSoc");
    check.ordered(group, path, GROUP_DEFAULTS, "minSoc", "targetSoc");
    check.ordered(group, path, GROUP_DEFAULTS, "targetSoc", "maxSoc");
    if (group.mode !== "BIDIRECTIONAL") check.ordered(group, path, GROUP_DEFAULTS, "initialSoc", "targetSoc");
    if (isZero(group.departures))
      check.add(
        "INVALID_VALUE",
        [...path, "departures"],
        "No vehicle ever departs.",
        "Give at least one weight above 0.",
      );
    if (isRow(group.origins) && Object.values(group.origins).every((weight) => weight === 0))
      check.add(
        "INVALID_VALUE",
        [...path, "origins"],
        "No origin has a weight.",
        "Give at least one weight above 0, or leave origins out.",
      );
    if (references)
      for (const node of check.keys([...path, "origins"])) check.refers(node, "road node", [...path, "origins"], node);
  }
  const relocation = ["scenario", "relocation"];
  const range = check.at([...relocation, "priceRange"]);
  if (Array.isArray(range) && range[0] >= range[1])
    check.add(
      "INVALID_VALUE",
      [...relocation, "priceRange"],
      "The lowest price is not below the highest.",
      "Give [lowest, highest].",
    );
  for (const station of check.keys([...relocation, "prices"])) {
    const path = [...relocation, "prices", station];
    const prices = check.at(path);
    if (references) check.refers(station, "station", [...relocation, "prices"], station);
    if (Array.isArray(range) && Array.isArray(prices) && prices.some((price) => price < range[0] || price > range[1]))
      check.add("INVALID_VALUE", path, "A price lies outside priceRange.", "Change the price or widen priceRange.");
  }
  return check.problems;
}
