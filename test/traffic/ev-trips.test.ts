import { describe, expect, test } from "@jest/globals";
import { compileRoads, TrafficDay } from "../../src/traffic/index.js";
import { seededRandom } from "../support/random-grid.js";
import { PEAKS, randomRoads, roadTwin } from "../support/random-roads.js";
import { bisect, bprMinutes, expectNear } from "../support/traffic-checks.js";

const GAP = 1e-12;

function dayOf(twin, pairs, stepMinutes = 60) {
  const network = compileRoads(twin.roads);
  const indexed = pairs.map(([from, to]) => ({
    origin: network.nodeIndex.get(from),
    destination: network.nodeIndex.get(to),
  }));
  return new TrafficDay(network, twin.profiles, stepMinutes, indexed);
}

const steady = (day, vehicles) => day.solve(new Array(day.stepCount).fill(vehicles), GAP).steps[0];

/** From every node to the first two. */
const toTwoStations = ({ roads: { nodes } }) => nodes.flatMap(({ id }) => [0, 1].map((at) => [id, nodes[at].id]));

/** Random vehicles for about half of the pairs that have a route. */
function someTrips(twin, pairs, seed) {
  const random = seededRandom(seed);
  const { evMinutes } = dayOf(twin, pairs).solve(undefined, 1e-3).steps[0];
  return pairs.map((_, at) => (evMinutes[at] < Infinity && random() < 0.5 ? 200 * random() : 0));
}

describe("EV trips", () => {
  const fork = [
    ["fork", "join", 10, { lengthKm: 8 }],
    ["fork", "join", 11, { lengthKm: 20, capacityVph: 800 }],
  ];
  const twoOrigins = roadTwin([...fork, ["a", "fork", 1], ["b", "fork", 2, { lengthKm: 3 }]], [["a", "join", 1500]]);
  const [short, long] = twoOrigins.roads.links;
  const onShort = (vph) => bisect((x) => bprMinutes(short, x) - bprMinutes(long, vph - x), 0, vph);

  test.each([60, 15])("push other drivers to another route, at %d-minute steps", (stepMinutes) => {
    const step = steady(dayOf(twoOrigins, [["b", "join"]], stepMinutes), [(400 * stepMinutes) / 60]);
    expectNear(step.flowVph, [onShort(1900), 1900 - onShort(1900), 1500, 400], 1e-6);
    expect(step.evMinutes[0]).toBeCloseTo(bprMinutes(short, onShort(1900)) + 2 * (1 + 0.15 * 0.4 ** 4), 9);
  });

  test.each([400, 1e-6, 0])("split between two routes as all others do, when there are %d of them", (vehicles) => {
    const share = onShort(1500 + vehicles) / (1500 + vehicles);
    const { evKm } = steady(dayOf(twoOrigins, [["b", "join"]]), [vehicles]);
    expect(evKm[0]).toBeCloseTo(3 + 8 * share + 20 * (1 - share), 6);
  });

  test("split evenly between tied routes that are empty", () => {
    const twin = roadTwin([fork[0], ["fork", "by", 3, { lengthKm: 4 }], ["by", "join", 7, { lengthKm: 6 }]], []);
    expectNear(steady(dayOf(twin, [["fork", "join"]]), [0]).evKm, [9], 1e-12);
  });

  test("take the mean time of routes that a toll makes equally dear", () => {
    const links = [
      ["a", "fork", 0],
      ["fork", "join", 10, { bprBeta: 1, bprAlpha: 1, extraCostMinutes: 4 }],
      ["fork", "join", 10, { bprBeta: 1, bprAlpha: 1 }],
    ];
    const day = dayOf(roadTwin(links, [["fork", "join", 900]]), [["a", "join"]]);
    expect(steady(day, [100]).evMinutes[0]).toBeCloseTo(0.3 * 13 + 0.7 * 17, 6);
  });

  test("have no length if they stay, and cannot be sent where no route leads", () => {
    const day = dayOf(twoOrigins, [
      ["a", "a"],
      ["join", "a"],
    ]);
    const step = steady(day, [50, 0]);
    expect([...step.evMinutes, ...step.evKm]).toEqual([0, Infinity, 0, Infinity]);
    expect(() => steady(day, [0, 1])).toThrow(RangeError);
    expect(() => steady(day, [NaN, 0])).toThrow(RangeError);
  });

  test("drive between them all the distance that the links carry", () => {
    for (let seed = 0; seed < 40; seed++) {
      const twin = randomRoads(seed, { vph: 1500 });
      const { trips, links } = twin.roads;
      const pairs = trips.map((trip) => [trip.origin, trip.destination]);
      const vehicles = trips.map((trip) => trip.vehiclesPerHour);
      const { evKm, flowVph } = steady(dayOf({ ...twin, roads: { ...twin.roads, trips: [] } }, pairs), vehicles);
      const driven = vehicles.reduce((sum, count, at) => sum + count * evKm[at], 0);
      expect(driven / links.reduce((sum, link, at) => sum + link.lengthKm * flowVph[at], 0)).toBeCloseTo(1, 6);
    }
  });

  test.each([false, true])("depend neither on earlier solves nor on the order of links (tolls: %s)", (tolls) => {
    for (let seed = 0; seed < (tolls ? 4 : 10); seed++) {
      const twin = randomRoads(seed, { vph: 900, peaks: true, tolls });
      const { nodes, links, trips } = twin.roads;
      const reversed = {
        ...twin,
        roads: { nodes: nodes.toReversed(), links: links.toReversed(), trips: trips.toReversed() },
      };
      const pairs = toTwoStations(twin);
      const [wanted, other] = [seed, seed + 100].map((draw) => {
        const vehicles = someTrips(twin, pairs, draw);
        return PEAKS.map((level) => vehicles.map((count) => count * level));
      });
      const fresh = dayOf(twin, pairs).solve(wanted, GAP);
      const used = dayOf(reversed, pairs);
      used.solve(other, 1e-4);
      const again = used.solve(wanted, GAP);
      used.solve(other, 1e-4);
      expect([...fresh.warnings, ...again.warnings]).toEqual([]);
      fresh.steps.forEach((step, at) => {
        expectNear(again.steps[at].travelMinutes.toReversed(), step.travelMinutes, 1e-6);
        expectNear(again.steps[at].evMinutes, step.evMinutes, 1e-6);
        expectNear(again.steps[at].evKm, step.evKm, 1e-5);
      });
    }
  });

  test("get a route length between the shortest and all links together, on awkward roads", () => {
    for (let seed = 0; seed < 100; seed++) {
      const twin = randomRoads(seed, { odd: true });
      const pairs = toTwoStations(twin);
      const { evKm, evMinutes, relativeGap } = steady(dayOf(twin, pairs), someTrips(twin, pairs, seed));
      const allKm = twin.roads.links.reduce((sum, link) => sum + link.lengthKm, 0);
      expect(relativeGap).toBeLessThanOrEqual(GAP);
      pairs.forEach(([from, to], at) => {
        if (evMinutes[at] === Infinity) expect(evKm[at]).toBe(Infinity);
        else expect(evKm[at] >= (from === to ? 0 : 0.5) && evKm[at] <= allKm).toBe(true);
      });
    }
  });

  describe("the gradient of a link's flow", () => {
    test("shares new trips between parallel links inversely to their slopes", () => {
      const day = dayOf(twoOrigins, [
        ["b", "join"],
        ["b", "fork"],
      ]);
      const { flowVph } = steady(day, [0, 0]);
      const [a, b] = [short, long].map((link, at) => (link.freeFlowMinutes * flowVph[at] ** 3) / link.capacityVph ** 4);
      expectNear(day.linkFlowGradient(5, 0), [b / (a + b), 0], 1e-9);
      expectNear(day.linkFlowGradient(5, 3), [1, 1], 1e-9);
    });

    test("matches finite differences on random roads", () => {
      for (let seed = 0; seed < 20; seed++) {
        const twin = randomRoads(seed, { vph: 1200, tolls: seed % 2 === 1 });
        const pairs = toTwoStations(twin);
        const vehicles = someTrips(twin, pairs, seed);
        const day = dayOf(twin, pairs);
        const { flowVph } = steady(day, vehicles);
        const gradients = twin.roads.links.map((_, link) => day.linkFlowGradient(0, link));
        pairs.forEach((_, pair) => {
          const more = steady(day, vehicles.with(pair, vehicles[pair] + 0.02)).flowVph;
          const differences = more.map((flow, link) => (flow - flowVph[link]) / 0.02);
          expectNear(
            gradients.map((gradient) => gradient[pair]),
            differences,
            1e-3,
          );
        });
      }
    });
  });
});
