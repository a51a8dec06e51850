import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Dataset } from "../client/gis.js";
import type { HeadroomResult } from "../client/types.js";
import { count, power } from "../format.js";
import { Section } from "../ui/facts.js";
import { Warnings } from "../ui/states.js";
import { describeLimit, type LimitKind } from "../vocabulary.js";

const TIGHTEST = 10;

interface HeadroomReportProps {
  result: HeadroomResult;
  /** The run's own, once loaded. */
  dataset?: Dataset;
  onShow(bus: string): void;
}

export function HeadroomReport({ result: { chargerKw, warnings }, dataset, onShow }: HeadroomReportProps): VNode {
  const tightest = useMemo(
    () =>
      dataset?.network.buses
        .filter(({ properties }) => properties.headroomKw != null)
        .sort((a, b) => a.properties.headroomKw! - b.properties.headroomKw!)
        .slice(0, TIGHTEST),
    [dataset],
  );
  return (
    <>
      <h2>Headroom</h2>
      <p class="sentence">
        The most extra load that each bus can take on its own, with no vehicles charging and the SOPs idle. Headroom at
        different buses does not add up.
      </p>
      <Warnings warnings={warnings} />
      {tightest?.length === 0 && <p class="muted">Nothing limits any bus.</p>}
      {!!tightest?.length && (
        <Section title="Least room over the day">
          <ol>
            {tightest.map((bus) => {
              const { name, headroomKw, chargers, limitKind, limitElement } = bus.properties;
              const limit = { kind: limitKind as LimitKind, element: limitElement! };
              return (
                <li>
                  <button class="entry" onClick={() => onShow(bus.id)}>
                    <span>
                      <b>
                        {name || `Bus ${bus.id}`} {name && <small>{bus.id}</small>}
                      </b>
                      <small>{limitKind && describeLimit(dataset!.network, limit)}</small>
                    </span>
                    <span class="amount">
                      {power(headroomKw)}
                      <small>{count(chargers ?? 0, "charger")}</small>
                    </span>
                  </button>
                </li>
              );
            })}
          </ol>
          <small>Chargers of {power(chargerKw)}.</small>
        </Section>
      )}
    </>
  );
}
