// The physics of a soft open point (Eq. 8–9), in the three values that can be chosen freely.
//   T   power through the DC link, from the `from` end to the `to` end; A = −T and A = T arrive at the two ends
//   Q   reactive power injected at an end
//   S   an end's apparent power, and f S its loss
//   P   active power injected at an end:  P = A − f S,  with  S² = P² + Q²
// The two P add up to −f (S_from + S_to) for any T, so Eq. 8 cannot be missed.
import type { Converter } from "./grid-side.js";

export interface SetPoint {
  transferKw: number;
  reactiveKvar: [from: number, to: number];
}

export interface EndPower {
  activeKw: number;
  reactiveKvar: number;
  apparentKva: number;
}

export const IDLE: SetPoint = { transferKw: 0, reactiveKvar: [0, 0] };

/** A / T at each end. */
export const END_SIGNS = [-1, 1] as const;

export function endPower({ lossFactor: f }: Converter, { transferKw, reactiveKvar }: SetPoint, end: number): EndPower {
  const [a, q] = [END_SIGNS[end] * transferKw, reactiveKvar[end]];
  const apparentKva = (Math.sqrt(a * a + (1 - f * f) * q * q) - f * a) / (1 - f * f);
  return { activeKw: a - f * apparentKva, reactiveKvar: q, apparentKva };
}

/** ∂S/∂T and ∂S/∂Q. S grows in proportion with the set-point, so its tangent has no constant. */
export function apparentSlope(
  sop: Converter,
  setPoint: SetPoint,
  end: number,
): [byTransfer: number, byReactive: number] {
  const { activeKw, reactiveKvar, apparentKva } = endPower(sop, setPoint, end);
  const divisor = apparentKva + sop.lossFactor * activeKw;
  return divisor > 0 ? [(END_SIGNS[end] * activeKw) / divisor, reactiveKvar / divisor] : [0, 0];
}

/** The set-point `share` of the way from one to another. */
export function between(start: SetPoint, end: SetPoint, share: number): SetPoint {
  const mix = (a: number, b: number): number => a + share * (b - a);
  return {
    transferKw: mix(start.transferKw, end.transferKw),
    reactiveKvar: [mix(start.reactiveKvar[0], end.reactiveKvar[0]), mix(start.reactiveKvar[1], end.reactiveKvar[1])],
  };
}

/** Scales a set-point down, if need be, until both ends are within the rating. */
export function withinRating(sop: Converter, setPoint: SetPoint): SetPoint {
  const largest = Math.max(endPower(sop, setPoint, 0).apparentKva, endPower(sop, setPoint, 1).apparentKva);
  return largest > sop.ratingKva ? between(IDLE, setPoint, sop.ratingKva / largest) : setPoint;
}
