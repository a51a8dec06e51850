// Settles directions and prices by rule of thumb, so that there is a good plan before any branching.
import { resized } from "../problem/demand.js";
import type { Calculation } from "./calculation.js";
import { salvage } from "./salvage.js";
import { sizeFleet, type Sizing } from "./sizing.js";

/** Tries the choices' proposals until one loses nothing against the relaxation, and leaves the best of them in place. */
export function bestProposal(calculation: Calculation, relaxed: Sizing, tolerance: number): Sizing | undefined {
  const { choices, relocation } = calculation.model;
  if (!choices.some(({ conflicted }) => conflicted)) return relaxed;
  // Prices should be set for the moves that are needed, and the relaxation makes any that do no harm.
  if (relocation?.conflicted) sizeFleet(calculation, { tolerance, relaxed: false, guided: true });
  const lists = choices.map((open) => open.proposals());
  const count = Math.max(...lists.map(({ length }) => length));
  const attempt = (at: number): Sizing | undefined => {
    for (const list of lists) (list[at] ?? list[0])();
    return settleChoices(calculation, tolerance, true);
  };
  const enough = Math.min(relaxed.vehicles * (1 - tolerance), Math.floor(relaxed.vehicles));
  let best = { at: 0, vehicles: -1 };
  for (let at = 0; at < count; at++) {
    const sizing = attempt(at);
    if (!sizing || sizing.vehicles <= best.vehicles) continue;
    if (sizing.vehicles >= enough || at === count - 1) return sizing;
    best = { at, vehicles: sizing.vehicles };
    if (calculation.isWatched) salvage(calculation, resized(sizing.demand, Math.floor(sizing.vehicles)));
  }
  return attempt(best.at);
}

/** Sizes the fleet with the choices as they stand, settling further ones until none is in conflict. */
export function settleChoices(calculation: Calculation, tolerance: number, guided: boolean): Sizing | undefined {
  for (;;) {
    const sizing = sizeFleet(calculation, { tolerance, relaxed: false, guided });
    const open = calculation.model.choices.filter(({ conflicted }) => conflicted);
    if (!sizing || open.length === 0) return sizing;
    for (const choices of open) choices.settle();
  }
}
