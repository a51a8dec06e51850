import type { VNode } from "preact";
import type { ElementRef } from "../client/gis.js";
import type { UpgradeProposal, UpgradeResult } from "../client/types.js";
import { count, fixed, rounded, vehicles } from "../format.js";
import { Section } from "../ui/facts.js";
import { Warnings } from "../ui/states.js";
import { STATUS_WORDS } from "../vocabulary.js";
import type { Places } from "./limits.js";
import { StatusNotice } from "./plan-result.js";

const LAYERS = {
  BRANCH: "branches",
  SUBSTATION: "substations",
  SOP: "sops",
  CHARGERS: "stations",
  ROAD: "roads",
} as const;

/** A new SOP is not on the map, so one of its buses stands for it. */
function placeOf({ kind, element, from }: UpgradeProposal): ElementRef {
  return kind === "NEW_SOP" ? { layer: "buses", id: from! } : { layer: LAYERS[kind], id: element };
}

export function UpgradeReport({ result, places }: { result: UpgradeResult; places: Places }): VNode {
  const { base, proposals, withoutGain, notSolved, warnings } = result;
  const most = Math.max(1, ...proposals.map(({ vehiclesGained }) => vehiclesGained ?? 0));
  return (
    <>
      <h2>Upgrades</h2>
      <p class="sentence">
        Without an upgrade: {vehicles(base.capacity).toLowerCase()}
        {base.capacity !== null && " vehicles a day"}. Each gain is that of the one upgrade alone, confirmed by solving.
      </p>
      <StatusNotice status={base.status} />
      <Warnings warnings={[...new Set([...warnings, ...base.warnings])]} />
      <Section title="Vehicles gained">
        {proposals.length === 0 && <p class="muted">None of the candidates gains anything alone.</p>}
        <ol>
          {proposals.map((proposal) => {
            const { summary, vehiclesGained: gain, costPerVehicle, status } = proposal;
            return (
              <li>
                <button class="entry" onClick={() => places.show(placeOf(proposal))}>
                  <span class="grow">
                    {summary}
                    <i class="bar" style={{ width: `${(100 * (gain ?? most)) / most}%` }} />
                  </span>
                  <span class="amount">
                    {gain === null ? "No limit" : `+${fixed(gain)}`}
                    {costPerVehicle !== null && <small>{rounded(costPerVehicle)} each</small>}
                    <small>{STATUS_WORDS[status]}</small>
                  </span>
                </button>
              </li>
            );
          })}
        </ol>
      </Section>
      {withoutGain.length > 0 && (
        <Section title="Solved, without a gain">
          <ul class="lines muted">
            {withoutGain.map(({ summary }) => (
              <li>{summary}</li>
            ))}
          </ul>
        </Section>
      )}
      {notSolved.length > 0 && (
        <small>Not shortlisted, so of unknown gain: {count(notSolved.length, "candidate")}.</small>
      )}
    </>
  );
}
