// Checks of a traffic result that share no code with src/traffic.
import { expect } from "@jest/globals";

export function expectNear(actual, expected, tolerance) {
  expect(actual).toHaveLength(expected.length);
  const wrong = [...expected]
    .map((value, at) => ({ at, expected: value, actual: actual[at] }))
    .filter((item) => item.actual !== item.expected && !(Math.abs(item.actual - item.expected) <= tolerance));
  expect(wrong).toEqual([]);
}

export const flowsOf = (step) => step.links.map((link) => link.flowVph);

export function bprMinutes(link, flowVph) {
  return link.freeFlowMinutes * (1 + link.bprAlpha * (flowVph / link.capacityVph) ** link.bprBeta);
}

/** The root of an increasing function. */
export function bisect(increasing, low, high) {
  for (let round = 0; round < 200; round++)
    if (increasing((low + high) / 2) > 0) high = (low + high) / 2;
    else low = (low + high) / 2;
  return low;
}

/** By trip: the cost of its cheapest route at these flows, by Bellman and Ford's method. */
export function cheapestCosts({ nodes, links, trips }, flows) {
  const zones = new Set(nodes.filter((node) => !node.throughTraffic).map((node) => node.id));
  const costs = links.map((link, at) => bprMinutes(link, flows[at]) + link.extraCostMinutes);
  const from = (origin) => {
    const least = new Map([[origin, 0]]);
    for (let changed = true; changed;) {
      changed = false;
      links.forEach((link, at) => {
        if (link.blocked || (zones.has(link.from) && link.from !== origin)) return;
        const reached = (least.get(link.from) ?? Infinity) + costs[at];
        if (reached >= (least.get(link.to) ?? Infinity)) return;
        least.set(link.to, reached);
        changed = true;
      });
    }
    return least;
  };
  const byOrigin = new Map([...new Set(trips.map((trip) => trip.origin))].map((origin) => [origin, from(origin)]));
  return trips.map((trip) => byOrigin.get(trip.origin)!.get(trip.destination) ?? Infinity);
}

/** Wardrop's condition for a load by trip: the flows carry it, avoid what is shut, and no trip could do better. */
export function expectEquilibrium(roads, flows, loads, tolerance) {
  const cheapest = cheapestCosts(roads, flows);
  const surplus = new Map<string, number>(roads.nodes.map((node) => [node.id, 0]));
  const passing = new Map(surplus);
  const add = (sums, node, vph) => sums.set(node, sums.get(node) + vph);
  let [spent, least, all] = [0, 0, 0];
  roads.links.forEach((link, at) => {
    expect(flows[at]).toBeGreaterThanOrEqual(0);
    if (link.blocked || link.from === link.to) expect(flows[at]).toBe(0);
    add(surplus, link.to, flows[at]);
    add(surplus, link.from, -flows[at]);
    add(passing, link.from, flows[at]);
    spent += flows[at] * (bprMinutes(link, flows[at]) + link.extraCostMinutes);
  });
  roads.trips.forEach(({ origin, destination }, at) => {
    if (cheapest[at] === Infinity || origin === destination) return;
    add(surplus, destination, -loads[at]);
    add(surplus, origin, loads[at]);
    add(passing, origin, -loads[at]);
    least += loads[at] * cheapest[at];
    all += loads[at];
  });
  const zones = roads.nodes.filter((node) => !node.throughTraffic);
  const shouldBeZero = [...surplus.values(), ...zones.map((zone) => passing.get(zone.id)!)];
  expect(Math.max(...shouldBeZero.map(Math.abs))).toBeLessThanOrEqual(tolerance * Math.max(1, all));
  expect(Math.abs(spent - least)).toBeLessThanOrEqual(tolerance * Math.max(1, spent));
}

/** By step and trip: the departures in vehicles per hour. Each profile's length must divide the number of steps. */
export function departuresOf({ roads, profiles }, stepCount) {
  return Array.from({ length: stepCount }, (_, step) =>
    roads.trips.map(({ vehiclesPerHour, profile }) => {
      const levels = profile ? profiles[profile] : [1];
      return vehiclesPerHour * levels[Math.floor((step * levels.length) / stepCount)];
    }),
  );
}

/** Every step is an equilibrium for the load that the day's own travel times give. For roads without extra costs. */
export function expectFixedPoint(twin, { steps, stepMinutes }, tolerance) {
  const loads = steps.map(() => twin.roads.trips.map(() => 0));
  const underWay = steps.map(() => 0);
  departuresOf(twin, steps.length).forEach((departing, step) =>
    cheapestCosts(twin.roads, flowsOf(steps[step])).forEach((minutes, trip) => {
      if (minutes === Infinity) return;
      const middle = step + minutes / 2 / stepMinutes;
      loads[Math.floor(middle) % steps.length][trip] += departing[trip] * (1 - (middle % 1));
      loads[Math.floor(middle + 1) % steps.length][trip] += departing[trip] * (middle % 1);
      for (let later = 0; later < minutes / stepMinutes; later++)
        underWay[(step + later) % steps.length] +=
          ((departing[trip] * stepMinutes) / 60) * Math.min(1, minutes / stepMinutes - later);
    }),
  );
  steps.forEach((step, at) => expectEquilibrium(twin.roads, flowsOf(step), loads[at], tolerance));
  const residuals = steps.map((step) => step.residualVehicles);
  expectNear(residuals, underWay, tolerance * Math.max(...underWay));
}
