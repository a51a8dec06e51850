// The state of the grid, the stations and the roads in one step of a plan.
import type { GraphQLResolveInfo } from "graphql";
import { Float, ID, Int } from "type-graphql";
import type { Move, PlanStep, SopState, StationState } from "../../capacity/results.js";
import type { BranchFlow, BusVoltage, SubstationFlow } from "../../grid/results.js";
import type { StepList } from "../../store/index.js";
import type { LinkState } from "../../traffic/results.js";
import { clockTime } from "../../twin/index.js";
import { selectedNames } from "../limits/selection.js";
import { type Fields, type FieldsOf, objectType, optional, required } from "./declare.js";
import { filteredList, geometryField, type LocatedTable } from "./geometry.js";

export interface Timed {
  step: number;
  stepMinutes: number;
}

export const TIME_FIELDS: Record<"step" | "time", Fields<Timed>[string]> = {
  step: required(Int, "The step's number, from 0 at midnight."),
  time: required(String, "When the step starts, such as 18:30.", ({ step, stepMinutes }) =>
    clockTime(step, stepMinutes),
  ),
};

/** The `id` and `geometry` of a result that belongs to an element. */
export function elementFields(
  table: LocatedTable,
  noun: string,
): Record<"id" | "geometry", Fields<{ id: string }>[string]> {
  return { id: required(ID, `The id of the ${noun}.`), geometry: geometryField(table) };
}

const BusVoltageType = objectType<BusVoltage>("BusVoltage", "A bus in one step.", () => ({
  ...elementFields("buses", "bus"),
  voltagePu: required(Float, "Voltage magnitude, per unit."),
  angleDegrees: required(Float, "Voltage angle, in degrees."),
}));

const BranchFlowType = objectType<BranchFlow>("BranchFlow", "A branch in one step.", () => ({
  ...elementFields("branches", "branch"),
  fromMw: required(Float, "Active power into the branch at `from`, in MW."),
  fromMvar: required(Float, "Reactive power into the branch at `from`, in Mvar."),
  toMw: required(Float, "Active power into the branch at `to`, in MW."),
  toMvar: required(Float, "Reactive power into the branch at `to`, in Mvar."),
  lossMw: required(Float, "Active power lost in it, in MW."),
  loading: optional(Float, "The larger end's current as a fraction of the rating; null without a rating."),
}));

const SubstationFlowType = objectType<SubstationFlow>("SubstationFlow", "A substation in one step.", () => ({
  ...elementFields("substations", "substation"),
  activeMw: required(Float, "Active power delivered into the grid, in MW."),
  reactiveMvar: required(Float, "Reactive power delivered into the grid, in Mvar."),
  loading: optional(Float, "Apparent power as a fraction of the rating; null without a rating."),
}));

const StationStateType = objectType<StationState>("StationState", "A station in one step.", () => ({
  ...elementFields("stations", "station"),
  powerKw: required(Float, "Power drawn from the grid, in kW; negative when it is fed back."),
  fixedKw: required(Float, "The part of powerKw for FIXED vehicles, in kW."),
  adjustableKw: required(Float, "The part of powerKw for ADJUSTABLE vehicles, in kW."),
  bidirectionalKw: required(Float, "The part of powerKw for BIDIRECTIONAL vehicles, in kW."),
  arrivals: required(Float, "Vehicles that arrive in the step."),
  pluggedIn: required(Float, "Vehicles that are plugged in."),
  price: optional(Float, "What drivers pay per kWh; null without relocation."),
}));

const SopStateType = objectType<SopState>("SopState", "A soft open point's set-points in one step.", () => ({
  ...elementFields("sops", "SOP"),
  fromMw: required(Float, "Active power injected into the `from` bus, in MW."),
  fromMvar: required(Float, "Reactive power injected into the `from` bus, in Mvar."),
  toMw: required(Float, "Active power injected into the `to` bus, in MW."),
  toMvar: required(Float, "Reactive power injected into the `to` bus, in Mvar."),
  lossMw: required(Float, "Active power lost in its converters, in MW."),
}));

const LinkStateType = objectType<LinkState>("LinkState", "A road in one step.", () => ({
  ...elementFields("links", "link"),
  flowVph: required(Float, "All its traffic, in vehicles per hour."),
  travelMinutes: required(Float, "Travel time, in minutes."),
  travelTimeIndex: required(Float, "Travel time as a multiple of the free-flow time; 1 where that is 0."),
}));

const MoveType = objectType<Move>("Move", "Drivers who are sent to another station than they were bound for.", () => ({
  group: required(ID, "The name of their group."),
  origin: required(ID, "The id of the road node where they start."),
  fromStation: required(ID, "The id of the station that they were bound for."),
  toStation: required(ID, "The id of the station that they drive to."),
  vehicles: required(Float, "How many vehicles move."),
  satisfaction: required(Float, "Their satisfaction with the move, on the scale of minSatisfaction."),
}));

function extremeVoltage({ buses }: PlanStep, pick: typeof Math.min): number | undefined {
  return buses.reduce<number | undefined>((most, { voltagePu }) => pick(most ?? voltagePu, voltagePu), undefined);
}

export type TimedStep = PlanStep & Timed;

export const GRID_FIELDS = {
  lossMw: required(Float, "Active power lost in the branches, in MW."),
  minVoltagePu: optional<PlanStep>(Float, "The lowest bus voltage, per unit.", (step) =>
    extremeVoltage(step, Math.min),
  ),
  maxVoltagePu: optional<PlanStep>(Float, "The highest bus voltage, per unit.", (step) =>
    extremeVoltage(step, Math.max),
  ),
  buses: filteredList(BusVoltageType, "buses", "Voltages, but for those of cut-off buses."),
  branches: filteredList(BranchFlowType, "branches", "Flows, but for those of open and cut-off branches."),
  substations: filteredList(SubstationFlowType, "substations", "What each substation delivers."),
  stations: filteredList(StationStateType, "stations", "What each station draws."),
};

export const SOP_FIELDS = { sops: filteredList(SopStateType, "sops", "Each soft open point's set-points and losses.") };

export const TRAFFIC_FIELDS = {
  residualVehicles: required(Float, "Vehicles still under way when the step ends."),
  links: filteredList(LinkStateType, "links", "Flows and times. Empty without roads, and with ignoreTraffic."),
};

export const PlanStepType = objectType<TimedStep, PlanStep>(
  "PlanStep",
  "One step of a plan, as replayed through the exact power flow and traffic equilibrium.",
  (): FieldsOf<PlanStep, TimedStep> => ({
    ...TIME_FIELDS,
    ...GRID_FIELDS,
    ...SOP_FIELDS,
    ...TRAFFIC_FIELDS,
    moves: required([MoveType], "Who departs in this step for another station. Empty without relocation."),
  }),
);

const LISTS: StepList[] = ["buses", "branches", "substations", "stations", "sops", "links", "moves"];

/** The lists of a step that must be read to answer the fields below this one. */
export function listsAskedFor(info: GraphQLResolveInfo): StepList[] {
  const names = selectedNames(info);
  if (names.has("minVoltagePu") || names.has("maxVoltagePu")) names.add("buses");
  return LISTS.filter((list) => names.has(list));
}
