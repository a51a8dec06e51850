// The studies that are made of many solves: sweeps and uncertainty.
import { GraphQLError, GraphQLScalarType } from "graphql";
import { Float, Int } from "type-graphql";
import {
  type Percentile,
  sweepCsv,
  type SweepResult,
  type UncertaintyResult,
  type UncertaintySample,
} from "../../studies/index.js";
import { SUMMARY_FIELDS } from "./capacity.js";
import { connectionType, PageArgumentsType, pageOf } from "./connection.js";
import { objectType, optional, required } from "./declare.js";
import { CapacityStatusEnum, LIMIT_FIELDS, LimitType, WARNINGS } from "./findings.js";

export const SettingValue = new GraphQLScalarType({
  name: "SettingValue",
  description: "The value of a scenario's setting, in that setting's unit: a number, true or false.",
  parseValue(value) {
    if (typeof value === "number" || typeof value === "boolean") return value;
    throw new GraphQLError("A setting's value is a number, true or false.");
  },
});

const SweepRowType = objectType<SweepResult["rows"][number]>("SweepRow", "The capacity at one value.", () => ({
  value: required(SettingValue, "The setting's value."),
  ...SUMMARY_FIELDS,
}));

export const SweepResultType = objectType<SweepResult>(
  "SweepResult",
  "The capacity at each value of a setting.",
  () => ({
    setting: required(String, "The setting that was varied."),
    rows: required([SweepRowType], "One for each value, in the order given. The run's `parts` hold their plans."),
    csv: required(String, "The rows as a CSV table.", (result) => sweepCsv(result)),
  }),
);

export const UncertaintySampleType = objectType<UncertaintySample>("UncertaintySample", "One sampled day.", () => ({
  index: required(Int, "Its number in the study, from 0."),
  status: required(CapacityStatusEnum, "How its solve ended."),
  capacity: optional(Float, "Vehicles a day; 0 when its base case is violated, and null when nothing limits it."),
  limits: required([LimitType], "What limits it."),
}));

const PercentileType = objectType<Percentile>("Percentile", "A percentile with its 95% confidence interval.", () => ({
  capacity: optional(Float, "The estimate, in vehicles a day; null if unlimited."),
  lowCapacity: optional(Float, "The interval's lower end, in vehicles a day; null if open or unlimited."),
  highCapacity: optional(Float, "The interval's upper end, in vehicles a day; null if open or unlimited."),
}));

const LimitFrequencyType = objectType<UncertaintyResult["limits"][number]>(
  "LimitFrequency",
  "How often a limit binds.",
  () => ({
    ...LIMIT_FIELDS,
    frequency: required(Float, "The fraction of the samples in which it binds."),
  }),
);

export const UncertaintyResultType = objectType<UncertaintyResult>(
  "UncertaintyResult",
  "The spread of the capacity over sampled days.",
  () => ({
    seed: required(Int, "The seed of the samples."),
    p10: required(PercentileType, "Nine samples in ten host at least this."),
    p50: required(PercentileType, "The median."),
    p90: required(PercentileType, "One sample in ten hosts more than this."),
    limits: required([LimitFrequencyType], "The limits that bind, most frequent first."),
    samples: required(
      connectionType("UncertaintySample", UncertaintySampleType),
      "The samples, in order.",
      ({ samples }, context, _info, page) => pageOf(samples, page, context),
      PageArgumentsType,
    ),
    warnings: WARNINGS,
  }),
);
