// What the twin's own loads and generators inject, step by step.
import { profileLevels, type Profiles } from "../twin/index.js";
import { type Injections, zeroInjections } from "./circuit.js";
import type { Network } from "./network.js";

/** Gives a function from a step to fresh injections, one for each island, that the caller may add to. */
export function baseInjections(
  network: Network,
  profiles: Profiles,
  stepCount: number,
): (step: number) => Injections[] {
  const levelsOf = profileLevels(profiles, stepCount);
  const { grid, islands } = network;
  return (step) => {
    const injections = islands.map(({ nodes }) => zeroInjections(nodes.length));
    for (const [sign, table] of [
      [-1, grid.loads],
      [1, grid.generators],
    ] as const)
      for (const { bus, activeMw, reactiveMvar, profile } of table) {
        const place = network.placeOfBus(bus);
        if (!place) continue;
        const level = profile === undefined ? sign : sign * levelsOf(profile)[step];
        injections[place.island].activeMw[place.node] += level * activeMw;
        injections[place.island].reactiveMvar[place.node] += level * reactiveMvar;
      }
    return injections;
  };
}
