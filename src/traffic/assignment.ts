// The flows of one step and the moves that bring them to user equilibrium, in the manner of Dial's Algorithm B.
import { InputError, quote } from "../twin/index.js";
import { Alternatives } from "./alternatives.js";
import { BushUpdater } from "./bush-update.js";
import { Bush, type SavedBush } from "./bush.js";
import type { Demand } from "./demand.js";
import { LinkCosts } from "./link-costs.js";
import type { RoadNetwork } from "./network.js";
import { costResponse, moveTogether } from "./newton.js";
import { total } from "./vectors.js";

const MOST_SWEEPS = 30;
/** Sweeps end when the excess cost within the bushes is this share of the last gap: new links matter more by then. */
const SWEEP_UNTIL = 0.01;

/** Beyond this, sums and products of costs may overflow. */
const ABSURD_MINUTES = 1e100;

/** How trips are routed, whatever their number: enough to take up an equilibrium again. */
export type Routing = readonly SavedBush[];

export class Assignment {
  readonly costs: LinkCosts;
  /** By pair, as of the last `survey`: the travel time of its routes, without their extra costs. */
  readonly minutes: Float64Array;
  readonly bushes: Bush[];
  private readonly updater: BushUpdater;
  private readonly alternatives: Alternatives;
  private readonly passing: Float64Array;
  private readonly meanExtraCost: Float64Array;
  private readonly linkFlow: Float64Array;
  private loadVph: Float64Array;

  constructor(
    private readonly network: RoadNetwork,
    private readonly demand: Demand,
  ) {
    const { nodeCount, linkCount } = network;
    this.costs = new LinkCosts(network);
    this.minutes = new Float64Array(demand.pairCount);
    this.loadVph = new Float64Array(demand.pairCount);
    this.updater = new BushUpdater(nodeCount, linkCount);
    this.alternatives = new Alternatives(nodeCount);
    this.passing = new Float64Array(nodeCount);
    this.meanExtraCost = new Float64Array(nodeCount);
    this.linkFlow = new Float64Array(linkCount);
    this.bushes = demand.roots.map((root) => new Bush(root));
    for (const bush of this.bushes) {
      bush.plant(this.updater.search, this.costs.cost);
      this.timePairs(bush);
    }
  }

  /**
   * Puts each pair's load on its present routes. Returns Σ Δflow × Δcost over the links, which tells how strongly the
   * costs answered the change.
   */
  load(loadVph: Float64Array): number {
    const { costs, linkFlow } = this;
    this.loadVph = loadVph;
    linkFlow.fill(0);
    for (const bush of this.bushes) bush.load(loadVph, this.demand.end, this.passing, linkFlow);
    let response = 0;
    for (let link = 0; link < linkFlow.length; link++) {
      const added = linkFlow[link] - costs.flow[link];
      const before = costs.cost[link];
      costs.set(link, linkFlow[link]);
      if (!(costs.cost[link] < ABSURD_MINUTES)) throw overloaded(this.network, link, linkFlow[link]);
      response += added * (costs.cost[link] - before);
    }
    return response;
  }

  /**
   * Times every pair, and opens its cheapest route to it. Returns the relative gap: the share of all cost that would
   * be saved if every trip could take its cheapest route at the present costs.
   */
  survey(): number {
    const { updater, loadVph, costs } = this;
    const { end } = this.demand;
    const least = updater.search.label;
    let leastTotal = 0;
    this.alternatives.clear();
    for (const bush of this.bushes) {
      updater.survey(bush, costs.cost);
      let sum = 0;
      for (let pair = bush.root.firstPair; pair < bush.root.endPair; pair++) sum += loadVph[pair] * least[end[pair]];
      leastTotal += sum;
      updater.update(bush);
      this.timePairs(bush);
      this.alternatives.collect(bush);
    }
    const spent = costs.total();
    return spent === 0 ? 0 : Math.max(0, 1 - leastTotal / spent);
  }

  /** Moves flow to the cheaper of the routes that the last `survey` found, which gave `gap`. */
  equalize(gap: number, withNewton: boolean): void {
    const aim = Math.max(gap * SWEEP_UNTIL, Number.EPSILON);
    const [negligible, enough] = [aim * this.meanTripCost(), aim * this.costs.total()];
    const sweepOut = (): boolean => {
      for (let sweep = 0; sweep < MOST_SWEEPS; sweep++)
        if (this.alternatives.sweep(this.costs, negligible) <= enough) return true;
      return false;
    };
    if (sweepOut() || !withNewton) return;
    moveTogether(this.alternatives, this.costs);
    sweepOut();
  }

  /** By pair: what a toll of one minute on a link adds to its cost at this equilibrium, to first order. */
  tollResponse(link: number): Float64Array {
    const { alternatives, demand } = this;
    alternatives.clear();
    for (const bush of this.bushes) alternatives.collect(bush, true);
    const toll = new Float64Array(this.network.linkCount);
    toll[link] = 1;
    const change = costResponse(alternatives, this.costs, toll);
    const byNode = new Float64Array(this.network.nodeCount);
    const byPair = new Float64Array(demand.pairCount);
    for (const bush of this.bushes) {
      bush.average(change, byNode);
      for (let pair = bush.root.firstPair; pair < bush.root.endPair; pair++) byPair[pair] = byNode[demand.end[pair]];
    }
    return byPair;
  }

  meanTripCost(): number {
    const vph = total(this.loadVph);
    return vph === 0 ? 0 : this.costs.total() / vph;
  }

  /** By node, until the next call: the least cost from a bush's root, and the most within the bush. */
  labels(bush: Bush): { least: Float64Array; dearest: Float64Array } {
    this.updater.survey(bush, this.costs.cost, true);
    return { least: this.updater.search.label, dearest: this.updater.dearest };
  }

  save(): Routing {
    return this.bushes.map((bush) => bush.save());
  }

  /** To be followed by `load`. */
  restore(routing: Routing): void {
    this.bushes.forEach((bush, at) => bush.restore(routing[at]));
  }

  private timePairs(bush: Bush): void {
    const { minutes, meanExtraCost } = this;
    const { end } = this.demand;
    const least = this.updater.search.label;
    if (this.network.hasExtraCosts) bush.average(this.network.extraCostMinutes, meanExtraCost);
    for (let pair = bush.root.firstPair; pair < bush.root.endPair; pair++)
      minutes[pair] = Math.max(0, least[end[pair]] - meanExtraCost[end[pair]]);
  }
}

function overloaded({ linkIds, capacityVph }: RoadNetwork, link: number, flowVph: number): InputError {
  return new InputError([
    {
      code: "NOT_CONVERGED",
      path: `roads.links[${link}].capacityVph`,
      element: `link ${quote(linkIds[link])}`,
      fault: `At ${flowVph.toPrecision(3)} vehicles an hour and a capacity of ${capacityVph[link]}, its time is too large to compute.`,
      cure: "Check the link's capacity and bprBeta, and the number of trips.",
    },
  ]);
}
