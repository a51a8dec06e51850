// A feeder whose day is steady and whose losses are negligible, so that its capacity has a closed form.
import { parseCase } from "../../src/twin/index.js";

/** What a default vehicle draws from the grid: half of 50.1 kWh, at an efficiency of 0.95. */
export const VEHICLE_KWH = (0.5 * 50.1) / 0.95;

/** The vehicles a day that `mw` of spare power can charge around the clock. */
export const vehiclesFor = (mw) => (24_000 * mw) / VEHICLE_KWH;

export const STEADY_FLEET = [{ name: "all", mode: "FIXED", share: 1, departures: [1], dwellHours: 6 }];

export const shortBranch = (id, from, to, more = {}) => ({
  id,
  from,
  to,
  resistanceOhm: 1e-4,
  reactanceOhm: 1e-4,
  ...more,
});

/** A 5 MVA substation with 2 MW of load and one station, as a case file. Keys of `grid` and `scenario` replace its own. */
export function steadyInput({ grid = {}, scenario = {}, ...rest }: any = {}) {
  return {
    version: 1,
    name: "steady",
    grid: {
      buses: ["source", "town"].map((id) => ({ id, baseKv: 20 })),
      substations: [{ id: "sub", bus: "source", ratingMva: 5 }],
      branches: [shortBranch("line", "source", "town", { ratingMva: 100 })],
      loads: [{ id: "homes", bus: "town", activeMw: 2 }],
      ...grid,
    },
    stations: [{ id: "park", bus: "town", chargerKw: 11 }],
    scenario: { fleet: STEADY_FLEET, ...scenario },
    ...rest,
  };
}

export const steadyCase = (changes = {}) => parseCase(steadyInput(changes));

/** The same with a second substation, of 4 MVA and unloaded, behind an open tie. */
export function twoFeeders({ grid = {}, ...rest }: any = {}) {
  const first = steadyInput().grid;
  return steadyInput({
    grid: {
      buses: [...first.buses, { id: "spare", baseKv: 20 }, { id: "edge", baseKv: 20 }],
      substations: [...first.substations, { id: "other", bus: "spare", ratingMva: 4 }],
      branches: [
        ...first.branches,
        shortBranch("spur", "spare", "edge"),
        shortBranch("tie", "town", "edge", { closed: false }),
      ],
      ...grid,
    },
    ...rest,
  });
}

/** A road with 900 of its 1,000 vehicles an hour taken, in front of a grid that is far too large to matter. */
export function oneRoad(scenario = {}) {
  return steadyInput({
    grid: { substations: [{ id: "sub", bus: "source", ratingMva: 400 }] },
    roads: {
      nodes: [{ id: "home" }, { id: "hub" }],
      links: [{ id: "road", from: "home", to: "hub", capacityVph: 1000, freeFlowMinutes: 10, lengthKm: 8 }],
      trips: [{ origin: "home", destination: "hub", vehiclesPerHour: 900 }],
    },
    stations: [{ id: "park", bus: "town", roadNode: "hub", chargerKw: 11 }],
    scenario,
  });
}

/** BPR solved for the flow at a travel time index, less the other traffic, over a day. */
export const vehiclesOnRoad = (index, capacityVph = 1000) => 24 * (capacityVph * ((index - 1) / 0.15) ** 0.25 - 900);
