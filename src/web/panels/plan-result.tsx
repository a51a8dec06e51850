// The result of a capacity run or a fleet check.
import type { VNode } from "preact";
import type { CapacityResult, FleetCheckResult, Indicators, Scenario } from "../client/types.js";
import { fixed, percent, vehicles } from "../format.js";
import { Facts, Headline, Section } from "../ui/facts.js";
import { Notice, Warnings } from "../ui/states.js";
import { LimitList, type MarkedLimit, type Places } from "./limits.js";

interface PlanProps<Result> {
  result: Result;
  scenario: Scenario;
  limits: MarkedLimit[];
  places: Places;
}

export function CapacityReport({ result, scenario, limits, places }: PlanProps<CapacityResult>): VNode {
  const { status, capacity, upperBound, boundIsLocal, gap, capacityWithoutChargerLimits } = result;
  const violated = status === "BASE_CASE_VIOLATED";
  const hasPlan = status === "SOLVED" || status === "TIME_LIMIT";
  return (
    <>
      <Headline label="Hosting capacity" value={vehicles(capacity)} unit={capacity === null ? "" : "vehicles a day"} />
      <p class="sentence">{result.summary}</p>
      <StatusNotice status={status} />
      {hasPlan && boundIsLocal && (
        <Notice tone="info" title="The upper bound is local">
          <p>This plan holds, and no similar one is larger. A quite different plan might be.</p>
        </Notice>
      )}
      <Warnings warnings={result.warnings} />
      {limits.length > 0 && (
        <Section title={violated ? "Broken without any vehicles" : "What limits it"}>
          <LimitList limits={limits} stepMinutes={scenario.stepMinutes} places={places} />
          {!violated && <small>The figures are vehicles gained as each limit is eased.</small>}
        </Section>
      )}
      {hasPlan && (
        <Section title="How sure it is">
          <Facts
            facts={[
              ["Plan", "Replayed through exact physics"],
              [
                boundIsLocal ? "Local upper bound" : "Upper bound",
                upperBound === null ? "None known" : fixed(upperBound, 1),
              ],
              gap !== null && ["Gap", percent(gap, 2)],
              result.limits.some(({ kind }) => kind === "CHARGERS") && [
                "With unlimited chargers",
                vehicles(capacityWithoutChargerLimits),
              ],
            ]}
          />
        </Section>
      )}
      <DayInFigures title={hasPlan ? "The day in figures" : "The day without vehicles"} {...result} />
    </>
  );
}

export function StatusNotice({ status }: Pick<CapacityResult, "status">): VNode | null {
  switch (status) {
    case "SOLVED":
      return null;
    case "TIME_LIMIT":
      return (
        <Notice tone="warning" title="Stopped at the time limit">
          <p>This is the best plan found so far. It holds, but the capacity may be higher.</p>
        </Notice>
      );
    case "BASE_CASE_VIOLATED":
      return (
        <Notice tone="error" title="Over its limits without any vehicles">
          <p>This is not a healthy grid that is full. Check the loads and limits, or reinforce the grid.</p>
        </Notice>
      );
    case "UNBOUNDED":
      return (
        <Notice tone="warning" title="Nothing limits the fleet">
          <p>No rating, voltage range, charger count or road stands in its way. The twin probably lacks ratings.</p>
        </Notice>
      );
  }
}

export function FleetCheckReport({ result, scenario, limits, places }: PlanProps<FleetCheckResult>): VNode {
  return (
    <>
      <Headline label={`A fleet of ${fixed(result.vehicles)} a day`} value={result.holds ? "Holds" : "Does not hold"} />
      <p class="sentence">
        {result.holds
          ? "Every limit is kept in every step. The map shows the cheapest plan."
          : "The map shows the plan that was found to break the limits least."}
      </p>
      <Warnings warnings={result.warnings} />
      {limits.length > 0 && (
        <Section title="What it breaks">
          <LimitList limits={limits} stepMinutes={scenario.stepMinutes} places={places} />
        </Section>
      )}
      <DayInFigures title="The day in figures" {...result} />
    </>
  );
}

function DayInFigures({ title, indicators: day }: { title: string; indicators: Indicators }): VNode {
  return (
    <Section title={title}>
      <Facts
        facts={[
          ["Cost of energy", fixed(day.energyCost)],
          ["Cost of losses", fixed(day.lossCost)],
          ["Mean voltage deviation", `${fixed(day.meanVoltageDeviationPu, 4)} pu`],
          day.lineLoadRate !== null && ["Mean line loading", percent(day.lineLoadRate, 1)],
          day.substationLoadRate !== null && ["Mean substation loading", percent(day.substationLoadRate, 1)],
          day.networkTravelTimeIndex !== null && ["Travel time", `${fixed(day.networkTravelTimeIndex, 3)} × free flow`],
        ]}
      />
      <small>Costs are in the currency of the energy prices; without prices, they are kWh.</small>
    </Section>
  );
}
