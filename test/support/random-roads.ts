import { parseTwin } from "../../src/twin/index.js";
import { seededRandom } from "./random-grid.js";

export const PEAKS = [
  0.1, 0.06, 0.05, 0.05, 0.1, 0.25, 0.6, 0.95, 1, 0.7, 0.55, 0.55, 0.6, 0.6, 0.62, 0.72, 0.9, 1, 0.85, 0.6, 0.42, 0.32,
  0.24, 0.15,
];

/** A twin of roads alone, with the nodes that its links and trips name. Links are `[from, to, minutes, more]`. */
export function roadTwin(links, trips, { zones = [], profiles = {} }: any = {}) {
  const ends = [...links, ...trips].flatMap(([from, to]) => [from, to]);
  return parseTwin({
    version: 1,
    name: "roads",
    profiles,
    roads: {
      nodes: [...new Set(ends)].map((id) => ({ id, throughTraffic: !zones.includes(id) })),
      links: links.map(([from, to, freeFlowMinutes, more], at) => {
        return { id: `link-${at}`, from, to, freeFlowMinutes, capacityVph: 1000, lengthKm: 1, ...more };
      }),
      trips: trips.map(([origin, destination, vehiclesPerHour, profile]) => {
        return { origin, destination, vehiclesPerHour, profile };
      }),
    },
  });
}

/**
 * A ring with random chords. `odd` adds everything awkward: zones, ties, links that cost nothing or a constant,
 * fractional powers, tolls, parallel links, loops and blocked links.
 */
export function randomRoads(seed, { odd = false, peaks = false, vph = 400, minutes = 8, tolls = odd, most = 14 } = {}) {
  const random = seededRandom(seed);
  const pick = (values) => values[Math.floor(random() * values.length)];
  const sometimes = (share) => odd && random() < share;
  const nodes = Array.from({ length: 3 + Math.floor(random() * (most - 2)) }, (_, at) => `n${at}`);
  const ring = nodes.map((node, at) => [node, nodes[(at + 1) % nodes.length]]);
  const links = [...ring, ...nodes.map(() => [pick(nodes), pick(nodes)])].flatMap(([a, b]) => {
    const time = sometimes(0.15) ? 0 : minutes * (odd ? pick([0.25, 0.5, 1]) : 0.2 + 0.8 * random());
    const more = () => ({
      capacityVph: 400 + 1200 * random(),
      lengthKm: 0.5 + 5 * random(),
      bprAlpha: sometimes(0.1) ? 0 : 0.15,
      bprBeta: sometimes(0.3) ? pick([0, 0.3, 1, 2.5, 8]) : 4,
      extraCostMinutes: tolls && random() < 0.2 ? 3 * random() : 0,
      blocked: sometimes(0.05),
    });
    return [
      [a, b, time, more()],
      [b, a, time, more()],
    ];
  });
  const trips = [...nodes, ...nodes, ...nodes].map(() => [
    pick(nodes),
    pick(nodes),
    vph * random(),
    peaks ? pick(["peaks", "rough"]) : undefined,
  ]);
  const profiles = { peaks: PEAKS, rough: Array.from({ length: 12 }, () => (random() < 0.2 ? 0 : random())) };
  return roadTwin(links, trips, { zones: nodes.filter(() => sometimes(0.15)), profiles });
}
