// The paper's tables in Markdown, with our figures beside the published ones.
import type { LimitKind } from "../../src/capacity/results.js";
import type { Experiments, Solved } from "./experiments.js";
import { change, money, percent, perUnit, whole } from "./numbers.js";
import { BASE_CASE, BY_SOP_RATING, BY_TRAVEL_TIME_INDEX, CAPACITY_WITHOUT_TRAFFIC } from "./published.js";

const LIMITED_BY: Record<LimitKind, string> = {
  MIN_VOLTAGE: "low voltage at bus",
  MAX_VOLTAGE: "high voltage at bus",
  VOLTAGE_COLLAPSE: "voltage collapse at bus",
  BRANCH_RATING: "branch",
  SUBSTATION_RATING: "substation",
  SOP_RATING: "SOP",
  CHARGERS: "chargers at",
  TRAVEL_TIME: "road",
};

function markdown(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const totalCost = ({ indicators }: Solved): number => indicators.energyCost / 1000;
const mainLimit = ({ limits: [first] }: Solved): string =>
  first ? `${LIMITED_BY[first.kind]} \`${first.element}\`` : "";

export function baseCaseTable({ base }: Experiments): string {
  const { indicators } = base;
  const lossCost = indicators.lossCost / 1000;
  const rows: [string, typeof whole, number | null, number][] = [
    ["Capacity, vehicles a day", whole, base.capacity, BASE_CASE.capacity],
    ["Power purchase without losses, 10³ CNY", money, totalCost(base) - lossCost, BASE_CASE.purchaseCost],
    ["Network loss, 10³ CNY", money, lossCost, BASE_CASE.lossCost],
    ["Total cost, 10³ CNY", money, totalCost(base), BASE_CASE.totalCost],
    ["Mean voltage deviation, pu", perUnit, indicators.meanVoltageDeviationPu, BASE_CASE.meanVoltageDeviationPu],
    ["Line load rate", percent, indicators.lineLoadRate, BASE_CASE.lineLoadRate],
    ["Substation load rate", percent, indicators.substationLoadRate, BASE_CASE.substationLoadRate],
  ];
  return markdown(
    ["", "Voltlane", "paper"],
    rows.map(([name, write, ours, published]) => [name, write(ours), write(published)]),
  );
}

export function travelTimeTable({ base, byTravelTimeIndex }: Experiments): string {
  return markdown(
    [
      "index",
      "capacity",
      "paper",
      "against 1.4",
      "paper",
      "cost, 10³ CNY",
      "paper",
      "line load rate",
      "paper",
      "main limit",
    ],
    [...byTravelTimeIndex].map(([index, ours]) => {
      const paper = BY_TRAVEL_TIME_INDEX.get(index);
      return [
        String(index),
        ...[ours.capacity, paper?.capacity].map(whole),
        change(ours.capacity, base.capacity),
        change(paper?.capacity, BASE_CASE.capacity),
        ...[totalCost(ours), paper?.totalCost].map(money),
        ...[ours.indicators.lineLoadRate, paper?.lineLoadRate].map(percent),
        mainLimit(ours),
      ];
    }),
  );
}

export function sopTable({ bySopRating }: Experiments): string {
  return markdown(
    ["SOP, MV·A", "capacity", "paper", "against no SOP", "paper", "substation load rate", "paper", "main limit"],
    [...bySopRating].map(([rating, ours]) => {
      const paper = BY_SOP_RATING.get(rating);
      return [
        String(rating),
        ...[ours.capacity, paper?.capacity].map(whole),
        change(ours.capacity, bySopRating.get(0)?.capacity),
        change(paper?.capacity, BY_SOP_RATING.get(0)?.capacity),
        ...[ours.indicators.substationLoadRate, paper?.substationLoadRate].map(percent),
        mainLimit(ours),
      ];
    }),
  );
}

export function withoutTrafficTable({ byTravelTimeIndex, withoutTraffic }: Experiments): string {
  const overstatements = [...BY_TRAVEL_TIME_INDEX].map(([index, paper]) => [
    `Overstated against an index of ${index} by`,
    change(withoutTraffic.capacity, byTravelTimeIndex.get(index)?.capacity),
    change(CAPACITY_WITHOUT_TRAFFIC, paper.capacity),
  ]);
  return markdown(
    ["", "Voltlane", "paper"],
    [["Capacity without traffic", whole(withoutTraffic.capacity), whole(CAPACITY_WITHOUT_TRAFFIC)], ...overstatements],
  );
}
