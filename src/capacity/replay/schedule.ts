// One vehicle's charging through its stay, exact to its battery's rules whatever the solver's tolerances were.
import type { Group } from "../problem/fleet.js";

/**
 * Grid-side power in each step from arrival. It follows `wishKw` as far as the charger and the battery's range allow,
 * and as the target can still be met. A FIXED vehicle has no choice.
 */
export function schedule(
  { spec, presence }: Group,
  chargerKw: number,
  stepHours: number,
  needKwh: number,
  wishKw: readonly number[] | undefined,
): number[] {
  const { mode, efficiency, batteryKwh, targetSoc, minSoc, maxSoc } = spec;
  const toKwh = (kw: number): number => stepHours * (kw > 0 ? kw * efficiency : kw / efficiency);
  const leastKw = mode === "BIDIRECTIONAL" ? -chargerKw : 0;
  let presenceLeft = presence.reduce((total, part) => total + part, 0);
  let missingKwh = needKwh;
  return presence.map((part, step) => {
    presenceLeft = step === presence.length - 1 ? 0 : presenceLeft - part;
    const wish = mode === "FIXED" ? Infinity : toKwh(wishKw?.[step] ?? 0);
    const inRange = clamp(
      wish,
      missingKwh - (targetSoc - minSoc) * batteryKwh,
      missingKwh + (maxSoc - targetSoc) * batteryKwh,
    );
    const onTrack = clamp(
      inRange,
      missingKwh - toKwh(chargerKw * presenceLeft),
      missingKwh - toKwh(leastKw * presenceLeft),
    );
    const kwh = clamp(onTrack, toKwh(leastKw * part), toKwh(chargerKw * part));
    missingKwh -= kwh;
    // Adding 0 turns −0, which JSON cannot keep, into 0.
    return (kwh > 0 ? kwh / efficiency : kwh * efficiency) / stepHours + 0;
  });
}

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));
