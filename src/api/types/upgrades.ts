// Upgrades: what may be built, and what each would gain.
import { Float, ID, Int } from "type-graphql";
import {
  type CapacitySummary,
  describeUpgrade,
  type UpgradeCandidate,
  type UpgradeKind,
  type UpgradeProposal,
  type UpgradeResult,
} from "../../studies/index.js";
import { SUMMARY_FIELDS } from "./capacity.js";
import { enumType, type FieldsOf, inputType, objectType, optional, required } from "./declare.js";
import { BindingLimitType, CapacityStatusEnum, WARNINGS } from "./findings.js";
import { type LocatedTable, mixedGeometryField } from "./geometry.js";

const UpgradeKindEnum = enumType<UpgradeKind>("UpgradeKind", "What an upgrade changes.", {
  BRANCH: "A larger line or transformer.",
  SUBSTATION: "A larger substation.",
  SOP: "A larger soft open point.",
  NEW_SOP: "A new soft open point between two buses.",
  CHARGERS: "More chargers at a station.",
  ROAD: "A wider road.",
});

const TABLE_OF_UPGRADE: Record<Exclude<UpgradeKind, "NEW_SOP">, LocatedTable> = {
  BRANCH: "branches",
  SUBSTATION: "substations",
  SOP: "sops",
  CHARGERS: "stations",
  ROAD: "links",
};

const CHANGE: FieldsOf<UpgradeCandidate, unknown> = {
  kind: required(UpgradeKindEnum, "What is changed."),
  element: required(ID, "The id of the element to enlarge; for NEW_SOP, the id that the new one gets."),
  from: optional(ID, "The id of the bus at one end of a NEW_SOP."),
  to: optional(ID, "The id of the bus at the other end."),
  ratingMva: optional(Float, "The rating after the upgrade, in MVA."),
  resistanceOhm: optional(Float, "A branch's resistance after the upgrade, in ohms."),
  reactanceOhm: optional(Float, "A branch's reactance after the upgrade, in ohms."),
  chargers: optional(Int, "A station's chargers after the upgrade."),
  capacityVph: optional(Float, "A link's capacity after the upgrade, in vehicles per hour."),
  cost: optional(Float, "What it costs, in any one currency."),
};

const CANDIDATE: FieldsOf<UpgradeCandidate> = {
  ...CHANGE,
  summary: required(String, "The change in plain words.", (candidate) => describeUpgrade(candidate)),
  geometry: mixedGeometryField(({ kind, element, from = "", to = "" }) =>
    kind === "NEW_SOP" ? { from, to } : [TABLE_OF_UPGRADE[kind], element],
  ),
};

const ONE_CHANGE = "One change to the twin.";
export const UpgradeCandidateInput = inputType<UpgradeCandidate>("UpgradeCandidateInput", ONE_CHANGE, () => CHANGE);
const UpgradeCandidateType = objectType<UpgradeCandidate>("UpgradeCandidate", ONE_CHANGE, () => CANDIDATE);

const UpgradeProposalType = objectType<UpgradeProposal>(
  "UpgradeProposal",
  "A change, confirmed by a full solve.",
  () => ({
    ...CANDIDATE,
    status: required(CapacityStatusEnum, "How the solve of the upgraded twin ended."),
    capacity: optional(Float, "Vehicles a day that the upgraded twin hosts; null when nothing limits it any more."),
    vehiclesGained: optional(
      Float,
      "Vehicles a day above the base's capacity; 0 when that lies within the solver's gap.",
    ),
    leastVehiclesGained: optional(Float, "Vehicles a day above the base's upper bound: the gain that no gap explains."),
    costPerVehicle: optional(Float, "The cost for each vehicle gained; null without a cost or a gain."),
    limits: required([BindingLimitType], "What limits the upgraded twin."),
  }),
);

const CapacitySummaryType = objectType<CapacitySummary>(
  "CapacitySummary",
  "A capacity without its plan.",
  () => SUMMARY_FIELDS,
);

export const UpgradeResultType = objectType<UpgradeResult>("UpgradeResult", "Upgrades, ranked by their gain.", () => ({
  base: required(CapacitySummaryType, "The twin as it is."),
  proposals: required([UpgradeProposalType], "The changes that gain vehicles, best first."),
  withoutGain: required([UpgradeProposalType], "The changes that were solved and gain nothing beyond the gap."),
  notSolved: required([UpgradeCandidateType], "The changes that were not shortlisted. Nothing is known of their gain."),
  warnings: WARNINGS,
}));
