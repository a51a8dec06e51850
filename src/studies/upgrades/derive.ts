// Candidates for a planner who gives none: double whatever binds, and put an SOP on each open tie.
import type { CapacityResult } from "../../capacity/results.js";
import type { Branch, Twin } from "../../twin/index.js";
import { idsOf } from "../request.js";
import type { UpgradeCandidate } from "../results.js";
import type { LimitPrice } from "./prices.js";

const LIMITS_CONSIDERED = 20;
const BRANCHES_PER_VOLTAGE_LIMIT = 3;

/** For each bus, the closed branch by which the fewest branches lead to a substation, and the bus at its other end. */
type Feeding = Map<string, { branch: Branch; upstream: string } | undefined>;

function feedingOf({ grid }: Twin): Feeding {
  const branchesAt = new Map(grid.buses.map(({ id }): [string, Branch[]] => [id, []]));
  for (const branch of grid.branches)
    if (branch.closed) for (const end of [branch.from, branch.to]) branchesAt.get(end)?.push(branch);
  const feeding: Feeding = new Map(grid.substations.map(({ bus }) => [bus, undefined]));
  // A Map's iterator also visits the keys added on the way, which makes this a breadth-first search.
  for (const upstream of feeding.keys())
    for (const branch of branchesAt.get(upstream) ?? []) {
      const bus = branch.from === upstream ? branch.to : branch.from;
      if (!feeding.has(bus)) feeding.set(bus, { branch, upstream });
    }
  return feeding;
}

/** The branches between a bus and its substation that do most to take its voltage towards the limit. */
function steepestBranches(feeding: Feeding, base: CapacityResult, { kind, element, step }: LimitPrice): Branch[] {
  const voltages = new Map(base.steps.at(step)?.buses.map(({ id, voltagePu }) => [id, voltagePu]));
  const path: { branch: Branch; fall: number }[] = [];
  for (let bus = element, feed = feeding.get(bus); feed; bus = feed.upstream, feed = feeding.get(bus)) {
    const { from, to, tapRatio } = feed.branch;
    const fall = (voltages.get(from) ?? 1) / tapRatio - (voltages.get(to) ?? 1);
    path.push({ branch: feed.branch, fall: (bus === to) === (kind === "MIN_VOLTAGE") ? fall : -fall });
  }
  return path
    .filter(({ branch }) => branch.resistanceOhm !== 0 || branch.reactanceOhm !== 0)
    .sort((a, b) => b.fall - a.fall)
    .slice(0, BRANCHES_PER_VOLTAGE_LIMIT)
    .map(({ branch }) => branch);
}

/** The branch with further circuits of its own kind in parallel. */
function inParallel({ id, ratingMva, resistanceOhm, reactanceOhm }: Branch, circuits: number): UpgradeCandidate {
  return {
    kind: "BRANCH",
    element: id,
    ...(ratingMva !== undefined && { ratingMva: ratingMva * circuits }),
    resistanceOhm: resistanceOhm / circuits,
    reactanceOhm: reactanceOhm / circuits,
  };
}

/** That of the largest SOP there is, or else a quarter of the most that one substation carries. */
function usualSopMva(twin: Twin, base: CapacityResult): number {
  const largest = (values: number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
  const carried = base.steps.flatMap(({ substations }) =>
    substations.map((at) => Math.hypot(at.activeMw, at.reactiveMvar)),
  );
  return largest(twin.grid.sops.map((sop) => sop.ratingMva)) || Number((largest(carried) / 4).toPrecision(2)) || 1;
}

function sopsOnOpenTies(twin: Twin, feeding: Feeding, ratingMva: number): UpgradeCandidate[] {
  const pair = ({ from, to }: { from: string; to: string }): string => JSON.stringify([from, to].sort());
  const bridged = new Set(twin.grid.sops.map(pair));
  const ids = idsOf(twin.grid.sops);
  return twin.grid.branches.flatMap((tie): UpgradeCandidate[] => {
    if (tie.closed || !feeding.has(tie.from) || !feeding.has(tie.to) || bridged.has(pair(tie))) return [];
    const name = `sop-${[...tie.id].slice(0, 90).join("")}`;
    let element = name;
    for (let copy = 2; ids.has(element); copy++) element = `${name}-${copy}`;
    ids.add(element);
    bridged.add(pair(tie));
    return [{ kind: "NEW_SOP", element, from: tie.from, to: tie.to, ratingMva }];
  });
}

export function deriveCandidates(twin: Twin, base: CapacityResult, prices: readonly LimitPrice[]): UpgradeCandidate[] {
  const feeding = feedingOf(twin);
  const sopMva = usualSopMva(twin, base);
  const easing = (price: LimitPrice): UpgradeCandidate[] => {
    const { kind, element } = price;
    const named = <Row extends { id: string }>(rows: Row[]): Row[] => rows.filter(({ id }) => id === element);
    // An element that is overloaded already may need more than doubling.
    const times = Math.max(2, Math.floor(price.excess) + 1);
    switch (kind) {
      case "BRANCH_RATING":
        return named(twin.grid.branches).map((branch) => inParallel(branch, times));
      case "SUBSTATION_RATING":
        return named(twin.grid.substations).map(({ ratingMva = 0 }) => ({
          kind: "SUBSTATION",
          element,
          ratingMva: times * ratingMva,
        }));
      case "SOP_RATING":
        return named(twin.grid.sops).map(({ ratingMva }) => ({
          kind: "SOP",
          element,
          ratingMva: 2 * ratingMva || sopMva,
        }));
      case "CHARGERS":
        return named(twin.stations).map(({ chargers = 0 }) => ({
          kind: "CHARGERS",
          element,
          chargers: 2 * chargers || 1,
        }));
      case "TRAVEL_TIME":
        return named(twin.roads.links).map(({ capacityVph }) => ({
          kind: "ROAD",
          element,
          capacityVph: 2 * capacityVph,
        }));
      default:
        return steepestBranches(feeding, base, price).map((branch) => inParallel(branch, 2));
    }
  };
  const candidates = [...prices.slice(0, LIMITS_CONSIDERED).flatMap(easing), ...sopsOnOpenTies(twin, feeding, sopMva)];
  return [...new Map(candidates.map((each) => [JSON.stringify(each), each])).values()];
}
