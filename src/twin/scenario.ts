// The scenario: the fleet, the limits on the roads and the solver's settings. docs/case-file.md describes every key.
import { z } from "zod";
import { STEP_MINUTES } from "./time.js";
import { byId, fraction, id, nonNegative, overTheDay, positive, real } from "./values.js";

export const CHARGING_MODES = ["FIXED", "ADJUSTABLE", "BIDIRECTIONAL"] as const;
export const OBJECTIVES = ["PATTERN", "FREE"] as const;
export const METHODS = ["CUTTING_PLANE", "NESTED_TIGHTENING"] as const;

export const fleetGroupSchema = z.strictObject({
  name: id,
  mode: z.enum(CHARGING_MODES),
  share: nonNegative,
  departures: overTheDay(nonNegative),
  dwellHours: z.number().positive().max(168),
  origins: byId(nonNegative).optional(),
  batteryKwh: positive.default(50.1),
  initialSoc: fraction.default(0.4),
  targetSoc: fraction.default(0.9),
  minSoc: fraction.default(0.1),
  maxSoc: fraction.default(1),
  kwhPerKm: nonNegative.default(0.18),
  efficiency: z.number().positive().max(1).default(0.95),
});

export const relocationSchema = z.strictObject({
  maxDistanceKm: positive,
  minSatisfaction: real,
  maxShare: fraction,
  weights: z.strictObject({ price: nonNegative, distance: nonNegative, time: nonNegative }),
  priceRange: z.tuple([real, real]),
  optimizePrices: z.boolean().default(false),
  prices: byId(overTheDay(real)).optional(),
});

/** Uncontrolled charging with a morning and an evening peak: the cautious assumption when nothing is known. */
export const DEFAULT_FLEET: readonly FleetGroupInput[] = [
  {
    name: "default",
    mode: "FIXED",
    share: 1,
    departures: [1, 1, 0, 0, 0, 1, 3, 6, 8, 6, 5, 5, 5, 5, 5, 6, 8, 10, 10, 7, 5, 4, 3, 2],
    dwellHours: 10,
  },
];

export const scenarioSchema = z.strictObject({
  fleet: z
    .array(fleetGroupSchema)
    .min(1)
    .prefault(() => [...DEFAULT_FLEET]),
  stepMinutes: z.literal(STEP_MINUTES).default(60),
  objective: z.enum(OBJECTIVES).default("PATTERN"),
  method: z.enum(METHODS).default("CUTTING_PLANE"),
  maxTravelTimeIndex: z.number().min(1).max(1e6).default(1.4),
  congestedAllowance: nonNegative.default(0.05),
  ignoreTraffic: z.boolean().default(false),
  oneDirectionPerStation: z.boolean().default(false),
  /** Per kWh bought at the substations, in any currency. Flat at 1 when absent. */
  energyPrices: overTheDay(real).optional(),
  sopRatingMva: nonNegative.optional(),
  detourMinutes: nonNegative.default(0),
  gap: z.number().min(0).max(0.5).default(0.001),
  timeLimitSeconds: positive.optional(),
  relocation: relocationSchema.optional(),
});

export type ChargingMode = (typeof CHARGING_MODES)[number];
export type Objective = (typeof OBJECTIVES)[number];
export type Method = (typeof METHODS)[number];
export type FleetGroup = z.output<typeof fleetGroupSchema>;
export type FleetGroupInput = z.input<typeof fleetGroupSchema>;
export type Relocation = z.output<typeof relocationSchema>;
export type Scenario = z.output<typeof scenarioSchema>;
export type ScenarioInput = z.input<typeof scenarioSchema>;
