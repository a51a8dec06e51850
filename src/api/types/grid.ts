// The elements of the grid.
import { Float } from "type-graphql";
import {
  branchSchema,
  busSchema,
  generatorSchema,
  type Grid,
  gridSchema,
  loadSchema,
  shuntSchema,
  sopSchema,
  substationSchema,
} from "../../twin/index.js";
import { connectionType } from "./connection.js";
import { type FieldDeclaration, objectType, optional } from "./declare.js";
import { mirror, mirrorInput } from "./from-zod.js";
import { filteredPages, geometryField } from "./geometry.js";

export const IDENTITY = { id: "Unique among the elements of its kind.", name: "A name for people." };
export const LOCATION = "[longitude, latitude] in degrees of WGS 84.";

/** A course goes in as the file has it, and comes out as GeoJSON. */
export const course = (
  table: "branches" | "links",
): Record<"input", FieldDeclaration> & Record<"output", FieldDeclaration<{ id: string }>> => ({
  input: optional([[Float]], "Its course: two or more [longitude, latitude] in degrees of WGS 84."),
  output: geometryField(table),
});

const BUS = "The id of its bus.";
const PROFILE = "The name of the profile that multiplies its power over the day; constant without one.";

export const BusTypes = mirror(
  "Bus",
  "A node of the grid.",
  busSchema,
  {
    ...IDENTITY,
    baseKv: "Nominal line-to-line voltage, in kV.",
    minVoltagePu: "The lowest voltage allowed, per unit.",
    maxVoltagePu: "The highest voltage allowed, per unit.",
    location: LOCATION,
  },
  { geometry: geometryField("buses") },
);

export const SubstationTypes = mirror(
  "Substation",
  "A supply point, which holds the voltage of its bus.",
  substationSchema,
  {
    ...IDENTITY,
    bus: BUS,
    voltagePu: "The voltage that it holds, per unit.",
    angleDegrees: "Its voltage angle, in degrees. It matters only between substations that closed branches connect.",
    ratingMva: "The most apparent power, in MVA; no limit without one.",
  },
  { geometry: geometryField("substations") },
);

export const BranchTypes = mirror(
  "Branch",
  "A line or a transformer: an ideal ratio at `from`, then a π section referred to the voltage of `to`.",
  branchSchema,
  {
    ...IDENTITY,
    from: "The id of the bus at one end; a transformer's tap is here.",
    to: "The id of the bus at the other end.",
    resistanceOhm: "Series resistance, in ohms.",
    reactanceOhm: "Series reactance, in ohms.",
    conductanceMicrosiemens: "Total shunt conductance, in microsiemens, half at each end.",
    susceptanceMicrosiemens: "Total shunt susceptance, in microsiemens, half at each end. Positive for line charging.",
    tapRatio: "With no current, the per-unit voltage at `to` is that at `from` divided by this ratio.",
    shiftDegrees: "Phase shift, in degrees; positive when `to` lags `from`.",
    ratingMva: "Limits the current to what this power, in MVA, draws at nominal voltage; no limit without one.",
    closed: "False for a branch that is switched open.",
    geometry: course("branches"),
  },
);

export const LoadTypes = mirror(
  "Load",
  "A constant-power demand other than the vehicles'.",
  loadSchema,
  {
    ...IDENTITY,
    bus: BUS,
    activeMw: "Active power drawn at a profile level of 1, in MW.",
    reactiveMvar: "Reactive power drawn at a profile level of 1, in Mvar.",
    profile: PROFILE,
  },
  { geometry: geometryField("loads") },
);

export const GeneratorTypes = mirror(
  "Generator",
  "A constant-power source, such as a solar plant.",
  generatorSchema,
  {
    ...IDENTITY,
    bus: BUS,
    activeMw: "Active power injected at a profile level of 1, in MW.",
    reactiveMvar: "Reactive power injected at a profile level of 1, in Mvar.",
    profile: PROFILE,
    voltagePu: "A voltage to hold, per unit. Its reactive power then follows from the power flow.",
  },
  { geometry: geometryField("generators") },
);

export const ShuntTypes = mirror(
  "Shunt",
  "A constant admittance, such as a capacitor bank.",
  shuntSchema,
  {
    ...IDENTITY,
    bus: BUS,
    activeMw: "Active power drawn at 1 pu, in MW.",
    reactiveMvar: "Reactive power drawn at 1 pu, in Mvar; negative for a capacitor.",
  },
  { geometry: geometryField("shunts") },
);

export const SopTypes = mirror(
  "Sop",
  "A soft open point: two converters that move active power between two buses and supply reactive power at each.",
  sopSchema,
  {
    ...IDENTITY,
    from: "The id of the bus at one end.",
    to: "The id of the bus at the other end.",
    ratingMva: "The most apparent power at each end, in MVA.",
    lossFactor: "The fraction of each end's apparent power that is lost.",
  },
  { geometry: geometryField("sops") },
);

const TABLES: Record<keyof Grid, string> = {
  buses: "The buses.",
  substations: "The supply points.",
  branches: "The lines and transformers.",
  loads: "The demands other than the vehicles'.",
  generators: "The sources other than substations.",
  shunts: "The constant admittances.",
  sops: "The soft open points.",
};
const GRID = "A balanced AC distribution grid.";

mirrorInput("Grid", GRID, gridSchema, () => TABLES);

export const GridType = objectType<Grid>("Grid", GRID, () => {
  const table = (key: keyof Grid, name: string, { output }: { output: new () => object }): FieldDeclaration<Grid> =>
    filteredPages<Grid>(connectionType(name, output), key, TABLES[key], (grid) => grid[key]);
  return {
    buses: table("buses", "Bus", BusTypes),
    substations: table("substations", "Substation", SubstationTypes),
    branches: table("branches", "Branch", BranchTypes),
    loads: table("loads", "Load", LoadTypes),
    generators: table("generators", "Generator", GeneratorTypes),
    shunts: table("shunts", "Shunt", ShuntTypes),
    sops: table("sops", "Sop", SopTypes),
  };
});
