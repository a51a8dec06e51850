// Twins for the tests of the store and the queue.
import fc from "fast-check";
import { parseTwin } from "../../src/twin/index.js";

/** Two buses and a station. Only the substation's rating limits it. */
export function smallTwin(ratingMva = 2, name = "small") {
  return {
    version: 1,
    name,
    grid: {
      buses: [
        { id: "a", baseKv: 10 },
        { id: "b", baseKv: 10 },
      ],
      substations: [{ id: "source", bus: "a", ratingMva }],
      branches: [{ id: "line", from: "a", to: "b", resistanceOhm: 0, reactanceOhm: 0 }],
      loads: [{ id: "homes", bus: "b", activeMw: 0.5 }],
    },
    stations: [{ id: "depot", bus: "b", chargerKw: 10 }],
  };
}

/** Each vehicle draws 10 kW for one hour, and all arrive together: `smallTwin` hosts 100 for each spare megawatt. */
export const ONE_HOUR_FLEET = {
  gap: 0,
  fleet: [
    {
      name: "all",
      mode: "FIXED",
      share: 1,
      departures: [1, ...Array(23).fill(0)],
      dwellHours: 2,
      batteryKwh: 20,
      efficiency: 1,
    },
  ],
};

/** Every table has a row with all of its keys, and where keys are optional, one without them. */
export function fullTwin() {
  const line = [
    [7.1, 48.2],
    [7.15, 48.25],
    [7.2, 48.3],
  ];
  const power = { bus: "b", activeMw: 0.1 + 0.2, reactiveMvar: -1 / 3 };
  const impedance = { resistanceOhm: 1e-7, reactanceOhm: 0.3 };
  const road = { capacityVph: 1800.5, freeFlowMinutes: 2 / 3, lengthKm: 0.7 };
  return parseTwin({
    version: 1,
    name: "Überlandwerk 東 🚗",
    description: `line one\nit's "quoted" \\ {braces}, $1; --`,
    profiles: { night: [0.25, 1 / 7], constructor: [1], "2": [-0, 5e-324] },
    grid: {
      buses: [
        { id: "b", name: "NULL", baseKv: 20, minVoltagePu: 0.9, maxVoltagePu: 1.1, location: [-0, 48.123456789012344] },
        { id: "a", baseKv: 20 },
      ],
      substations: [
        { id: "s", name: "", bus: "a", voltagePu: 1.02, angleDegrees: -30, ratingMva: 12.5 },
        { id: "t", bus: "b" },
      ],
      branches: [
        {
          ...{ id: "z", name: "tie", from: "a", to: "b", ...impedance, ratingMva: 4, closed: false, geometry: line },
          ...{ conductanceMicrosiemens: 2, susceptanceMicrosiemens: -9, tapRatio: 0.975, shiftDegrees: 150 },
        },
        { id: "y", from: "b", to: "a", ...impedance },
      ],
      loads: [
        { id: "l", name: "homes", ...power, profile: "constructor" },
        { id: "__proto__", bus: "a", activeMw: 1e12 },
      ],
      generators: [
        { id: "g", name: "solar", ...power, profile: "night", voltagePu: 1.01 },
        { id: "h", ...power },
      ],
      shunts: [{ id: "c", name: "capacitor", ...power }],
      sops: [{ id: "p", name: "soft", from: "a", to: "b", ratingMva: 6, lossFactor: 0.015 }],
    },
    roads: {
      nodes: [{ id: "n2", name: "zone", location: [7.1, 48.2], throughTraffic: false }, { id: "n1" }],
      links: [
        {
          ...{ id: "r", name: "high street", from: "n1", to: "n2", ...road, geometry: line },
          ...{ bprAlpha: 0.8, bprBeta: 2.5, extraCostMinutes: 0.4, blocked: true },
        },
        { id: "q", from: "n2", to: "n1", ...road },
      ],
      trips: [
        { origin: "n1", destination: "n2", vehiclesPerHour: 10, profile: "night" },
        { origin: "n2", destination: "n1", vehiclesPerHour: 3 },
        { origin: "n2", destination: "n1", vehiclesPerHour: 4 },
      ],
    },
    stations: [
      { id: "x", name: "hub", bus: "b", roadNode: "n1", chargerKw: 22, chargers: 1e9, share: 0.3, location: [0, 0] },
      { id: "w", bus: "a", chargerKw: 11 },
    ],
  });
}

/** `smallTwin` with any loads, in any order. The ids are few, so that successive twins share some. */
export const twinWithAnyLoads = fc
  .uniqueArray(
    fc.record(
      {
        id: fc.constantFrom(..."pqrstuv"),
        name: fc.string({ unit: "binary", maxLength: 5 }).map((name) => name.replaceAll("\0", "")),
        bus: fc.constant("b"),
        activeMw: fc.oneof(fc.constant(1), fc.double({ min: -1e12, max: 1e12, noNaN: true })),
      },
      { requiredKeys: ["id", "bus", "activeMw"] },
    ),
    { selector: (load) => load.id },
  )
  .map((loads) => parseTwin({ ...smallTwin(), grid: { ...smallTwin().grid, loads } }));
