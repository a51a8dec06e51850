// The scenario: the fleet, the limits on the roads and the solver's settings.
import {
  type ChargingMode,
  fleetGroupSchema,
  type Method,
  type Objective,
  relocationSchema,
  scenarioSchema,
} from "../../twin/index.js";
import { enumType, optional } from "./declare.js";
import { OriginEntries, PriceEntries } from "./entries.js";
import { mirror } from "./from-zod.js";

export const ChargingModeEnum = enumType<ChargingMode>("ChargingMode", "How a group's vehicles charge.", {
  FIXED: "At full power from arrival until done.",
  ADJUSTABLE: "At any power from zero up, at any time while plugged in.",
  BIDIRECTIONAL: "As ADJUSTABLE, and may also feed power back.",
});

export const ObjectiveEnum = enumType<Objective>(
  "Objective",
  "What is free when the fleet is made as large as can be.",
  {
    PATTERN: "Only the fleet's size: it keeps its shares and departure times.",
    FREE: "Also each group's stations and departure steps. Groups keep their shares.",
  },
);

export const MethodEnum = enumType<Method>("Method", "How the grid and the roads enter the linear program.", {
  CUTTING_PLANE: "Tangents from the exact power flow and traffic equilibrium. For any grid.",
  NESTED_TIGHTENING: "A cone relaxation and quadratic envelopes, tightened in two loops. For radial grids.",
});

const ORIGINS = "Where its vehicles start. Without it, each road node is weighted by its outgoing trips.";

mirror(
  "FleetGroup",
  "Vehicles that behave alike. Each drives to a station once a day, and charges there.",
  fleetGroupSchema,
  {
    name: "Unique in the fleet.",
    mode: "How its vehicles charge.",
    share: "Its weight in the fleet.",
    departures: "Weights of the departures, spread evenly over the day from midnight.",
    dwellHours: "How long a vehicle stays plugged in, in hours.",
    origins: {
      input: optional([OriginEntries.input], ORIGINS),
      output: optional([OriginEntries.output], ORIGINS, ({ origins }) => OriginEntries.toList(origins)),
    },
    batteryKwh: "Battery capacity, in kWh.",
    initialSoc: "State of charge at the start of the trip, as a fraction.",
    targetSoc: "State of charge on leaving the station, as a fraction.",
    minSoc: "The lowest state of charge allowed, as a fraction.",
    maxSoc: "The highest state of charge allowed, as a fraction.",
    kwhPerKm: "Energy used in driving, in kWh per km.",
    efficiency: "The fraction of the energy that is kept in charging, and again in discharging.",
  },
);

mirror("RelocationWeights", "What counts in a driver's satisfaction with a move.", relocationSchema.shape.weights, {
  price: "The weight of the price saved, relative to the width of priceRange.",
  distance: "The weight of the stations' nearness, relative to maxDistanceKm.",
  time: "The weight of the travel time saved, relative to that of the planned trip.",
});

const PRICES = "Given prices, by station.";

mirror("Relocation", "Lets prices send drivers to another station.", relocationSchema, {
  maxDistanceKm: "The longest distance by road between the two stations, in km.",
  minSatisfaction: "The least satisfaction at which a driver moves.",
  maxShare: "The largest fraction of an origin's drivers that move, in each group and step.",
  weights: "What counts in the satisfaction.",
  priceRange: "[lowest, highest] price per kWh.",
  optimizePrices: "Whether the solver chooses the prices.",
  prices: {
    input: optional([PriceEntries.input], PRICES),
    output: optional([PriceEntries.output], PRICES, ({ prices }) => PriceEntries.toList(prices)),
  },
});

export const ScenarioTypes = mirror(
  "Scenario",
  "The fleet, the limits on the roads and the solver's settings.",
  scenarioSchema,
  {
    fleet: "The groups of vehicles. Without it: one group of uncontrolled charging, as in `defaultScenario`.",
    stepMinutes: "The length of a step, in minutes: 60, 30 or 15.",
    objective: "What is free when the fleet is made as large as can be.",
    method: "The solution method.",
    maxTravelTimeIndex: "The most that a link's travel time may be, as a multiple of its free-flow time.",
    congestedAllowance: "By what fraction a link's travel time may grow in any case, even beyond maxTravelTimeIndex.",
    ignoreTraffic: "Origins still decide the station, but the drive takes no time or energy and no road limits it.",
    oneDirectionPerStation: "Whether all BIDIRECTIONAL vehicles at a station must go the same way in a step.",
    energyPrices: "Prices per kWh bought at the substations, spread evenly over the day. Flat at 1 without them.",
    sopRatingMva: "Overrides the rating of every SOP, in MVA.",
    detourMinutes: "Stations within this many minutes of an origin's nearest one also get its vehicles.",
    gap: "The solver stops once the capacity is within this fraction of the upper bound.",
    timeLimitSeconds: "After this many seconds, the best replayed plan is reported with the status TIME_LIMIT.",
    relocation: "Relocation by price; off without it.",
  },
);

/** A `ScenarioInput` of GraphQL, without its nulls. */
export interface ScenarioArgument {
  fleet?: { origins?: unknown }[];
  relocation?: { prices?: unknown };
}

/** The scenario as a case file has it, not yet checked. */
export function scenarioOfInput(input: ScenarioArgument | undefined): unknown {
  if (!input) return undefined;
  const { fleet, relocation } = input;
  return {
    ...input,
    fleet: fleet?.map((group, at) => ({
      ...group,
      origins: OriginEntries.toMap(group.origins, `scenario.fleet[${at}].origins`),
    })),
    relocation: relocation && {
      ...relocation,
      prices: PriceEntries.toMap(relocation.prices, "scenario.relocation.prices"),
    },
  };
}
