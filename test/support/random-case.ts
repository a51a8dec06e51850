// Seeded random cases for property tests of the capacity solver: small enough to solve in a fraction of a second.
import { randomGrid, seededRandom } from "./random-grid.js";

export interface RandomCaseOptions {
  meshed?: boolean;
  /** Transformers, shunts, switches and generators of both kinds. */
  equipment?: boolean;
  /** Enough solar to press on upper voltages and reverse ratings. */
  solar?: boolean;
  roads?: boolean;
  relocation?: boolean;
}

/** A case file's content. */
export function randomCase(seed: number, options: RandomCaseOptions = {}): any {
  const random = seededRandom(seed ^ 0x5bd1e995);
  const between = (low: number, high: number) => low + (high - low) * random();
  const below = (count: number) => Math.floor(count * random());
  const several = <Item>(count: number, make: (at: number) => Item) =>
    Array.from({ length: count }, (_, at) => make(at));
  const buses = 5 + below(8);
  const anyBus = () => `${1 + below(buses - 1)}`;

  const grid = randomGrid(seed, { buses, meshed: options.meshed, equipment: options.equipment });
  for (const load of grid.loads) load.profile = "load";
  for (const bus of grid.buses) bus.minVoltagePu = Math.min(bus.minVoltagePu ?? 0.95, 0.94);
  if (options.solar) {
    grid.generators.push(
      ...several(2, (at) => ({ id: `farm${at}`, bus: anyBus(), activeMw: between(1, 5), profile: "sun" })),
    );
    for (const bus of grid.buses) bus.maxVoltagePu = 1.04;
  }
  grid.sops = several(below(3), (at) => {
    const from = below(buses);
    return {
      id: `sop${at}`,
      from: `${from}`,
      to: `${(from + 1 + below(buses - 1)) % buses}`,
      ratingMva: between(0.3, 3),
    };
  });

  const nodes = 5;
  const stations = several(1 + below(3), (at) => ({
    id: `cs${at}`,
    bus: anyBus(),
    roadNode: options.roads ? `n${2 + at}` : undefined,
    chargerKw: [11, 22, 50][below(3)],
    share: between(0.5, 2),
    chargers: random() < 0.1 ? 200 + below(2000) : undefined,
  }));
  const street = (from: number, to: number) => {
    const shape = { capacityVph: between(400, 1200), freeFlowMinutes: between(3, 12), lengthKm: between(1, 5) };
    return [
      { id: `${from}-${to}`, from: `n${from}`, to: `n${to}`, ...shape },
      { id: `${to}-${from}`, from: `n${to}`, to: `n${from}`, ...shape },
    ];
  };
  const roads = options.roads && {
    nodes: several(nodes, (at) => ({ id: `n${at}` })),
    links: [...several(nodes, (at) => street(at, (at + 1) % nodes)), street(0, 2), street(1, 3)].flat(),
    trips: several(6, () => ({
      origin: `n${below(2)}`,
      destination: `n${2 + below(3)}`,
      vehiclesPerHour: between(100, 500),
      profile: "load",
    })),
  };

  const fleet = ["FIXED", "ADJUSTABLE", "BIDIRECTIONAL"]
    .map((mode) => ({
      name: mode.toLowerCase(),
      mode,
      share: between(0.2, 1),
      departures: several(8, () => below(4) ** 2).with(below(8), 5),
      dwellHours: between(3.5, 8),
    }))
    .filter((_, at) => at === seed % 3 || random() < 0.4);
  const relocation = options.relocation && {
    maxDistanceKm: 8,
    minSatisfaction: between(0, 0.4),
    maxShare: between(0.2, 0.8),
    weights: { price: 0.5, distance: 0.3, time: 0.2 },
    priceRange: [0.8, 1.6],
    ...(random() < 0.5
      ? { optimizePrices: true }
      : { prices: Object.fromEntries(stations.map(({ id }) => [id, several(2, () => between(0.8, 1.6))])) }),
  };
  return {
    version: 1,
    name: `random ${seed}`,
    profiles: { load: several(12, () => between(0.4, 1)), sun: [0, 0, 0, 0.2, 0.6, 1, 1, 0.6, 0.2, 0, 0, 0] },
    grid,
    roads: roads || undefined,
    stations,
    scenario: {
      fleet,
      energyPrices: random() < 0.5 ? several(6, () => between(0.2, 1)) : undefined,
      relocation: relocation || undefined,
    },
  };
}
