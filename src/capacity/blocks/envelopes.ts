// NESTED_TIGHTENING's link times (Eq. 12) and its inner loop (Eq. 14). With u a link's flow over its capacity, in [a, b]:
//   u² ≤ ω₂ ≤ (a + b) u − a b        ω₂² ≤ ω₄ ≤ (a² + b²) ω₂ − a² b²        1 + α ω₄ ≤ the limit on its index
// The squares are kept as tangents, which hold everywhere. Each inner iteration draws a and b in around the flow.
import type { RoadNetwork } from "../../traffic/index.js";
import { atMostZero, Column, linear, type Program, type Row } from "../lp/program.js";
import type { Watch } from "./road-limits.js";

/** The paper's bound on both relaxation gaps. */
export const RELAXATION_GAP = 0.004;
/** The α of Eq. 14. */
const TIGHTENING = 0.25;

class Envelope {
  readonly flowVph = new Column();
  readonly square = new Column();
  readonly fourth = new Column();
  readonly tangents: Row[] = [];
  readonly chords = [atMostZero(), atMostZero()];
  low = 0;
  high = Infinity;
  /** The u at which the limit is reached. */
  most = 0;

  constructor(
    readonly watch: Watch,
    readonly capacity: number,
    readonly alpha: number,
  ) {}

  /** The u that the trips of the last solution bring. */
  get load(): number {
    return (
      Math.max(0, ...this.watch.tangents.cuts.map(({ expression }) => expression.value() + this.flowVph.value)) /
      this.capacity
    );
  }

  touch(u: number): void {
    const scale = this.capacity;
    this.tangents.push(
      atMostZero(
        linear(this.flowVph, 2 * u)
          .add(-scale * u ** 2)
          .add(this.square, -scale),
      ),
    );
    this.tangents.push(
      atMostZero(
        linear(this.square, 2 * scale * u ** 2)
          .add(-scale * u ** 4)
          .add(this.fourth, -scale),
      ),
    );
  }

  /** By how much the envelope lets the travel time be wrong at the present flow, as a fraction of it. */
  get gap(): number {
    const [a, b, u] = [this.low, this.high, this.load];
    const highest = (a * a + b * b) * ((a + b) * u - a * b) - a * a * b * b;
    return (this.alpha * Math.max(highest - u ** 4, u ** 4 - this.fourth.value, 0)) / (1 + this.alpha * u ** 4);
  }
}

export class Envelopes {
  private readonly envelopes = new Map<Watch, Envelope>();

  constructor(private readonly network: RoadNetwork) {}

  /** The column that stands for a link's flow. A link whose power is not 4 has its limit put on the flow directly. */
  wrap(watch: Watch): Column | undefined {
    const { bprBeta, bprAlpha, capacityVph } = this.network;
    if (bprBeta[watch.link] !== 4) return undefined;
    const envelope = new Envelope(watch, capacityVph[watch.link], bprAlpha[watch.link]);
    this.envelopes.set(watch, envelope);
    return envelope.flowVph;
  }

  addTo(program: Program, watch: Watch, mostVph: number): void {
    const envelope = this.envelopes.get(watch);
    if (!envelope) return;
    const { flowVph, square, fourth, chords, tangents, capacity } = envelope;
    envelope.most = mostVph / capacity;
    if (envelope.high === Infinity) envelope.high = 2 * envelope.most + 0.1;
    if (tangents.length === 0) for (const u of [envelope.high / 3, envelope.high]) envelope.touch(u);
    const [a, b] = [(envelope.low = Math.min(envelope.low, envelope.most)), envelope.high];
    chords[0].expression = linear(square, capacity)
      .add(flowVph, -(a + b))
      .add(capacity * a * b);
    chords[1].expression = linear(fourth, capacity)
      .add(square, -capacity * (a * a + b * b))
      .add(capacity * a * a * b * b);
    for (const row of [...tangents, ...chords]) program.require(row);
    program.restrict(flowVph, a * capacity, b * capacity);
    program.restrict(fourth, 0, envelope.most ** 4);
  }

  get gap(): number {
    return Math.max(0, ...Array.from(this.envelopes.values(), ({ gap }) => gap));
  }

  /** Whether a flow of the last solution is held back by Eq. 14, and not by its limit. */
  get restricts(): boolean {
    return [...this.envelopes.values()].some(
      ({ watch, high, most }) => high < most && watch.tangents.cuts.some(({ price }) => price > 0),
    );
  }

  clear(): void {
    this.envelopes.clear();
  }

  open(): void {
    for (const envelope of this.envelopes.values()) [envelope.low, envelope.high] = [0, Infinity];
  }

  /** One inner iteration. False when the gap is closed and no flow is over its limit. */
  tighten(): boolean {
    const loose = [...this.envelopes.values()].filter(
      ({ gap, load, most }) => gap > RELAXATION_GAP / 2 || load > most * (1 + 1e-8) + 1e-9,
    );
    for (const envelope of loose) {
      const { low, high, load } = envelope;
      envelope.high = Math.min(high, load + TIGHTENING * (high - low));
      envelope.low = Math.max(low, load - TIGHTENING * (high - low));
      envelope.touch(load);
    }
    return loose.length > 0;
  }
}
