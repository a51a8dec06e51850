// Link times by the BPR function, t = t₀ (1 + α (x / c)^β). Drivers weigh the cost: t plus the link's extra cost.
import type { RoadNetwork } from "./network.js";
import { dot } from "./vectors.js";

/** For β < 1 the slope at zero flow is infinite, so slopes are taken at no less than this share of capacity. */
const LEAST_SATURATION = 1e-12;

function power(base: number, exponent: number): number {
  return exponent === 4 ? base * base * (base * base) : base ** exponent;
}

/** Travel time over free-flow time; 1 where that is 0. */
export function travelTimeIndex(network: RoadNetwork, link: number, flowVph: number): number {
  if (network.freeFlowMinutes[link] === 0) return 1;
  return 1 + network.bprAlpha[link] * power(flowVph / network.capacityVph[link], network.bprBeta[link]);
}

/** The flow at which a link reaches an index; Infinity if its time does not depend on its flow. */
export function flowAtIndex(network: RoadNetwork, link: number, index: number): number {
  const [alpha, beta] = [network.bprAlpha[link], network.bprBeta[link]];
  if (alpha === 0 || beta === 0 || network.freeFlowMinutes[link] === 0) return Infinity;
  return network.capacityVph[link] * (Math.max(0, index - 1) / alpha) ** (1 / beta);
}

/** The sum of each link's cost integrated up to its flow, which user equilibrium minimises. */
export function beckmannObjective(network: RoadNetwork, flowVph: Float64Array): number {
  return flowVph.reduce((sum, flow, link) => {
    const meanIndex = 1 + (travelTimeIndex(network, link, flow) - 1) / (network.bprBeta[link] + 1);
    return sum + flow * (network.freeFlowMinutes[link] * meanIndex + network.extraCostMinutes[link]);
  }, 0);
}

/** Every link's flow, with its cost and the slope of its cost kept up to date. */
export class LinkCosts {
  readonly flow: Float64Array;
  readonly cost: Float64Array;
  readonly slope: Float64Array;
  private readonly fixedCost: Float64Array;
  private readonly delayAtCapacity: Float64Array;
  private readonly perCapacity: Float64Array;
  private readonly beta: Float64Array;

  constructor(network: RoadNetwork, flowVph?: Float64Array) {
    const { linkCount, freeFlowMinutes } = network;
    this.flow = new Float64Array(linkCount);
    this.cost = new Float64Array(linkCount);
    this.slope = new Float64Array(linkCount);
    this.fixedCost = freeFlowMinutes.map((minutes, link) => minutes + network.extraCostMinutes[link]);
    this.delayAtCapacity = freeFlowMinutes.map((minutes, link) => minutes * network.bprAlpha[link]);
    this.perCapacity = network.capacityVph.map((capacity) => 1 / capacity);
    this.beta = network.bprBeta;
    this.setAll(flowVph ?? this.flow);
  }

  set(link: number, flow: number): void {
    const beta = this.beta[link];
    const perCapacity = this.perCapacity[link];
    const scale = this.delayAtCapacity[link];
    const saturation = flow > 0 ? flow * perCapacity : 0;
    this.flow[link] = flow > 0 ? flow : 0;
    if (beta === 4) {
      const cubic = scale * saturation * saturation * saturation;
      this.cost[link] = this.fixedCost[link] + cubic * saturation;
      this.slope[link] = 4 * cubic * perCapacity;
    } else {
      const delay = scale * saturation ** beta;
      this.cost[link] = this.fixedCost[link] + delay;
      this.slope[link] =
        beta * perCapacity * (saturation > 0 ? delay / saturation : scale * LEAST_SATURATION ** (beta - 1));
    }
  }

  setAll(flowVph: Float64Array): void {
    for (let link = 0; link < flowVph.length; link++) this.set(link, flowVph[link]);
  }

  /** Flow times cost, over all links. */
  total(): number {
    return dot(this.flow, this.cost);
  }
}
