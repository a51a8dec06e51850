// The limits that extra load must keep, given a base case. Each is a circle for a phasor that is linear in x: a
// voltage or a current.
import { branchCurrents, readLimits, terminalPower } from "../flows.js";
import type { Limit } from "../island.js";
import type { GridState } from "../solve.js";

const { sqrt } = Math;

/** Every limit is widened by this, so that rounding never breaks one that the load does not touch. */
const SLACK = 1e-9;
/** A flow has turned once this fraction of the rating goes the other way. */
const TURNED = 1e-6;

export type LimitGroup = "voltages" | "ratings";

export class Bounds {
  readonly limits: Limit[];
  /** Limits that the base case breaks. They allow what it has, and no more. */
  readonly broken = new Set<number>();
  private readonly radius: Float64Array;
  /** For an overloaded element, the sign of its active power in the base case. */
  private readonly direction: Int8Array;
  private readonly excess: Float64Array;
  private readonly phasor = new Float64Array(4);

  constructor(
    readonly base: GridState,
    private readonly group: LimitGroup,
  ) {
    const { limits, nodes } = base.island;
    const [first, end] = group === "voltages" ? [0, 2 * nodes.length] : [2 * nodes.length, limits.length];
    const { values, excess } = readLimits(base);
    this.limits = limits.slice(first, end);
    this.excess = new Float64Array(end - first);
    this.direction = new Int8Array(end - first);
    this.radius = Float64Array.from(this.limits, (limit, at) => {
      if (excess[first + at] <= SLACK / 2) return this.radiusFor(limit, limit.bound);
      this.broken.add(at);
      if (group === "ratings") this.direction[at] = Math.sign(terminalPower(base, limit).active);
      return this.radiusFor(limit, values[first + at]);
    });
  }

  /** How far to go from x along `way` to meet a limit: negative once beyond it, infinite if it never comes nearer. */
  distance(at: number, x: Float64Array, way: Float64Array): number {
    const { phasor } = this;
    const radius = this.radiusAt(at, x);
    const part = this.read(at, x);
    const re = phasor[part];
    const im = phasor[part + 1];
    this.read(at, way);
    const outward = re * phasor[part] + im * phasor[part + 1];
    const size = sqrt(re * re + im * im);
    // A phasor that only turns, like a held voltage, leaves its circle along a straight line but not in truth. So
    // where it may lie on the circle, its size is extrapolated instead.
    if (this.group === "voltages" || this.broken.has(at)) {
      const nears = this.limits[at].kind === "MIN_VOLTAGE" ? outward < 0 : outward > 0;
      return nears ? ((radius - size) * size) / outward : Infinity;
    }
    const speed = phasor[part] ** 2 + phasor[part + 1] ** 2;
    const room = (radius - size) * (radius + size);
    const root = sqrt(outward * outward + speed * room);
    if (!(root > 0)) return Infinity;
    return outward > 0 ? room / (outward + root) : (root - outward) / speed;
  }

  /** The limit that x is furthest beyond, or nearest to. Of equals, it is the first in the island's order. */
  tightest(x: Float64Array): { at: number; excess: number } {
    const excess = this.group === "voltages" ? this.voltageExcess(x) : this.ratingExcess(x);
    let tightest = 0;
    for (let at = 1, most = excess[0] + SLACK / 10; at < excess.length; at++)
      if (excess[at] > most) {
        most = excess[at] + SLACK / 10;
        tightest = at;
      }
    return { at: tightest, excess: excess[tightest] };
  }

  private voltageExcess(x: Float64Array): Float64Array {
    const { excess, radius } = this;
    const { voltageAt } = this.base.island.equations;
    for (let node = 0; node < voltageAt.length; node++) {
      const voltage = sqrt(x[voltageAt[node]] ** 2 + x[voltageAt[node] + 1] ** 2);
      excess[2 * node] = radius[2 * node] - voltage;
      excess[2 * node + 1] = voltage - radius[2 * node + 1];
    }
    return excess;
  }

  private ratingExcess(x: Float64Array): Float64Array {
    const { excess, limits, phasor } = this;
    for (let at = 0; at < limits.length; at++) {
      const part = limits[at].end === "to" ? 2 : this.read(at, x);
      excess[at] = sqrt(phasor[part] ** 2 + phasor[part + 1] ** 2) / this.radiusAt(at, x) - 1;
    }
    return excess;
  }

  /** An overload is excused only while its flow keeps its direction: after that, it would be the new load's own. */
  private radiusAt(at: number, x: Float64Array): number {
    if (this.direction[at] === 0) return this.radius[at];
    const limit = this.limits[at];
    const { active } = terminalPower({ island: this.base.island, x }, limit);
    return active * this.direction[at] < -TURNED * limit.bound ? this.radiusFor(limit, limit.bound) : this.radius[at];
  }

  private radiusFor({ kind, index }: Limit, value: number): number {
    if (kind === "MIN_VOLTAGE") return value - SLACK;
    if (kind === "MAX_VOLTAGE") return value + SLACK;
    return (value * (1 + SLACK)) / (kind === "SUBSTATION_RATING" ? this.base.island.substations[index].voltagePu : 1);
  }

  /** Puts a limit's phasor into `phasor`, and returns where. For a branch it puts both ends there. */
  private read(at: number, vector: Float64Array): number {
    const { index, end } = this.limits[at];
    const { equations } = this.base.island;
    if (end) {
      branchCurrents(equations, vector, index, this.phasor);
      return end === "from" ? 0 : 2;
    }
    const place =
      this.group === "voltages" ? equations.voltageAt[index] : 2 * equations.layout.substationTies[index].slot;
    this.phasor[0] = vector[place];
    this.phasor[1] = vector[place + 1];
    return 0;
  }
}
