// What an upgrade is: which element it changes and how, and whether a user's candidate makes sense for a twin.
import { z } from "zod";
import {
  branchSchema,
  linkSchema,
  type Problem,
  quote,
  sopSchema,
  stationSchema,
  throwIfAny,
  type Twin,
} from "../../twin/index.js";
import { idsOf, parseRequest, referenceProblems } from "../request.js";
import { UPGRADE_KINDS, type UpgradeCandidate, type UpgradeKind, type UpgradeRequest } from "../results.js";

const MAX_CANDIDATES = 500;
const MAX_SHORTLIST = 100;

const SIZE_UNITS = {
  ratingMva: "MVA",
  resistanceOhm: "Ω resistance",
  reactanceOhm: "Ω reactance",
  chargers: "chargers",
  capacityVph: "vehicles an hour",
} as const;
type Size = keyof typeof SIZE_UNITS;
type Sized = { id: string } & Partial<Record<Size, number>>;

/** For each kind: what its element is called, the sizes that it sets, and the table that holds it. */
const KINDS: Record<UpgradeKind, { noun: string; sizes: Size[]; table: (twin: Twin) => Sized[] }> = {
  BRANCH: {
    noun: "branch",
    sizes: ["ratingMva", "resistanceOhm", "reactanceOhm"],
    table: (twin) => twin.grid.branches,
  },
  SUBSTATION: { noun: "substation", sizes: ["ratingMva"], table: (twin) => twin.grid.substations },
  SOP: { noun: "SOP", sizes: ["ratingMva"], table: (twin) => twin.grid.sops },
  NEW_SOP: { noun: "new SOP", sizes: ["ratingMva"], table: (twin) => twin.grid.sops },
  CHARGERS: { noun: "station", sizes: ["chargers"], table: (twin) => twin.stations },
  ROAD: { noun: "link", sizes: ["capacityVph"], table: (twin) => twin.roads.links },
};

const candidateSchema = z.strictObject({
  kind: z.enum(UPGRADE_KINDS),
  element: sopSchema.shape.id,
  from: sopSchema.shape.from.optional(),
  to: sopSchema.shape.to.optional(),
  ratingMva: branchSchema.shape.ratingMva,
  resistanceOhm: branchSchema.shape.resistanceOhm.optional(),
  reactanceOhm: branchSchema.shape.reactanceOhm.optional(),
  chargers: stationSchema.shape.chargers,
  capacityVph: linkSchema.shape.capacityVph.optional(),
  cost: z.number().min(0).max(1e15).optional(),
});

export const upgradeRequestSchema = z.strictObject({
  candidates: z.array(candidateSchema).min(1).max(MAX_CANDIDATES).optional(),
  shortlist: z.int().min(1).max(MAX_SHORTLIST).default(8),
});

function sizesOf(candidate: UpgradeCandidate): Size[] {
  return KINDS[candidate.kind].sizes.filter((size) => candidate[size] !== undefined);
}

function sizeProblems(candidate: UpgradeCandidate, path: string): Problem[] {
  const { kind } = candidate;
  const { sizes } = KINDS[kind];
  const allowed: string[] = ["kind", "element", "cost", ...sizes, ...(kind === "NEW_SOP" ? ["from", "to"] : [])];
  const problems = Object.entries(candidate)
    .filter(([key, value]) => value !== undefined && !allowed.includes(key))
    .map(([key]): Problem => {
      const fault = `An upgrade of kind ${kind} has no ${key}.`;
      return { code: "INVALID_VALUE", path: `${path}.${key}`, fault, cure: "Remove it, or change the kind." };
    });
  if (sizesOf(candidate).length === 0)
    problems.push({
      code: "MISSING_VALUE",
      path: `${path}.${sizes[0]}`,
      fault: "The size after the upgrade is missing.",
      cure: `Give ${sizes.join(" or ")}.`,
    });
  return problems;
}

function newSopProblems(candidate: UpgradeCandidate, twin: Twin, path: string): Problem[] {
  const buses = idsOf(twin.grid.buses);
  const problems = (["from", "to"] as const).flatMap((end): Problem[] => {
    const bus = candidate[end];
    if (bus !== undefined) return referenceProblems(bus, "bus", buses, `${path}.${end}`);
    return [{ code: "MISSING_VALUE", path: `${path}.${end}`, fault: "This value is missing.", cure: "Give a bus." }];
  });
  if (candidate.from !== undefined && candidate.from === candidate.to)
    problems.push({
      code: "INVALID_VALUE",
      path: `${path}.to`,
      fault: `Both ends are at bus ${quote(candidate.from)}.`,
      cure: "Connect two different buses.",
    });
  if (idsOf(twin.grid.sops).has(candidate.element))
    problems.push({
      code: "DUPLICATE_ID",
      path: `${path}.element`,
      fault: `The grid already has an SOP ${quote(candidate.element)}.`,
      cure: "Give the new one an id of its own, or use the kind SOP to enlarge that one.",
    });
  return problems;
}

/** The request with its defaults. Throws an InputError that lists all that is wrong with its candidates. */
export function parseUpgradeRequest(request: UpgradeRequest, twin: Twin): UpgradeRequest & { shortlist: number } {
  const parsed = parseRequest(upgradeRequestSchema, request);
  throwIfAny(
    (parsed.candidates ?? []).flatMap((candidate, at) => {
      const path = `candidates[${at}]`;
      const { noun, table } = KINDS[candidate.kind];
      const placeProblems =
        candidate.kind === "NEW_SOP"
          ? newSopProblems(candidate, twin, path)
          : referenceProblems(candidate.element, noun, idsOf(table(twin)), `${path}.element`);
      return [...placeProblems, ...sizeProblems(candidate, path)];
    }),
  );
  return parsed;
}

/** A copy of the twin with one upgrade built. Throws an InputError for an upgrade that does not fit it. */
export function applyUpgrade(twin: Twin, candidate: UpgradeCandidate): Twin {
  parseUpgradeRequest({ candidates: [candidate] }, twin);
  const { kind, element: id, from, to, ratingMva } = candidate;
  const sizes = Object.fromEntries(sizesOf(candidate).map((size) => [size, candidate[size]]));
  const resized = <Row extends Sized>(rows: Row[]): Row[] =>
    rows.map((row) => (row.id === id ? { ...row, ...sizes } : row));
  const { grid, roads } = twin;
  switch (kind) {
    case "BRANCH":
      return { ...twin, grid: { ...grid, branches: resized(grid.branches) } };
    case "SUBSTATION":
      return { ...twin, grid: { ...grid, substations: resized(grid.substations) } };
    case "SOP":
      return { ...twin, grid: { ...grid, sops: resized(grid.sops) } };
    case "NEW_SOP":
      return { ...twin, grid: { ...grid, sops: [...grid.sops, sopSchema.parse({ id, from, to, ratingMva })] } };
    case "CHARGERS":
      return { ...twin, stations: resized(twin.stations) };
    case "ROAD":
      return { ...twin, roads: { ...roads, links: resized(roads.links) } };
  }
}

/** An upgrade in words, such as `substation "north" to 30 MVA`. */
export function describeUpgrade(candidate: UpgradeCandidate): string {
  const { kind, element, from = "", to = "" } = candidate;
  const sizes = sizesOf(candidate).map((size) => `${Number(candidate[size]?.toPrecision(6))} ${SIZE_UNITS[size]}`);
  const what = `${KINDS[kind].noun} ${quote(element)}`;
  return kind === "NEW_SOP"
    ? `${what} of ${sizes[0]} between buses ${quote(from)} and ${quote(to)}`
    : `${what} to ${sizes.join(", ")}`;
}
