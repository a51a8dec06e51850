// What to upgrade: shortlist candidates by the base solve's duals, solve each upgraded twin in full, and rank the gains.
import { solveHostingCapacity } from "../../capacity/index.js";
import type { CapacityResult, SolveOptions } from "../../capacity/results.js";
import { type Case, InputError, type Scenario, type Twin } from "../../twin/index.js";
import type { UpgradeCandidate, UpgradeProposal, UpgradeRequest, UpgradeResult } from "../results.js";
import { reportProgress, stoppedShort, summarize } from "../summary.js";
import { applyUpgrade, describeUpgrade, parseUpgradeRequest } from "./candidates.js";
import { deriveCandidates } from "./derive.js";
import { gainEstimator } from "./estimate.js";
import { limitPrices } from "./prices.js";

/** A plan is accepted within a tolerance of its limits, so it can exceed a bound by a hair. */
const BOUND_TOLERANCE = 1e-5;

interface Gain {
  cost?: number;
  /** Null is unlimited. */
  vehiclesGained: number | null;
}

/** Gains with a cost by their cost per vehicle, then the other gains by their size. */
function bestFirst(a: Gain, b: Gain): number {
  const size = ({ vehiclesGained }: Gain): number => vehiclesGained ?? Infinity;
  const price = (gain: Gain): number => (gain.cost !== undefined && size(gain) > 0 ? gain.cost / size(gain) : Infinity);
  return price(a) - price(b) || size(b) - size(a) || 0;
}

/** A slope overstates some kinds more than others, so the most promising of each kind comes before any runner-up. */
function promisingFirst(
  candidates: UpgradeCandidate[],
  estimate: (of: UpgradeCandidate) => number,
): UpgradeCandidate[] {
  const ordered = candidates
    .map((candidate) => ({ candidate, cost: candidate.cost, vehiclesGained: estimate(candidate) }))
    .sort(bestFirst);
  const leaders = ordered.filter(
    (each) =>
      each.vehiclesGained > 0 && each === ordered.find(({ candidate }) => candidate.kind === each.candidate.kind),
  );
  return [...new Set([...leaders, ...ordered])].map(({ candidate }) => candidate);
}

/** The same problem with `sopRatingMva` written into the SOPs, so that it does not override an upgrade's size. */
function withOwnSopRatings(twin: Twin, { sopRatingMva, ...scenario }: Scenario): Case {
  const sops = twin.grid.sops.map((sop) => ({ ...sop, ratingMva: sopRatingMva ?? sop.ratingMva }));
  return { twin: { ...twin, grid: { ...twin.grid, sops } }, scenario };
}

/** The largest fleet that the twin as it stands might host, given the gap that its solve left open. */
function ceilingOf({ status, capacity, upperBound, boundIsLocal }: CapacityResult, gap: number): number {
  if (status === "BASE_CASE_VIOLATED") return 0;
  const withinGap = (capacity ?? 0) / (1 - gap);
  if (upperBound === null) return status === "SOLVED" ? Math.floor(withinGap) : Infinity;
  return Math.floor(Math.max(upperBound, boundIsLocal ? withinGap : (capacity ?? 0)) * (1 + BOUND_TOLERANCE));
}

function proposalOf(
  candidate: UpgradeCandidate,
  upgraded: CapacityResult,
  before: number,
  ceiling: number,
): UpgradeProposal {
  const { status, capacity, limits } = upgraded;
  const leastVehiclesGained = capacity === null ? null : Math.max(0, capacity - ceiling);
  const vehiclesGained = capacity === null ? null : leastVehiclesGained === 0 ? 0 : capacity - before;
  const costPerVehicle = candidate.cost !== undefined && vehiclesGained ? candidate.cost / vehiclesGained : null;
  return { ...candidate, status, capacity, vehiclesGained, leastVehiclesGained, costPerVehicle, limits };
}

function warningsOf({ base, proposals, withoutGain, notSolved }: UpgradeResult, gap: number): string[] {
  const solved = [...proposals, ...withoutGain];
  const violated = base.status === "BASE_CASE_VIOLATED";
  const warnings: [boolean, string][] = [
    [violated, "The grid breaks a limit with no EVs, so only an upgrade that cures every violation gains anything."],
    [
      base.status === "TIME_LIMIT",
      "The time limit ended the solve of the twin as it stands. Part of each gain may be due to that: rely on leastVehiclesGained.",
    ],
    [
      stoppedShort(base, gap),
      "The search could not close the gap for the twin as it stands. Part of each gain may be due to that: rely on leastVehiclesGained.",
    ],
    [
      solved.some(({ status }) => status === "TIME_LIMIT"),
      "The time limit ended the solve of some upgrades, so their gains may be larger than stated.",
    ],
    [
      solved.length > 0 && proposals.length === 0,
      "No upgrade that was solved gains vehicles on its own. Several limits may have to be eased together.",
    ],
    [
      base.boundIsLocal && proposals.length > 0,
      "The base's upper bound is local, so a small gain may come from a better plan rather than from the upgrade.",
    ],
    [solved.length + notSolved.length === 0, "No candidate follows from the limits or the open ties. Give candidates."],
  ];
  return warnings.filter(([applies]) => applies).map(([, warning]) => warning);
}

/** Ranks upgrades, each built alone, by the vehicles that they gain. Only gains confirmed by a full solve are stated. */
export async function rankUpgrades(
  givenTwin: Twin,
  givenScenario: Scenario,
  request: UpgradeRequest = {},
  options: SolveOptions = {},
): Promise<UpgradeResult> {
  const { candidates: given, shortlist: most } = parseUpgradeRequest(request, givenTwin);
  const { twin, scenario } = withOwnSopRatings(givenTwin, givenScenario);
  reportProgress(options, 0, most + 1, "Solving the twin as it stands");
  const base = await solveHostingCapacity(twin, scenario);
  const result: UpgradeResult = { base: summarize(base), proposals: [], withoutGain: [], notSolved: [], warnings: [] };
  if (base.capacity === null)
    return { ...result, notSolved: given ?? [], warnings: ["Nothing limits the fleet, so no upgrade can add to it."] };

  const prices = limitPrices(base);
  const candidates = given ?? deriveCandidates(twin, base, prices);
  reportProgress(options, 1, most + 1, `Shortlisting among ${candidates.length} candidates`);
  const ordered = candidates.length > most ? promisingFirst(candidates, gainEstimator(twin, base, prices)) : candidates;
  const shortlist = ordered.slice(0, most);
  const ceiling = ceilingOf(base, scenario.gap);
  result.notSolved = ordered.slice(most);
  for (const [at, candidate] of shortlist.entries()) {
    reportProgress(options, at + 1, shortlist.length + 1, `Solving with ${describeUpgrade(candidate)}`);
    try {
      const upgraded = await solveHostingCapacity(applyUpgrade(twin, candidate), scenario);
      const proposal = proposalOf(candidate, upgraded, base.capacity, ceiling);
      (proposal.vehiclesGained === 0 ? result.withoutGain : result.proposals).push(proposal);
      if (stoppedShort(upgraded, scenario.gap))
        result.warnings.push(
          `The search could not close the gap with ${describeUpgrade(candidate)}, so its gain may be larger than stated.`,
        );
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      result.notSolved.push(candidate);
      result.warnings.push(`The twin cannot be solved with ${describeUpgrade(candidate)}: ${error.message}`);
    }
  }
  reportProgress(options, shortlist.length + 1, shortlist.length + 1, "Solved every shortlisted upgrade");
  result.proposals.sort(bestFirst);
  result.warnings.push(...warningsOf(result, scenario.gap));
  return result;
}
