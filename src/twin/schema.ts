// The twin: a grid, roads, charging stations and daily profiles. docs/case-file.md describes every key.
// `X` is an element with its defaults filled in; `XInput` is what a user may write.
import { z } from "zod";
import { byId, id, location, nonNegative, overTheDay, positive, real, text } from "./values.js";

const identity = { id, name: text.optional() };
const geometry = z.array(location).min(2).optional();
const voltagePu = z.number().positive().max(2);

export const busSchema = z.strictObject({
  ...identity,
  baseKv: positive,
  minVoltagePu: z.number().min(0).max(10).default(0.95),
  maxVoltagePu: z.number().positive().max(10).default(1.05),
  location: location.optional(),
});

export const substationSchema = z.strictObject({
  ...identity,
  bus: id,
  voltagePu: voltagePu.default(1),
  /** Matters only between substations that closed branches connect. */
  angleDegrees: z.number().min(-360).max(360).default(0),
  ratingMva: positive.optional(),
});

/**
 * A line or a transformer: an ideal ratio `tapRatio ∠ shiftDegrees` at the `from` end, then a π section.
 * Ohms and siemens are referred to the `to` bus's `baseKv`; the shunt admittance is the total, half at each end.
 */
export const branchSchema = z.strictObject({
  ...identity,
  from: id,
  to: id,
  resistanceOhm: real,
  reactanceOhm: real,
  conductanceMicrosiemens: real.default(0),
  /** Positive for line charging, negative for a transformer's magnetising current. */
  susceptanceMicrosiemens: real.default(0),
  /** Off-nominal ratio: with no current, the per-unit voltage at `to` is that at `from` divided by it. */
  tapRatio: z.number().min(0.1).max(10).default(1),
  /** Positive when `to` lags `from`. */
  shiftDegrees: z.number().min(-360).max(360).default(0),
  /** Limits the current at both ends to what this power draws at nominal voltage. */
  ratingMva: positive.optional(),
  closed: z.boolean().default(true),
  geometry,
});

export const loadSchema = z.strictObject({
  ...identity,
  bus: id,
  activeMw: real,
  reactiveMvar: real.default(0),
  profile: id.optional(),
});

/** With `voltagePu` it holds its bus at that voltage, and its reactive power follows from the power flow. */
export const generatorSchema = loadSchema.extend({ voltagePu: voltagePu.optional() });

/** A constant admittance, given as what it draws at 1 pu: a capacitor has negative `reactiveMvar`. */
export const shuntSchema = z.strictObject({
  ...identity,
  bus: id,
  activeMw: real.default(0),
  reactiveMvar: real.default(0),
});

export const sopSchema = z.strictObject({
  ...identity,
  from: id,
  to: id,
  ratingMva: nonNegative,
  lossFactor: z.number().min(0).max(0.5).default(0.02),
});

export const roadNodeSchema = z.strictObject({
  ...identity,
  location: location.optional(),
  /** False for a zone: trips start and end there, but no route passes through. */
  throughTraffic: z.boolean().default(true),
});

export const linkSchema = z.strictObject({
  ...identity,
  from: id,
  to: id,
  capacityVph: positive,
  freeFlowMinutes: nonNegative,
  lengthKm: nonNegative,
  bprAlpha: nonNegative.default(0.15),
  bprBeta: z.number().min(0).max(20).default(4),
  /** Tolls and distance costs as minutes. They steer route choice but are not travel time. */
  extraCostMinutes: nonNegative.default(0),
  /** True for a road that is shut to all traffic. */
  blocked: z.boolean().default(false),
  geometry,
});

/** Trips with the same origin and destination add up. */
export const tripSchema = z.strictObject({
  origin: id,
  destination: id,
  vehiclesPerHour: nonNegative,
  profile: id.optional(),
});

export const stationSchema = z.strictObject({
  ...identity,
  bus: id,
  roadNode: id.optional(),
  chargerKw: positive,
  chargers: z.int().min(0).max(1e9).optional(),
  /** Its weight when vehicles are split. `stationShares` supplies the default. */
  share: nonNegative.optional(),
  location: location.optional(),
});

const table = <Row extends z.ZodType>(row: Row): z.ZodDefault<z.ZodArray<Row>> => z.array(row).default(() => []);

export const gridSchema = z.strictObject({
  buses: table(busSchema),
  substations: table(substationSchema),
  branches: table(branchSchema),
  loads: table(loadSchema),
  generators: table(generatorSchema),
  shunts: table(shuntSchema),
  sops: table(sopSchema),
});

export const roadsSchema = z.strictObject({
  nodes: table(roadNodeSchema),
  links: table(linkSchema),
  trips: table(tripSchema),
});

/** Every table is always there. A twin without a grid has no buses, and one without roads has no road nodes. */
export const twinSchema = z.strictObject({
  version: z.literal(1),
  name: text.min(1),
  /** Free text: where the data comes from, and what was assumed. */
  description: z
    .string()
    .max(20_000)
    .regex(/^[^\0\p{Surrogate}]*$/u, "text without NUL characters")
    .optional(),
  profiles: byId(overTheDay(real)).default(() => ({})),
  grid: gridSchema.prefault({}),
  roads: roadsSchema.prefault({}),
  stations: table(stationSchema),
});

export type Bus = z.output<typeof busSchema>;
export type Substation = z.output<typeof substationSchema>;
export type Branch = z.output<typeof branchSchema>;
export type Load = z.output<typeof loadSchema>;
export type Generator = z.output<typeof generatorSchema>;
export type Shunt = z.output<typeof shuntSchema>;
export type Sop = z.output<typeof sopSchema>;
export type RoadNode = z.output<typeof roadNodeSchema>;
export type Link = z.output<typeof linkSchema>;
export type Trip = z.output<typeof tripSchema>;
export type Station = z.output<typeof stationSchema>;
export type Grid = z.output<typeof gridSchema>;
export type Roads = z.output<typeof roadsSchema>;
export type Twin = z.output<typeof twinSchema>;
export type Profiles = Twin["profiles"];

export type BusInput = z.input<typeof busSchema>;
export type SubstationInput = z.input<typeof substationSchema>;
export type BranchInput = z.input<typeof branchSchema>;
export type LoadInput = z.input<typeof loadSchema>;
export type GeneratorInput = z.input<typeof generatorSchema>;
export type ShuntInput = z.input<typeof shuntSchema>;
export type SopInput = z.input<typeof sopSchema>;
export type RoadNodeInput = z.input<typeof roadNodeSchema>;
export type LinkInput = z.input<typeof linkSchema>;
export type TripInput = z.input<typeof tripSchema>;
export type StationInput = z.input<typeof stationSchema>;
export type GridInput = z.input<typeof gridSchema>;
export type RoadsInput = z.input<typeof roadsSchema>;
export type TwinInput = z.input<typeof twinSchema>;

export function hasRoads(twin: Twin): boolean {
  return twin.roads.nodes.length > 0;
}

/** Each station's weight when vehicles are split between stations. */
export function stationShares(stations: readonly Station[]): number[] {
  const allCounted = stations.every((station) => station.chargers);
  return stations.map((station) => station.share ?? (allCounted ? (station.chargers ?? 1) : 1));
}
