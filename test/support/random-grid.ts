// Seeded random grids for property tests. Every one is connected, lightly loaded, and has a power flow.
import { parseTwin } from "../../src/twin/index.js";

/** Uniform numbers in [0, 1) from a seed (a 32-bit Weyl sequence through a multiply-xorshift mixer). */
export function seededRandom(seed: number) {
  let state = seed >>> 0;
  return () => {
    state = (state + 0x9e3779b9) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
  };
}

export interface RandomGridOptions {
  /** 4 to 25 by default. */
  buses?: number;
  /** Adds loops, parallel branches and sometimes a second substation. */
  meshed?: boolean;
  /** Adds taps, a 150° transformer, charging, shunts, zero and near-zero impedances, and generators of both kinds. */
  equipment?: boolean;
}

/** A 20 kV grid as a case file has it, with buses "0", "1", … and a substation at "0". Most branches are rated. */
export function randomGrid(seed: number, { buses: wanted, meshed = false, equipment = false }: RandomGridOptions = {}) {
  const random = seededRandom(seed);
  const between = (low: number, high: number) => low + (high - low) * random();
  const below = (count: number) => Math.floor(count * random());
  const sometimes = (chance: number) => equipment && random() < chance;
  const count = wanted ?? 4 + below(22);
  const grid: Record<string, any[]> = {
    buses: [],
    substations: [],
    branches: [],
    loads: [],
    generators: [],
    shunts: [],
  };
  const line = (id: string, from: number, to: number) => ({
    id,
    ...(random() < 0.8 ? { from: `${from}`, to: `${to}` } : { from: `${to}`, to: `${from}` }),
    resistanceOhm: between(1, 12) / count,
    reactanceOhm: between(2, 12) / count,
    ratingMva: random() < 0.8 ? between(5, 15) : undefined,
    susceptanceMicrosiemens: sometimes(0.4) ? between(0, 200) : 0,
  });

  grid.buses.push({ id: "0", baseKv: 20 });
  grid.substations.push({
    id: "main",
    bus: "0",
    voltagePu: 1.02,
    ratingMva: random() < 0.7 ? between(8, 20) : undefined,
  });
  for (let bus = 1; bus < count; bus++) {
    const id = `${bus}`;
    grid.buses.push({ id, baseKv: 20, minVoltagePu: between(0.9, 0.96) });
    const branch: any = line(`b${bus}`, random() < 0.6 ? bus - 1 : below(bus), bus);
    if (sometimes(0.2)) Object.assign(branch, { resistanceOhm: [0, 0, 1e-6, 1e-4][below(4)], reactanceOhm: 0 });
    else if (sometimes(0.15))
      Object.assign(branch, {
        tapRatio: between(0.99, 1.01),
        shiftDegrees: between(-0.3, 0.3),
        conductanceMicrosiemens: 5,
      });
    grid.branches.push(branch);
    const activeMw = between(0, 6) / count;
    grid.loads.push({ id: `load${bus}`, bus: id, activeMw, reactiveMvar: activeMw * between(0, 0.5) });
    if (sometimes(0.15)) grid.generators.push({ id: `solar${bus}`, bus: id, activeMw: between(0, 15) / count });
    if (sometimes(0.1))
      grid.shunts.push({ id: `shunt${bus}`, bus: id, activeMw: 0.01, reactiveMvar: between(-0.4, 0.1) });
  }

  const spur = (id: string, changes: object) => {
    grid.buses.push({ id, baseKv: 20 });
    grid.branches.push({
      id: `to-${id}`,
      from: `${below(count)}`,
      to: id,
      resistanceOhm: 0.5,
      reactanceOhm: 4,
      ...changes,
    });
  };
  if (sometimes(0.5)) {
    spur("shifted", { shiftDegrees: 150, ratingMva: 2 });
    grid.loads.push({ id: "behind-shift", bus: "shifted", activeMw: 0.3, reactiveMvar: 0.1 });
  }
  if (sometimes(0.4)) {
    spur("plant", { ratingMva: 6 });
    grid.generators.push({ id: "plant", bus: "plant", activeMw: between(0, 1), voltagePu: 1.015 });
  }
  if (meshed) {
    for (let loop = 1 + below(3); loop > 0; loop--) {
      const from = below(count);
      grid.branches.push(line(`loop${loop}`, from, (from + 1 + below(count - 1)) % count));
    }
    if (random() < 0.5) {
      spur("second", {});
      grid.substations.push({ id: "second", bus: "second", voltagePu: 1.015, angleDegrees: -0.2, ratingMva: 10 });
    }
  }
  return grid;
}

/** A validated twin around a grid. */
export function twinOf(grid: object, rest: object = {}) {
  return parseTwin({ version: 1, name: "test", grid, ...rest });
}

export function randomTwin(seed: number, options?: RandomGridOptions) {
  return twinOf(randomGrid(seed, options));
}
