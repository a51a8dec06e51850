import { describe, expect, test } from "@jest/globals";
import {
  compileRoads,
  flowAtIndex,
  freeFlowRoutesFrom,
  freeFlowRoutesTo,
  roadKmFrom,
  travelTimeIndex,
} from "../../src/traffic/index.js";
import { randomRoads, roadTwin } from "../support/random-roads.js";
import { cheapestCosts, expectNear } from "../support/traffic-checks.js";

describe("routes on empty roads", () => {
  const links = [
    ["a", "b", 0.1, { lengthKm: 2 }],
    ["b", "c", 0.2, { lengthKm: 2 }],
    ["a", "c", 0.3, { lengthKm: 9 }],
    ["a", "c", 5, { lengthKm: 3 }],
    ["d", "a", 1],
  ];
  const network = compileRoads(roadTwin(links, []).roads);

  test("of equally quick routes the shortest counts, although 0.1 + 0.2 is not 0.3", () => {
    expect([...freeFlowRoutesFrom(network, 0).km]).toEqual([0, 2, 4, Infinity]);
    expect([...freeFlowRoutesTo(network, 2).km]).toEqual([4, 2, 0, 5]);
  });

  test("the distance by road ignores time", () => {
    expect([...roadKmFrom(network, 0)]).toEqual([0, 2, 3, Infinity]);
  });

  test("times from origins and to destinations match another method on awkward roads", () => {
    for (let seed = 0; seed < 50; seed++) {
      const { roads } = randomRoads(seed, { odd: true, tolls: false });
      const random = compileRoads(roads);
      const constant = { ...roads, links: roads.links.map((link) => ({ ...link, bprAlpha: 0 })) };
      const expected = cheapestCosts(constant, new Float64Array(random.linkCount));
      const ends = roads.trips.map((trip) => [trip.origin, trip.destination].map((id) => random.nodeIndex.get(id)!));
      expectNear(
        ends.map(([from, to]) => freeFlowRoutesFrom(random, from).minutes[to]),
        expected,
        1e-12,
      );
      expectNear(
        ends.map(([from, to]) => freeFlowRoutesTo(random, to).minutes[from]),
        expected,
        1e-12,
      );
    }
  });
});

test("the flow at an index inverts the index at a flow, and is unlimited where time is constant", () => {
  const kinds = [[10], [0], [10, { bprAlpha: 0 }], [10, { bprBeta: 0 }]];
  const network = compileRoads(
    roadTwin(
      kinds.map((kind) => ["a", "b", ...kind]),
      [],
    ).roads,
  );
  expectNear(
    kinds.map((_, link) => travelTimeIndex(network, link, 2000)),
    [3.4, 1, 1, 1.15],
    1e-12,
  );
  expectNear(
    kinds.map((_, link) => flowAtIndex(network, link, 3.4)),
    [2000, Infinity, Infinity, Infinity],
    1e-9,
  );
});
